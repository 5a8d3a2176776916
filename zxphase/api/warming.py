"""Compiling every kernel ahead of its first use, in an interpreter for each core."""

import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, suppress
from fractions import Fraction
from queue import SimpleQueue
from random import Random

import numpy as np

from zxphase.checks.exact.long_folding import fold_long
from zxphase.checks.links.pairs import compare_pairs
from zxphase.core.program import Op, Program
from zxphase.costs.model import CostModel
from zxphase.devices.calibration import calibrated
from zxphase.devices.specs import resolve_device
from zxphase.errors import OptionError
from zxphase.paulis.axis_form import Items
from zxphase.paulis.pauli_table import pauli_table
from zxphase.routing.placement.paths import spine
from zxphase.runtime.kernel_cache import KernelCache
from zxphase.runtime.processes import can_spawn, compiling_command
from zxphase.search.clusters import clustered
from zxphase.search.first_use import load_other_kernels, load_windows
from zxphase.settings.options import checked, core_count
from zxphase.simplify.fold import fold
from zxphase.simplify.t_count.todd import descend
from zxphase.synthesis.api import parity_network, synthesize_linear
from zxphase.synthesis.cliffords import clifford_gates
from zxphase.synthesis.cliffords.stretches import targets_of
from zxphase.synthesis.matrices.fitter import Fitter
from zxphase.synthesis.matrices.fitting import Goal
from zxphase.synthesis.parities.table import ParityTable
from zxphase.synthesis.paulis.network import beam_network
from zxphase.synthesis.states.complete import complete_state


def _circuit(qubits: int, rotates: bool = False) -> Items:
    random, ops = Random(0), []
    for _ in range(8 * qubits):
        pair = tuple(random.sample(range(qubits), 2))
        ops += [Op("h", pair[:1]), Op("cx", pair), Op("rz", pair[1:], (Fraction(rotates, 7),))]
    return fold(ops, qubits, 0)[0]


def _routing() -> None:
    load_other_kernels(True)
    spine(resolve_device("heavy_hex:5", 0), 40, leafy=True)
    clustered(_circuit(40), 40, 0)
    items, side_table = fold([Op("cx", (0, 1))], 2, 0)
    everywhere = dict.fromkeys(range(2), 0.01)
    CostModel("balanced", calibrated("pair", 2, [((0, 1), 0.01)], everywhere, everywhere), side_table).price(
        items
    )


def _tables(qubits: int, *methods: str) -> None:
    table = ParityTable(np.random.default_rng(0).integers(2, size=(qubits, 3)))
    for method in methods:
        parity_network(table, "all" if method == "arborescence" else f"line:{qubits}", method, effort="fast")


def _cliffords() -> None:
    targets = targets_of(_circuit(6)[12:-12], list(range(6)))
    for arch in "all", "line:6":
        clifford_gates(targets, resolve_device(arch, 6), None, 0, 0.2, 0)


def _states() -> None:
    complete_state([Op("h", (0,)), Op("cx", (0, 1))], 2, 0, 1.0, 0)


GROUPS: dict[str, Callable[[], object]] = {
    "windows": load_windows,
    "routing": _routing,
    "parity tables": lambda: _tables(24, "beam", "steiner", "arborescence"),
    "wide parity tables": lambda: _tables(70, "beam", "steiner"),
    "Cliffords": _cliffords,
    "Pauli networks": lambda: beam_network(
        pauli_table(_circuit(4, True)[8:-8], 4), resolve_device("all", 4), 1, 0.5, 999, 0
    ),
    "linear maps": lambda: synthesize_linear(np.tri(6, dtype=int), "line:6", effort="fast"),
    "states": _states,
    "fits": lambda: Fitter(0.1).fitted(Goal(np.eye(4, 1, -3, complex)), range(2)),
    "proofs": lambda: (compare_pairs(Program(1, []), Program(1, []), 0.0), fold_long([], [], 1, 0.0)),
    "T-count": lambda: descend(list(range(1, 16)), 4, 0, 10**6, 0),
}
"""Small jobs that between them call every kernel in each of its forms, the longest to compile first."""


def warm_up(jobs: int | None = None, progress: Callable[[float, str], None] | None = None) -> None:
    """Compile every kernel now and keep it on disk, so that no later run has to.

    Args:
        jobs: How many to compile at a time; by default one for each core.
        progress: Called with the share that is done, and the name of the group that was finished last.

    Raises:
        OptionError: No cache folder is writable, and there is no warm one.
    """
    count = min(checked("jobs", jobs) or core_count(), len(GROUPS))
    with ExitStack() as stack:
        idle: SimpleQueue[subprocess.Popen[str] | None] = SimpleQueue()
        for _ in range(count):
            idle.put(_compiler(stack))
        pool = ThreadPoolExecutor(count)
        stack.callback(pool.shutdown, wait=False, cancel_futures=True)
        running = {pool.submit(_compile_apart, name, idle): name for name in GROUPS}
        for done, future in enumerate(as_completed(running), 1):
            if not future.result():
                compile_group(running[future])  # any error then shows here
            if progress:
                progress(done / len(GROUPS), running[future])


def _compiler(stack: ExitStack) -> "subprocess.Popen[str] | None":
    """Numba compiles one function at a time in a process."""
    if not can_spawn():
        return None
    command, pipe = compiling_command(__name__, "compile_on_request()"), subprocess.PIPE
    process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, text=True)
    stack.enter_context(suppress(BrokenPipeError))  # from closing the input of one that has died
    stack.enter_context(process)
    stack.callback(process.kill)
    return process


def _compile_apart(name: str, idle: "SimpleQueue[subprocess.Popen[str] | None]") -> bool:
    process = idle.get()
    try:
        if process is None or process.stdin is None or process.stdout is None:
            return False
        print(name, file=process.stdin, flush=True)
        return process.stdout.readline().strip() == name
    except (OSError, ValueError):  # it has ended
        return False
    finally:
        idle.put(process)


def compile_on_request() -> None:
    """Each group that standard input names. Its name is printed once it is on disk."""
    for line in sys.stdin:
        compile_group(line.strip())
        print(line.strip(), flush=True)


def compile_group(name: str) -> None:
    GROUPS[name]()
    if KernelCache.has_lost_a_kernel:
        raise OptionError(
            "compiled kernels cannot be kept, as no cache folder is writable: set NUMBA_CACHE_DIR"
        )

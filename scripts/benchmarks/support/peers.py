"""The other tools, run live. Qiskit is imported on use, since it is optional."""

import json
import time
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import zxphase

IBM_BASIS = "cx,rz,sx,x"


class Size(NamedTuple):
    """A circuit's two-qubit gates, with their depth and the time taken where those are known."""

    gates: int
    depth: int | None = None
    seconds: float | None = None


def two_qubit_depth(pairs: Iterable[tuple[Any, ...]]) -> int:
    level: defaultdict[Any, int] = defaultdict(int)
    for first, second in pairs:
        level[first] = level[second] = max(level[first], level[second]) + 1
    return max(level.values(), default=0)


def size_of(circuit: Any, seconds: float | None = None) -> Size:
    """The size of a Qiskit circuit. Gates inside control flow are left out."""
    pairs = [gate for gate in circuit.data if len(gate.qubits) == 2]
    found = [gate.qubits for gate in pairs if not (gate.is_directive() or gate.is_control_flow())]
    return Size(len(found), two_qubit_depth(found), seconds)


def as_qiskit(circuit: Any) -> Any:
    from qiskit import QuantumCircuit

    return QuantumCircuit.from_qasm_file(str(circuit)) if isinstance(circuit, Path) else circuit


def coupling_map(device: Any) -> Any:
    from qiskit.transpiler import CouplingMap

    return None if device.is_complete else CouplingMap(device.edges + [(b, a) for a, b in device.edges])


def qiskit_level_3(
    circuit: Any, device: Any, basis: str = IBM_BASIS, seeds: int = 1, zero: bool = False
) -> Size:
    """The run of `transpile` at level 3 with the fewest gates, among seeds from 0.

    With `zero`, Qiskit may take idle qubits for zero, as it does by default.
    """
    from qiskit import transpile

    options = {"coupling_map": coupling_map(device), "basis_gates": basis.split(","), "optimization_level": 3}
    circuit, runs = as_qiskit(circuit), []
    for seed in range(seeds):
        began = time.perf_counter()
        done = transpile(circuit, seed_transpiler=seed, qubits_initially_zero=zero, **options)
        runs.append(size_of(done, time.perf_counter() - began))
    return min(runs, key=lambda run: run.gates)


def qiskit_pauli_network(strings: Path) -> Any:
    """Qiskit's Monte Carlo synthesis of a Trotter step, in order and up to a phase, from phoenix's JSON."""
    from qiskit.synthesis import synth_pauli_network_mcts

    data, rotations = json.loads(strings.read_text()), []
    for string, coefficient in zip(data["paulis"], data["coeffs"], strict=True):
        support = [qubit for qubit, axis in enumerate(string) if axis != "I"]
        rotations.append((string.replace("I", ""), support, 2 * coefficient))
    return synth_pauli_network_mcts(
        data["num_qubits"], rotations, preserve_order=True, upto_phase=True, num_simulations=8
    )


def pyzx_basic(path: Path) -> Size | None:
    """PyZX's `basic_optimization`, which takes only unitary circuits."""
    import pyzx

    circuit, began = zxphase.load(path).to_basic_gates(), time.perf_counter()
    try:
        done = pyzx.basic_optimization(circuit).to_basic_gates()
    except TypeError:
        return None
    seconds = time.perf_counter() - began
    pairs = [(gate.control, gate.target) for gate in done.gates if hasattr(gate, "control")]
    return Size(len(pairs), two_qubit_depth(pairs), seconds)


def lowered(circuit: Any, basis: str = "u,cx", level: int = 0) -> str:
    """The OpenQASM 2 that Qiskit writes for a circuit in a basis, all-to-all."""
    from qiskit import qasm2, transpile

    options = {"optimization_level": level, "seed_transpiler": 0, "qubits_initially_zero": False}
    return qasm2.dumps(transpile(as_qiskit(circuit), basis_gates=basis.split(","), **options))

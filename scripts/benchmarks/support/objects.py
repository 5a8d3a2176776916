"""The runner for generated Qiskit circuits, through `optimize` or through the plugin."""

import argparse
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import zxphase
from scripts.benchmarks.support import harness, peers, sources
from scripts.benchmarks.support.internals import resolve_device
from zxphase.interop.qiskit_plugin import generate_pass_manager

LEVELS = {"fast": 1, "default": 3, "high": 3}  # of the plugin, for each effort


class Case(NamedTuple):
    name: str
    arch: str
    other: int | None = None  # the count to compare with, if Qiskit is not to run


def chosen(own: Iterable[Case], args: argparse.Namespace) -> list[Case]:
    """The cases of the reference table if there is one, narrowed by `--only`."""
    if args.reference:
        rows = sources.read_table(args.reference)
        if rows and args.column not in rows[0]:
            raise zxphase.OptionError(f"{args.reference} has no column {args.column!r}")
        own = [Case(row["circuit"], row["arch"], int(row[args.column])) for row in rows]
    if not (cases := [case for case in own if not args.only or case.name in args.only]):
        raise zxphase.OptionError("no cases: check --only")
    return cases


def by_optimize(
    circuit: Any, arch: str, zero: str | None, args: argparse.Namespace
) -> tuple[peers.Size, str]:
    began = time.perf_counter()
    result = zxphase.optimize(circuit, arch, zero=zero, **harness.settings(args))
    size = peers.Size(result.after.two_qubit, result.after.two_qubit_depth, time.perf_counter() - began)
    return size, harness.verify_written(circuit, result, zero=zero)[0]


def by_plugin(circuit: Any, arch: str, zero: str | None, args: argparse.Namespace) -> tuple[peers.Size, str]:
    circuit = peers.as_qiskit(circuit)
    coupling, began = peers.coupling_map(resolve_device(arch, circuit.num_qubits)), time.perf_counter()
    output = generate_pass_manager(
        optimization_level=LEVELS[args.effort],
        coupling_map=coupling,
        basis_gates=peers.IBM_BASIS.split(","),
        seed_transpiler=args.seed,
        zero=zero,
    ).run(circuit)
    size = peers.size_of(output, time.perf_counter() - began)
    return size, zxphase.verify(circuit, output, zero=zero).verdict


def compare(
    cases: Sequence[Case],
    make: Callable[[str], tuple[Any, str | None]],
    routes: Sequence[Callable[..., tuple[peers.Size, str]]],
    args: argparse.Namespace,
    qiskit_assumes_zero: bool = False,
) -> None:
    """Print each case by each route, and the means. `make` gives a name's circuit or file, and its `zero`."""
    harness.load_kernels()
    other_name, ratios, proved = (
        args.column if args.reference else "qiskit",
        defaultdict(list),
        defaultdict(int),
    )
    print(
        f"{'circuit':22}{'device':13}{'by':9}"
        f"{'gates':>7}{'depth':>7}{other_name:>11}{'ratio':>8}{'seconds':>9}  verdict"
    )
    for name, arch, other in cases:
        circuit, zero = make(name)
        if other is None:
            loaded = peers.as_qiskit(circuit)
            device = resolve_device(arch, loaded.num_qubits)
            other = peers.qiskit_level_3(
                loaded, device, seeds=3, zero=qiskit_assumes_zero or bool(zero)
            ).gates
        for route in routes:
            by = route.__name__.removeprefix("by_")
            try:
                (gates, depth, seconds), verdict = route(circuit, arch, zero, args)
            except zxphase.ZxPhaseError as error:
                print(f"{name:22}{arch:13}{by:9}failed: {error}", flush=True)
                continue
            ratios[by].append(ratio := harness.ratio(gates, other))
            proved[by] += verdict == "equal"
            print(
                f"{name:22}{arch:13}{by:9}{gates:7}{depth:7}{other:11}{ratio:8.3f}{seconds:9.1f}  {verdict}",
                flush=True,
            )
    for by, values in ratios.items():
        print(
            f"{by} / {other_name}: {harness.spread(values)}; {proved[by]} of {len(cases)} cases proved equal"
        )

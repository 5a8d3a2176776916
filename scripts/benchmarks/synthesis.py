"""Measure the synthesis functions against their targets. Every circuit of ours is replayed first."""

import argparse
import resource
import sys
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from itertools import combinations
from statistics import geometric_mean, mean

import numpy as np

from scripts.benchmarks import synthesis_cases as cases
from scripts.benchmarks.support.internals import Device, resolve_device
from scripts.benchmarks.support.peers import two_qubit_depth
from zxphase import parity_network, synthesize, synthesize_linear

ROWS = [
    ("square:9", 9, 100),
    ("square:16", 16, 100),
    ("square:25", 25, 100),
    ("square:36", 36, 100),
    ("all", 10, 205),
    ("all", 16, 256),
    ("all", 20, 400),
]


def report(what: str, value: float, target: str = "") -> None:
    print(f"{what:<62}{value:>10.4g}   {target}", flush=True)


def network_sizes(row: tuple[str, int, int], tables: int, **options: str) -> tuple[float, float]:
    """The mean count and the mean time."""
    device, counts, times = resolve_device(*row[:2]), [], []
    for seed in range(tables):
        table = cases.random_table(*row[1:], seed)
        cnots, seconds = cases.timed(parity_network, table, device, **options)
        counts.append(cases.replay(cnots, device, table))
        times.append(seconds)
    return mean(counts), mean(times)


def paper_method(spec: str) -> str:
    return "arborescence" if spec == "all" else "steiner"


def whole_size(
    table: cases.Matrix, device: Device, output: cases.Matrix | None = None, **options: str
) -> int:
    output = np.eye(device.qubits, dtype=np.uint8) if output is None else output
    return cases.replay(cases.cnots_of(synthesize(table, device, output, **options)), device, table, output)


def largest(tables: int) -> None:
    """The paper's two largest runs, and the sizes at which `auto` must stay usable."""
    for row, method in [
        (("all", 16, 65535), "arborescence"),
        (("square:100", 100, 100), "steiner"),
        (("all", 16, 65535), "auto"),
        (("square:16", 16, 65535), "auto"),
        (("all", 127, 200), "auto"),
        (("line:127", 127, 200), "auto"),
    ]:
        count, seconds = network_sizes(row, 1, method=method)
        report(f"{method}, {row[0]}, {row[1]} x {row[2]}: {count} CNOTs; seconds", seconds, "a few")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    report("peak memory of this process, MB", peak, "< 500")


def paper(tables: int) -> None:
    for row in [*ROWS[:4], ("square:64", 64, 100), *ROWS[4:]]:
        for method in [paper_method(row[0])] + ["greedy"] * (row[0] != "all"):
            count, seconds = network_sizes(row, 10 * tables, method=method)
            report(f"{method}, {row[0]}, {row[1]} x {row[2]}, {1000 * seconds:.1f} ms: CNOTs", count)


def speed(tables: int) -> None:
    device, table = resolve_device("square:25", 25), cases.random_table(25, 100, 0)
    runs = [cases.timed(synthesize, table, device, method="steiner", effort="fast") for _ in range(5)]
    count = cases.replay(cases.cnots_of(runs[0][0]), device, table, np.eye(25, dtype=np.uint8))
    circuit, seconds = cases.pyzx_route(table, cases.pyzx_architecture("square:25", device))
    report(
        "steiner, fast, square:25: speed over route_phase_poly", seconds / min(t for _, t in runs), ">= 100"
    )
    report("  size over route_phase_poly", count / len(cases.cnots_of(circuit)), "< 1")
    if find_spec("qiskit"):
        table = cases.random_table(20, 400, 0)
        ours = min(cases.timed(parity_network, table, method="arborescence")[1] for _ in range(20))
        theirs = min(cases.qiskit_gray_synth(table)[1] for _ in range(20))
        report("arborescence, 20 x 400: time over synth_cnot_phase_aam", ours / theirs, "<= 2")


def beam(tables: int, effort: str = "default") -> None:
    ratios = []
    for row in ROWS:
        count, seconds = network_sizes(row, tables, effort=effort)
        ratios.append(count / network_sizes(row, 30, method=paper_method(row[0]))[0])
        report(
            f"{effort}, {row[0]}, {row[1]} x {row[2]}, {seconds:.2f} s: {count:.0f} CNOTs; over paper",
            ratios[-1],
        )
    report("geometric mean", geometric_mean(ratios), "<= 0.78" if effort == "high" else "<= 0.84")


def whole(tables: int) -> None:
    ratios = []
    for spec, qubits, parities in ROWS[:4]:
        device, table = resolve_device(spec, qubits), cases.random_table(qubits, parities, 0)
        theirs = len(cases.cnots_of(cases.pyzx_route(table, cases.pyzx_architecture(spec, device))[0]))
        ours, seconds = cases.timed(whole_size, table, device)
        ratios.append(ours / theirs)
        report(f"whole circuit, {spec}, {seconds:.1f} s: {ours} CNOTs; over PyZX's {theirs}", ratios[-1])
    report("geometric mean", geometric_mean(ratios), "<= 0.55")


def linear(tables: int) -> None:
    ratios = []
    for spec in ("square:16", "square:25", "rigetti_16q_aspen"):
        device = resolve_device(spec, 16)
        maps = [cases.random_invertible(device.qubits, seed) for seed in range(tables)]
        ours = mean(cases.replay(synthesize_linear(map_, device), device, map_[:, :0], map_) for map_ in maps)
        theirs = mean(cases.pyzx_steiner_gauss(map_, cases.pyzx_architecture(spec, device)) for map_ in maps)
        ratios.append(ours / theirs)
        report(f"linear map, {spec}: {ours:.0f} CNOTs; over Steiner-Gauss's {theirs:.0f}", ratios[-1])
    report("geometric mean", geometric_mean(ratios), "<= 0.80")


def optimum(tables: int) -> None:
    """On 3 qubits every table with every map; on 4 a sample of both."""
    rng = np.random.default_rng(0)
    every = [list(chosen) for size in range(5) for chosen in combinations((3, 5, 6, 7), size)]
    sample = [cases.integers_of(cases.random_table(4, 3 + seed % 5, seed).T) for seed in range(5 * tables)]
    for spec, qubits in (("all", 3), ("line:3", 3), ("all", 4), ("line:4", 4), ("square:4", 4)):
        device, networks, circuits = resolve_device(spec, qubits), [], []
        for parities in every if qubits == 3 else sample:
            table, best = cases.columns_of(parities, qubits), cases.optimal_counts(parities, device)
            networks.append((cases.replay(parity_network(table, device), device, table), min(best.values())))
            maps = list(best) if qubits == 3 else map(tuple, rng.choice(list(best), 5).tolist())
            circuits += [(whole_size(table, device, cases.columns_of(m, qubits).T), best[m]) for m in maps]
        for what, pairs in (("networks", networks), ("whole circuits", circuits)):
            ratio = geometric_mean(ours / least for ours, least in pairs if least)
            report(f"{len(pairs)} {what} on {spec}, {qubits} qubits: over the optimum", ratio, "<= 1.03")


def routed_ladders(table: cases.Matrix, device: Device) -> int:
    """Plain routing: the CNOT ladders through Qiskit's SABRE, then the swaps that restore the order."""
    from qiskit import QuantumCircuit, transpile
    from qiskit.transpiler import CouplingMap
    from qiskit.transpiler.passes.routing.algorithms import ApproximateTokenSwapper

    circuit = QuantumCircuit(device.qubits)
    for column in table.T:
        qubits = np.flatnonzero(column).tolist()
        circuit.cx(qubits[:-1], qubits[1:])
        circuit.t(qubits[-1])
        circuit.cx(qubits[-2::-1], qubits[:0:-1])
    coupling = CouplingMap(device.edges)
    coupling.make_symmetric()
    options = {"layout_method": "trivial", "optimization_level": 1, "seed_transpiler": 0}
    routed = transpile(circuit, coupling_map=coupling, basis_gates=["cx", "t"], **options)
    homes = {place: qubit for qubit, place in enumerate(routed.layout.final_index_layout())}
    swaps = ApproximateTokenSwapper(coupling.graph.to_undirected(), seed=0).map(homes)
    return int(routed.count_ops()["cx"]) + 3 * len(swaps)


def sparse(tables: int) -> None:
    for spec, qubits, parities, weight in [
        ("all", 40, 5, 6),
        ("all", 30, 45, 2),
        ("all", 12, 66, 2),
        ("square:49", 49, 4, 4),
        ("square:25", 25, 38, 2),
        ("line:16", 16, 24, 2),
    ]:
        device, table = resolve_device(spec, qubits), cases.sparse_table(qubits, parities, weight, 0)
        others = f"undoing the network: {2 * len(parity_network(table, device))}"
        if find_spec("qiskit"):
            others += f"; plain routing: {routed_ladders(table, device)}"
        report(f"{spec}, {qubits} x {parities} of weight {weight}: CNOTs", whole_size(table, device), others)


def depth(tables: int) -> None:
    for spec, qubits, parities in (ROWS[1], ROWS[5], ("all", 40, 100)):
        table = cases.random_table(qubits, parities, 0)
        for method in ["arborescence"] * (spec == "all") + ["auto"]:
            by_count, by_depth = (
                parity_network(table, spec, method, objective=o) for o in ("count", "depth")
            )
            ratio = two_qubit_depth(by_depth) / two_qubit_depth(by_count)
            growth = len(by_depth) / len(by_count)
            report(
                f"{method}, {spec}, {qubits} x {parities}, for depth: count x {growth:.2f}; depth x", ratio
            )


SECTIONS: dict[str, Callable[[int], None]] = {
    **{run.__name__: run for run in (largest, paper, speed, beam, whole, linear, optimum, sparse, depth)},
    "high": lambda tables: beam(1, "high"),
}


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; all but high by default")
    parser.add_argument("--tables", type=int, default=3, help="random cases a row (default 3)")
    arguments = parser.parse_args(argv)
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    if arguments.tables < 1:
        parser.error("--tables must be at least 1")
    for spec, method in (("all", "arborescence"), ("line:5", "steiner"), ("line:22", "beam")):
        synthesize(cases.random_table(5, 9, 0), spec, method=method)  # compile before timing
    for name in arguments.sections or [name for name in SECTIONS if name != "high"]:
        print(f"\n## {name}")
        SECTIONS[name](arguments.tables)
    return 0


if __name__ == "__main__":
    raise SystemExit(main())

"""Optimize a folder of circuits and compare with a reference table and with installed peers."""

import argparse
import csv
import importlib.util
import math
import resource
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import zxphase
from zxphase.core.program import two_qubit_depth
from zxphase.devices.device import Device
from zxphase.options import CHOICES, TOLERANCE

Row = dict[str, Any]
REFERENCE_COLUMNS = ("qiskit", "tket", "pyzx", "phasepoly", "best_published", "trial")
SYNTHESIS_HINT = "`scripts/benchmark PART` runs any other script of scripts/benchmarks/."


def qiskit_level_3(
    path: Path, device: Device, basis: str = "cx,rz,sx,x", seed: int = 0
) -> tuple[int, int, float]:
    """Two-qubit count, two-qubit depth and seconds of one level-3 `transpile`."""
    from qiskit import QuantumCircuit, transpile
    from qiskit.transpiler import CouplingMap

    circuit = QuantumCircuit.from_qasm_file(str(path))
    coupling = None if device.is_complete else CouplingMap(device.edges + [(b, a) for a, b in device.edges])
    began = time.perf_counter()
    done = transpile(
        circuit,
        coupling_map=coupling,
        basis_gates=basis.split(","),
        optimization_level=3,
        seed_transpiler=seed,
        qubits_initially_zero=False,
    )
    seconds = time.perf_counter() - began
    joint = (gate for gate in done.data if len(gate.qubits) == 2 and gate.name in basis.split(","))
    pairs = [tuple(done.find_bit(qubit).index for qubit in gate.qubits) for gate in joint]
    return len(pairs), two_qubit_depth(pairs), seconds


def pyzx_basic(path: Path, _device: Device) -> tuple[int, int, float]:
    import pyzx

    circuit = zxphase.load(path).to_basic_gates()
    began = time.perf_counter()
    try:
        done = pyzx.basic_optimization(circuit).to_basic_gates()
    except TypeError:  # it takes only unitary circuits
        return 0, 0, 0.0
    seconds = time.perf_counter() - began
    pairs = [(gate.control, gate.target) for gate in done.gates if hasattr(gate, "control")]
    return len(pairs), two_qubit_depth(pairs), seconds


def peers(device: Device) -> dict[str, Callable[[Path, Device], tuple[int, int, float]]]:
    found = {"qiskit": qiskit_level_3} if importlib.util.find_spec("qiskit") else {}
    return {**found, "pyzx": pyzx_basic} if device.is_complete else found


def list_cases(args: argparse.Namespace) -> list[Row]:
    if args.reference:
        with args.reference.open(newline="", encoding="utf-8-sig") as table:
            rows = list(csv.DictReader(table))
        return [row for row in rows if not args.arch or row["arch"].startswith(tuple(args.arch))]
    paths = sorted(args.folder.glob("*.qasm"))
    return [{"circuit": path.stem, "arch": arch} for path in paths for arch in args.arch or ("all", "square")]


def measure(case: Row, args: argparse.Namespace) -> Row:
    path = args.folder / f"{case['circuit']}.qasm"
    circuit = zxphase.load(path)
    sizes = {"line": circuit.qubits, "square": (math.isqrt(circuit.qubits - 1) + 1) ** 2}
    arch = f"{case['arch']}:{sizes[case['arch']]}" if case["arch"] in sizes else case["arch"]
    device = args.devices / f"{arch}.json" if args.devices else None
    spec = str(device) if device and device.is_file() else arch
    result = zxphase.optimize(
        circuit,
        spec,
        tolerance=args.tolerance,
        effort=args.effort,
        objective=args.objective,
        seed=args.seed,
        jobs=args.jobs,
    )
    after = result.after
    row: Row = {"circuit": case["circuit"], "arch": arch, "input": result.before.two_qubit}
    row |= {"two_qubit": after.two_qubit, "depth": after.two_qubit_depth, "seconds": result.seconds}
    row |= {"verdict": result.verification.verdict, "gates/input": after.gates / max(1, result.before.gates)}
    if args.from_files:
        row["verdict"] = zxphase.verify(
            path, zxphase.loads(result.to_qasm()), tolerance=args.tolerance
        ).verdict
    for column in REFERENCE_COLUMNS:
        if case.get(column):
            row[f"count/{column}"] = after.two_qubit / int(case[column])
    if case.get("qiskit_mcts"):
        row["count/better qiskit"] = after.two_qubit / min(int(case["qiskit"]), int(case["qiskit_mcts"]))
    if case.get("qiskit_depth"):
        row["depth/qiskit"] = after.two_qubit_depth / int(case["qiskit_depth"])
    for name, peer in {} if args.no_peers else peers(result.device).items():
        pairs, depth, seconds = peer(path, result.device)
        if pairs:
            row[f"count/{name} run"] = after.two_qubit / pairs
            row[f"depth/{name} run"] = after.two_qubit_depth / depth
            row[f"time/{name} run"] = result.seconds / seconds
    return row


def summarise(rows: list[Row]) -> None:
    groups = defaultdict(list)
    for row in rows:
        names = ["all-to-all"] if row["arch"] == "all" else ["devices", row["arch"].partition(":")[0]]
        for name in ["every case", *names, *["with a record"] * ("count/best_published" in row)]:
            groups[name].append(row)
    for name, members in groups.items():
        proved = sum(row["verdict"] == "equal" for row in members)
        print(f"\n{name}: {len(members)} cases, {proved} proved equal; geometric means")
        for column in dict.fromkeys(key for row in members for key in row):
            values = [row[column] for row in members if column in row]
            if not isinstance(values[0], str) and min(values) > 0:
                line = f"  {column:22} {geometric_mean(values):8.3f}   worst {max(values):8.3f}"
                at_most_one = f"   at most 1: {sum(value <= 1 for value in values)} of {len(values)}"
                print(line + at_most_one * ("/" in column))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"\npeak memory, peers included: {peak:.0f} MiB")


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser("scripts/benchmark", description=__doc__, epilog=SYNTHESIS_HINT)
    parser.add_argument("folder", type=Path, nargs="?", default=Path(__file__).parents[2] / "circuits")
    parser.add_argument("reference", type=Path, nargs="?", help="CSV: circuit, arch and other tools' counts")
    parser.add_argument("--reference", dest="table", type=Path, help="the same, as an option")
    parser.add_argument("--arch", action="append", help="a SPEC; `line` and `square` take the smallest size")
    parser.add_argument("--devices", type=Path, help="holds NAME.json (default: ../devices from the table)")
    parser.add_argument("--effort", choices=CHOICES["effort"], default="default")
    parser.add_argument("--objective", choices=CHOICES["objective"], default="balanced")
    parser.add_argument("--tolerance", type=float, default=TOLERANCE)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--from-files", action="store_true", help="prove each output again by `verify`")
    parser.add_argument("--no-peers", action="store_true", help="skip Qiskit and PyZX")
    args = parser.parse_args(argv)
    args.reference = args.reference or args.table
    if args.reference and not args.devices:
        args.devices = args.reference.resolve().parents[1] / "devices"
    try:
        cases = list_cases(args)
        if not cases:
            parser.error(f"no cases: check the folder {args.folder} and --arch")
        measure(cases[0], argparse.Namespace(**{**vars(args), "effort": "fast"}))  # loads the kernels
        print(f"{'circuit':28}{'device':16}{'input':>7}{'output':>7}{'depth':>7}{'seconds':>9}  verdict")
        rows = []
        for case in cases:
            rows.append(row := measure(case, args))
            ratios = "".join(
                f"  {key} {value:.2f}" for key, value in row.items() if "/" in key and "input" not in key
            )
            line = "{circuit:28}{arch:16}{input:7}{two_qubit:7}{depth:7}{seconds:9.2f}  {verdict}"
            print(line.format(**row) + ratios, flush=True)
    except (OSError, zxphase.ZxPhaseError) as error:
        parser.error(str(error))
    summarise(rows)


if __name__ == "__main__":
    main(sys.argv[1:])

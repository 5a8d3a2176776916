"""What --zero and --observable save on states, Cliffords and a light cone. Each output is proved again.

These figures compare only with tools that assume the same. FOLDER holds `circuits/states`,
`circuits/utility`, `reference/states.csv` and `workloads.py`. For clean ancillas, see `library --zero`.
"""

import argparse
import csv
import random
import runpy
from itertools import groupby
from pathlib import Path
from statistics import geometric_mean

from qiskit.transpiler.passes import LightCone

import zxphase

CLIFFORDS = {"clifford_20": 42, "clifford_100": 1250}  # the targets


def run(name, circuit, reference, settings, **assumed):
    result = zxphase.optimize(circuit, **settings, **assumed)
    verdict = zxphase.verify(circuit, result.program, **assumed).verdict
    gates, depth = result.after.two_qubit, result.after.two_qubit_depth
    print(
        f"{name:24}{gates:7}{depth:7}{reference:11}{gates / reference:7.3f}{result.seconds:9.1f}  {verdict}",
        flush=True,
    )
    return gates / reference


def states(folder, settings):
    with (folder / "reference/states.csv").open(newline="", encoding="utf-8-sig") as table:
        published = {case["circuit"]: int(case["published"]) for case in csv.DictReader(table)}
    ratios = [
        run(name, folder / f"circuits/states/{name}.qasm", gates, settings, zero="all")
        for name, gates in published.items()
    ]
    print(f"count / published: geometric mean {geometric_mean(ratios):.3f} (target 1.03)")


def cliffords(folder, settings):
    for name, target in CLIFFORDS.items():
        run(name, folder / f"circuits/utility/{name}.qasm", target, settings, zero="all")


def cone(folder, settings):
    circuit, observable = runpy.run_path(str(folder / "workloads.py"))["kicked_ising"]()
    ((letters, qubits, _),) = observable.to_sparse_list()
    reference = 2 * LightCone(letters, qubits)(circuit).count_ops()["rzz"]
    run("kicked_ising", circuit, reference, settings, observables=observable)
    for seed in range(3):
        shuffled = circuit.copy_empty_like()
        for _, group in groupby(circuit.data, lambda gate: gate.name):
            layer = list(group)
            for gate in random.Random(seed).sample(layer, len(layer)):
                shuffled.append(gate)
        run(f"kicked_ising, order {seed}", shuffled, reference, settings, observables=observable)


def main():
    parts = {"states": states, "cliffords": cliffords, "cone": cone}
    parser = argparse.ArgumentParser("scripts/benchmark assumptions", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--effort", choices=["fast", "default", "high"], default="default")
    parser.add_argument("--jobs", type=int)
    args = parser.parse_args()
    settings = {"effort": args.effort, "objective": "count", "jobs": args.jobs}
    print(f"{'circuit':24}{'gates':>7}{'depth':>7}{'reference':>11}{'ratio':>7}{'seconds':>9}  verdict")
    for name in [args.only] if args.only else parts:
        parts[name](args.folder, settings | ({"arch": "heavy_hex:5"} if name == "cone" else {}))


if __name__ == "__main__":
    main()

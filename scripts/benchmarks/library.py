"""Circuits built from Qiskit's library gates, through `optimize` and through the plugin.

WORKLOADS is a Python file whose `LIBRARY` maps names to functions that make a circuit. The reference table
has the columns `circuit`, `arch` and `qiskit`. Every output is proved again from the two circuits.
"""

import argparse
import csv
import runpy
import time
from pathlib import Path
from statistics import geometric_mean

from qiskit.transpiler import CouplingMap

import zxphase
from zxphase.interop.qiskit_plugin import generate_pass_manager


def main():
    parser = argparse.ArgumentParser("scripts/benchmark library", description=__doc__)
    parser.add_argument("workloads", type=Path)
    parser.add_argument("reference", type=Path)
    parser.add_argument("--effort", choices=["fast", "default"], default="default")
    parser.add_argument("--no-plugin", action="store_true")
    parser.add_argument("--zero", choices=["spare", "all"], help="the qubits that start in zero")
    parser.add_argument("--jobs", type=int, help="for optimize")
    args = parser.parse_args()
    makers, ratios = runpy.run_path(str(args.workloads))["LIBRARY"], {}
    with args.reference.open(newline="", encoding="utf-8-sig") as table:
        cases = list(csv.DictReader(table))
    print(f"{'circuit':14}{'by':10}{'gates':>7}{'depth':>7}{'/ qiskit':>10}{'seconds':>9}  verdict")
    for case in cases:
        circuit, began = makers[case["circuit"]](), time.perf_counter()
        result = zxphase.optimize(circuit, case["arch"], effort=args.effort, zero=args.zero, jobs=args.jobs)
        outputs = {"optimize": (result.to_qiskit(), time.perf_counter() - began)}
        if not args.no_plugin:
            edges, began = result.device.edges, time.perf_counter()
            manager = generate_pass_manager(
                optimization_level=3 if args.effort == "default" else 1,
                coupling_map=CouplingMap(edges + [edge[::-1] for edge in edges]),
                basis_gates=["cx", "rz", "sx", "x"],
                seed_transpiler=0,
                **({"zero": args.zero} if args.zero else {}),
            )
            outputs["plugin"] = manager.run(circuit), time.perf_counter() - began
        for name, (output, seconds) in outputs.items():
            gates, depth = output.count_ops().get("cx", 0), output.depth(lambda gate: gate.name == "cx")
            ratios.setdefault(name, []).append(ratio := gates / int(case["qiskit"]))
            verdict = zxphase.verify(circuit, output, zero=args.zero).verdict
            print(
                f"{case['circuit']:14}{name:10}{gates:7}{depth:7}{ratio:10.3f}{seconds:9.1f}  {verdict}",
                flush=True,
            )
    for name, values in ratios.items():
        print(f"{name}: geometric mean {geometric_mean(values):.3f}, worst {max(values):.3f}")


if __name__ == "__main__":
    main()

"""Two-qubit gates of `transpile` at level 3, with and without zxphase, on each circuit's smallest square."""

import argparse
import math
import time
from pathlib import Path

from qiskit import qasm2, transpile
from qiskit.transpiler import CouplingMap

from scripts.benchmarks.support import harness, sources


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="OpenQASM 2 files, or a checkout of ruadapt/PhasePoly")
    parser.add_argument("--entangler", choices=["cx", "cz", "ecr"], default="cx")
    arguments = parser.parse_args()
    paths = sorted(
        sources.files([arguments.folder], sources.STANDARD).values(), key=lambda path: path.stat().st_size
    )
    if not paths:
        parser.error(f"no .qasm file in {arguments.folder}")
    ratios = []
    print(f"{'circuit':24}{'level 3':>9}{'zxphase':>9}{'ratio':>7}{'seconds':>9}")
    for path in paths:
        circuit = qasm2.load(path, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
        side = math.ceil(math.sqrt(circuit.num_qubits))
        options = {
            "coupling_map": CouplingMap.from_grid(side, side),
            "basis_gates": ["rz", "sx", "x", arguments.entangler],
            "optimization_level": 3,
            "seed_transpiler": 0,
        }
        plain = transpile(circuit, **options).num_nonlocal_gates()
        began = time.perf_counter()
        ours = transpile(circuit, optimization_method="zxphase", **options).num_nonlocal_gates()
        seconds = time.perf_counter() - began
        ratios.append(harness.ratio(ours, plain))
        print(f"{path.stem:24}{plain:9}{ours:9}{ratios[-1]:7.2f}{seconds:9.1f}", flush=True)
    print(harness.spread(ratios))


if __name__ == "__main__":
    main()

"""Two-qubit gates in a native basis, under the objective "count". Every output is proved from its file too.

With a reference table (columns `circuit`, `folder`, `arch` and `trial`), FOLDER holds the circuits' folders
and the ratio is to `trial`. Without one, each circuit in FOLDER goes on its smallest square, and the ratio is
to Qiskit's level 3, the best of three seeds.
"""

import argparse
import csv
from pathlib import Path
from statistics import geometric_mean

import zxphase
from circuits import qiskit_level_3


def main():
    parser = argparse.ArgumentParser("scripts/benchmark native", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("reference", type=Path, nargs="?")
    parser.add_argument("--basis", default="rzz,rx,ry,rz")
    parser.add_argument("--effort", default="default")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every Nth case")
    args = parser.parse_args()
    cases = [(path, "square", None) for path in sorted(args.folder.glob("*.qasm"))]
    if args.reference:
        with args.reference.open(newline="", encoding="utf-8-sig") as table:
            cases = [
                (args.folder / row["folder"] / f"{row['circuit']}.qasm", row["arch"], int(row["trial"]))
                for row in csv.DictReader(table)
            ]
    ratios = []
    print(
        f"{'circuit':28}{'device':11}{'gates':>7}{'depth':>7}{'other':>7}{'ratio':>7}{'seconds':>9}  verdict"
    )
    for path, arch, other in cases[:: args.every]:
        result = zxphase.optimize(path, arch, objective="count", basis=args.basis, effort=args.effort)
        other = other or min(qiskit_level_3(path, result.device, args.basis, seed)[0] for seed in range(3))
        after = result.after
        ratios.append(after.two_qubit / other)
        verdict = zxphase.verify(path, zxphase.loads(result.to_qasm())).verdict
        print(
            f"{path.stem:28}{result.device.name:11}{after.two_qubit:7}{after.two_qubit_depth:7}{other:7}"
            f"{ratios[-1]:7.2f}{result.seconds:9.1f}  {verdict}",
            flush=True,
        )
    print(f"geometric mean of {len(ratios)}: {geometric_mean(ratios):.3f}; worst {max(ratios):.2f}")


if __name__ == "__main__":
    main()

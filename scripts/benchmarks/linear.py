"""Measure linear maps at each effort, and the region pass on CNOT ladders. Every result is checked."""

import argparse
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from statistics import mean

import numpy as np

from scripts.benchmarks import synthesis_cases as cases
from scripts.benchmarks.support.internals import (
    Op,
    Program,
    Reduction,
    invert,
    linear_cnots,
    linear_cnots_any_order,
    resolve_device,
    rowcol,
)
from zxphase import optimize, synthesize

EFFORTS = ("fast", "default", "high")


def maps(samples: int) -> None:
    """Mean CNOTs on random invertible matrices."""
    print("| device | Steiner-Gauss | RowCol | fast | default | high | default, free order |")
    print("|---" * 7 + "|")
    linear_cnots(cases.random_invertible(5, 0), resolve_device("line:5", 5))  # compile before timing
    for spec in ("square:16", "square:25", "rigetti_16q_aspen", "all"):
        device = resolve_device(spec, 16)
        rows = []
        for seed in range(samples):
            matrix = cases.random_invertible(device.qubits, seed)
            reduction = Reduction(matrix, invert(matrix), device)
            runs = [(reduction.cnots, cases.timed(rowcol, reduction)[1])]
            runs += [cases.timed(linear_cnots, matrix, device, effort=effort) for effort in EFFORTS]
            row = [(cases.replay(cnots, device, matrix[:, :0], matrix), seconds) for cnots, seconds in runs]
            (cnots, wire_of), seconds = cases.timed(linear_cnots_any_order, matrix, device)
            row.append((cases.replay(cnots, device, matrix[:, :0], matrix[np.argsort(wire_of)]), seconds))
            rows.append(
                [cases.timed(cases.pyzx_steiner_gauss, matrix, cases.pyzx_architecture(spec, device)), *row]
            )
        cells = [f"{count:.0f} ({1000 * seconds:.0f} ms)" for count, seconds in np.mean(rows, axis=0)]
        print(f"| `{spec}` | {' | '.join(cells)} |", flush=True)


def ladder_program(table: cases.Matrix) -> Program:
    """Each parity as a CNOT ladder, a T gate and the ladder undone."""
    ops = []
    for column in table.T:
        qubits = np.flatnonzero(column).tolist()
        ladder = [Op("cx", pair) for pair in pairwise(qubits)]
        ops += [*ladder, Op("rz", (qubits[-1],), (Fraction(1, 4),)), *ladder[::-1]]
    return Program(len(table), ops)


def ladders(samples: int) -> None:
    """Mean CNOTs for 100 random parities: `optimize` on their ladders must not be above `synthesize`."""
    print("| device | `synthesize` | `optimize` on ladders |\n|---|---|---|")
    for qubits in (9, 16, 25, 36):
        spec, direct, optimized = f"square:{qubits}", [], []
        for seed in range(samples):
            table = cases.random_table(qubits, 100, seed)
            direct.append(len(cases.cnots_of(synthesize(table, spec))))
            result = optimize(ladder_program(table), spec, layout="identity", keep_order=True)
            assert result.verification.verdict == "equal"
            optimized.append(result.after.two_qubit)
        print(f"| `{spec}` | {mean(direct):.0f} | {mean(optimized):.0f} |", flush=True)


SECTIONS = {"maps": maps, "ladders": ladders}


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=SECTIONS, help="run one section")
    parser.add_argument("--samples", type=int, default=3, help="random cases a row (default 3)")
    arguments = parser.parse_args(argv)
    if arguments.samples < 1:
        parser.error("--samples must be at least 1")
    for name in [arguments.only] if arguments.only else SECTIONS:
        print(f"\n## {name}\n")
        SECTIONS[name](arguments.samples)
    return 0


if __name__ == "__main__":
    raise SystemExit(main())

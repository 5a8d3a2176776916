"""T and CNOT counts under `--objective t`, beside published counts and PyZX's `phase_block_optimize`.

A checkout of ruadapt/PhasePoly gives the 26 circuits with a published count, and a plain folder all its
files. A table has the columns `circuit` and `best_in_papers`.
"""

import argparse
import math
import signal
import time
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import pyzx

import zxphase
from scripts.benchmarks.support import harness, sources
from scripts.benchmarks.support.internals import Effort, Workers, as_program, reductions, thread_pool
from scripts.make_circuits import gf2_multiplier

Row = dict[str, Any]
COLUMNS = (
    "circuit",
    "T in",
    "T",
    "published",
    "CNOTs in",
    "CNOTs",
    "seconds",
    "PyZX T",
    "PyZX CNOTs",
    "verdict",
)


def list_cases(args: argparse.Namespace, scratch: Path) -> list[tuple[str, Path, int | None]]:
    """Each circuit's name and file, with its published T-count."""
    published = sources.published("t")
    if args.reference:
        published = {row["circuit"]: int(row["best_in_papers"]) for row in sources.read_table(args.reference)}
    if args.multipliers:
        for bits in range(6, 11):
            (scratch / f"gf2_mult_{bits}.qasm").write_text(gf2_multiplier(bits))
    found = sources.files([scratch] if args.multipliers else args.paths, published, args.only)
    names = [name for name in published if name in found]
    names += [] if args.reference else [name for name in found if name not in published]
    return [(name, found[name], published.get(name)) for name in names]


def reduction_alone(path: Path, effort: str, seed: int) -> tuple[int, float]:
    """The T-count and the processor seconds of folding and the tables' reduction, on one thread."""
    program = as_program(path)
    with thread_pool(1) as threads:
        workers, began = Workers(threads, seed, math.inf, None, None), time.process_time()
        found = reductions(program.ops, program.qubits, Effort(effort), workers)
        return sum(ends[0].t_count for _, ends in found), time.process_time() - began


def pyzx_blocks(path: Path, limit: float) -> Row:
    """Nothing if PyZX takes longer than `limit`, or refuses a circuit that is not Clifford+T."""

    def give_up(*_: Any) -> None:
        raise TimeoutError

    circuit = zxphase.load(path).to_basic_gates()
    signal.signal(signal.SIGPROF, give_up)
    signal.setitimer(signal.ITIMER_PROF, limit)
    began = time.process_time()
    try:
        done = pyzx.phase_block_optimize(circuit)
    except (TimeoutError, TypeError):
        return {}
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    seconds, done = time.process_time() - began, done.to_basic_gates()
    return {"PyZX T": done.tcount(), "PyZX CNOTs": done.twoqubitcount(), "PyZX seconds": seconds}


def measure(name: str, path: Path, published: int | None, args: argparse.Namespace) -> Row:
    began = time.process_time()
    result = zxphase.optimize(path, objective="t", **harness.settings(args))
    row: Row = {"circuit": name, "published": published, "seconds": round(time.process_time() - began, 1)}
    row |= {"T in": result.before.t_count, "T": result.after.t_count}
    row |= {"CNOTs in": result.before.two_qubit, "CNOTs": result.after.two_qubit}
    row["verdict"], _ = harness.verify_written(path, result)
    if args.pyzx_seconds and (peer := pyzx_blocks(path, args.pyzx_seconds)):
        row |= peer | {effort: reduction_alone(path, effort, args.seed) for effort in ("fast", args.effort)}
    return row


def summarise(rows: list[Row], effort: str) -> None:
    print(f"\n{sum(row['verdict'] == 'equal' for row in rows)} of {len(rows)} proved equal from the files")
    if ratios := [row["T"] / row["published"] for row in rows if row["published"]]:
        print(f"T / published: geometric mean {geometric_mean(ratios):.3f}, worst {max(ratios):.3f}", end="")
        print(f", at most 1 on {sum(ratio <= 1 for ratio in ratios)} of {len(ratios)}")
    if both := [row for row in rows if "PyZX T" in row]:
        wins = sum(row["T"] <= row["PyZX T"] and row["CNOTs"] < row["PyZX CNOTs"] for row in both)
        print(f"no more T gates and fewer CNOTs than PyZX on {wins} of the {len(both)} that it finishes")
        for name in dict.fromkeys(("fast", effort)):
            speeds = [row["PyZX seconds"] / row[name][1] for row in both]
            total = sum(row["PyZX seconds"] for row in both) / sum(row[name][1] for row in both)
            matched = sum(row[name][0] <= row["PyZX T"] for row in both)
            print(f"the reduction alone, {name}: as few T on {matched}; in all {total:.1f} times as fast,")
            print(f"  {geometric_mean(speeds):.1f} in the geometric mean, {min(speeds):.1f} at worst")
    print(f"peak memory: {harness.peak_mib()} MiB")


def main() -> None:
    parser = harness.new_parser("t_count", __doc__)
    parser.add_argument("paths", type=Path, nargs="*", default=[sources.ROOT / "circuits"], metavar="FOLDER")
    parser.add_argument("--multipliers", action="store_true", help="generate GF(2^6) to GF(2^10) instead")
    parser.add_argument("--pyzx-seconds", type=float, default=60, help="PyZX's limit; 0 leaves it out")
    args, rows = harness.parse_with_table(parser), []
    with harness.scratch_folder(parser) as scratch:
        if not (cases := list_cases(args, scratch)):
            parser.error("no cases: check the folder and --only")
        zxphase.optimize(zxphase.loads(gf2_multiplier(3)), objective="t", effort="fast")  # loads the kernels
        print("| " + " | ".join(COLUMNS) + " |\n" + "|---" * len(COLUMNS) + "|")
        for case in cases:
            rows.append(row := measure(*case, args))
            cells = ("" if row.get(column) is None else str(row[column]) for column in COLUMNS)
            print("| " + " | ".join(cells) + " |", flush=True)
    summarise(rows, args.effort)


if __name__ == "__main__":
    main()

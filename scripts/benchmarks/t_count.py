"""T and CNOT counts under `--objective t`, beside a reference table and PyZX's `phase_block_optimize`."""

import argparse
import csv
import math
import resource
import signal
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import pyzx

import zxphase
from zxphase.core.workers import Workers, thread_pool
from zxphase.formats.reading import as_program
from zxphase.limits import Effort
from zxphase.options import CHOICES
from zxphase.steps.fewest_t import reductions

sys.path.append(str(Path(__file__).parents[1]))
from make_circuits import gf2_multiplier

Row = dict[str, Any]
PUBLISHED_MULTIPLIERS = {6: 77, 7: 101, 8: 123, 9: 139, 10: 157}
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


def list_cases(args: argparse.Namespace, scratch: Path) -> Iterator[tuple[Path, int | None]]:
    """Each circuit, with its published T-count."""
    if args.multipliers:
        for bits, published in PUBLISHED_MULTIPLIERS.items():
            (path := scratch / f"gf2_mult_{bits}.qasm").write_text(gf2_multiplier(bits))
            yield path, published
    elif args.reference:
        with args.reference.open(newline="", encoding="utf-8-sig") as table:
            for row in csv.DictReader(table):
                yield (
                    args.folder / row.get("folder", "") / f"{row['circuit']}.qasm",
                    int(row["best_in_papers"]),
                )
    else:
        yield from ((path, None) for path in sorted(args.folder.glob("*.qasm")))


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


def measure(path: Path, published: int | None, args: argparse.Namespace, scratch: Path) -> Row:
    began = time.process_time()
    result = zxphase.optimize(path, objective="t", effort=args.effort, seed=args.seed, jobs=args.jobs)
    row: Row = {
        "circuit": path.stem,
        "published": published,
        "seconds": round(time.process_time() - began, 1),
    }
    row |= {"T in": result.before.t_count, "T": result.after.t_count}
    row |= {"CNOTs in": result.before.two_qubit, "CNOTs": result.after.two_qubit}
    (output := scratch / "result.qasm").write_text(result.to_qasm())
    row["verdict"] = zxphase.verify(path, output).verdict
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
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"peak memory: {peak:.0f} MiB")


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser("scripts/benchmark t_count", description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=Path(__file__).parents[2] / "circuits")
    parser.add_argument("reference", type=Path, nargs="?", help="CSV: circuit, folder and best_in_papers")
    parser.add_argument("--multipliers", action="store_true", help="generate GF(2^6) to GF(2^10) instead")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="these circuits alone")
    parser.add_argument("--pyzx-seconds", type=float, default=60, help="PyZX's limit; 0 leaves it out")
    parser.add_argument("--effort", choices=CHOICES["effort"], default="default")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int)
    args = parser.parse_args(argv)
    with tempfile.TemporaryDirectory() as name:
        scratch, rows = Path(name), []
        try:
            cases = [case for case in list_cases(args, scratch) if not args.only or case[0].stem in args.only]
            if not cases:
                parser.error(f"no cases: check the folder {args.folder} and --only")
            (warm_up := scratch / "warm_up.qasm").write_text(gf2_multiplier(3))
            zxphase.optimize(warm_up, objective="t", effort="fast")  # loads the kernels
            print("| " + " | ".join(COLUMNS) + " |\n" + "|---" * len(COLUMNS) + "|")
            for path, published in cases:
                rows.append(row := measure(path, published, args, scratch))
                cells = ("" if row.get(column) is None else str(row[column]) for column in COLUMNS)
                print("| " + " | ".join(cells) + " |", flush=True)
        except (OSError, zxphase.ZxPhaseError) as error:
            parser.error(str(error))
    summarise(rows, args.effort)


if __name__ == "__main__":
    main(sys.argv[1:])

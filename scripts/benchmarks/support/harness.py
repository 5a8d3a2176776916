"""The options, the second proof and the summaries that the benchmarks have in common."""

import argparse
import resource
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import zxphase
from scripts.benchmarks.support.sources import ROOT

EFFORTS = ("fast", "default", "high")
OBJECTIVES = ("balanced", "count", "depth", "t")


def new_parser(part: str, description: str | None, effort: str = "default") -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        f"scripts/benchmark {part}".strip(),
        description=description,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--only", nargs="+", metavar="NAME", help="these circuits alone")
    parser.add_argument("--effort", choices=EFFORTS, default=effort, help="default: %(default)s")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int)
    return parser


def parse_with_table(
    parser: argparse.ArgumentParser, argv: Sequence[str] | None = None
) -> argparse.Namespace:
    """Parse, with `--reference`. A CSV file among the `paths` is that table too."""
    parser.add_argument(
        "--reference", type=Path, metavar="CSV", help="take cases and compared counts from it"
    )
    args = parser.parse_args(argv)
    for path in filter(None, [*args.paths, args.reference]):
        if not path.exists():
            parser.error(f"no such file or folder: {path}")
    args.reference = args.reference or next((path for path in args.paths if path.suffix == ".csv"), None)
    args.paths = [path for path in args.paths if path.suffix != ".csv"]
    return args


def settings(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords of `optimize` that `new_parser` has options for."""
    return {"effort": args.effort, "seed": args.seed, "jobs": args.jobs}


@contextmanager
def scratch_folder(parser: argparse.ArgumentParser) -> Iterator[Path]:
    """Give a scratch folder, and turn bad input into a usage error."""
    with tempfile.TemporaryDirectory() as scratch:
        try:
            yield Path(scratch)
        except (OSError, zxphase.ZxPhaseError) as error:
            parser.error(str(error))


def load_kernels(arch: Any = "square", **options: Any) -> None:
    """Run a small circuit, so that the first case does not pay for the usual kernels."""
    path = ROOT / "circuits/adder_2.qasm"
    verify_written(path, zxphase.optimize(path, arch, effort="fast", **options))


def verify_written(original: Any, result: zxphase.Result, **options: Any) -> tuple[str, float]:
    """The verdict of `verify` on the output as a file, and its seconds."""
    with tempfile.TemporaryDirectory() as scratch:
        (output := Path(scratch, "output.qasm")).write_text(result.to_qasm())
        began = time.perf_counter()
        return zxphase.verify(original, output, **options).verdict, time.perf_counter() - began


def ratio(ours: int, theirs: int) -> float:
    """The ratio of two counts. An empty circuit counts as one gate, so that means stay finite."""
    return max(ours, 1) / max(theirs, 1)


def spread(values: Sequence[float]) -> str:
    if not values:
        return "no cases"
    return f"geometric mean of {len(values)}: {geometric_mean(values):.3f}; worst {max(values):.3f}"


def peak_mib() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> (20 if sys.platform == "darwin" else 10)

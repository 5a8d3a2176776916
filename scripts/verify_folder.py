"""Check a folder of results against the originals of the same names, and print a table."""

import argparse
import sys
import time
from collections import Counter
from pathlib import Path

import zxphase

EXIT_STATUS = {"different": 1, "error": 2, "unknown": 3}


def check(result: Path, arguments: argparse.Namespace) -> tuple[str, str, str]:
    """The verdict, method and detail for one result. Its original may have another file ending."""
    original = arguments.originals / result.name
    if not original.exists():
        original = min((p for p in arguments.originals.iterdir() if p.stem == result.stem), default=original)
    try:
        outcome = zxphase.verify(original, result, arch=arguments.arch, method=arguments.method)
    except zxphase.ZxPhaseError as error:
        return "error", "", str(error)
    return outcome.verdict, outcome.method, outcome.detail


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/verify", description=__doc__)
    parser.add_argument("originals", type=Path, help="the folder of original circuits")
    parser.add_argument("results", type=Path, help="the folder of .qasm files to judge")
    parser.add_argument("--arch", metavar="SPEC", help="also check that the results fit this device")
    parser.add_argument("--method", choices=["auto", "exact", "tensor"], default="auto")
    arguments = parser.parse_args()
    for folder in arguments.originals, arguments.results:
        if not folder.is_dir():
            parser.error(f"{folder} is not a folder")
    results = sorted(path for path in arguments.results.iterdir() if path.suffix.lower() == ".qasm")
    if not results:
        parser.error(f"{arguments.results} has no .qasm file")
    width = max(len("circuit"), *(len(path.name) for path in results))
    print(f"{'circuit':{width}}  verdict    method  seconds  detail")
    tally: Counter[str] = Counter()
    for result in results:
        began = time.perf_counter()
        verdict, method, detail = check(result, arguments)
        seconds = time.perf_counter() - began
        print(f"{result.name:{width}}  {verdict:9}  {method:6}  {seconds:7.2f}  {detail}", flush=True)
        tally[verdict] += 1
    print(", ".join(f"{number} {verdict}" for verdict, number in tally.most_common()))
    return next((status for verdict, status in EXIT_STATUS.items() if tally[verdict]), 0)


if __name__ == "__main__":
    sys.exit(main())

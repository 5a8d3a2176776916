"""Optimize each circuit, then time the proof of its written output and count the mutants caught."""

import argparse
import random
import sys
import time
from collections import Counter
from pathlib import Path

import zxphase
from zxphase.checks.api import verify_programs
from zxphase.formats.reading import parse_program, read_program

sys.path.insert(0, str(Path(__file__).parents[2]))
from tests.checks.circuits import mutant


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("circuits", type=Path, nargs="+")
    parser.add_argument("--arch", default="ibm_rochester")
    parser.add_argument("--mutants", type=int, default=5, help="for each circuit")
    arguments = parser.parse_args()
    rng = random.Random(0)
    total: Counter[str] = Counter()
    for path in arguments.circuits:
        original = read_program(path)
        result = parse_program(zxphase.optimize(path, arguments.arch, effort="fast", verify="none").to_qasm())
        began = time.process_time()
        verdict = verify_programs(original, result).verdict
        seconds = time.process_time() - began
        tally = Counter(
            verify_programs(original, mutant(result, rng)).verdict for _ in range(arguments.mutants)
        )
        total += tally
        print(
            f"{path.stem}: {len(original.ops)} gates, {verdict} in {seconds:.3f} s; {dict(tally)}", flush=True
        )
    print(f"all mutants: {dict(total)}")


if __name__ == "__main__":
    main()

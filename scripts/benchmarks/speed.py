"""Waiting, as ratios in one run. Each part takes OpenQASM 2 files, or folders of them.

fast:  `--effort fast`, proof included, beside one level-3 `transpile`; both start from the loaded circuit.
ties:  processor time at the default effort, beside another checkout's, where the count ties with Qiskit's.
limit: how long a run with a time limit of 5 s takes.
first: the first use with an empty kernel cache, beside another checkout's.
"""

import argparse
import compileall
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean, median

import zxphase
from circuits import qiskit_level_3
from zxphase.formats.reading import read_program
from zxphase.warming import GROUPS, compile_group

ROOT = Path(__file__).parents[2]
TIMED = """
import sys, time, zxphase
zxphase.optimize(sys.argv[1], sys.argv[2], effort="fast")
began = time.process_time()
print(zxphase.optimize(sys.argv[1], sys.argv[2]).after.two_qubit, time.process_time() - began)
"""


def fast(paths, args):
    for name in GROUPS:  # so that no circuit pays for loading a kernel
        compile_group(name)
    small = ROOT / "circuits" / "adder_2.qasm"
    qiskit_level_3(small, zxphase.optimize(small, "square", effort="fast").device)
    counts, times = [], []
    for path in paths:
        program, began = read_program(path), time.perf_counter()
        result = zxphase.optimize(program, args.arch, effort="fast")
        seconds, memory = (
            time.perf_counter() - began,
            resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10,
        )
        gates, _, theirs = (
            (result.after.two_qubit, 0, seconds) if args.alone else qiskit_level_3(path, result.device)
        )
        counts.append(result.after.two_qubit / gates)
        times.append(seconds / theirs)
        print(
            f"{path.stem:28}{result.before.two_qubit:8} ->{result.after.two_qubit:8} ({counts[-1]:.2f})"
            f"{seconds:8.2f} s ({times[-1]:.2f}){memory:6} MiB so far",
            flush=True,
        )
    count, duration = map(geometric_mean, (counts, times))
    print(f"to Qiskit: count {count:.3f}; time {duration:.2f}, worst {max(times):.2f}")


def in_checkout(root, *arguments, **environment):
    environment = os.environ | {"PYTHONPATH": str(root)} | environment
    command = [sys.executable, "-P", *map(str, arguments)]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout


def ties(paths, args):
    ratios = []
    for path in paths:
        try:
            result = zxphase.optimize(path, args.arch, effort="fast")
        except zxphase.CircuitError as error:
            print(f"left out: {error}")
            continue
        if 0 < result.after.two_qubit >= (theirs := qiskit_level_3(path, result.device)[0]):
            runs = [in_checkout(root, "-c", TIMED, path, args.arch).split() for root in (args.other, ROOT)]
            (old_gates, old), (gates, new) = ((int(count), float(seconds)) for count, seconds in runs)
            ratios += [new / old] * (old_gates >= theirs)
            print(
                f"{path.stem:28}Qiskit {theirs:6}; {old_gates:6} in {old:6.2f} s ->{gates:6} in {new:6.2f} s"
            )
    print(f"{len(ratios)} ties: {geometric_mean(ratios):.2f}, worst {max(ratios):.2f}")


def limit(paths, args):
    seconds = {}
    for path in paths:
        seconds[path.stem] = zxphase.optimize(path, args.arch, effort=args.effort, time_limit=5).seconds
        print(f"{path.stem:28}{seconds[path.stem]:6.2f} s", flush=True)
    print(f"longest: {max(seconds.values()):.2f} s")


def first_use(root, path, arch):
    with tempfile.TemporaryDirectory() as copy:
        shutil.copytree(root / "zxphase", f"{copy}/zxphase", ignore=shutil.ignore_patterns("__pycache__"))
        compileall.compile_dir(copy, quiet=1)  # as an install does
        began = time.perf_counter()
        in_checkout(copy, "-m", "zxphase", "optimize", path, "--arch", arch)
        return time.perf_counter() - began


def first(paths, args):
    for path in paths:
        rounds = [
            [first_use(root, path, args.arch) for root in (args.other, ROOT)] for _ in range(args.rounds)
        ]
        old, new = map(median, zip(*rounds, strict=True))
        ratios = " ".join(f"{ours / theirs:.2f}" for theirs, ours in rounds)
        print(f"{path.stem:28}{old:6.1f} s ->{new:6.1f} s ({new / old:.2f}; by round {ratios})", flush=True)


def main():
    parts = {part.__name__: part for part in (fast, ties, limit, first)}
    parser = argparse.ArgumentParser(
        "scripts/benchmark speed", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", choices=parts)
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--arch", default="square")
    parser.add_argument("--effort", default="default", help="for limit")
    parser.add_argument("--rounds", type=int, default=3, help="for first: the medians are compared")
    parser.add_argument("--alone", action="store_true", help="for fast: leave Qiskit out")
    parser.add_argument("--other", type=Path, help="the checkout to compare with")
    args = parser.parse_args()
    if args.part in ("ties", "first") and not args.other:
        parser.error(f"{args.part} needs --other")
    paths = [
        file for each in args.paths for file in (sorted(each.glob("*.qasm")) if each.is_dir() else [each])
    ]
    parts[args.part](paths, args)


if __name__ == "__main__":
    main()

"""Waiting, as ratios in one run. Each part takes OpenQASM 2 files, folders of them, or checkouts.

fast:  `--effort fast`, proof included, beside one level-3 `transpile`; both start from the loaded circuit.
ties:  processor time at the default effort, where the count ties with Qiskit's.
limit: how long a run with a time limit of 5 s takes.
first: the first use with an empty kernel cache.

From checkouts, `fast` takes the standard circuits, and the others take the utility ones; --only names others.
With --other, `ties` and `first` also time another checkout of zxphase.
"""

import argparse
import compileall
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean, median

import zxphase
from scripts.benchmarks.support import harness, sources
from scripts.benchmarks.support.internals import GROUPS, as_program, compile_group
from scripts.benchmarks.support.peers import qiskit_level_3
from scripts.benchmarks.support.sources import ROOT

TIMED = """
import sys, time, zxphase
zxphase.optimize(sys.argv[1], sys.argv[2], effort="fast")
began = time.process_time()
print(zxphase.optimize(sys.argv[1], sys.argv[2]).after.two_qubit, time.process_time() - began)
"""


def fast(paths, args):
    for group in GROUPS:  # so that no circuit pays for loading a kernel
        compile_group(group)
    small = ROOT / "circuits" / "adder_2.qasm"
    qiskit_level_3(small, zxphase.optimize(small, "square", effort="fast").device)
    counts, times = [], []
    for name, path in paths.items():
        program, began = as_program(path), time.perf_counter()
        result = zxphase.optimize(program, args.arch, effort="fast")
        seconds, memory = time.perf_counter() - began, harness.peak_mib()
        gates, _, theirs = (
            (result.after.two_qubit, 0, seconds) if args.alone else qiskit_level_3(path, result.device)
        )
        counts.append(result.after.two_qubit / gates)
        times.append(seconds / theirs)
        print(
            f"{name:28}{result.before.two_qubit:8} ->{result.after.two_qubit:8} ({counts[-1]:.2f})"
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
    for name, path in paths.items():
        try:
            result = zxphase.optimize(path, args.arch, effort="fast")
        except zxphase.CircuitError as error:
            print(f"left out: {error}")
            continue
        if 0 < result.after.two_qubit >= (theirs := qiskit_level_3(path, result.device)[0]):
            runs = [in_checkout(root, "-c", TIMED, path, args.arch).split() for root in args.checkouts]
            cells = " ->".join(f"{gates:>6} in {float(seconds):6.2f} s" for gates, seconds in runs)
            print(f"{name:28}Qiskit {theirs:6};{cells}", flush=True)
            if args.other and int(runs[0][0]) >= theirs:
                ratios.append(float(runs[1][1]) / float(runs[0][1]))
    if args.other:
        print(f"time of ties / the other checkout's: {harness.spread(ratios)}")


def limit(paths, args):
    seconds = {}
    for name, path in paths.items():
        seconds[name] = zxphase.optimize(path, args.arch, effort=args.effort, time_limit=5).seconds
        print(f"{name:28}{seconds[name]:6.2f} s", flush=True)
    print(f"longest: {max(seconds.values()):.2f} s")


def first_use(root, path, arch):
    with tempfile.TemporaryDirectory() as copy:
        shutil.copytree(root / "zxphase", f"{copy}/zxphase", ignore=shutil.ignore_patterns("__pycache__"))
        compileall.compile_dir(copy, quiet=1)  # as an install does
        began = time.perf_counter()
        in_checkout(copy, "-m", "zxphase", "optimize", path, "--arch", arch)
        return time.perf_counter() - began


def first(paths, args):
    for name, path in paths.items():
        rounds = [[first_use(root, path, args.arch) for root in args.checkouts] for _ in range(args.rounds)]
        cells = (
            f"{median(run):6.1f} s ({min(run):.1f} to {max(run):.1f})" for run in zip(*rounds, strict=True)
        )
        print(f"{name:28}{' ->'.join(cells)}", flush=True)


def main():
    parts = {part.__name__: part for part in (fast, ties, limit, first)}
    parser = argparse.ArgumentParser(
        "scripts/benchmark speed", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", choices=parts)
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--arch", default="square")
    parser.add_argument("--effort", default="default", help="for limit")
    parser.add_argument("--rounds", type=int, default=3, help="for first: of which the median counts")
    parser.add_argument("--alone", action="store_true", help="for fast: leave Qiskit out")
    parser.add_argument("--other", type=Path, help="another checkout of zxphase, to compare with")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="these circuits alone")
    args = parser.parse_args()
    args.checkouts = [args.other, ROOT] if args.other else [ROOT]
    suite = sources.STANDARD if args.part == "fast" else sources.UTILITY
    if not (paths := sources.files(args.paths, suite, args.only)):
        parser.error("no circuits: check the folders and --only")
    parts[args.part](paths, args)


if __name__ == "__main__":
    main()

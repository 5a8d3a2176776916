"""Wall time of `zxphase optimize FOLDER --effort fast` on one core and on two, start-up included."""

import argparse
import math
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TARGET = 1.7
LEAST_SECONDS = 10


def timed(inputs: Path, outputs: Path, arch: str, cores: int) -> tuple[float, float]:
    """Wall and CPU seconds. Where the system allows it, the command is held to its cores."""
    command = [sys.executable, "-m", "zxphase", "optimize", inputs, "-o", outputs, "--arch", arch]

    def pin() -> None:
        if hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:cores])

    began, cpu = time.perf_counter(), sum(os.times()[2:4])
    run = subprocess.run(
        [*command, "--effort", "fast", "--jobs", str(cores)], capture_output=True, text=True, preexec_fn=pin
    )
    if run.returncode:
        sys.exit(run.stderr)
    return time.perf_counter() - began, sum(os.times()[2:4]) - cpu


def contents(folder: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="OpenQASM files; copied until one core needs ten seconds")
    parser.add_argument("--arch", default="square")
    parser.add_argument("--copies", type=int, help="a fixed number of copies of each file")
    parser.add_argument("--rounds", type=int, default=5, help="pairs of runs, of which the median counts")
    arguments = parser.parse_args()
    if not (paths := sorted(arguments.folder.glob("*.qasm"))):
        parser.error(f"no .qasm file in {arguments.folder}")
    with tempfile.TemporaryDirectory() as scratch:
        inputs, one, two = (Path(scratch, name) for name in ("in", "one", "two"))
        inputs.mkdir()
        timed(arguments.folder, Path(scratch, "warm"), arguments.arch, 2)  # compiles the kernels
        copies = arguments.copies or 1
        while True:
            for copy in range(copies):
                for path in paths:
                    shutil.copy(path, inputs / f"{copy}_{path.name}")
            alone = timed(inputs, one, arguments.arch, 1)
            if arguments.copies or alone[0] >= LEAST_SECONDS:
                break
            copies = math.ceil(copies * 1.2 * LEAST_SECONDS / alone[0])
        runs = [(alone, timed(inputs, two, arguments.arch, 2))]
        for _ in range(arguments.rounds - 1):
            runs.append((timed(inputs, one, arguments.arch, 1), timed(inputs, two, arguments.arch, 2)))
        if contents(one) != contents(two):
            sys.exit("the outputs differ")
    for (slow, slow_cpu), (fast, fast_cpu) in runs:
        print(
            f"{copies * len(paths)} files: {slow:.1f} s on one core, {fast:.1f} s on two "
            f"({slow_cpu:.1f} and {fast_cpu:.1f} s of CPU): {slow / fast:.2f}"
        )
    speed = statistics.median(slow / fast for (slow, _), (fast, _) in runs)
    print(f"{speed:.2f} times as fast, with the same outputs (target: at least {TARGET})")


if __name__ == "__main__":
    main()

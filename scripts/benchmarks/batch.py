"""Wall time of `zxphase optimize FOLDER --effort fast` on one core and on two, start-up included."""

import argparse
import compileall
import math
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

LEAST_SECONDS = 10


def timed(inputs: Path, outputs: Path, arch: str, cores: int, first: int = 0) -> tuple[float, float]:
    """Wall and CPU seconds. Where the system allows it, the command is held to its cores."""
    command = [sys.executable, "-m", "zxphase", "optimize", inputs, "-o", outputs, "--arch", arch]

    def pin() -> None:
        if hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[first : first + cores])

    began, cpu = time.perf_counter(), sum(os.times()[2:4])
    run = subprocess.run(
        [*command, "--effort", "fast", "--jobs", str(cores)], capture_output=True, text=True, preexec_fn=pin
    )
    if run.returncode:
        sys.exit(run.stderr)
    return time.perf_counter() - began, sum(os.times()[2:4]) - cpu


def side_by_side(inputs: Path, scratch: Path, arch: str) -> float:
    """Wall seconds for the whole batch on each of two cores at once: cores may slow each other down."""
    with ProcessPoolExecutor(2) as pool:
        runs = [pool.submit(timed, inputs, scratch / f"core_{core}", arch, 1, core) for core in range(2)]
        return statistics.mean(run.result()[0] for run in runs)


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
    # As installing does. Under PYTHONDONTWRITEBYTECODE a checkout would be parsed anew in each run.
    compileall.compile_dir(Path(__file__).parents[2] / "zxphase", quiet=2)
    with tempfile.TemporaryDirectory() as scratch:
        inputs, one, two = (Path(scratch, name) for name in ("in", "one", "two"))
        inputs.mkdir()
        timed(arguments.folder, Path(scratch, "warm"), arguments.arch, 2)  # compiles the kernels
        copies = arguments.copies or 1
        while True:
            for copy in range(copies):
                for path in paths:
                    shutil.copy(path, inputs / f"{copy}_{path.name}")
            if arguments.copies or (alone := timed(inputs, one, arguments.arch, 1)[0]) >= LEAST_SECONDS:
                break
            copies = math.ceil(copies * 1.2 * LEAST_SECONDS / alone)
        speeds, ceilings = [], []
        for _ in range(arguments.rounds):
            slow, slow_cpu = timed(inputs, one, arguments.arch, 1)
            fast, fast_cpu = timed(inputs, two, arguments.arch, 2)
            speeds.append(slow / fast)
            ceilings.append(2 * slow / side_by_side(inputs, Path(scratch), arguments.arch))
            print(
                f"{copies * len(paths)} files: {slow:.1f} s on one core, {fast:.1f} s on two "
                f"({slow_cpu:.1f} and {fast_cpu:.1f} s of CPU): {speeds[-1]:.2f} of {ceilings[-1]:.2f}"
            )
        if contents(one) != contents(two):
            sys.exit("the outputs differ")
    print(f"{statistics.median(speeds):.2f} times as fast, with the same outputs")
    print(f"{statistics.median(ceilings):.2f} is what two separate commands get from these cores")


if __name__ == "__main__":
    main()

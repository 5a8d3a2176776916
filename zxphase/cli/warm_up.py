"""`zxphase warm-up`."""

import sys
import time
from argparse import Namespace
from contextlib import closing

from zxphase.api.warming import warm_up
from zxphase.cli.progress import ProgressBar
from zxphase.cli.terminal import Status, tell


def run(args: Namespace) -> Status:
    began = time.perf_counter()
    with closing(ProgressBar()) as bar:
        bar.update(0, "compiling")
        on_terminal = sys.stderr and sys.stderr.isatty()
        warm_up(args.jobs, bar.update if on_terminal else lambda done, name: tell(f"{done:4.0%}  {name}"))
    tell(f"zxphase: every kernel is compiled and cached; {time.perf_counter() - began:.0f} s")
    return Status.DONE

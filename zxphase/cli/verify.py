"""`zxphase verify`."""

import json
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

from zxphase.api.verification import verify
from zxphase.cli.terminal import Status, read_input
from zxphase.errors import OptionError
from zxphase.reports.tables import plain

_STATUSES = {"equal": Status.DONE, "different": Status.FAILED, "unknown": Status.UNDECIDED}


def run(args: Namespace) -> Status:
    if args.original == args.optimized == "-":
        raise OptionError("only one of the two circuits can come from standard input")
    # Given a path, `verify` also reads what its comments say was assumed.
    circuits = read_input(args.original), read_input("-") if args.optimized == "-" else Path(args.optimized)
    outcome = verify(
        *circuits,
        args.initial_layout,
        args.final_layout,
        args.arch,
        args.method,
        tolerance=args.tolerance,
        outcomes=args.outcomes,
        zero=args.zero,
        observables=args.observables,
    )
    print(json.dumps(asdict(outcome)) if args.json else plain(str(outcome)))
    return _STATUSES[outcome.verdict]

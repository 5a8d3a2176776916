"""The commands and their options. This module imports nothing heavy."""

from argparse import ArgumentParser, RawDescriptionHelpFormatter
from typing import NoReturn

from zxphase import __version__
from zxphase.errors import OptionError
from zxphase.settings.options import CHOICES, TOLERANCE

_DEFAULT = " (default: %(default)s)"
_TOLERANCE = f"the distance that counts as equal{_DEFAULT}"
_EPILOG = """\
examples:
  zxphase optimize adder.qasm --arch ibm_q20_tokyo -o out.qasm
  zxphase optimize circuits/ --arch square:16 -o results/
  zxphase verify adder.qasm out.qasm --arch ibm_q20_tokyo

exit status:
  0 done or equal; 1 different, or a failed self-check; 2 bad input or usage; 3 undecided"""


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise OptionError(f"{message} (see `{self.prog} --help`)")


def build_parser() -> ArgumentParser:
    parser = _Parser(
        prog="zxphase",
        description="Rewrite quantum circuits with few two-qubit gates for a device, and verify them.",
        epilog=_EPILOG,
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"zxphase {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, purpose, declare in (
        ("optimize", "optimize circuits for a device, and verify the results", _declare_optimize),
        ("verify", "decide whether two circuits are equal", _declare_verify),
        ("regions", "show a circuit's CNOT+Rz regions and their parity tables", _declare_regions),
        ("archs", "list the devices, or show the qubits and edges of one", _declare_archs),
        ("warm-up", "compile every kernel now, for container images, CI and clusters", _declare_warm_up),
    ):
        declare(commands.add_parser(name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}."))
    return parser


def _declare_optimize(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("inputs", nargs="+", metavar="INPUT", help="circuit files, folders of them, or - for standard input")
    add("-o", "--output", metavar="FILE|FOLDER", help="where to write (default: standard output)")
    add(
        "--basis",
        metavar="GATES",
        help="native, clifford+t, u3, ibm, ibm-cz, or a list like rzz,rx,ry,rz "
        "(default: cx and any on one qubit)",
    )
    add("--verify", choices=CHOICES["verify"], default="auto", help=f"the self-check{_DEFAULT}")
    add("--tolerance", type=float, default=TOLERANCE, metavar="EPS", help=_TOLERANCE)
    add("--no-proof", dest="proof", action="store_false", help="leave the proof out of the output")
    add("--json", action="store_true", help="print a JSON object for each input; needs -o")
    add(
        "--explain",
        action="store_true",
        help="show each step, method and link of the proof, and what was skipped",
    )
    add("--plot", metavar="FILE", help="draw the result as PNG, SVG or PDF")

    add = parser.add_argument_group("device").add_argument
    add("--arch", default="all", metavar="SPEC", help="see `zxphase archs` (default: all, any pair)")
    add(
        "--layout",
        default="auto",
        metavar="auto|identity|3,0,1",
        help=f"where each input qubit starts{_DEFAULT}",
    )
    add("--keep-order", action="store_true", help="end each qubit where it started")

    _declare_assumptions(parser)

    add = parser.add_argument_group("search").add_argument
    add("--effort", choices=CHOICES["effort"], default="default", help=f"how much work to do{_DEFAULT}")
    add(
        "--objective",
        choices=CHOICES["objective"],
        help="what to minimise (default: balanced, or t in a Clifford+T basis)",
    )
    add("--seed", type=int, default=0, metavar="N", help="the same seed gives the same output (default: 0)")
    add(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="end each search with its best circuit so far (default: no limit)",
    )
    add("--jobs", type=int, metavar="N", help="cores to use (default: all)")
    add("--scheduler", metavar="ADDRESS", help="work on the Dask cluster with this scheduler")


def _declare_verify(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("original", metavar="ORIGINAL", help="a circuit file, or - for standard input")
    add("optimized", metavar="OPTIMIZED", help="the circuit to judge; its layout comments are honoured")
    add("--arch", metavar="SPEC", help="also require each two-qubit gate to be on an edge of this device")
    add("--method", choices=["auto", "exact", "tensor"], default="auto", help=f"how to compare{_DEFAULT}")
    add(
        "--initial-layout",
        type=qubit_list,
        metavar="3,0,1",
        help="where each original qubit starts (default: as the comments say)",
    )
    add(
        "--final-layout",
        type=qubit_list,
        metavar="3,0,1",
        help="where each original qubit ends (default: as the comments say)",
    )
    add("--tolerance", type=float, default=TOLERANCE, metavar="EPS", help=_TOLERANCE)
    add("--json", action="store_true", help="print the verdict as JSON")
    _declare_assumptions(parser)


def _declare_assumptions(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("assumptions (default: none, the whole unitary counts)").add_argument
    add("--zero", metavar="all|spare|3,4,anc", help="these qubits start in zero, and so do any spare ones")
    add("--outcomes", action="store_true", help="only the distribution of the measured bits counts")
    add(
        "--observable",
        action="append",
        dest="observables",
        metavar="ZIIZ",
        help="only this expectation value counts; character k is qubit k; may be repeated",
    )


def _declare_regions(parser: ArgumentParser) -> None:
    parser.add_argument("input", metavar="INPUT", help="a circuit file, or - for standard input")
    parser.add_argument("--json", action="store_true", help="print the regions as JSON")


def _declare_archs(parser: ArgumentParser) -> None:
    parser.add_argument("spec", nargs="?", metavar="SPEC", help="a device, or a file with an edge list")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--plot", metavar="FILE", help="draw the device as PNG, SVG or PDF")


def _declare_warm_up(parser: ArgumentParser) -> None:
    parser.add_argument("--jobs", type=int, metavar="N", help="cores to use (default: all)")


def qubit_list(text: str) -> list[int]:
    return [int(part) for part in text.strip("[]").split(",")]

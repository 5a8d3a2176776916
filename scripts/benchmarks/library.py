"""Eight circuits from Qiskit's library gates on `heavy_hex:5`, through `optimize` and through the plugin.

Every output is proved again by `verify`. Qiskit runs at level 3, the best of three seeds, and takes idle
qubits for zero. A Python file may give other circuits: its `LIBRARY` maps names to functions that make one.
"""

import runpy
from pathlib import Path

from scripts.benchmarks.support import harness, objects
from scripts.benchmarks.support.workloads import LIBRARY


def main():
    parser = harness.new_parser("library", __doc__)
    parser.add_argument("paths", type=Path, nargs="*", metavar="WORKLOADS.py")
    parser.add_argument("--column", default="qiskit", help="of the table; default: %(default)s")
    parser.add_argument("--no-plugin", action="store_true")
    parser.add_argument("--zero", choices=["spare", "all"], help="the qubits that start in zero")
    args = harness.parse_with_table(parser)
    with harness.scratch_folder(parser):
        makers = runpy.run_path(str(args.paths[0]))["LIBRARY"] if args.paths else LIBRARY
        cases = objects.chosen([objects.Case(name, "heavy_hex:5") for name in makers], args)
        routes = [objects.by_optimize] + [objects.by_plugin] * (not args.no_plugin)
        objects.compare(
            cases, lambda name: (makers[name](), args.zero), routes, args, qiskit_assumes_zero=True
        )


if __name__ == "__main__":
    main()

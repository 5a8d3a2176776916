"""20 circuits from amplitudes, matrices, Trotter steps and `.control()`, all-to-all and on `heavy_hex:3`.

States run under zero="all". Every output is proved again by `verify`. Qiskit runs at level 3, the best of
three seeds.
"""

from scripts.benchmarks.support import harness, objects, peers, workloads

STATES = workloads.STATES | workloads.LARGE_STATES
MAKERS = STATES | workloads.UNITARIES | workloads.LARGE_UNITARIES


def list_cases(args):
    names, archs = workloads.STATES | workloads.UNITARIES, ("all", "heavy_hex:3")
    if args.large:
        names, archs = workloads.LARGE_STATES | workloads.LARGE_UNITARIES, ("all",)
        args.reference = None
    cases = objects.chosen([objects.Case(name, arch) for name in names for arch in archs], args)
    return [case for case in cases if not (args.lowered and case.name in workloads.CONTROLLED)]


def main():
    parser = harness.new_parser("matrices", __doc__)
    parser.add_argument("--column", default="reachable", help="of the table; default: %(default)s")
    parser.add_argument(
        "--lowered",
        action="store_true",
        help="start from Qiskit's OpenQASM in u and cx; no controlled subcircuits",
    )
    parser.add_argument("--plugin", action="store_true", help="use generate_pass_manager for optimize")
    parser.add_argument(
        "--large",
        action="store_true",
        help="states of 10 and 12 qubits and a unitary of 6, all-to-all, beside Qiskit",
    )
    parser.set_defaults(paths=[])
    args = harness.parse_with_table(parser)
    with harness.scratch_folder(parser) as scratch:

        def make(name):
            circuit, zero = MAKERS[name](), "all" if name in STATES else None
            if not args.lowered:
                return circuit, zero
            (path := scratch / f"{name}.qasm").write_text(peers.lowered(circuit))
            return path, zero

        objects.compare(
            list_cases(args), make, [objects.by_plugin if args.plugin else objects.by_optimize], args
        )


if __name__ == "__main__":
    main()

"""What the proof in an output costs: the time of `verify` on the two files, and the length of its lines.

circuits: each file in several bases, and under several assumptions. The time of `verify`, reading included,
          is set beside that of the proof in `optimize`, and the proof's length beside the two circuits'.
states:   random states as Qiskit lowers them, with zero="all" beside the same run without.
"""

from collections import Counter
from itertools import product
from pathlib import Path

import zxphase
from scripts.benchmarks.support import harness, peers, sources, workloads

PROOF_LINE = "// zxphase-proof/"
BASES = (None, "u3", "ibm", "ibm-cz", "ecr,rz,sx,x", "iswap,rz,sx,x", "rzz,rx,ry,rz")
ASSUMPTIONS = {  # each from the circuit's width
    "none": lambda _: {},
    "zero=all": lambda _: {"zero": "all"},
    "zero=spare": lambda _: {"zero": "spare"},
    "outcomes": lambda _: {"outcomes": True},
    "observable": lambda qubits: {"observables": ["Z".ljust(qubits, "I")]},
}


def variants(args):
    """Each basis with no assumption and each assumption in the default basis, or else every pair."""
    pairs = product(BASES, ASSUMPTIONS)
    return [(basis, name) for basis, name in pairs if args.every_pair or basis is None or name == "none"]


def proof_share(path, output):
    """The length of the proof's lines over that of the two circuits."""
    proof = sum(len(line) for line in output.splitlines(keepends=True) if line.startswith(PROOF_LINE))
    return proof / (path.stat().st_size + len(output) - proof)


def circuits(paths, args):
    verdicts, total, times, lengths = Counter(), Counter(), [], []
    print(
        f"{'circuit':28}{'basis':15}{'assumed':12}"
        f"{'own proof':>10}{'verify':>9}{'ratio':>8}{'length':>8}  verdict"
    )
    for (name, path), (basis, assumption) in product(paths.items(), variants(args)):
        label = f"{name:28}{basis or 'default':15}{assumption:12}"
        try:
            assumed = ASSUMPTIONS[assumption](zxphase.load(path).qubits)
            result = zxphase.optimize(path, args.arch, basis=basis, **assumed, **harness.settings(args))
        except zxphase.ZxPhaseError as error:
            verdicts[verdict := "failed" if isinstance(error, zxphase.SelfCheckError) else "refused"] += 1
            print(f"{label}{verdict}: {error}", flush=True)
            continue
        verdict, seconds = harness.verify_written(path, result, **assumed)
        own = sum(link.seconds for link in result.explanation.proof)
        verdicts[verdict] += 1
        total.update(verify=seconds, own=own)
        times.append(seconds / max(own, 1e-6))
        lengths.append(proof_share(path, result.to_qasm()))
        print(f"{label}{own:10.3f}{seconds:9.3f}{times[-1]:8.2f}{lengths[-1]:8.2f}  {verdict}", flush=True)
    print("verdicts: " + ", ".join(f"{count} {verdict}" for verdict, count in verdicts.items()))
    print(f"time of verify / own proof: {harness.spread(times)}")
    print(f"in all: {total['verify']:.2f} s of verify, and {total['own']:.2f} s of own proofs")
    print(
        f"{sum(map(bool, lengths))} carry a proof; length / circuits: at most {max(lengths, default=0):.2f}"
    )


def states(scratch, args):
    ratios = []
    print(f"{'qubits':>6}{'CNOTs':>7}{'without':>9}{'seconds':>9}{'with':>9}{'seconds':>9}{'ratio':>7}")
    for qubits in args.qubits:
        (path := scratch / "state.qasm").write_text(peers.lowered(workloads.random_state(qubits)))
        runs = [
            zxphase.optimize(path, args.arch, zero=zero, **harness.settings(args)) for zero in (None, "all")
        ]
        ratios.append(runs[1].seconds / runs[0].seconds)
        cells = "".join(f"{run.after.two_qubit:9}{run.seconds:9.1f}" for run in runs)
        print(f"{qubits:6}{runs[0].before.two_qubit:7}{cells}{ratios[-1]:7.2f}", flush=True)
    print(f'time with zero="all" / without: {harness.spread(ratios)}')


def main():
    parser = harness.new_parser("proofs", __doc__)
    parser.add_argument("paths", type=Path, nargs="*", default=[sources.ROOT / "circuits"], metavar="FOLDER")
    parser.add_argument("--part", choices=["circuits", "states"], help="default: both")
    parser.add_argument("--arch", default="square", help="default: %(default)s")
    parser.add_argument("--every-pair", action="store_true", help="each assumption in each basis")
    parser.add_argument("--qubits", type=int, nargs="+", default=[9, 10], help="of the states; default: 9 10")
    args = parser.parse_args()
    if not (paths := sources.files(args.paths, sources.STANDARD | sources.QASMBENCH, args.only)):
        parser.error("no circuits: check the folder and --only")
    with harness.scratch_folder(parser) as scratch:
        for basis in BASES:
            harness.load_kernels(basis=basis)
        if args.part != "states":
            circuits(paths, args)
        if args.part != "circuits":
            states(scratch, args)


if __name__ == "__main__":
    main()

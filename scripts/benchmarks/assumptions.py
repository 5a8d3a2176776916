"""What --zero and --observable save on states, Cliffords and a light cone. Each output is proved again.

Code states stand beside published counts, Cliffords beside their whole unitaries, and the light cone beside
Qiskit's. The Cliffords need a checkout of Qiskit/benchpress. For clean ancillas, see `library --zero`.
"""

import argparse
import random
from itertools import groupby
from pathlib import Path

from qiskit import qasm2
from qiskit.transpiler.passes import LightCone

import zxphase
from scripts.benchmarks.support import harness, sources, workloads


def run(name, circuit, other, settings, **assumed):
    result = zxphase.optimize(circuit, **settings, **assumed)
    verdict, _ = harness.verify_written(circuit, result, **assumed)
    gates, depth = result.after.two_qubit, result.after.two_qubit_depth
    print(
        f"{name:24}{gates:7}{depth:7}{other:9}{gates / other:7.3f}{result.seconds:9.1f}  {verdict}",
        flush=True,
    )
    return gates / other


def states(_roots, settings):
    ratios = []
    for name, gates in sources.published("state").items():
        circuit = zxphase.loads(qasm2.dumps(workloads.code_state(workloads.CODES[name])))
        ratios.append(run(name, circuit, gates, settings, zero="all"))
    print(f"count / published: {harness.spread(ratios)}")


def cliffords(roots, settings):
    for name in "clifford_20", "clifford_100":
        if path := sources.locate(name, roots):
            whole = zxphase.optimize(path, **settings | {"objective": "balanced"})
            run(name, path, whole.after.two_qubit, settings, zero="all")
        else:
            print(f"{name:24}left out: it needs a checkout of Qiskit/benchpress")


def cone(_roots, settings):
    circuit, observable = workloads.kicked_ising()
    ((letters, qubits, _),) = observable.to_sparse_list()
    other = 2 * LightCone(letters, qubits)(circuit).count_ops()["rzz"]
    settings = settings | {"arch": "heavy_hex:5"}
    run("kicked_ising", circuit, other, settings, observables=observable)
    for seed in range(3):
        shuffled = circuit.copy_empty_like()
        for _, group in groupby(circuit.data, lambda gate: gate.name):
            layer = list(group)
            for gate in random.Random(seed).sample(layer, len(layer)):
                shuffled.append(gate)
        run(f"kicked_ising, order {seed}", shuffled, other, settings, observables=observable)


def main():
    parts = {"states": states, "cliffords": cliffords, "cone": cone}
    parser = argparse.ArgumentParser("scripts/benchmark assumptions", description=__doc__)
    parser.add_argument("paths", type=Path, nargs="*", metavar="FOLDER")
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--effort", choices=harness.EFFORTS, default="default")
    parser.add_argument("--jobs", type=int)
    args = parser.parse_args()
    print(f"{'circuit':24}{'gates':>7}{'depth':>7}{'other':>9}{'ratio':>7}{'seconds':>9}  verdict")
    for name in [args.only] if args.only else parts:
        parts[name](args.paths, {"effort": args.effort, "objective": "count", "jobs": args.jobs})


if __name__ == "__main__":
    main()

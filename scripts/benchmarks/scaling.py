"""How much longer ten times the gates take: generated circuits at two lengths, in one process."""

import argparse
import random
from pathlib import Path

import networkx as nx

import zxphase
from scripts.benchmarks.support import harness
from scripts.benchmarks.support.internals import as_program, to_qasm

QUBITS = 40


def string(axes):
    return "".join(axes.get(qubit, "I") for qubit in range(QUBITS))


def qaoa(size, rng):
    graph, terms = nx.random_regular_graph(3, QUBITS, seed=0), []
    for _ in range(8 * size):
        terms += [(string(dict.fromkeys(edge, "Z")), rng.random()) for edge in graph.edges]
        terms += [(string({qubit: "X"}), rng.random()) for qubit in graph]
    return zxphase.from_paulis(terms)


def pauli_strings(size, rng):
    supports = (rng.sample(range(16), rng.randrange(2, 9)) for _ in range(130 * size))
    return zxphase.from_paulis(
        [(string({q: rng.choice("XYZ") for q in each}), rng.random()) for each in supports]
    )


def gates(statements):
    return zxphase.loads(f'OPENQASM 2.0; include "qelib1.inc"; qreg q[{QUBITS}];' + "".join(statements))


def near(rng, count):
    start = rng.randrange(QUBITS - 6)
    return ",".join(f"q[{qubit}]" for qubit in rng.sample(range(start, start + 6), count))


def toffolis(size, rng):
    return gates(f"ccx {near(rng, 3)}; cx {near(rng, 2)};" for _ in range(140 * size))


def clifford(size, rng):
    return gates(f"{rng.choice('hs')} {near(rng, 1)}; cx {near(rng, 2)};" for _ in range(1000 * size))


def general_angles(size, rng):
    def turn(qubit):
        return f"u3({rng.random()},{rng.random()},{rng.random()}) {qubit};"

    pairs = (near(rng, 2) for _ in range(1000 * size))
    return gates(f"{''.join(map(turn, pair.split(',')))} cx {pair};" for pair in pairs)


FAMILIES = qaoa, pauli_strings, toffolis, clifford, general_angles


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--arch", default="heavy_hex:5")
    parser.add_argument("--effort", choices=harness.EFFORTS, default="default")
    parser.add_argument("--write", type=Path, metavar="FOLDER", help="only save the long circuits there")
    arguments = parser.parse_args()
    if arguments.write:
        arguments.write.mkdir(parents=True, exist_ok=True)
        for family in FAMILIES:
            text = to_qasm(as_program(family(10, random.Random(0))))
            (arguments.write / f"{family.__name__}.qasm").write_text(text)
        return
    print(f"{'circuit':16}{'CNOTs':>7}{'seconds':>9}{'CNOTs':>7}{'seconds':>9}{'ratio':>7}")
    for family in FAMILIES:
        circuits = [family(size, random.Random(0)) for size in (1, 1, 10)]  # the first loads the kernels
        _, short, long = (
            zxphase.optimize(each, arguments.arch, effort=arguments.effort) for each in circuits
        )
        cells = "".join(f"{each.before.two_qubit:7}{each.seconds:9.1f}" for each in (short, long))
        print(f"{family.__name__:16}{cells}{long.seconds / short.seconds:7.1f}", flush=True)


if __name__ == "__main__":
    main()

"""Generated circuits with the structure of the utility set, at other sizes and spellings, beside Qiskit."""

import argparse
import random
import tempfile
from itertools import combinations
from math import pi
from pathlib import Path

from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit.random import random_clifford_circuit
from qiskit.synthesis import adder_qft_d00, synth_qft_full

from scripts.benchmarks.circuits import Folder


def estimation() -> QuantumCircuit:
    circuit = QuantumCircuit(25)
    circuit.h(range(24))
    for qubit in range(24):
        circuit.cp(0.7 * 2**qubit % (2 * pi), qubit, 24)
    return circuit.compose(synth_qft_full(24, inverse=True), range(24))


def dense_qaoa() -> QuantumCircuit:
    rng, circuit = random.Random(0), QuantumCircuit(30)
    pairs = [pair for pair in combinations(range(30), 2) if rng.random() < 0.8]
    circuit.h(range(30))
    for angle in 0.3, 0.5:
        for pair in pairs:
            circuit.rzz(angle, *pair)
        circuit.rx(angle, range(30))
    return circuit


def clifford_with_t() -> QuantumCircuit:
    circuit = QuantumCircuit(30)
    for seed in range(8):
        circuit.compose(random_clifford_circuit(30, 400, seed=seed), inplace=True)
        circuit.t(seed)
    return circuit


def main() -> None:
    _, options = argparse.ArgumentParser(description=__doc__).parse_known_args()
    families = {
        "phase_estimation_25": estimation(),
        "draper_adder_24": adder_qft_d00(12, kind="fixed"),
        "dense_qaoa_30": dense_qaoa(),
        "clifford_with_t_30": clifford_with_t(),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, circuit in families.items():
            spelled = transpile(circuit, basis_gates=["cx", "u1", "h", "rx"], optimization_level=0)
            Path(folder, f"{name}.qasm").write_text(qasm2.dumps(spelled))
        Folder().main(__doc__, [folder, *options])


if __name__ == "__main__":
    main()

import random

import pytest
from qiskit import qasm2
from qiskit.circuit.library import UnitaryGate
from qiskit.quantum_info import random_unitary

import zxphase
from tests.judges import acts_alike

HEADER = 'OPENQASM 2.0; include "qelib1.inc"; opaque wide a,b,c,d; qreg q[7];'


def with_meaning(text):
    circuit = qasm2.loads(text)
    for index, instruction in enumerate(circuit.data):
        if instruction.name == "wide":
            circuit.data[index] = instruction.replace(operation=UnitaryGate(random_unitary(16, seed=0)))
    return circuit


@pytest.mark.parametrize("seed", range(6))
def test_a_wide_opaque_gate_gets_connected_wires(seed):
    rng = random.Random(seed)
    statements = [("h", 1), ("cx", 2), ("wide", 4), ("cx", 2), ("t", 1), ("wide", 4)]
    text = HEADER + "".join(
        f"{name} {','.join(f'q[{qubit}]' for qubit in rng.sample(range(7), size))};"
        for name, size in statements
    )
    result = zxphase.optimize(
        zxphase.loads(text), "line:7", effort="fast", layout=[None, "identity"][seed % 2]
    )
    output = with_meaning(result.to_qasm())
    for gate in output.data:
        wires = [output.find_bit(qubit).index for qubit in gate.qubits]
        assert max(wires) - min(wires) == len(wires) - 1
    assert acts_alike(with_meaning(text), output, result.initial_layout, result.final_layout)

"""The plugin starts from the circuit as it was written, but never undoes a pass of the user's."""

import pytest
from qiskit import QuantumCircuit, generate_preset_pass_manager, transpile
from qiskit.circuit.library import TGate
from qiskit.quantum_info import Operator, Statevector
from qiskit.transpiler import CouplingMap, PassManager, TransformationPass

import zxphase
from zxphase.interop.qiskit_plugin import generate_pass_manager

OPTIONS = {"basis_gates": ["rz", "sx", "x", "cx"], "optimization_level": 1, "seed_transpiler": 0}
BOTH_STAGES = {"init_method": "zxphase", "optimization_method": "zxphase"}
HEAVY_HEX, LINE = CouplingMap.from_heavy_hex(5), CouplingMap.from_line(4)


def many_controls(controls, idle=0):
    circuit = QuantumCircuit(controls + 1 + idle)
    circuit.ry(1.1, range(controls + 1))
    circuit.mcx(list(range(controls)), controls)
    return circuit


@pytest.mark.parametrize("way", ["manager", "transpile"])
def test_a_multi_controlled_gate_borrows_spare_qubits(way):
    circuit, options = many_controls(10), {**OPTIONS, "coupling_map": HEAVY_HEX}
    done = (
        generate_pass_manager(**options).run(circuit)
        if way == "manager"
        else transpile(circuit, **BOTH_STAGES, **options)
    )
    assert done.count_ops()["cx"] < 125
    assert zxphase.verify(circuit, done).verdict == "equal"


def test_idle_qubits_that_start_in_zero_still_gain():
    circuit = many_controls(6, idle=4)
    done = generate_pass_manager(**OPTIONS).run(circuit)
    assert done.count_ops()["cx"] <= 30 and Statevector(done).equiv(Statevector(circuit))
    careful = generate_pass_manager(**OPTIONS, qubits_initially_zero=False).run(circuit)
    assert careful.count_ops()["cx"] <= 36 and zxphase.verify(circuit, careful).verdict == "equal"


class AddT(TransformationPass):
    def run(self, dag):
        for qubit in dag.qubits:
            dag.apply_operation_front(TGate(), [qubit])
        return dag


@pytest.mark.parametrize(
    "make", [generate_pass_manager, lambda **o: generate_preset_pass_manager(**BOTH_STAGES, **o)]
)
@pytest.mark.parametrize(
    "place", ["pre_init", "post_init", "pre_layout", "post_layout", "routing", "pre_translation"]
)
def test_a_users_pass_is_kept(make, place):
    manager = make(**OPTIONS, coupling_map=LINE)
    setattr(manager, place, (getattr(manager, place) or PassManager()) + AddT())
    circuit, expected = many_controls(3), QuantumCircuit(4)
    expected.t(range(4))
    assert Operator.from_circuit(manager.run(circuit)) == Operator(expected.compose(circuit))

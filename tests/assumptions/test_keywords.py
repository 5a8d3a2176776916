"""Each form of `zero` and `observables` means what its owner says, or is refused."""

from pathlib import Path

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import Qubit
from qiskit.primitives import StatevectorEstimator
from qiskit.primitives.containers.observables_array import ObservablesArray
from qiskit.quantum_info import Clifford, Pauli, PauliList, SparseObservable, SparsePauliOp
from qiskit.transpiler import CouplingMap

import zxphase

Q, DATA = QuantumRegister(1, "q"), QuantumRegister(2, "data")


def zeros(circuit, zero):
    return zxphase.optimize(circuit, effort="fast", jobs=1, zero=zero).assumed.zero


@pytest.mark.parametrize(
    "circuit",
    [
        QuantumCircuit(Q, [Qubit()]),
        QuantumCircuit(Q, DATA, QuantumRegister(name="low", bits=DATA[:1])),
        QuantumCircuit(QuantumRegister(1, "all"), DATA),
        QuantumCircuit(QuantumRegister(1, "spare"), DATA),
    ],
)
def test_a_register_means_its_own_qubits(circuit):
    circuit.cx(1, 0)
    register = circuit.qregs[0]
    assert zeros(circuit, register) == zeros(circuit, register[0]) == (0,)
    assert register.name != "q" or zeros(circuit, "q") == (0,)
    assert zxphase.verify(circuit, circuit.copy_empty_like(), zero=register).verdict == "different"


def test_a_register_is_followed_through_a_layout():
    circuit = transpile(
        QuantumCircuit(Q, DATA), coupling_map=CouplingMap.from_line(4), initial_layout=[2, 0, 3]
    )
    assert zeros(circuit, Q) == (2,)
    assert zeros(circuit, DATA) == zeros(circuit, "data") == (0, 3)
    assert zeros(circuit, circuit.qregs[0]) == (0, 1, 2, 3)
    with pytest.raises(zxphase.OptionError, match="before transpiling"):
        zeros(circuit, "q")


def test_in_a_file_a_register_is_known_by_name_and_size():
    assert zeros(zxphase.loads("qreg q[1]; qreg data[2];"), DATA) == (1, 2)
    with pytest.raises(zxphase.OptionError, match="not in the circuit"):
        zeros(zxphase.loads("qreg q[3];"), Q)


@pytest.mark.parametrize(
    "zero",
    [
        QuantumRegister(2, "q"),
        ClassicalRegister(1, "q"),
        QuantumCircuit(1, name="q"),
        Path("all"),
        {0: False},
        b"\x01",
        [0, 1, 1],
        np.array([1, 0, 0]),
        "001",
        True,
    ],
)
def test_what_names_no_qubits_is_refused(zero):
    with pytest.raises(zxphase.OptionError, match="zero"):
        zeros(QuantumCircuit(Q, DATA), zero)


@pytest.mark.parametrize(
    "observable",
    [
        {"IZ": 1.0},
        [{"IZ": 1.0}],
        {Pauli("IZ"): 1.0},
        ObservablesArray([["IZ"]]),
        PauliList(["IZ"]),
        SparsePauliOp("IZ"),
        SparseObservable("IZ"),
    ],
)
def test_qiskits_forms_of_an_observable_are_read_in_its_order(observable):
    circuit = QuantumCircuit(2)
    circuit.ry(0.4, 0)
    circuit.ry(1.1, 1)
    output = zxphase.optimize(circuit, effort="fast", jobs=1, observables=observable).to_qiskit()
    assert len(output) == 1
    assert StatevectorEstimator().run([(output, "IZ")]).result()[0].data.evs == pytest.approx(np.cos(0.4))


@pytest.mark.parametrize("observable", [Clifford.from_label("YY"), {"I0": 1.0}, [("IZ", 1.0)], b"IZ", {}, 3])
def test_what_is_no_observable_is_refused(observable):
    with pytest.raises(zxphase.OptionError, match="observable"):
        zxphase.optimize(QuantumCircuit(2), observables=observable)

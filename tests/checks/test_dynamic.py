"""Circuits that measure on the way, and what counts as an outcome. The verdicts follow from the physics."""

import math

import pytest
from qiskit import QuantumCircuit

import zxphase

START = 'OPENQASM 3; include "stdgates.inc"; def clear(qubit a) { bit b = measure a; if (b) x a; } '


def verdict(first, second, **keywords):
    return zxphase.verify(zxphase.loads(START + first), zxphase.loads(START + second), **keywords).verdict


def measured_qft(qubits, is_deferred, error=0.0):
    circuit = QuantumCircuit(qubits, qubits)
    for qubit in range(qubits):
        circuit.h(qubit)
        if not is_deferred:
            circuit.measure(qubit, qubit)
        for other in range(qubit + 1, qubits):
            angle = math.pi / 2 ** (other - qubit) + error
            if is_deferred:
                circuit.cp(angle, qubit, other)
            else:
                with circuit.if_test((circuit.clbits[qubit], 1)):
                    circuit.p(angle, other)
    if is_deferred:
        circuit.measure(range(qubits), range(qubits))
    return circuit


@pytest.mark.parametrize("qubits", [2, 7])
def test_deferred_measurements_are_decided(qubits):
    static = measured_qft(qubits, True)
    assert zxphase.verify(static, measured_qft(qubits, False), outcomes=True).verdict == "equal"
    assert zxphase.verify(static, measured_qft(qubits, False, 0.1), outcomes=True).verdict == "different"


@pytest.mark.parametrize(("resets", "expected"), [(True, "equal"), (False, "different")])
def test_a_circuit_that_reuses_qubits_is_decided(resets, expected):
    wide, narrow = QuantumCircuit(10, 10), QuantumCircuit(2, 10)
    for qubit in range(10):
        for circuit, here, there in (wide, qubit, qubit + 1), (narrow, qubit % 2, 1 - qubit % 2):
            circuit.ry(0.3 + qubit / 10, here)
            if qubit < 9:
                circuit.cx(here, there)
        narrow.measure(qubit % 2, qubit)
        if resets:
            narrow.reset(qubit % 2)
    wide.measure(range(10), range(10))
    for pair in (wide, narrow), (narrow, wide):
        assert zxphase.verify(*pair, zero="all", outcomes=True).verdict == expected


def test_a_scratch_bit_that_alone_differs_is_named():
    static, dynamic = QuantumCircuit(4), QuantumCircuit(5, 1)
    static.mcx([0, 1, 2], 3)
    dynamic.ccx(0, 1, 4)
    dynamic.ccx(2, 4, 3)
    dynamic.h(4)
    dynamic.measure(4, 0)
    assert "differ only" not in zxphase.verify(static, dynamic, zero="spare").detail
    with dynamic.if_test((dynamic.clbits[0], 1)):
        dynamic.cz(0, 1)
        dynamic.x(4)
    found = zxphase.verify(static, dynamic, zero="spare")
    assert (
        found.verdict == "different"
        and "only in the classical bit c[0], which only the second" in found.detail
    )


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("c = 1; x q;", "c = 1; h q;", "different"),
        ("c = 1; x q;", "c = 1; y q;", "equal"),
        ("c = 1; x q;", "c = 0; x q;", "different"),
        ("clear(q); x q;", "clear(q);", "different"),
        ("h q; clear(q); h q; c = measure q;", "h q; reset q; h q; c = measure q;", "equal"),
        ("clear(q); c = measure q;", "c = measure q;", "different"),
    ],
)
def test_only_measured_bits_of_the_program_are_outcomes(first, second, expected):
    assert verdict("qubit q; bit c;" + first, "qubit q; bit c;" + second, outcomes=True) == expected


def test_a_local_bit_is_no_part_of_the_effect():
    assert verdict("qubit q; clear(q);", "qubit q; reset q;") == "equal"


def test_a_circuit_with_only_local_bits_has_every_qubit_read():
    circuit = zxphase.loads(START + "qubit[2] q; h q[0]; clear(q[0]); x q[1];")
    for _ in range(2):  # the output remembers which bits are local
        text = zxphase.optimize(circuit, effort="fast", jobs=1, outcomes=True).to_qasm()
        assert "x q[1]" in text
        assert zxphase.verify(circuit, zxphase.loads(text), outcomes=True).verdict == "equal"
        circuit = zxphase.loads(text)

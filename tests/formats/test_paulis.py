import numpy as np
import pytest
from qiskit.quantum_info import Pauli

import zxphase


@pytest.mark.parametrize("seed", range(5))
def test_terms_act_in_order_with_character_k_on_qubit_k(seed):
    rng = np.random.default_rng(seed)
    terms = [("".join(rng.choice(list("IXYZ"), 3)), rng.uniform(-2, 2)) for _ in range(5)]
    expected = np.eye(8)
    for string, angle in terms:  # the first character is the highest bit, as qubit 0 is in PyZX
        half = np.pi * angle / 2
        expected = (np.cos(half) * np.eye(8) - 1j * np.sin(half) * Pauli(string).to_matrix()) @ expected
    assert abs(np.vdot(expected, zxphase.from_paulis(terms).to_matrix())) == pytest.approx(8)


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ([], "no Pauli terms"),
        (None, "list"),
        (["XYZ"], "term 0 must be a pair"),
        ([("XA", 1)], "I, X, Y and Z"),
        ([("XX", 1), ("X", 1)], "term 1 has 1 qubits"),
        ([("X", 1j)], "term 0: an angle"),
        ([("X", float("nan"))], "finite"),
    ],
)
def test_malformed_terms_are_named(terms, cause):
    with pytest.raises(zxphase.CircuitError, match=cause):
        zxphase.from_paulis(terms)

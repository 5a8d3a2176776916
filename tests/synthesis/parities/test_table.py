import doctest
from fractions import Fraction

import numpy as np
import pytest
import pyzx
from pyzx.routing.phase_poly import PhasePoly

from zxphase.core.angles import polynomial
from zxphase.errors import CircuitError, OptionError
from zxphase.synthesis.parities import table as parity_table
from zxphase.synthesis.parities.table import ParityTable

TERMS = {(0, 1): Fraction(1, 4), (0, 2, 3): Fraction(2, 7), (2,): Fraction(3, 4), (1, 3): Fraction(1, 8)}


def ladders():
    circuit = pyzx.Circuit(4)
    for qubits, angle in TERMS.items():
        for control in qubits[:-1]:
            circuit.add_gate("CNOT", control, qubits[-1])
        circuit.add_gate("ZPhase", qubits[-1], angle)
        for control in qubits[:-1]:
            circuit.add_gate("CNOT", control, qubits[-1])
    return circuit


def assert_proportional(first, second):
    assert np.allclose(first / first[0, 0], second / second[0, 0])


def test_angles_become_exact_and_the_matrix_is_copied():
    matrix = np.ones((2, 3), dtype=np.uint8)
    table = ParityTable(matrix, [0.25, np.int64(1), 1e-9])
    matrix[0, 0] = 0
    assert table.matrix.all() and table.angles == (Fraction(1, 4), 1, Fraction(1e-9))
    assert ParityTable(matrix).angles == (Fraction(1, 4),) * 3


@pytest.mark.parametrize("matrix", [[1, 0], [[1], [1, 0]], [[2]], [[0.5]], [[-1]], [[np.nan]], [["1"]], None])
def test_malformed_matrices_are_refused(matrix):
    with pytest.raises(OptionError, match="parity table"):
        ParityTable(matrix)


@pytest.mark.parametrize("angles", [[], [1, 2], [np.inf], [1j], ["pi"], 0.5])
def test_malformed_angles_are_refused(angles):
    with pytest.raises(OptionError, match="angle"):
        ParityTable([[1]], angles)


def test_mappings():
    table = ParityTable.from_mapping(TERMS, qubits=5)
    assert table.matrix[:, 1].tolist() == [1, 0, 1, 1, 0] and table.to_mapping() == TERMS
    assert table == ParityTable(table.matrix, TERMS.values()) != ParityTable(table.matrix)
    assert ParityTable([[1, 1]], [0.25, 0.5]).to_mapping() == {(0,): Fraction(3, 4)}


@pytest.mark.parametrize("mapping", [{(0, 0): 1}, {(-1,): 1}, {3: 1}, {"01": 1}, {(9,): 1}, [(0,)]])
def test_malformed_mappings_are_refused(mapping):
    with pytest.raises(OptionError):
        ParityTable.from_mapping(mapping, qubits=4)


def test_phase_poly_matches_the_one_pyzx_reads_from_a_circuit():
    circuit = ladders()
    circuit.add_gate("CNOT", 0, 1)
    theirs = PhasePoly.fromCircuit(circuit)
    table = ParityTable.from_phase_poly(theirs)
    assert table.to_mapping() == TERMS
    ours = table.to_phase_poly([row.parity for row in theirs.out_par])
    assert (ours.zphases, ours.out_par) == (theirs.zphases, theirs.out_par)


def test_graph_has_the_circuits_tensor_with_its_scalar():
    assert np.allclose(ParityTable.from_mapping(TERMS).to_graph().to_matrix(), ladders().to_matrix())


def test_graph_round_trip_with_a_symbol():
    terms = TERMS | {(0, 3): polynomial({(("theta", 1),): Fraction(1, 2)})}
    assert ParityTable.from_graph(ParityTable.from_mapping(terms, 5).to_graph()).to_mapping() == terms


def test_graph_with_x_hubs_flipped_gadgets_and_czs():
    circuit = pyzx.Circuit(3)
    circuit.add_gate("CZ", 0, 2)
    circuit.add_gate("T", 1)
    graph = circuit.to_graph()
    wires = {graph.qubit(v): v for v in graph.vertices() if graph.type(v) == pyzx.VertexType.Z}
    hub = graph.add_vertex(pyzx.VertexType.X, -1, 1, phase=1)
    leaf = graph.add_vertex(pyzx.VertexType.Z, -2, 1, phase=Fraction(1, 8))
    graph.add_edges([(hub, leaf), (hub, wires[0]), (hub, wires[1])])
    before = graph.to_json()
    assert_proportional(ParityTable.from_graph(graph).to_graph().to_matrix(), graph.to_matrix())
    assert graph.to_json() == before


@pytest.mark.parametrize("gate", [("HAD", 0), ("CNOT", 0, 1), ("NOT", 1), ("SWAP", 0, 1)])
def test_diagrams_that_are_not_diagonal_are_refused(gate):
    circuit = pyzx.Circuit(2)
    circuit.add_gate(*gate)
    with pytest.raises(CircuitError):
        ParityTable.from_graph(circuit.to_graph())


def test_html_is_escaped_and_bounded():
    page = ParityTable([[1], [0]], [polynomial({(("<x>", 2),): Fraction(1, 2)})])._repr_html_()
    assert "1/2·&lt;x&gt;^2" in page and page.count("<tr>") == 3
    large = ParityTable(np.ones((200, 5000)))._repr_html_()
    assert "5000 parities" in large and len(large) < 50_000


def test_docstring_examples():
    failed, tried = doctest.testmod(parity_table)
    assert tried and not failed

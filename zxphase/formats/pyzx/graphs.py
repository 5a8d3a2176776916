"""Circuits from ZX diagrams."""

from fractions import Fraction
from itertools import pairwise
from typing import Any

import pyzx
from pyzx.utils import EdgeType, VertexType

from zxphase.core.input_limits import MAX_QUBITS, quote, require_at_most
from zxphase.core.program import Op, Program
from zxphase.errors import CircuitError
from zxphase.formats.pyzx.circuits import from_pyzx
from zxphase.formats.pyzx.gates import angle_from_phase
from zxphase.formats.values import symbols_of

_NO_CIRCUIT = "no circuit can be extracted from this ZX graph"
_ROTATIONS = {VertexType.Z: "rz", VertexType.X: "rx"}


def from_graph(graph: Any) -> Program:
    """A circuit for the diagram, which is not changed."""
    inputs, outputs = len(graph.inputs()), len(graph.outputs())
    if inputs != outputs or not inputs:
        raise CircuitError(f"{_NO_CIRCUIT}: it has {inputs} inputs and {outputs} outputs")
    require_at_most(inputs, MAX_QUBITS, "qubits")
    if graph.is_hybrid():
        raise CircuitError(f"{_NO_CIRCUIT}: it has ground vertices")
    if graph.scalar.is_zero:
        raise CircuitError(f"{_NO_CIRCUIT}: it is the zero map")
    ops = _as_drawn(graph)
    if ops is not None:
        return Program(inputs, ops, symbols=symbols_of(ops, ()))
    try:
        circuit = _extracted(graph)
    except CircuitError:
        raise
    except Exception as error:  # PyZX raises plain exceptions for a diagram without flow
        raise CircuitError(f"{_NO_CIRCUIT}; it may not be unitary (PyZX: {quote(error, 80)})") from None
    return from_pyzx(circuit)


def _extracted(original: Any) -> pyzx.Circuit:
    graph = original.copy()
    for vertex in graph.vertices():  # PyZX reads types from JSON as integers, but tests them by identity
        graph.set_type(vertex, VertexType(graph.type(vertex)))
    if not pyzx.simplify.is_graph_like(graph):
        pyzx.full_reduce(graph)
    if graph.scalar.is_zero:
        raise CircuitError(f"{_NO_CIRCUIT}: it is the zero map")
    return pyzx.extract_circuit(graph)


def _wires(graph: Any) -> list[list[Any]] | None:
    """Each qubit's vertices from input to output, if all vertices lie on such horizontal paths."""
    lanes: dict[Any, list[Any]] = {}
    for vertex in sorted(graph.vertices(), key=graph.row):
        lanes.setdefault(graph.qubit(vertex), []).append(vertex)
    wires = [lanes.get(graph.qubit(start), []) for start in graph.inputs()]
    ends = [(wire[0], wire[-1]) for wire in wires]
    if len(lanes) != len(wires) or ends != list(zip(graph.inputs(), graph.outputs(), strict=True)):
        return None
    for wire in wires:
        if not all(graph.connected(a, b) and graph.row(a) < graph.row(b) for a, b in pairwise(wire)):
            return None
        if not all(graph.type(vertex) in _ROTATIONS for vertex in wire[1:-1]):
            return None
    return wires


def _as_drawn(graph: Any) -> list[Op] | None:
    """The gates of a diagram that is still drawn as a circuit. Extraction would add CNOTs to these."""
    wires = _wires(graph)
    if wires is None:
        return None
    place = {vertex: (qubit, step) for qubit, wire in enumerate(wires) for step, vertex in enumerate(wire)}
    timed: list[tuple[Any, int, list[Op]]] = []  # by row; in one row, the Hadamards that lead to it first
    joined = set()
    for edge in graph.edges():
        a, b = sorted(graph.edge_st(edge), key=place.__getitem__)
        (qubit, step), (other, other_step) = place[a], place[b]
        hadamard = graph.edge_type(edge) == EdgeType.HADAMARD
        if (a, b) in joined or not (hadamard or graph.edge_type(edge) == EdgeType.SIMPLE):
            return None
        joined.add((a, b))
        if qubit == other and other_step == step + 1:
            timed.append((graph.row(b), 0, [Op("h", (qubit,))] if hadamard else []))
        elif graph.row(a) == graph.row(b) and (
            ops := _link(graph.type(a), graph.type(b), hadamard, qubit, other)
        ):
            timed.append((graph.row(a), 1, ops))
        else:
            return None
    for vertex, (qubit, _) in place.items():
        if graph.type(vertex) in _ROTATIONS and (angle := angle_from_phase(graph.phase(vertex))) != Fraction(
            0
        ):
            timed.append((graph.row(vertex), 1, [Op(_ROTATIONS[graph.type(vertex)], (qubit,), (angle,))]))
    return [op for _, _, ops in sorted(timed, key=lambda entry: entry[:2]) for op in ops]


def _link(first: VertexType, second: VertexType, hadamard: bool, a: int, b: int) -> list[Op]:
    """The gate that an edge between two wires stands for; nothing if it is not unitary."""
    if a == b or first not in _ROTATIONS or second not in _ROTATIONS or hadamard != (first == second):
        return []
    if not hadamard:
        return [Op("cx", (a, b) if first == VertexType.Z else (b, a))]
    return [Op("cz", (a, b))] if first == VertexType.Z else [Op("h", (a,)), Op("cx", (a, b)), Op("h", (a,))]

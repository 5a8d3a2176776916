"""Parity tables as PyZX objects: diagrams of phase gadgets, and `PhasePoly`."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
import pyzx
from numpy.typing import NDArray
from pyzx.graph.base import BaseGraph
from pyzx.routing.parity_maps import Parity
from pyzx.routing.phase_poly import PhasePoly
from pyzx.utils import EdgeType, VertexType

from zxphase.core.angles import Angle
from zxphase.errors import CircuitError, OptionError
from zxphase.formats.pyzx.gates import angle_from_phase, phase_from_angle

Terms = dict[tuple[int, ...], Angle]
"""The angle on each parity, given by its qubits."""


def phase_poly_of(terms: Terms, linear_map: NDArray[np.uint8]) -> PhasePoly:
    qubits = range(len(linear_map))
    phases = {Parity(q in parity for q in qubits): phase_from_angle(angle) for parity, angle in terms.items()}
    return PhasePoly(phases, [Parity(row) for row in linear_map])


def terms_of_phase_poly(poly: PhasePoly) -> Terms:
    if not isinstance(poly, PhasePoly):
        raise OptionError(f"expected a PyZX PhasePoly, not {type(poly).__name__}")
    return {
        tuple(qubit for qubit, bit in enumerate(parity) if bit): angle_from_phase(phase)
        for parity, phase in poly.zphases.items()
    }


def graph_of(terms: Terms, qubits: int) -> Any:
    graph = pyzx.Graph()
    inputs = [graph.add_vertex(VertexType.BOUNDARY, qubit, 0) for qubit in range(qubits)]
    wires = [graph.add_vertex(VertexType.Z, qubit, 1) for qubit in range(qubits)]
    outputs = [graph.add_vertex(VertexType.BOUNDARY, qubit, len(terms) + 2) for qubit in range(qubits)]
    graph.add_edges([*zip(inputs, wires, strict=True), *zip(wires, outputs, strict=True)])
    graph.set_inputs(tuple(inputs))
    graph.set_outputs(tuple(outputs))
    for row, (parity, angle) in enumerate(terms.items(), start=2):
        hub = graph.add_vertex(VertexType.Z, -1, row)
        leaf = graph.add_vertex(VertexType.Z, -2, row, phase_from_angle(angle))
        graph.add_edges(
            [(hub, end) for end in (leaf, *(wires[qubit] for qubit in parity))], EdgeType.HADAMARD
        )
        graph.scalar.add_power(len(parity) - 1)
    return graph


def terms_of_graph(diagram: BaseGraph) -> Iterator[tuple[tuple[int, ...], Angle]]:
    """The terms of a diagram that, once spiders are fused, is wires with phases, CZs and gadgets."""
    graph = _fused(diagram)
    qubit_of = _wire_spiders(graph)
    for spider, qubit in qubit_of.items():
        yield (qubit,), angle_from_phase(graph.phase(spider))
        for other in graph.neighbors(spider):
            if qubit_of.get(other, -1) > qubit:  # a CZ: ab = (a + b - (a xor b)) / 2
                half, partner = Fraction(1, 2), qubit_of[other]
                yield from [((qubit,), half), ((partner,), half), ((qubit, partner), -half)]
    rest = {v for v in graph.vertices() if graph.type(v) != VertexType.BOUNDARY and v not in qubit_of}
    for vertex in sorted(rest):
        legs = sorted(qubit_of[other] for other in graph.neighbors(vertex) if other in qubit_of)
        others = [other for other in graph.neighbors(vertex) if other in rest]
        if not legs and len(others) <= 1:
            continue  # a leaf, or a scalar
        if len(others) != 1 or graph.vertex_degree(others[0]) != 1 or graph.phase(vertex) not in (0, 1):
            raise CircuitError("the diagram has a spider that is neither on a wire nor in a phase gadget")
        angle = angle_from_phase(graph.phase(others[0]))
        yield tuple(legs), -angle if graph.phase(vertex) == 1 else angle


def _fused(diagram: BaseGraph) -> Any:
    if not isinstance(diagram, BaseGraph):
        raise OptionError(f"expected a PyZX graph, not {type(diagram).__name__}")
    kinds = {diagram.type(vertex) for vertex in diagram.vertices()}
    if kinds - {VertexType.BOUNDARY, VertexType.Z, VertexType.X} or diagram.is_hybrid():
        raise CircuitError("a diagram of phase gadgets may hold only Z and X spiders, none of them grounded")
    if diagram.num_inputs() != diagram.num_outputs():
        raise CircuitError("a diagram of phase gadgets needs as many outputs as inputs")
    graph = diagram.copy()
    pyzx.to_gh(graph)
    pyzx.spider_simp(graph)
    while pyzx.id_simp(graph):
        pyzx.spider_simp(graph)
    return graph


def _wire_spiders(graph: Any) -> dict[int, int]:
    """The qubit of each spider that lies between an input and its output."""
    qubit_of: dict[int, int] = {}
    for qubit, (start, end) in enumerate(zip(graph.inputs(), graph.outputs(), strict=True)):
        edges = [*graph.incident_edges(start), *graph.incident_edges(end)]
        inner = {vertex for edge in edges for vertex in graph.edge_st(edge)} - {start, end}
        plain = len(edges) == 2 and all(graph.edge_type(edge) == EdgeType.SIMPLE for edge in edges)
        if not plain or len(inner) > 1 or inner & qubit_of.keys():
            raise CircuitError(
                f"the diagram is not diagonal: qubit {qubit} does not pass straight through it"
            )
        qubit_of.update(dict.fromkeys(inner, qubit))
    return qubit_of

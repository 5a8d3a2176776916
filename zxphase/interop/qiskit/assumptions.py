"""Carrying the user's assumptions through a pass manager, from the circuit's qubits to the device's."""

from dataclasses import replace
from typing import Any

from qiskit.circuit import QuantumCircuit
from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import PropertySet
from qiskit.transpiler import AnalysisPass

from zxphase.core.assumptions import NOTHING, Assumptions
from zxphase.formats.assumptions import pauli_strings, resolve_assumptions
from zxphase.formats.qiskit.reading import from_qiskit

_ASSUMED = "zxphase_assumed"


class Assume(AnalysisPass):
    """Checks the keywords of `zxphase.optimize` against the circuit as written, and notes them."""

    def __init__(self, zero: Any, outcomes: bool, observables: Any) -> None:
        super().__init__()
        self._keywords = zero, outcomes, None if observables is None else pauli_strings(observables)

    def run(self, dag: DAGCircuit) -> None:
        registers = from_qiskit(dag_to_circuit(dag.copy_empty_like()))
        self.property_set[_ASSUMED] = resolve_assumptions(registers, *self._keywords), list(dag.qubits)


def is_assuming(properties: PropertySet) -> bool:
    return bool(properties[_ASSUMED] and properties[_ASSUMED][0])


def assumed_on_wires(
    properties: PropertySet, circuit: QuantumCircuit, order: list[int], used: int, ends: list[int]
) -> Assumptions:
    """What was noted, for the circuit with its SWAPs taken out.

    Args:
        order: The wires in the order of their new numbers. The first `used` have gates.
        ends: The wire on which the SWAPs leave what starts on each.
    """
    if not is_assuming(properties):
        return NOTHING
    assumed, qubits = properties[_ASSUMED]
    layout, routing, elided = (
        properties[key] for key in ("layout", "final_layout", "virtual_permutation_layout")
    )
    number_of = {wire: number for number, wire in enumerate(order)}
    wire_of = {qubit: layout[qubit] if layout else wire for wire, qubit in enumerate(qubits)}
    starts = [number_of[wire_of[qubit]] for qubit in qubits]
    exits = [wire_of[elided[index] if elided else qubit] for index, qubit in enumerate(qubits)]
    exits = [number_of[ends.index(routing[circuit.qubits[wire]] if routing else wire)] for wire in exits]
    width = max(used, *(number + 1 for number in starts + exits))
    zero = assumed.zero
    if zero is not None:
        zero = tuple(sorted({*range(width)}.difference(starts).union(starts[qubit] for qubit in zero)))
    moved: Assumptions = assumed.renumbered(dict(enumerate(exits)), width)
    return replace(moved, zero=zero)

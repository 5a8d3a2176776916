"""Running a second stage beside Qiskit's own, and keeping its circuit only where that is a gain."""

import math
from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from qiskit.circuit import ControlFlowOp, Instruction, QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import PassManagerState, PropertySet, WorkflowStatus
from qiskit.transpiler import (
    Layout,
    PassManager,
    PassManagerConfig,
    Target,
    TransformationPass,
    TranspilerError,
)

from zxphase.core.objectives import rank
from zxphase.formats.qiskit.writing import keep_parameters
from zxphase.interop.qiskit.native import bounds_rzz

_LEAST_SUCCESS = 1e-9  # keeps the cost of a dead coupler finite, so that its uses can be counted
_ROUNDING = 1e-10  # that IBM allows an angle


class BetterStage(TransformationPass):
    """The circuit and layouts of a challenger if they are valid and better, else those of `default`.

    Each of the `challengers` is tried only if the last was better, but had more two-qubit gates.
    """

    def __init__(
        self, default: PassManager, challengers: list[PassManager], config: PassManagerConfig
    ) -> None:
        super().__init__()
        self._default, self._challengers, self._target = default, challengers, config.target
        self._edges = config.coupling_map and set(map(frozenset, config.coupling_map))

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        best, properties = self._attempt(self._default, dag) or self._attempt(PassManager(), dag)
        for challenger in self._challengers:
            attempt = self._attempt(challenger, dag)
            if attempt is None or not self._is_better(attempt[0], best):
                break
            if _entanglers(attempt[0]) <= _entanglers(best):
                best, properties = attempt
                break
        self.property_set.clear()
        self.property_set.update(properties)
        keep_parameters(best, dag_to_circuit(dag, copy_operations=False).parameters)
        return circuit_to_dag(best, copy_operations=False)

    def _attempt(self, stage: PassManager, dag: DAGCircuit) -> Any:
        """The stage's circuit and properties, or None. Passes work in place, so each stage gets copies."""
        properties = PropertySet()
        for key, value in self.property_set.items():
            properties[key] = value.copy() if isinstance(value, Layout) else value
        state = PassManagerState(WorkflowStatus(), properties)
        try:
            output, state = stage.to_flow_controller().execute(deepcopy(dag), state)
        except TranspilerError:  # the basis cannot express the stage's gates
            return None
        return dag_to_circuit(output, copy_operations=False), state.property_set

    def _is_better(self, rival: QuantumCircuit, default: QuantumCircuit) -> bool:
        pairs = (frozenset(qubits) for _, qubits in _placed(rival) if len(qubits) == 2)
        if self._edges and not self._edges.issuperset(pairs):
            return False
        errors: list[float | None] = [None, None]
        if (target := self._target) is not None:
            fits = [all(_is_native(target, *placed) for placed in _placed(each)) for each in (rival, default)]
            if not all(fits):
                return fits[0]
            ours, theirs = (_expected_errors(target, each) for each in (rival, default))
            if ours > theirs:
                return False
            errors = [ours, theirs] if theirs else errors
        return _rank(rival, errors[0]) < _rank(default, errors[1])


def _placed(
    circuit: QuantumCircuit, wires: tuple[int, ...] | None = None
) -> Iterator[tuple[Instruction, tuple[int, ...]]]:
    """Each operation with its device qubits, those inside control flow included."""
    for instruction in circuit.data:
        indices = (circuit.find_bit(qubit).index for qubit in instruction.qubits)
        qubits = tuple(index if wires is None else wires[index] for index in indices)
        if isinstance(instruction.operation, ControlFlowOp):
            for block in instruction.operation.blocks:
                yield from _placed(block, qubits)
        elif not instruction.is_directive():
            yield instruction.operation, qubits


def _entanglers(circuit: QuantumCircuit) -> int:
    return sum(len(qubits) > 1 for _, qubits in _placed(circuit))


def _rank(circuit: QuantumCircuit, errors: float | None) -> tuple[float, ...]:
    depth = circuit.depth(lambda instruction: len(instruction.qubits) > 1 and not instruction.is_directive())
    return *rank("balanced", _entanglers(circuit), depth, errors), circuit.size()


def _is_native(target: Target, operation: Instruction, qubits: tuple[int, ...]) -> bool:
    if not target.operation_names:  # no basis was asked for
        return True
    is_bounded = operation.name == "rzz" and not operation.is_parameterized() and bounds_rzz(target)
    if is_bounded and not 0 <= float(operation.params[0]) <= math.pi / 2 + _ROUNDING:
        return False
    return bool(target.instruction_supported(operation.name, qubits))


def _expected_errors(target: Target, circuit: QuantumCircuit) -> float:
    """The sum of -log(1 - error) over gates and measurements."""
    total = 0.0
    for operation, qubits in _placed(circuit):
        properties = target[operation.name].get(qubits) if operation.name in target else None
        if properties is not None and properties.error:
            total -= math.log(max(1 - properties.error, _LEAST_SUCCESS))
    return total

"""Running a second stage beside Qiskit's own, and keeping its circuit only where that is a gain."""

import math
from collections.abc import Iterator
from copy import deepcopy

from qiskit.circuit import ControlFlowOp, Gate, Instruction, QuantumCircuit
from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import PassManagerState, PropertySet, WorkflowStatus
from qiskit.transpiler import Layout, PassManager, Target, TransformationPass, TranspilerError

_DEPTH_WEIGHT = 0.2  # 1% of the gates is worth 5% of the depth
_LEAST_SUCCESS = 1e-9  # keeps the cost of a dead coupler finite, so that its uses can be counted


class BetterStage(TransformationPass):
    """The circuit and layouts of `challenger` if they are valid and better, else those of `default`."""

    def __init__(self, default: PassManager, challenger: PassManager, target: Target | None) -> None:
        super().__init__()
        self._default, self._challenger, self._target = default, challenger, target

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        best, properties = self._attempt(self._default, dag)
        try:
            rival, rival_properties = self._attempt(self._challenger, dag)
        except TranspilerError:
            pass  # a discrete basis cannot express the optimizer's rotations
        else:
            if self._is_better(dag_to_circuit(rival), dag_to_circuit(best)):
                best, properties = rival, rival_properties
        self.property_set.clear()
        self.property_set.update(properties)
        return best

    def _attempt(self, stage: PassManager, dag: DAGCircuit) -> tuple[DAGCircuit, PropertySet]:
        """Passes change circuits and layouts in place, so each stage gets copies."""
        properties = PropertySet()
        for key, value in self.property_set.items():
            properties[key] = value.copy() if isinstance(value, Layout) else value
        state = PassManagerState(WorkflowStatus(), properties)
        output, state = stage.to_flow_controller().execute(deepcopy(dag), state)
        return output, state.property_set

    def _is_better(self, rival: QuantumCircuit, default: QuantumCircuit) -> bool:
        if set(rival.parameters) != set(default.parameters) or _entanglers(rival) > _entanglers(default):
            return False
        if self._target is not None:
            if not all(_is_native(self._target, *placed) for placed in _placed(rival)):
                return False
            errors = _expected_errors(self._target, rival), _expected_errors(self._target, default)
            if any(errors):
                return errors[0] < errors[1]
        return _size(rival) < _size(default)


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


def _size(circuit: QuantumCircuit) -> tuple[float, int]:
    depth = circuit.depth(lambda instruction: len(instruction.qubits) > 1 and not instruction.is_directive())
    return _entanglers(circuit) * depth**_DEPTH_WEIGHT, circuit.size()


def _is_native(target: Target, operation: Instruction, qubits: tuple[int, ...]) -> bool:
    if not target.operation_names:  # no basis was asked for
        return True
    if operation.name == "rzz" and isinstance(operation, Gate) and not operation.is_parameterized():
        # IBM takes only these angles, and its targets do not always say so.
        is_calibrated = "rzz" in target and any(target["rzz"].values())
        if is_calibrated and not 0 <= float(operation.params[0]) <= math.pi / 2:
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

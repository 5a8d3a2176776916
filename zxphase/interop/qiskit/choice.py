"""Running a second stage beside Qiskit's own, and keeping its circuit only where that is a gain."""

import math
from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from typing import NamedTuple

from qiskit.circuit import CircuitInstruction, QuantumCircuit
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

from zxphase.core.program import Op, two_qubit_depth
from zxphase.costs.estimate import estimate
from zxphase.costs.model import CostModel
from zxphase.devices.specs import resolve_device
from zxphase.errors import ZxPhaseError
from zxphase.formats.collector import collector_paused
from zxphase.formats.qiskit.writing import keep_parameters
from zxphase.interop.qiskit.native import rzz_range
from zxphase.interop.qiskit.sharing import Stateless

_ROUNDING = 1e-10  # radians by which IBM lets an angle exceed its range


class _Entry(NamedTuple):
    circuit: QuantumCircuit
    properties: PropertySet
    fits: bool
    errors: float  # expected, or 0 without error rates
    entanglers: int
    depth: int


def copied_properties(properties: PropertySet) -> PropertySet:
    """Passes change layouts in place."""
    return PropertySet(
        {key: each.copy() if isinstance(each, Layout) else each for key, each in properties.items()}
    )


class BetterStage(Stateless, TransformationPass):
    """The circuit and layouts of a challenger if they are valid and better, else the default stage's.

    `stages` yields the default, then the challengers. Each run makes them anew, since Qiskit's passes keep
    state. A challenger is tried only if the last was better, but had more two-qubit gates.
    """

    def __init__(self, stages: Callable[[], Iterator[PassManager]], config: PassManagerConfig) -> None:
        super().__init__()
        self._stages, self._target = stages, config.target or Target()
        self._edges = config.coupling_map and set(map(frozenset, config.coupling_map))
        self._rzz_range = rzz_range(config.target) or (-math.inf, math.inf)
        self._cost = CostModel("balanced", config.target and resolve_device(config.target, 0))

    @collector_paused()
    def run(self, dag: DAGCircuit) -> DAGCircuit:
        given, stages = dag_to_circuit(dag, copy_operations=False), self._stages()
        best = self._attempt(next(stages), dag) or self._judged(given, copied_properties(self.property_set))
        for challenger in stages:
            entry = self._attempt(challenger, dag)
            if entry is None or not self._beats(entry, best):
                break
            if entry.entanglers <= best.entanglers:
                best = entry
                break
        self.property_set.clear()
        self.property_set.update(best.properties)
        keep_parameters(best.circuit, given.parameters)
        return circuit_to_dag(best.circuit, copy_operations=False)

    def _beats(self, ours: _Entry, theirs: _Entry) -> bool:
        if not (ours.fits and theirs.fits):
            return ours.fits
        first, second = (
            (
                self._cost.rank(each.entanglers, each.depth, each.errors if theirs.errors else None),
                len(each.circuit),
            )
            for each in (ours, theirs)
        )
        return ours.errors <= theirs.errors and first < second

    def _attempt(self, stage: PassManager, dag: DAGCircuit) -> _Entry | None:
        state = PassManagerState(WorkflowStatus(), copied_properties(self.property_set))
        try:
            output, state = stage.to_flow_controller().execute(deepcopy(dag), state)
        except (TranspilerError, ZxPhaseError):  # it gave up, the basis cannot express it, or no proof
            return None
        return self._judged(dag_to_circuit(output, copy_operations=False), state.property_set)

    def _judged(self, circuit: QuantumCircuit, properties: PropertySet) -> _Entry:
        target, placed = self._target, list(_placed(circuit, range(circuit.num_qubits)))
        uses = {(instruction.name, qubits) for instruction, qubits in placed}
        joint = [qubits[:2] for _, qubits in placed if len(qubits) > 1]
        angles = (gate.params[0] for gate, _ in placed if gate.name == "rzz" and not gate.is_parameterized())
        low, high = (math.pi * end for end in self._rzz_range)
        fits = (
            (not target.operation_names or all(target.instruction_supported(*use) for use in uses))
            and (not self._edges or all(frozenset(pair) in self._edges for _, pair in uses if len(pair) == 2))
            and all(low <= float(angle) <= high + _ROUNDING for angle in angles)
        )
        ops = [
            Op(gate.name, qubits, destination=("", 0) if gate.name == "measure" else None, opaque=True)
            for gate, qubits in placed
            if qubits
        ]
        errors = expected.errors if (expected := estimate(ops, self._cost.device)) else 0.0
        return _Entry(circuit, properties, fits, errors, len(joint), two_qubit_depth(joint))


def _placed(
    circuit: QuantumCircuit, wires: Sequence[int]
) -> Iterator[tuple[CircuitInstruction, tuple[int, ...]]]:
    """Each instruction with its device qubits, those inside control flow included."""
    wire_of = dict(zip(circuit.qubits, wires, strict=True))
    for instruction in circuit.data:
        qubits = tuple(wire_of[qubit] for qubit in instruction.qubits)
        if instruction.is_control_flow():
            for block in instruction.operation.blocks:
                yield from _placed(block, qubits)
        elif not instruction.is_directive():
            yield instruction, qubits

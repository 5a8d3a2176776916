"""Carrying the circuit as the user wrote it over to the optimization stage, past Qiskit's own stages.

That must never undo what a pass of the user's has done. So a pass manager's stages each begin and end with a
checkpoint, and a circuit that changes between two stages is remembered anew, or not at all.
"""

import math
from copy import copy
from dataclasses import replace
from typing import Any, NamedTuple

from qiskit.circuit import QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import PropertySet
from qiskit.transpiler import AnalysisPass, PassManager, TransformationPass

from zxphase.checks.compare import verify_programs
from zxphase.core.controlled import is_diagonal
from zxphase.core.program import two_qubit_count
from zxphase.errors import ZxPhaseError
from zxphase.formats.qiskit.reading import from_qiskit
from zxphase.interop.qiskit.choice import copied_properties
from zxphase.interop.qiskit.section import Section, is_movable
from zxphase.interop.qiskit.sharing import Stateless
from zxphase.interop.qiskit_pass import IS_RESTORED, ZxPhasePass
from zxphase.settings.limits import Limits

_FORMS, _LAST_SEEN, _IS_WATCHED = "zxphase_unplaced", "zxphase_last_seen", "zxphase_is_watched"


class _Form(NamedTuple):
    circuit: QuantumCircuit
    elided: Any  # the layout that says which SWAPs Qiskit has taken out of it


def remembering(init: PassManager | None) -> PassManager:
    """An init stage that remembers the circuit before and after it."""
    return PassManager(_Remember()) + (init or PassManager()) + PassManager(_Remember())


def watched(stage: PassManager | None, name: str) -> PassManager:
    return PassManager(_Enter(name)) + (stage or PassManager()) + PassManager(_Leave(name))


class _Remember(Stateless, AnalysisPass):
    def run(self, dag: DAGCircuit) -> None:
        _remember(dag, self.property_set)


def _remember(dag: DAGCircuit, properties: PropertySet) -> None:
    circuit, elided = dag_to_circuit(dag), properties["virtual_permutation_layout"]
    if all(map(is_movable, circuit.data)):
        properties[_FORMS] = [*(properties[_FORMS] or ()), _Form(circuit, elided and elided.copy())]


class _Checkpoint(Stateless, AnalysisPass):
    def __init__(
        self, stage: str
    ) -> None:  # Qiskit skips a pass that it has just run with the same arguments
        super().__init__()
        self._stage = stage


class _Leave(_Checkpoint):
    def run(self, dag: DAGCircuit) -> None:
        self.property_set[_LAST_SEEN] = dag_to_circuit(dag, copy_operations=False)


class _Enter(_Checkpoint):
    def run(self, dag: DAGCircuit) -> None:
        properties, now = self.property_set, dag_to_circuit(dag, copy_operations=False)
        last, properties[_LAST_SEEN], properties[_IS_WATCHED] = properties[_LAST_SEEN], None, True
        if last is None or last.global_phase != now.global_phase or list(last.data) != list(now.data):
            properties[_FORMS] = None
            if self._stage == "layout":
                _remember(dag, properties)


class RestoreUnplaced(Stateless, TransformationPass):
    """The remembered circuit, if there is one, on the wires where its qubits now start.

    Qiskit's init stage may use that qubits start in zero, or drop gates before measurements. Where it has
    saved gates, a quick `trial` of both circuits shows whether that is still a gain, if one is given.
    """

    def __init__(self, trial: ZxPhasePass | None) -> None:
        super().__init__()
        self._trial = trial

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        forms, properties = self.property_set[_FORMS], self.property_set
        if not forms or not (properties[_IS_WATCHED] or self._is_still(forms[-1].circuit, dag)):
            return dag
        written, initialised, properties[IS_RESTORED] = forms[0], forms[-1], True
        trial = self._trial if written is not initialised else None
        if trial and _entanglers(initialised.circuit) < _entanglers(written.circuit):
            ours, theirs = (self._tried(copy(trial), form, dag) for form in (written, initialised))
            written = initialised if Limits.init_gain.allows(theirs / max(ours, 1)) else written
        return _placed(written, dag, properties)

    def _tried(self, trial: ZxPhasePass, form: _Form, dag: DAGCircuit) -> int:
        trial.property_set = copied_properties(self.property_set)
        return len(trial.run(_placed(form, dag, trial.property_set)).two_qubit_ops())

    def _is_still(self, unplaced: QuantumCircuit, dag: DAGCircuit) -> bool:
        """Without checkpoints, a proof must show that the stages between have only placed it."""
        layout, routing = self.property_set["layout"], self.property_set["final_layout"]
        starts = [layout[qubit] for qubit in unplaced.qubits] if layout else list(range(unplaced.num_qubits))
        starts += sorted(set(range(dag.num_qubits())).difference(starts))
        ends = [routing[dag.qubits[wire]] for wire in starts] if routing else starts
        try:
            before, now = from_qiskit(unplaced), from_qiskit(dag_to_circuit(dag, copy_operations=False))
        except ZxPhaseError:
            return False
        fences = [[op.name for op in program.ops].count("barrier") for program in (before, now)]
        now = replace(now, initial_layout=tuple(starts), final_layout=tuple(ends))
        return fences[0] == fences[1] and verify_programs(before, now, method="exact").verdict == "equal"


def _entanglers(circuit: QuantumCircuit) -> float:
    """Infinite with a whole gate, whose count depends on how it is lowered."""
    section = Section(circuit, circuit.data)
    return (
        math.inf if any(op.whole or is_diagonal(op) for op in section.ops) else two_qubit_count(section.ops)
    )


def _placed(form: _Form, dag: DAGCircuit, properties: PropertySet) -> DAGCircuit:
    layout, properties["final_layout"] = properties["layout"], None
    properties["virtual_permutation_layout"] = form.elided and form.elided.copy()
    placed = dag.copy_empty_like()
    placed.global_phase = form.circuit.global_phase
    wire_of = {qubit: dag.qubits[layout[qubit]] if layout else qubit for qubit in form.circuit.qubits}
    for node in circuit_to_dag(form.circuit).topological_op_nodes():
        placed.apply_operation_back(node.op, [wire_of[qubit] for qubit in node.qargs], node.cargs)
    return placed

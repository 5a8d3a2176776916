"""Carrying the circuit from before the layout stage over to the optimization stage."""

from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import AnalysisPass, TransformationPass

from zxphase.interop.qiskit.section import is_movable

_KEY = "zxphase_unplaced"


class RememberUnplaced(AnalysisPass):
    def run(self, dag: DAGCircuit) -> None:
        circuit, elided = dag_to_circuit(dag), self.property_set["virtual_permutation_layout"]
        if all(map(is_movable, circuit.data)):
            self.property_set[_KEY] = circuit, elided and elided.copy()


class RestoreUnplaced(TransformationPass):
    """The remembered circuit, if there is one, on the wires where its qubits now start."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        layout = self.property_set["layout"]
        if self.property_set[_KEY] is None or layout is None:
            return dag
        circuit, self.property_set["virtual_permutation_layout"] = self.property_set[_KEY]
        self.property_set["final_layout"] = None
        placed = dag.copy_empty_like()
        placed.global_phase = circuit.global_phase
        wire_of = {qubit: dag.qubits[layout[qubit]] for qubit in circuit.qubits}
        for node in circuit_to_dag(circuit).topological_op_nodes():
            placed.apply_operation_back(node.op, [wire_of[qubit] for qubit in node.qargs], node.cargs)
        return placed

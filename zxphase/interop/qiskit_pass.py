"""zxphase as a Qiskit transpiler pass."""

from collections.abc import Iterable
from functools import partial
from itertools import groupby
from multiprocessing import parent_process

import networkx as nx

from zxphase.core.program import count
from zxphase.devices.device import Device
from zxphase.errors import DeviceError, MissingExtraError
from zxphase.pipeline import optimize

try:
    from qiskit.circuit import CircuitInstruction, QuantumCircuit
    from qiskit.converters import circuit_to_dag, dag_to_circuit
    from qiskit.dagcircuit import DAGCircuit
    from qiskit.transpiler import CouplingMap, Layout, TransformationPass
except ImportError as error:
    raise MissingExtraError("the Qiskit pass needs Qiskit: pip install 'zxphase[qiskit]'") from error

from zxphase.formats.qiskit.gates import Stretch, is_readable
from zxphase.interop.qiskit.phase import phase_between

_Moves = dict[int, tuple[int, int]]
"""For a wire of the old circuit, the wires of the new one on which it starts and ends."""


class ZxPhasePass(TransformationPass):
    """Optimize a circuit with zxphase, keeping its global phase, parameters and measurements.

    The result is in `h`, `rx`, `ry`, `rz` and `cx`, on either direction of an edge. Control flow, delays
    and gates without a definition stay as they are, and the stretches between them are optimized in turn.

    Args:
        coupling_map: The device, on whose qubits the circuit is. Without one, every pair is an edge.
        keep_placement: Whether each qubit must start where it is. Otherwise, after a layout pass, qubits
            may start elsewhere among those in use; the transpiler's layouts are updated.
        effort, objective, seed: As for `zxphase.optimize`.
    """

    def __init__(
        self,
        coupling_map: CouplingMap | None = None,
        *,
        keep_placement: bool = False,
        effort: str = "default",
        objective: str = "count",
        seed: int = 0,
    ) -> None:
        super().__init__()
        self._coupling = None if coupling_map is None else nx.Graph(list(coupling_map.get_edges()))
        self._keep_placement = keep_placement
        # The global phase is found by cancelling rotations one against one.
        self._optimize = partial(optimize, effort=effort, objective=objective, seed=seed, folding_only=True)

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        source = dag_to_circuit(dag, copy_operations=False)
        output = source.copy_empty_like()
        groups = [(readable, list(group)) for readable, group in groupby(source.data, is_readable)]
        # Qubits may move only if a layout can record it, and nothing unread would have to follow them.
        may_move = len(groups) == 1 and self.property_set["layout"] is not None
        for readable, instructions in groups:
            moves = self._append_optimized(instructions, output, may_move) if readable else None
            if moves is None:
                for instruction in instructions:
                    output.append(instruction, copy=False)
            elif may_move:
                self._record(moves, output)
        return circuit_to_dag(output, copy_operations=False)

    def _append_optimized(
        self, instructions: list[CircuitInstruction], output: QuantumCircuit, may_move: bool
    ) -> _Moves | None:
        """Append the optimized instructions to `output`, or nothing if there is nothing to gain."""
        used = {output.find_bit(qubit).index for instruction in instructions for qubit in instruction.qubits}
        wires = self._wires(used, output.num_qubits)
        if len(wires) < 2:
            return None
        local = {output.qubits[wire]: index for index, wire in enumerate(wires)}
        stretch = Stretch()
        for instruction in instructions:
            clbits = [output.find_bit(clbit).index for clbit in instruction.clbits]
            stretch.read(instruction, tuple(local[qubit] for qubit in instruction.qubits), clbits)
        program = stretch.program(len(wires), output.num_clbits)
        if not count(program).two_qubit:
            return None
        layout = "auto" if may_move and not self._keep_placement else "identity"
        jobs = None if parent_process() is None else 1  # Qiskit already starts a worker for each core
        result = self._optimize(
            program, self._device(wires), layout=layout, keep_order=not may_move, jobs=jobs
        )
        phase = phase_between(program.ops, result.program.ops, result.final_layout)
        if phase is None:
            return None
        stretch.write(result.program.ops, output, wires)
        output.global_phase += stretch.phase + phase
        ends = zip(wires, result.initial_layout, result.final_layout, strict=True)
        return {wire: (wires[start], wires[end]) for wire, start, end in ends}

    def _wires(self, used: set[int], width: int) -> list[int]:
        """The qubits in use, joined by idle ones where they fall apart; none if nothing joins them."""
        if self._coupling is None or len(used) < 2:
            return sorted(used)
        if max(self._coupling, default=0) >= width:
            raise DeviceError("the circuit is narrower than the coupling map: run a layout stage first")
        if not used <= set(self._coupling):
            return []
        parts = sorted(map(min, nx.connected_components(self._coupling.subgraph(used))))
        paths = nx.single_source_shortest_path(self._coupling, parts[0])
        if not all(part in paths for part in parts):
            return []
        return sorted(used.union(*(paths[part] for part in parts)))

    def _device(self, wires: list[int]) -> Device:
        if self._coupling is None:
            return Device("all", len(wires))
        edges: Iterable[tuple[int, int]] = self._coupling.subgraph(wires).edges
        return Device("coupling map", len(wires), [(wires.index(a), wires.index(b)) for a, b in edges])

    def _record(self, moves: _Moves, circuit: QuantumCircuit) -> None:
        """Compose the transpiler's layouts with the optimizer's."""
        starts, ends = zip(
            *(moves.get(wire, (wire, wire)) for wire in range(circuit.num_qubits)), strict=True
        )
        layout, routing = self.property_set["layout"], self.property_set["final_layout"]
        moved = Layout({qubit: starts[wire] for qubit, wire in layout.get_virtual_bits().items()})
        for register in layout.get_registers():
            moved.add_register(register)
        self.property_set["layout"] = moved
        self.property_set["final_layout"] = Layout(
            {
                circuit.qubits[starts[wire]]: ends[wire if routing is None else routing[qubit]]
                for wire, qubit in enumerate(circuit.qubits)
            }
        )

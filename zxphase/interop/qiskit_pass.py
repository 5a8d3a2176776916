"""zxphase as a Qiskit transpiler pass."""

import logging
from copy import copy
from dataclasses import replace
from itertools import groupby
from multiprocessing import parent_process

from zxphase.api.pipeline import compiled
from zxphase.core.assumptions import NOTHING
from zxphase.core.controlled import is_diagonal
from zxphase.core.program import relabelled
from zxphase.costs.model import CNOT, entangler_of
from zxphase.devices.device import Device
from zxphase.devices.specs import resolve_device
from zxphase.errors import DeviceError, MissingExtraError, OptionError
from zxphase.formats.collector import collector_paused
from zxphase.runtime.workers import Workers, thread_pool
from zxphase.settings.options import TOLERANCE, Options, basis_gates, is_clifford_t
from zxphase.steps.job import Job

try:
    from qiskit.circuit import QuantumCircuit
    from qiskit.converters import circuit_to_dag, dag_to_circuit
    from qiskit.dagcircuit import DAGCircuit
    from qiskit.transpiler import CouplingMap, Layout, Target, TransformationPass, TranspilerError
except ImportError as error:
    raise MissingExtraError("the Qiskit pass needs Qiskit: pip install 'zxphase[qiskit]'") from error

from zxphase.formats.qiskit.gates import is_known_gate
from zxphase.formats.qiskit.writing import keep_parameters
from zxphase.interop.qiskit.assumptions import assumed_on_wires, is_assuming
from zxphase.interop.qiskit.native import searched_gates, spelled_for
from zxphase.interop.qiskit.section import Section, is_movable
from zxphase.interop.qiskit.sharing import Stateless
from zxphase.interop.qiskit.unrouting import Unrouted, without_swaps

IS_RESTORED = (
    "zxphase_is_restored"  # a property: whether the circuit as written has taken the place of Qiskit's
)
_PLAIN = ("measure", "reset", "barrier", "delay", "initialize")
_Moves = tuple[list[int], list[int]]
"""For each wire of the old circuit, the wire of the new one that takes its place at the start and the end."""


class ZxPhasePass(Stateless, TransformationPass):
    """Optimize a circuit with zxphase, keeping its global phase, parameters and measurements.

    The result is in `h`, `rx`, `ry`, `rz` and `cx`, on either direction of an edge. Control flow, delays
    and gates without a definition stay as they are, and follow their qubits.

    Args:
        coupling_map: The device, on whose qubits the circuit is. Without one, every pair is an edge.
        target: The device with its error rates, in place of `coupling_map`. The result then uses its
            two-qubit rotations, or named Clifford+T gates if it has no rotations.
        keep_placement: Whether each qubit must start where it is. Otherwise, after a layout pass, the
            circuit is placed and routed anew, and the transpiler's layouts are updated.
        keep_order: Whether each qubit must also end where it does now.
        effort, objective, seed: As for `zxphase.optimize`.
        basis, tolerance: A Clifford+T basis to write, and the distance that the circuit may then move.
    """

    gives_up = False  # by an error, on a circuit that it cannot improve; for a stage that has another ready

    def __init__(
        self,
        coupling_map: CouplingMap | None = None,
        *,
        target: Target | None = None,
        keep_placement: bool = False,
        keep_order: bool = False,
        effort: str = "default",
        objective: str = "balanced",
        seed: int = 0,
        basis: str | None = None,
        tolerance: float = TOLERANCE,
    ) -> None:
        super().__init__()
        self._coupling_map, self._target = coupling_map, target
        self._keep_placement, self._keep_order = keep_placement, keep_order
        self._options = Options(
            effort, objective, seed=seed, basis=basis, tolerance=tolerance, keeps_phase=True
        )
        if self._options.basis and not is_clifford_t(basis_gates(self._options.basis)):
            raise OptionError(f"the pass takes only a Clifford+T basis, not {basis!r}: give a target instead")

    @collector_paused()
    def run(self, dag: DAGCircuit) -> DAGCircuit:
        source = dag_to_circuit(dag, copy_operations=False)
        output, device = source.copy_empty_like(), self._device(source.num_qubits)
        groups = [(movable, list(group)) for movable, group in groupby(source.data, is_movable)]
        # Qubits may move only if a layout can record it, and all instructions can follow them.
        may_move = len(groups) == 1 and self.property_set["layout"] is not None and not self._keep_order
        may_move = may_move and device.name != "all"
        if len(groups) > 1 and is_assuming(self.property_set):
            logging.getLogger("zxphase").warning(
                "zxphase: an instruction that cannot be routed splits the circuit, so nothing is assumed"
            )
        share = 1.0
        if self._options.basis and not all(
            is_known_gate(step) or step.name in _PLAIN for step in source.data
        ):
            share /= 2 * len(groups)  # half is left for the rotations in what is kept, as in control flow
        for movable, instructions in groups:
            moves = movable and self._append(
                Section(source, instructions), device, output, may_move, len(groups) == 1, share
            )
            if not moves:
                for instruction in instructions:
                    output.append(instruction, copy=False)
            elif may_move:
                self._record(moves, output)
        keep_parameters(output, source.parameters)
        return circuit_to_dag(output, copy_operations=False)

    def _device(self, width: int) -> Device:
        has_map = self._target is not None and self._target.build_coupling_map() is not None
        device = resolve_device(
            self._target if has_map or self._coupling_map is None else self._coupling_map, 0
        )
        if device.name == "all" or (device.is_complete and device.qubits != width):
            return Device("all", width)
        if device.qubits > width:
            raise DeviceError("the circuit is narrower than the coupling map: run a layout stage first")
        return Device(device.name, width, device.edges) if device.qubits < width else device

    def _append(
        self,
        section: Section,
        device: Device,
        output: QuantumCircuit,
        may_move: bool,
        is_whole: bool,
        share: float,
    ) -> _Moves | None:
        """Append the optimized section to `output`, or nothing if it cannot be optimized."""
        wires, device = list(range(device.qubits)), copy(device)
        device.gates = searched_gates(self._target, section.zz_angles)
        source = without_swaps(section.ops, device.qubits) if may_move else Unrouted(section.ops, wires, 0.0)
        basis = self._options.basis
        if not (basis or any(op.needs_edge or op.whole or is_diagonal(op) for op in section.ops)):
            return None
        used = {qubit for op in source.ops for qubit in op.qubits}
        qubits = sorted(self._in_users_order(wires), key=lambda wire: wire not in used)
        index = {qubit: place for place, qubit in enumerate(qubits)}
        assumed = (
            assumed_on_wires(self.property_set, output, qubits, len(used), source.ends)
            if is_whole
            else NOTHING
        )
        program = section.program(relabelled(source.ops, index), max(len(used), assumed.qubits))
        options = replace(
            self._options,
            basis=basis or (device.gates and ",".join(device.gates.names)),
            tolerance=share * self._options.tolerance,
            keep_order=not may_move,
            keeps_phase=not assumed,
            jobs=None if parent_process() is None else 1,  # Qiskit already starts a worker for each core
        )
        layout = None if may_move and not self._keep_placement else qubits
        try:
            with thread_pool(options.jobs) as threads:
                job = Job(
                    resolve_device(device, program.qubits),
                    options,
                    Workers(threads, options.seed),
                    layout,
                    present_layout=qubits,
                )
                job, proof = compiled(program, job, assumed)
        except DeviceError:  # it lies across dead couplers, or in separate parts
            return None
        is_as_given = is_whole and source.ops is section.ops and not self.property_set[IS_RESTORED]
        result, is_plain = proof.chain.program, entangler_of(job.gates, program.ops) == CNOT
        if self.gives_up and is_as_given and is_plain and proof.chain.keeps_input:
            raise TranspilerError("the search found nothing better")
        starts, ends = (
            [(each or ())[index[wire]] for wire in wires]
            for each in (result.initial_layout, result.final_layout)
        )
        ops, lacking = spelled_for(self._target, result.ops, basis)
        section.write(ops, output)
        output.global_phase += section.phase + source.phase + proof.phase + lacking
        return starts, [end for _, end in sorted(zip(source.ends, ends, strict=True))]

    def _in_users_order(self, wires: list[int]) -> list[int]:
        """Multi-controlled gates are lowered by the qubits' numbers, and `verify` knows only the user's."""
        layout, numbers = self.property_set["layout"], self.property_set["original_qubit_indices"] or {}
        if layout is None:
            return wires
        number_of = {
            wire: numbers.get(qubit, len(wires)) for qubit, wire in layout.get_virtual_bits().items()
        }
        return sorted(wires, key=lambda wire: number_of.get(wire, len(wires)))

    def _record(self, moves: _Moves, circuit: QuantumCircuit) -> None:
        """Compose the transpiler's layouts with the optimizer's."""
        starts, ends = moves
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

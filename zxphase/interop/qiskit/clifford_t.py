"""The stages for a Clifford+T target, in which only zxphase approximates."""

import math
from collections.abc import Iterator
from copy import deepcopy
from functools import cache
from typing import Any

from qiskit.circuit import ForLoopOp, Parameter, QuantumCircuit, WhileLoopOp
from qiskit.circuit.library import RZGate
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import (
    CouplingMap,
    PassManager,
    StagedPassManager,
    TransformationPass,
    generate_preset_pass_manager,
)

from zxphase.core.angles import from_radians, is_general
from zxphase.errors import OptionError
from zxphase.interop.qiskit.sharing import Stateless
from zxphase.interop.qiskit.unplaced import RestoreUnplaced
from zxphase.interop.qiskit_pass import ZxPhasePass
from zxphase.settings.options import DISCRETE_GATES, is_clifford_t

_GENERAL = {"rx", "ry", "rz", "p", "r", "u", "u1", "u2", "u3"}


def clifford_t_basis(options: dict[str, Any]) -> str | None:
    """The gates that zxphase writes, if Qiskit's options name a Clifford+T target."""
    names = {*(options.get("basis_gates") or getattr(_target(options), "operation_names", None) or ())}
    own = frozenset(names.intersection(DISCRETE_GATES))
    is_suited = is_clifford_t(own) and own & {"cx", "cz"} and names.isdisjoint(_GENERAL)
    return ",".join(sorted(own)) if is_suited else None


def _target(options: dict[str, Any]) -> Any:
    return options.get("target") or getattr(options.get("backend"), "target", None)


def clifford_t_manager(
    basis: str, tolerance: float, level: int, options: dict[str, Any]
) -> StagedPassManager:
    """Qiskit's stages see the target with `rz`. They run at level 1, since later ones drop small angles."""
    target, options = _target(options), options | {"approximation_degree": 1.0}
    edges = options.get("coupling_map") or (target and target.build_coupling_map())
    if options.get("basis_gates"):
        options["basis_gates"] = [*options["basis_gates"], "rz"]
    else:
        options["target"] = deepcopy(target)
        options["target"].add_instruction(RZGate(Parameter("angle")))
    manager = generate_preset_pass_manager(min(level, 1), **options)
    search = ZxPhasePass(
        CouplingMap(edges) if isinstance(edges, list) else edges,
        target=None if options.get("coupling_map") else target,
        keep_placement=options.get("initial_layout") is not None or options.get("layout_method") == "trivial",
        keep_order=(keep_order := options.get("routing_method") == "none"),
        effort="fast" if level < 2 else "default",
        objective="t",
        seed=options.get("seed_transpiler") or 0,
        basis=basis,
        tolerance=tolerance,
    )
    own = PassManager([search] if keep_order else [RestoreUnplaced(None), search])
    manager.translation = own + manager.translation
    manager.optimization = PassManager(_LeftRotations(basis, tolerance / 2))
    return manager


class _LeftRotations(Stateless, TransformationPass):
    """Words for the rotations that the search cannot reach, as in control flow. It leaves them half."""

    def __init__(self, basis: str, tolerance: float) -> None:
        super().__init__()
        self._basis, self._tolerance = basis, tolerance

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        if "rz" not in dag.count_ops(recurse=True):
            return dag
        circuit = dag_to_circuit(dag, copy_operations=False)
        if (runs := sum(_runs(circuit, 1))) == math.inf:
            raise OptionError("no tolerance can bound a general rotation in a while loop")
        approximate = ZxPhasePass(effort="fast", basis=self._basis, tolerance=self._tolerance / max(runs, 1))

        @cache
        def word(angle: Any) -> QuantumCircuit:
            (alone := QuantumCircuit(1)).rz(angle, 0)
            return approximate(alone)

        def written(block: QuantumCircuit) -> QuantumCircuit:
            result = block.copy_empty_like()
            for step in block.data:
                if step.name == "rz":
                    result.compose(word(step.params[0]), step.qubits, inplace=True)
                elif step.is_control_flow():
                    blocks = map(written, step.operation.blocks)
                    result.append(step.replace(operation=step.operation.replace_blocks(blocks)))
                else:
                    result.append(step)
            return result

        return circuit_to_dag(written(circuit), copy_operations=False)


def _runs(circuit: QuantumCircuit, repeats: float) -> Iterator[float]:
    """How often each general rotation may act."""
    for step in circuit.data:
        if step.is_control_flow():
            loop = step.operation
            own = len(loop.params[0]) if isinstance(loop, ForLoopOp) else 1
            for block in loop.blocks:
                yield from _runs(block, math.inf if isinstance(loop, WhileLoopOp) else own * repeats)
        elif step.name == "rz" and not step.is_parameterized() and is_general(from_radians(step.params[0])):
            yield repeats

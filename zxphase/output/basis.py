"""Changing to a hardware basis, and making one gate of a run of single-qubit gates."""

from collections.abc import Callable, Iterator
from functools import cache, partial

from zxphase.core.chain import Edit, Edits, applied, with_runs_edited
from zxphase.core.matrices import is_numeric_gate, single_gate, single_matrix
from zxphase.core.native import defined
from zxphase.core.program import Op, has_general_angle, mapped, t_count
from zxphase.devices.device import GateSet
from zxphase.output.entanglers import with_entanglers
from zxphase.output.euler import EulerChain
from zxphase.output.single_qubit import rotations_of, spelled

_Run = tuple[Op, ...]
_PLAIN = GateSet(frozenset({"cx"}))


def to_basis(ops: list[Op], gates: GateSet | None, may_round: bool = False) -> Iterator[Edits]:
    """Rounds of edits into a set of gates, with no more T gates. Without a set, only `cz` goes."""
    yield (edits := with_entanglers(ops, gates or _PLAIN, may_round))
    if gates:
        spell = partial(_spelled, gates.names, may_round)
        runs = _rewrite_runs(applied(edits), lambda op: op.is_gate, spell)
        yield [part if isinstance(part, Edit) else _conditioned(part, spell) for part in runs]


def written_t_count(ops: list[Op]) -> int:
    """The T-count of an output. The angles of `r` gates show it only once they are multiplied out."""
    if not any(op.name == "r" for op in ops):
        return t_count(ops)
    runs = _rewrite_runs(defined(ops), lambda op: op.is_gate, lambda run: EulerChain(run).as_rz_sx(0))
    return t_count(applied(runs))


def merge_single_qubit_runs(ops: list[Op]) -> Edits:
    """Make one gate of each run of numeric gates on a qubit that holds a general angle.

    Clifford+T runs stay as they are, and so does a run whose merged angles would count as more T gates.
    """
    return _rewrite_runs(ops, is_numeric_gate, _merged) if has_general_angle(ops) else [*ops]


def _conditioned(op: Op, spell: Callable[[_Run], list[Op]]) -> Op | Edit:
    if op.condition and len(op.qubits) == 1 and (bare := op._replace(condition=None)).is_gate:
        return Edit([op], [gate._replace(condition=op.condition) for gate in spell((bare,))])
    return op


def _rewrite_runs(ops: list[Op], joins: Callable[[Op], bool], rewrite: Callable[[_Run], list[Op]]) -> Edits:
    """Replace each maximal run of single-qubit gates that `joins` accepts, where its first gate stood."""
    runs: list[list[int]] = []
    open_run: dict[int, list[int]] = {}
    for index, (op, is_member) in enumerate(zip(ops, mapped(joins, ops), strict=True)):
        if len(op.qubits) != 1 or not is_member:
            for qubit in op.qubits:
                open_run.pop(qubit, None)
        elif op.qubits[0] in open_run:
            open_run[op.qubits[0]].append(index)
        else:
            runs.append(open_run.setdefault(op.qubits[0], [index]))
    rewrite = cache(rewrite)
    return with_runs_edited(
        ops, runs, lambda old: None if (new := rewrite(tuple(old))) == old else Edit(old, new)
    )


def _spelled(names: frozenset[str], may_round: bool, run: _Run) -> list[Op]:
    (qubit,) = run[0].qubits
    if t_count(EulerChain(run, may_round).as_rz_sx(qubit)) <= t_count(run):
        return spelled(run, qubit, names, may_round)
    # Two general angles added up to a T gate: keep every rotation apart.
    parts = (part for op in run for part in ([op] if op.name == "h" else rotations_of(op)))
    return [gate for part in parts for gate in spelled([part], qubit, names, may_round)]


def _merged(run: _Run) -> list[Op]:
    if len(run) == 1 or not has_general_angle(run):
        return list(run)
    (qubit,) = run[0].qubits
    chain = EulerChain(run, may_round=True)
    if len(chain.turns) > 3:  # more than three rotations have no exact Euler angles
        gates = single_gate(single_matrix(run), qubit)
    elif len(chain.turns) == 3 or len(gates := chain.as_rz_sx(qubit)) > 1:
        gates = chain.as_u3(qubit)
    return gates if t_count(gates) <= t_count(run) else list(run)

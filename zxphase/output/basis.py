"""Rewriting runs of single-qubit gates: into one gate each, or into a hardware basis."""

from collections.abc import Callable, Iterator
from functools import cache, partial

from zxphase.core.chain import Edit, Edits, applied
from zxphase.core.matrices import has_general_angle, is_numeric_gate, single_gate, single_matrix
from zxphase.core.program import Op, t_count
from zxphase.output.euler import EulerChain

_Run = tuple[Op, ...]
_Spelling = Callable[[EulerChain, int], list[Op]]

_BASES: dict[str, tuple[_Spelling, str]] = {
    "u3": (EulerChain.as_u3, "cx"),
    "ibm": (EulerChain.as_rz_sx, "cx"),
    "ibm-cz": (EulerChain.as_rz_sx, "cz"),
}


def to_basis(ops: list[Op], basis: str | None) -> Iterator[Edits]:
    """Rounds of edits into a named basis, with as many two-qubit gates and no more T gates.

    In the IBM bases `rx(1/2)` stands for `sx`, and `rx(1)` for `x`. Without a basis, only `cz` goes.
    """
    yield (edits := [_with_entangler(op, _BASES[basis][1] if basis else "cx") for op in ops])
    if basis:
        spell = partial(_spelled, _BASES[basis][0])
        runs = _rewrite_runs(applied(edits), lambda op: op.is_gate, spell)
        yield [part if isinstance(part, Edit) else _conditioned(part, spell) for part in runs]


def merge_single_qubit_runs(ops: list[Op]) -> Edits:
    """Make one gate of each run of numeric gates on a qubit that holds a general angle.

    Clifford+T runs stay as they are, and so does a run whose merged angles would count as more T gates.
    """
    return _rewrite_runs(ops, is_numeric_gate, _merged) if has_general_angle(ops) else [*ops]


def _with_entangler(op: Op, entangler: str) -> Op | Edit:
    if op.name not in ("cx", "cz") or op.name == entangler or op.opaque:
        return op
    hadamard = Op("h", op.qubits[1:], condition=op.condition)
    return Edit([op], [hadamard, op._replace(name=entangler), hadamard])


def _conditioned(op: Op, spell: Callable[[_Run], list[Op]]) -> Op | Edit:
    if op.condition and len(op.qubits) == 1 and (bare := op._replace(condition=None)).is_gate:
        return Edit([op], [gate._replace(condition=op.condition) for gate in spell((bare,))])
    return op


def _rewrite_runs(ops: list[Op], joins: Callable[[Op], bool], rewrite: Callable[[_Run], list[Op]]) -> Edits:
    """Replace each maximal run of single-qubit gates that `joins` accepts, where its first gate stood."""
    groups: list[Op | list[Op]] = []
    open_run: dict[int, list[Op]] = {}
    for op in ops:
        if len(op.qubits) != 1 or not joins(op):
            groups.append(op)
            for qubit in op.qubits:
                open_run.pop(qubit, None)
        elif op.qubits[0] in open_run:
            open_run[op.qubits[0]].append(op)
        else:
            open_run[op.qubits[0]] = [op]
            groups.append(open_run[op.qubits[0]])
    rewrite, edits = cache(rewrite), Edits()
    for group in groups:
        if isinstance(group, list):
            edits += group if (new := rewrite(tuple(group))) == group else [Edit(group, new)]
        else:
            edits.append(group)
    return edits


def _spelled(spelling: _Spelling, run: _Run) -> list[Op]:
    (qubit,) = run[0].qubits
    gates = spelling(EulerChain(run), qubit)
    if t_count(gates) <= t_count(run):
        return gates
    # Two general angles added up to a T gate: keep every rotation apart.
    return [gate for op in run for part in _rotations(op) for gate in spelling(EulerChain([part]), qubit)]


def _rotations(op: Op) -> list[Op]:
    if op.name != "u3":
        return [op]
    return [Op(name, op.qubits, (op.angles[slot],)) for name, slot in (("rz", 2), ("ry", 0), ("rz", 1))]


def _merged(run: _Run) -> list[Op]:
    if len(run) == 1 or not has_general_angle(run):
        return list(run)
    (qubit,) = run[0].qubits
    chain = EulerChain(run)
    gates = chain.as_rz_sx(qubit)
    if len(gates) > 1:
        gates = chain.as_u3(qubit)
    if len(gates) > 1:  # more than three rotations have no exact Euler angles
        gates = single_gate(single_matrix(run), qubit)
    return gates if t_count(gates) <= t_count(run) else list(run)

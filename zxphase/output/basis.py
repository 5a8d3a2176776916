"""Changing to a hardware basis, and making one gate of a run of single-qubit gates."""

from collections.abc import Callable, Iterator
from functools import cache, partial

from zxphase.core.angles import Symbolic, is_t_like
from zxphase.core.chain import Check, Edit, Edits, applied, with_runs_edited
from zxphase.core.matrices import is_numeric_gate, single_gate, single_matrix
from zxphase.core.program import Op, has_general_angle, single_runs, t_count
from zxphase.costs.estimate import general_pulses
from zxphase.devices.device import GateSet
from zxphase.output.entanglers import with_entanglers
from zxphase.output.euler import EulerChain
from zxphase.output.phased_pulses import as_fixed_pulses, without_z_rotations
from zxphase.output.pulses import has_float_angle, with_fewer_pulses, with_pairs_respelled
from zxphase.output.single_qubit import rotations_of, spelled
from zxphase.settings.options import PAIR_ROTATIONS, gate_set_fault, is_clifford_t

_Run = tuple[Op, ...]
_PLAIN = GateSet(frozenset({"cx"}))


def to_basis(ops: list[Op], gates: GateSet | None, may_round: bool = False) -> Iterator[tuple[Check, Edits]]:
    """Rounds of changes into a set of gates, each with its check. Without a set, only `cz` goes."""
    saves_pulses = gates and may_round and not is_clifford_t(gates.names) and has_general_angle(ops)
    if gates and saves_pulses and general_pulses(gates) > 1 and gates.names.isdisjoint(PAIR_ROTATIONS):
        yield Check.MATRICES, (edits := with_pairs_respelled(ops, gates))
        ops = applied(edits)
    yield Check.MATRICES, (edits := with_entanglers(ops, gates or _PLAIN, may_round))
    if not gates or is_clifford_t(gates.names):  # words are a step of their own
        return
    ops, (names, quarter) = applied(edits), _spelling_names(gates)
    if may_round and (saves_pulses or "sqrt_iswap" in gates.names):
        yield Check.PAIRS, [*(ops := with_fewer_pulses(ops, general_pulses(gates)))]

    def finished(ops: list[Op]) -> list[Op]:
        ops = without_z_rotations(ops) if "rz" in names - gates.names else ops
        half = quarter[:-1] if quarter[:-1] in gates.names else None
        return [gate for op in ops for gate in as_fixed_pulses(op, quarter, half)] if quarter else ops

    spell = cache(partial(_spelled, names, may_round))
    runs = _rewrite_runs(ops, single_runs(ops, lambda op: op.is_gate), spell)
    edits = [
        part if isinstance(part, Edit) else _conditioned(part, lambda run: finished(spell(run)))
        for part in runs
    ]
    yield Check.MATRICES, edits
    if names != gates.free_names:
        is_numeric = not any(Symbolic in map(type, op.angles) for op in ops)
        yield (
            Check.PAIRS if is_numeric and has_general_angle(ops) else Check.ROTATIONS,
            [*finished(applied(edits))],
        )


def _spelling_names(gates: GateSet) -> tuple[frozenset[str], str]:
    """The gates in which runs are first spelled, and any vendor's name that `sx` then gets."""
    names = gates.free_names
    if not gate_set_fault(names - {"r", "gpi2", "rxpi2"}) or {"r", "rz"} <= names:
        return names, ""
    if "r" in names:
        return frozenset({"rz", "r"}), ""
    return frozenset({"rz", "sx", "x"}), "gpi2" if "gpi2" in names else "rxpi2"


def merge_single_qubit_runs(ops: list[Op]) -> Edits:
    """Make one gate of each run of numeric gates on a qubit that holds a general angle.

    Clifford+T runs stay as they are, and so does a run whose merged angles would count as more T gates.
    """
    runs = single_runs(ops, is_numeric_gate) if has_general_angle(ops) else []
    return _rewrite_runs(ops, [run for run in runs if len(run) > 1], _merged)


def _conditioned(op: Op, spell: Callable[[_Run], list[Op]]) -> Op | Edit:
    if op.condition and len(op.qubits) == 1 and (bare := op._replace(condition=None)).is_gate:
        return Edit([op], [gate._replace(condition=op.condition) for gate in spell((bare,))])
    return op


def _rewrite_runs(ops: list[Op], runs: list[list[int]], rewrite: Callable[[_Run], list[Op]]) -> Edits:
    return with_runs_edited(
        ops, runs, lambda old: None if (new := rewrite(tuple(old))) == old else Edit(old, new)
    )


def _spelled(names: frozenset[str], may_round: bool, run: _Run) -> list[Op]:
    (qubit,) = run[0].qubits
    if sum(map(is_t_like, EulerChain(run, may_round).turns)) <= t_count(run):
        return spelled(run, qubit, names, may_round)
    # Two general angles added up to a T gate: keep every rotation apart.
    parts = (part for op in run for part in ([op] if op.name == "h" else rotations_of(op)))
    return [gate for part in parts for gate in spelled([part], qubit, names, may_round)]


def _merged(run: _Run) -> list[Op]:
    if not has_general_angle(run):
        return list(run)
    (qubit,) = run[0].qubits
    # More than three rotations have no exact Euler angles, and tilts by floats need none.
    if (
        has_float_angle([op for op in run if op.name != "rz"])
        or len((chain := EulerChain(run, True)).turns) > 3
    ):
        gates = single_gate(single_matrix(run), qubit)
    elif len(chain.turns) == 3 or len(gates := chain.as_rz_sx(qubit)) > 1:
        gates = chain.as_u3(qubit)
    return gates if not (made := t_count(gates)) or made <= t_count(run) else list(run)

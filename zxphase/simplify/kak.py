"""The KAK step: a run of general-angle gates on one pair of qubits needs at most three CNOTs."""

import math
from collections.abc import Iterator
from functools import lru_cache

from zxphase.core.chain import Edit, Edits, applied, with_runs_edited
from zxphase.core.matrices import distance, is_numeric_gate, matrix_of, single_entries
from zxphase.core.program import Op, has_general_angle, pair_runs, relabelled, t_count, two_qubit_count
from zxphase.synthesis.cartan import BLOCK_TOLERANCE, SURELY_NO_ROUNDING, decompose, may_take_fewer

_HADAMARD = Op("h", (0,))


def shorter_pairs(ops: list[Op]) -> Iterator[Edits]:
    """Rounds of edits that give each run on one pair of qubits the fewest CNOTs, where that saves one.

    Runs end at symbols and fences. Those with only Clifford+T gates are left alone, and none gains a T gate.
    """
    while has_general_angle(ops):
        runs = [run for run in pair_runs(ops, is_numeric_gate) if len(run) > 1]
        yield (edits := with_runs_edited(ops, runs, _shorter_run))
        # Only a run that lost all its CNOTs lets its neighbours join.
        if all(two_qubit_count(part.new) for part in edits if isinstance(part, Edit)):
            break
        ops = applied(edits)


def shortened_count(ops: list[Op]) -> int:
    """The two-qubit gates that are left after those edits."""
    for edits in shorter_pairs(ops):
        ops = applied(edits)
    return two_qubit_count(ops)


def _shorter_run(run: list[Op]) -> Edit | None:
    if _needs_its_two_cnots(run) or not has_general_angle(run):
        return None
    pair = run[0].qubits
    shorter = _shorter_block(tuple(relabelled(run, {pair[0]: 0, pair[1]: 1})))
    return None if shorter is None else Edit(run, relabelled(shorter, pair))


def _needs_its_two_cnots(run: list[Op]) -> bool:
    """The commonest run of all: two gates, with a tilt between their axes on a qubit that is not Clifford."""
    first, *middle, last = run
    if two_qubit_count(middle):
        return False
    for qubit in first.qubits:
        before, after = (
            [_HADAMARD] * (gate.name == "cx" and gate.qubits[1] == qubit) for gate in (first, last)
        )
        stays, flips, _, _ = single_entries([*before, *[op for op in middle if qubit in op.qubits], *after])
        if abs(math.remainder(math.atan2(abs(flips), abs(stays)), math.pi / 4)) > SURELY_NO_ROUNDING:
            return True
    return False


@lru_cache(maxsize=4096)  # Trotter steps and QAOA layers repeat a few blocks many times
def _shorter_block(block: tuple[Op, ...]) -> tuple[Op, ...] | None:
    """An equal block on qubits 0 and 1 with fewer CNOTs and no more T gates, if there is one."""
    cnots = sum(op.needs_edge for op in block)
    for order in [0, 1], [1, 0]:
        unitary = matrix_of(relabelled(block, order) if order[0] else block, 2)
        if not may_take_fewer(unitary, cnots) or (cartan := decompose(unitary)).cnots >= cnots:
            return None
        gates = cartan.gates(0, 1)
        if t_count(gates) <= t_count(block) and distance(matrix_of(gates, 2), unitary) < BLOCK_TOLERANCE:
            return tuple(relabelled(gates, order))
    return None

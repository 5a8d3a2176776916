"""Taking Qiskit's SWAPs out again, in whatever gates it has written them."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from zxphase.checks.links.phase import phase_between
from zxphase.core.angles import is_clifford
from zxphase.core.matrices import matrix_of, single_gate
from zxphase.core.program import Op, Program, pair_runs, relabelled

_SWAP_LENGTHS = (3, 6)  # in CNOTs: three of the target's gates, at one or two each


class Unrouted(NamedTuple):
    ops: list[Op]
    ends: list[int]  # the wire on which the routed circuit leaves each qubit
    phase: float  # that `ops` lack


def without_swaps(ops: list[Op], wires: int) -> Unrouted:
    """Each qubit is named for the wire on which it starts."""
    rests: dict[int, list[Op]] = {}  # by a SWAP's first index, its single-qubit gates
    inside: set[int] = set()
    phase = 0.0
    for run in pair_runs(ops, lambda op: op.is_gate and all(map(is_clifford, op.angles))):
        for block, (rest, lacking) in _swaps_in(run, ops):
            rests[block[0]] = relabelled(rest, ops[block[0]].qubits)
            inside.update(block)
            phase += lacking
    qubit_on, unrouted = list(range(wires)), []
    if not rests:
        return Unrouted(ops, qubit_on, phase)
    for index, op in enumerate(ops):
        if index in rests:
            unrouted += relabelled(rests[index], qubit_on)
            first, second = op.qubits
            qubit_on[first], qubit_on[second] = qubit_on[second], qubit_on[first]
        elif index not in inside:
            unrouted += relabelled([op], qubit_on)
    return Unrouted(unrouted, np.argsort(qubit_on).tolist(), phase)


def _swaps_in(run: list[int], ops: list[Op]) -> Iterator[tuple[list[int], tuple[list[Op], float]]]:
    places = [place for place, index in enumerate(run) if ops[index].needs_edge]
    while len(places) >= min(_SWAP_LENGTHS):
        for length in (length for length in _SWAP_LENGTHS if length <= len(places)):
            block = run[places[-length] : places[-1] + 1]
            local = {wire: side for side, wire in enumerate(ops[block[0]].qubits)}
            if found := _before_swap(tuple(relabelled((ops[index] for index in block), local))):
                yield block, found
                del places[-length:]
                break
        else:
            places.pop()


@lru_cache(maxsize=1024)
def _before_swap(block: tuple[Op, ...]) -> tuple[list[Op], float] | None:
    """The single-qubit gates that a SWAP must follow to make the block, and the phase that they lack."""
    product = matrix_of(block, 2)[[0, 2, 1, 3]].reshape(2, 2, 2, 2).transpose(0, 2, 1, 3).reshape(4, 4)
    left, weights, right = np.linalg.svd(product)
    if weights[1] > 1e-9:
        return None
    factors = np.sqrt(2) * left[:, 0], np.sqrt(2) * right[0]
    rest = [op for side, factor in enumerate(factors) for op in single_gate(factor.reshape(2, 2), side)]
    phase = phase_between(Program(2, list(block)), Program(2, rest, final_layout=(1, 0)))
    return None if phase is None else (rest, phase)

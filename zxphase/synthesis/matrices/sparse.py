"""States with few amplitudes, made one qubit at a time.

The qubits so far show only a few patterns. So the next one gets any angle for each pattern from rotations
about Y under as many independent parities, and CNOTs walk from one parity to the next. The closing CNOTs
are left out, as they would only reflect the angles.
"""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zxphase.core.gates import parity_phase
from zxphase.core.matrices import Matrix
from zxphase.core.program import Op, relabelled
from zxphase.synthesis.matrices.diagonals import NOISE, angle_near
from zxphase.synthesis.matrices.fitter import Fitter

_Real = NDArray[Any]
_ORDERS, _WALKS = 160, 64  # the widths of the two beams, times the amplitudes
_SMALL = 1e-7  # of a vector that would be zero


class _Plan(NamedTuple):
    gates: int
    patterns: int
    ops: list[Op]


def sparse_state(strings: _Real, amplitudes: Matrix, qubits: Sequence[int], fitter: Fitter) -> list[Op]:
    """`strings` has a row of bits for each amplitude."""
    amplitudes = amplitudes * abs(amplitudes[0]) / amplitudes[0]
    is_real = np.abs(amplitudes.imag).max() <= min(fitter.accuracy, NOISE)
    sizes, size = amplitudes.real if is_real else np.abs(amplitudes), len(qubits)
    plans = {frozenset[int](): _Plan(0, 1, [])}
    for _ in range(size):
        found: dict[frozenset[int], _Plan] = {}
        for done, plan in plans.items():
            fitter.tick()
            for target in sorted({*range(size)} - done):
                key, (ops, patterns) = done | {target}, _next_qubit(strings, sizes, sorted(done), target)
                gates = plan.gates + sum(op.needs_edge for op in ops)
                if key not in found or gates < found[key].gates:
                    found[key] = _Plan(gates, patterns, plan.ops + ops)
        ranked = sorted(found, key=lambda key: found[key].gates - found[key].patterns)  # each takes a gate
        plans = {key: found[key] for key in ranked[: 1 + _ORDERS // len(strings)]}
    (plan,) = plans.values()
    return relabelled(plan.ops + ([] if is_real else _phases(strings, np.angle(amplitudes))), qubits)


def _next_qubit(strings: _Real, sizes: _Real, done: list[int], target: int) -> tuple[list[Op], int]:
    """The gates that set the target, and the number of patterns with it."""
    _, firsts, groups = np.unique(strings[:, done] @ (1 << np.arange(len(done))), True, True)
    places, length = 2 * groups + strings[:, target], 2 * len(firsts)
    counts, sums, squares = (
        np.bincount(places, each, length).reshape(-1, 2) for each in (None, sizes, sizes**2)
    )
    # A string takes its sign at the moment when it parts from the last of the others.
    parts = np.where((counts == 1) & (counts.sum(axis=1) > 1)[:, None], sums, np.sqrt(squares))
    radians = 2 * np.arctan2(parts[:, 1], parts[:, 0])
    walk, turns = _walk(1.0 - 2 * strings[firsts][:, done].T, radians, 2 + _WALKS // len(strings))
    ops = []
    for control, turn in zip([None, *walk], turns, strict=True):
        ops += [] if control is None else [Op("cx", (done[control], target))]
        ops += [Op("ry", (target,), (angle,))] if (angle := angle_near(turn, 1e-13)) else []
    return ops, int(np.count_nonzero(counts))


def _walk(signs: _Real, radians: _Real, width: int) -> tuple[list[int], list[float]]:
    """A beam search for controls, and the rotations around them, that give each pattern its angle.

    `signs` has a row for each control. A CNOT takes the angle a to pi - a.
    """
    count = len(radians)
    walks, held = [list[int]()], np.ones((1, count))
    rests = (np.eye(count) - 1 / count)[None]  # each projects on what its walk's parities do not span
    centred, seen = radians - math.pi / 2, set()
    while (misses := np.linalg.norm(np.einsum("wab,wb->wa", rests, held * centred), axis=1)).min() > 1e-11:
        moved = held[:, None] * signs
        new, left = (np.einsum("wab,wcb->wca", rests, each) for each in (moved, moved * centred))
        lengths = np.linalg.norm(new, axis=2, keepdims=True)
        new *= (lengths > _SMALL) / np.maximum(lengths, _SMALL)
        misses = np.linalg.norm(left - new * np.sum(new * left, axis=2, keepdims=True), axis=2)
        ranks = np.einsum("waa->w", rests).round()[:, None] - (lengths[..., 0] > _SMALL)
        chosen: list[tuple[int, int]] = []
        for place in np.lexsort((misses.round(9).ravel(), (ranks * (misses > 1e-11)).ravel())).tolist():
            walk, control = divmod(place, len(signs))
            key = moved[walk, control].tobytes(), ranks[walk, control], round(misses[walk, control], 9)
            if key not in seen and len(chosen) < width:
                seen.add(key)
                chosen.append((walk, control))
        # If every way on has been seen, a new parity lies several steps away.
        old, controls = np.array(chosen or [(0, len(seen) * len(walks[0]) % len(signs))]).T
        walks = [
            [*walks[walk], control] for walk, control in zip(old.tolist(), controls.tolist(), strict=True)
        ]
        held, new = moved[old, controls], new[old, controls]
        rests = rests[old] - new[:, :, None] * new[:, None]
    best = walks[misses.argmin()]
    parities = np.cumprod([np.ones(count), *signs[best]], axis=0)
    wanted = parities[-1] * centred + math.pi / 2
    return best, np.linalg.lstsq(parities.T, wanted, rcond=None)[0].tolist()


def _phases(strings: _Real, radians: _Real) -> list[Op]:
    """Rotations about Z that give each string its phase, under the shortest parities that can."""
    size, supports, columns = strings.shape[1], [], [np.ones(len(strings))]
    for support in (each for weight in range(1, size + 1) for each in combinations(range(size), weight)):
        parity = strings[:, support].sum(axis=1) % 2
        if np.linalg.matrix_rank([*columns, parity]) > len(columns):
            supports.append(support)
            columns.append(parity)
            turns = np.linalg.lstsq(np.transpose(columns), radians, rcond=None)[0]
            if np.abs(turns @ columns - radians).max() < 1e-11:
                break
    angles = (angle_near(turn, 1e-13) for turn in turns[1:])
    return [
        op for angle, each in zip(angles, supports, strict=True) if angle for op in parity_phase(angle, *each)
    ]

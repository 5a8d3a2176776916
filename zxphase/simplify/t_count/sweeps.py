"""The search for few T gates: sweep through the cuts at random, and reduce the table at each."""

from collections.abc import Iterator
from itertools import islice, pairwise
from random import Random
from typing import NamedTuple

from zxphase.core.angles import is_t_like
from zxphase.paulis.bit_vectors import Span, members
from zxphase.simplify.t_count.blocks import SMALLEST, TBlock, cuts, tohpe_moves
from zxphase.simplify.t_count.dependencies import MAX_RANK
from zxphase.simplify.t_count.multipliers import few_toffolis, recognise
from zxphase.simplify.t_count.reduction import Cut, Reduction, rewritten
from zxphase.simplify.t_count.rotations import clash_sets, odd_ones
from zxphase.simplify.t_count.todd import descend

_MOST_PARITIES = 1200
_MOST_WITHOUT_KERNEL = 100  # blocks, and parities in one
_PATIENCE = 6  # moves in a row without a gain
_IDLE_SWEEPS = 3
_UNBOUNDED = 1 << 62
_STEP = 2_000  # the work of one step in Python, in the kernel's units


class Attempt(NamedTuple):
    reduction: Reduction
    idle: int = 0  # sweeps since the last gain
    rigid: frozenset[int] = frozenset()  # hashes of blocks that allow no move
    tried: frozenset[int] = frozenset()  # and of those tried since the last sweep that ran to its end
    work: int = 0  # spent in the last call

    @property
    def settled(self) -> bool:
        return self.idle >= _IDLE_SWEEPS


def advance(attempt: Attempt, work: int, seed: int) -> Attempt:
    """Sweep until the attempt has settled or `work` is spent. A unit is about a nanosecond."""
    search = _Search(attempt, work, Random(seed))
    idle = attempt.idle
    while idle < _IDLE_SWEEPS and search.work > 0:
        idle = 0 if search.sweep() else idle + (not search.tried)
    return Attempt(
        search.reduction, idle, frozenset(search.rigid), frozenset(search.tried), work - search.work
    )


def single_moves(reduction: Reduction, random: Random) -> Iterator[Reduction]:
    """The reduction after each single move that one sweep finds, in a random order. This needs no kernel."""
    clashes = clash_sets([rotation.axis for rotation in reduction.rotations])
    found = [cut for cut in _blocks(reduction, clashes, random) if len(cut.block) <= _MOST_WITHOUT_KERNEL]
    for cut in random.sample(found, min(len(found), _MOST_WITHOUT_KERNEL)):
        block = TBlock([reduction.rotations[index] for index in cut.block])
        table = odd_ones(block.parities)
        random.shuffle(table)
        for smaller in islice(tohpe_moves(table, len(block.generators), random), 2):
            yield rewritten(reduction, clashes, cut, smaller)


class _Search:
    def __init__(self, attempt: Attempt, work: int, random: Random) -> None:
        self.reduction, self.work, self.random = attempt.reduction, work, random
        self.rigid, self.tried = set(attempt.rigid), set(attempt.tried)

    def sweep(self) -> bool:
        """Whether some block shrank. The sweep ends there, as the order of the rotations has changed."""
        rotations = self.reduction.rotations
        clashes = clash_sets([rotation.axis for rotation in rotations])
        found = list(_blocks(self.reduction, clashes, self.random))
        self.work -= _STEP * (10 * len(rotations) + sum(len(cut.block) for cut in found) // 4)
        found.sort(key=lambda cut: -len(cut.block) * self.random.uniform(1, 2))
        for cut in found:
            key = hash(frozenset(rotations[index].axis for index in cut.block)) + len(cut.block)
            if key in self.rigid or key in self.tried:
                continue
            if self.work <= 0 and self.tried:
                return False
            self.tried.add(key)
            table = self._reduce(TBlock([rotations[index] for index in cut.block]), key)
            if len(table) < len(cut.block):
                self.reduction = rewritten(self.reduction, clashes, cut, table)
                self.work -= _STEP * len(rotations) * len(table) // 8
                return True
        self.tried.clear()
        return False

    def _reduce(self, block: TBlock, key: int) -> list[int]:
        table, rank = odd_ones(block.parities), len(block.generators)
        self.work -= _STEP * (40 + 2 * len(table))
        start = table
        if multiplier := recognise(table, rank, self.random):
            start = few_toffolis(multiplier, self.random)
            self.work -= _STEP * 20 * rank**2
        # A descent that is cut short would be lost if it set out from a larger table than the block's.
        work = _UNBOUNDED if multiplier else max(1, self.work)
        descent = descend(start, rank, _PATIENCE, work, self.random.getrandbits(62))
        self.work -= descent.work
        if descent.rigid and not multiplier:
            self.rigid.add(key)
        return min(table, descent.parities, key=len)


def _blocks(reduction: Reduction, clashes: list[int], random: Random) -> Iterator[Cut]:
    rotations = reduction.rotations
    t_gates = sum(is_t_like(rotation.angle) << index for index, rotation in enumerate(rotations))
    found = list(cuts(clashes, random))
    for (done, at), (_, following) in pairwise([*found, (0, 0)]):
        if at & t_gates & ~following and (at & t_gates).bit_count() >= SMALLEST:
            yield Cut(done, at, _within_limits(reduction, list(members(at & t_gates)), random))


def _within_limits(reduction: Reduction, block: list[int], random: Random) -> list[int]:
    """As much of a block as the kernel takes, from a random place on."""
    first = random.randrange(len(block))
    if len(block) <= MAX_RANK:
        return block
    span, kept = Span(), []
    for index in block[first:] + block[:first]:
        axis = reduction.rotations[index].axis
        if len(span.basis) < MAX_RANK or not span.reduce(axis)[0]:
            span.add(axis)
            kept.append(index)
    return sorted(kept[:_MOST_PARITIES])

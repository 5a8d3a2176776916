"""Blocks of T rotations that can stand side by side, and the Clifford that a new table leaves over."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from random import Random

from zxphase.paulis.bit_vectors import Span, members
from zxphase.simplify.t_count.rotations import TimedRotation, null_space, signed_product, square

SMALLEST = 8  # fewer distinct parities than this are the only table of their size with their signature


def cuts(clashes: list[int], random: Random) -> Iterator[tuple[int, int]]:
    """Sweep through the anticommutation order, giving the bit sets before each cut and at it.

    The rotations at a cut commute, and no other could join them. `clashes` is from `clash_sets`.
    """
    earlier = [clashing & (1 << index) - 1 for index, clashing in enumerate(clashes)]
    done, at, waiting = 0, 0, (1 << len(clashes)) - 1
    woken = list(range(len(clashes)))
    watchers: dict[int, list[int]] = defaultdict(list)  # by the last waiting rotation before them
    ready: list[int] = []  # waiting, with nothing before them that waits too
    orderly = random.random()  # how often the first of these is next, and not any
    while waiting:
        for index in woken:
            blocker = (earlier[index] & waiting).bit_length() - 1
            (ready if blocker < 0 else watchers[blocker]).append(index)
        done |= earlier[min(ready) if random.random() < orderly else random.choice(ready)] if at else 0
        woken = []
        for index in [index for index in ready if not earlier[index] & ~done]:
            ready.remove(index)
            at, waiting = at | 1 << index, waiting ^ 1 << index
            woken += watchers.pop(index, ())
        at &= ~done
        yield done, at


def tohpe_moves(parities: list[int], rank: int, random: Random) -> Iterator[list[int]]:
    """Smaller tables that are one small move of TOHPE away. This needs no kernel."""
    table = [0, *parities]
    for cycle in null_space([square(parity, rank) << 1 | 1 for parity in table]):
        moved = {table[index] for index in members(cycle)}
        others = set(table) - moved
        gains = Counter(first ^ second for first in moved for second in others)
        if gains:
            shift = max(sorted(gains), key=lambda shift: gains[shift] + random.random())
            result = (others ^ {parity ^ shift for parity in moved}) - {0}
            if len(result) < len(parities):
                yield sorted(result)


class TBlock:
    """Commuting T rotations as a parity table over generators of their group."""

    def __init__(self, rotations: list[TimedRotation]) -> None:
        span = Span()
        self.parities = [span.add(rotation.axis) for rotation in rotations]
        self.rotations, self.generators = rotations, span.basis

    def replaced(self, table: list[int]) -> tuple[list[int], list[TimedRotation], list[TimedRotation]]:
        """What a table of the same signature changes: the rotations that go and come, and the Clifford."""
        wanted, dropped, rest = set(table), [], PhaseForm(len(self.generators))
        for index, (parity, rotation) in enumerate(zip(self.parities, self.rotations, strict=True)):
            if parity in wanted:
                wanted.remove(parity)
            else:
                dropped.append(index)
                rest.add(parity, eighths(rotation) * signed_product(self.generators, parity)[1])
        for parity in wanted:
            rest.add(parity, -1)
        added = [self._rotation(parity, 1) for parity in sorted(wanted)]
        return dropped, added, [self._rotation(*term) for term in rest.clifford_terms()]

    def _rotation(self, parity: int, turn: int) -> TimedRotation:
        axis, sign = signed_product(self.generators, parity)
        return TimedRotation(axis, Fraction(sign * turn, 4), 0)


def eighths(rotation: TimedRotation) -> int:
    """A multiple of pi/4, as the number of T gates that make it."""
    assert isinstance(rotation.angle, Fraction)
    return int(4 * rotation.angle) % 8


class PhaseForm:
    """A sum of parities modulo 8, by its linear and quadratic terms. The cubic ones are known to cancel."""

    def __init__(self, rank: int) -> None:
        self.linear = [0] * rank
        self._odd, self._twos = [0] * rank, [0] * rank  # two bits of the sum over the parities with i and j

    def add(self, parity: int, weight: int) -> None:
        low, high = parity * (weight & 1), parity * (weight >> 1 & 1)
        for bit in members(parity):
            self.linear[bit] += weight
            self._twos[bit] ^= high ^ self._odd[bit] & low
            self._odd[bit] ^= low

    def matrix(self) -> int:
        """For a Clifford form: the sum of `square` over any parities whose S gates make it, up to Z gates."""
        return sum(row << len(self.linear) * bit for bit, row in enumerate(self._twos))

    def clifford_terms(self) -> list[tuple[int, int]]:
        """Take a Clifford form apart into few parities with even weights."""
        terms, rows = [], self._twos
        while any(rows):
            pivots = [row for bit, row in enumerate(rows) if row >> bit & 1]
            parity = min(pivots or filter(None, rows), key=int.bit_count)
            terms.append((parity, 2))
            self.add(parity, -2)
        return [*terms, (self.flips(), 4)] if self.flips() else terms

    def flips(self) -> int:
        """The bits with a Z gate, once no other term is left."""
        return sum((weight >> 2 & 1) << bit for bit, weight in enumerate(self.linear))

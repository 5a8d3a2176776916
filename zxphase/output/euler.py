"""An exact normal form for gates on one qubit: Z rotations with a square root of X between each two."""

import math
from collections.abc import Iterable
from fractions import Fraction

from zxphase.core.angles import Angle, is_clifford, reduced
from zxphase.core.gates import HALF, ONE
from zxphase.core.matrices import ROUNDING
from zxphase.core.program import Op

_ZERO = Fraction(0)


class EulerChain:
    """`rz(turns[0]) sx rz(turns[1]) ... sx rz(turns[-1])` in time order, and then `x` if `flipped`.

    No inner turn is Clifford, and only a chain without `sx` is `flipped`. Angles are only ever added and
    negated, so fractions and symbols stay exact. If it `may_round`, a sum that misses a multiple of pi/4 by
    rounding alone becomes that multiple.
    """

    def __init__(self, run: Iterable[Op], may_round: bool = False) -> None:
        self._may_round = may_round
        self.turns: list[Angle] = [_ZERO]
        self.flipped = False
        for op in run:
            first, *others = _turns(op)
            self._append_rz(first)
            for turn in others:
                self._append_sx()
                self._append_rz(turn)
        if self.flipped and len(self.turns) > 1:  # x sx = z sx z
            self.turns[-2:] = self.turns[-2] + 1, 1 - self.turns[-1]
            self.flipped = False

    def as_rz_sx(self, qubit: int) -> list[Op]:
        """The chain as `rz`, `rx(1/2)` and `rx(1)`."""
        ops = []
        for position, turn in enumerate(map(reduced, self.turns)):
            if position:
                ops.append(Op("rx", (qubit,), (HALF,)))
            if turn != 0:
                ops.append(Op("rz", (qubit,), (turn,)))
        return [*ops, Op("rx", (qubit,), (ONE,))] if self.flipped else ops

    def as_u3(self, qubit: int) -> list[Op]:
        """The chain as one `u3` for every two `sx`."""
        lam, *rest = self.turns
        triples: list[tuple[Angle, Angle, Angle]] = []
        if self.flipped:
            triples.append((ONE, _ZERO, lam + 1))
        elif not rest and reduced(lam) != 0:
            triples.append((_ZERO, _ZERO, lam))
        for theta, phi in zip(rest[::2], rest[1::2], strict=False):
            triples.append((theta + 1, phi + 1, lam))
            lam = _ZERO
        if len(rest) % 2:
            triples.append((HALF, rest[-1] - HALF, lam + HALF))
        return [Op("u3", (qubit,), tuple(map(reduced, triple))) for triple in triples]

    def added(self, first: Angle, second: Angle) -> Angle:
        total = first + second
        if not (self._may_round and isinstance(total, Fraction) and total.denominator > 4):
            return total
        return (
            Fraction(round(4 * total), 4) if abs(math.remainder(total, 0.25)) * math.pi < ROUNDING else total
        )

    def _append_rz(self, turn: Angle) -> None:
        turn = -turn if self.flipped else turn
        self.turns[-1] = turn if self.turns[-1] is _ZERO else self.added(self.turns[-1], turn)

    def _append_sx(self) -> None:
        if len(self.turns) == 1 or not is_clifford(self.turns[-1]):
            self.turns.append(_ZERO)
            return
        between = reduced(self.turns.pop())
        if between == 0:  # sx sx = x
            self.flipped = not self.flipped
        else:  # sx z sx = z, and sx s sx = s sx s
            self.turns[-1] += between
            if between != 1:
                self.turns.append(between)


def _turns(op: Op) -> tuple[Angle, ...]:
    """The Z rotations of one gate, with `sx` between them."""
    if op.name == "h":
        return HALF, HALF
    if op.name == "rz":
        return op.angles
    if op.name == "rx":
        return HALF, op.angles[0] + 1, HALF
    theta, phi, lam = op.angles if op.name == "u3" else (op.angles[0], _ZERO, _ZERO)
    return lam, theta + 1, phi + 1

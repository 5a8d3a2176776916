"""Sharing one tolerance among rotations, for the fewest T gates in all.

A word within a distance d takes about 3 log2(1/d) T gates, so an even split is best. But a word seldom
uses all of its share, and one with a little more may be much shorter. So each is chosen by its own T gates
together with those that the rest will need.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction

from zxphase.core.angles import Angle, is_general
from zxphase.core.program import Op, angle_counts, mapped
from zxphase.errors import SelfCheckError
from zxphase.runtime.spreading import spread
from zxphase.synthesis.words.rotations import Approximation, nearest_eighth, word_within

_T_PER_BIT = 3
_USED = 0.7  # of the distance that a word is allowed, on average
_SAME = 2**44  # angles that agree to one part in so many of pi differ by rounding
SPLIT_ROUNDING = 2 * math.pi / _SAME  # bounds the distance by which it moves a rotation, as checks count it
_REPEATED = 1 / 64  # of all rotations: an angle with such a share is worth several words to choose from
_TRIED = 1, 1.7, 3, 5  # times its share
_WORDS_A_PROCESS = 300  # take about twice as long as its start
_RETRIES = 8


def word_cost(rotations: int, tolerance: float) -> float:
    """The T gates of one of so many words that share a tolerance."""
    return _T_PER_BIT * math.log2(max(2.0, rotations / max(tolerance, 1e-300)))


def t_cost(ops: list[Op], tolerance: float, saved: float = 0) -> float:
    """The T gates that a circuit will have once its rotations are words, but for those `saved`."""
    t_gates, rotations = angle_counts(ops)
    return t_gates + (rotations - saved) * word_cost(rotations, tolerance)


def split(angle: Fraction) -> tuple[int, int, Fraction]:
    """Quarter turns, and the sign and size of the rest. Angles of one size share their word."""
    top, bottom = angle.as_integer_ratio()
    quarters = (4 * top + bottom) // (2 * bottom)
    rest = 2 * top - quarters * bottom
    return quarters, -1 if rest < 0 else 1, Fraction((abs(rest) * _SAME + bottom) // (2 * bottom), _SAME)


def worth_dropping(angles: Iterable[Angle], tolerance: float) -> float:
    """The distance to spend on dropping small rotations, which leaves less for the words of the others."""
    general = (angle for angle in angles if isinstance(angle, Fraction) and is_general(angle))
    sizes = sorted(mapped(lambda angle: math.pi / 2 * abs(math.remainder(angle, 0.5)), general))
    spent, best = 0.0, (len(sizes) * word_cost(len(sizes), tolerance), 0.0)
    for left, size in zip(range(len(sizes) - 1, -1, -1), sizes, strict=True):
        if (spent := spent + size) >= tolerance:
            break
        best = min(best, (left * word_cost(left, tolerance - spent), spent))
    return best[1]


def words_for(
    uses: Counter[Fraction], tolerance: float, cores: int = 1
) -> Iterator[tuple[Fraction, Approximation]]:
    """A word for each angle, the commonest first. Their distances, once for each use, fit the tolerance."""
    waiting, total = uses.most_common(), uses.total()
    left = total
    while waiting:
        is_repeated = waiting[0][1] >= _REPEATED * total and waiting[0][1] > 1
        size = 1 if is_repeated else (len(waiting) + 1) // 2  # the rest makes up for their luck
        batch, waiting = waiting[:size], waiting[size:]
        factors = _TRIED if is_repeated else (1 / _USED,)
        asked = [(angle, factor * tolerance / left) for angle, _ in batch for factor in factors]
        found = spread(word_within, asked, max(1, min(cores, len(asked) // _WORDS_A_PROCESS)))
        for angle, count in batch:
            offers = [nearest_eighth(angle), *(next(found) for _ in factors)]
            best = _best(angle, offers, count, left := left - count, tolerance)
            tolerance -= count * best.distance
            yield angle, best


def _best(
    angle: Fraction, offers: list[Approximation], count: int, others: int, tolerance: float
) -> Approximation:
    def total(offer: Approximation) -> float:
        rest = tolerance - count * offer.distance
        return count * offer.t_count + others * word_cost(others, rest) if rest > 0 else math.inf

    for halvings in range(_RETRIES):
        if total(best := min(offers, key=total)) < math.inf and (
            halvings or count * best.distance < tolerance * (1 - others / (count + others) / 4)
        ):
            return best
        offers.append(word_within(angle, tolerance / (count + others) / 2**halvings))
    raise SelfCheckError(f"no word was found near enough to the angle {float(angle):.6g} pi")

"""Prove that phase polynomials agree, wherever their blocks were cut and however often.

The T rotations of a path sum form one cubic polynomial modulo 8. A rewrite that keeps a commuting
block's signature tensor, as TODD does, keeps that polynomial. Along a direction in the tensor's radical
the phase is Clifford, so the sum over that direction has a closed form. It ties other variables
together, which exposes more such directions, until only a number is left.

Random tests propose the directions; each is confirmed exactly before it is used.
"""

from collections import defaultdict
from collections.abc import Hashable
from itertools import combinations_with_replacement

import numpy as np

from zxphase.checks.algebra.subalgebra import Span
from zxphase.checks.budget import ErrorBudget
from zxphase.checks.exact.folding import Residue
from zxphase.checks.exact.paths import Bits, PathSum, to_matrix, trace_of
from zxphase.checks.verdict import Verification

_MOST_TABLE_BITS = 2**28
_MOST_WORK = 60_000_000  # operations on bit sets
_FIRST_WINDOW = 32


def sum_paths(residue: Residue, zero: int = 0) -> Verification | None:
    """Decide a residue by its trace. "different" holds for the operator, whatever its tags stand for.

    With `zero` qubits there must be no fence: its mark on a known value would pass for a global phase.
    """
    total = trace_of(residue, _MOST_TABLE_BITS, zero)
    if total is None:
        return None
    budget = residue.budget.copy()
    size = _Reducer(total, budget).size()
    if size is None:
        return None
    if size == 1:
        return budget.proof("the phase polynomials agree")
    return budget.refutation("the phase polynomials differ", (2 - 2 * size) ** 0.5)


def summed_to_a_phase(residue: Residue) -> PathSum | None:
    """The trace with no path left, if it shows the residue to be a global phase."""
    total = trace_of(residue, _MOST_TABLE_BITS)
    return total if total and _Reducer(total, residue.budget.copy()).size() == 1 else None


class _Reducer:
    def __init__(self, total: PathSum, budget: ErrorBudget) -> None:
        self._sum = total
        self._budget = budget
        self._rng = np.random.default_rng(0)
        self._work = 0
        self._vanished = False

    def size(self) -> float | None:
        """The sum's absolute value. Work near the seam, and look further only when stuck there."""
        window = _FIRST_WINDOW
        while self._sum.words and not self._vanished:
            if self._work > _MOST_WORK:
                return None
            if self._reduce(window):
                window = max(_FIRST_WINDOW, window * 3 // 4)
            elif window < len(self._sum.words):
                window *= 2
            else:
                return None
        return 0.0 if self._vanished else 2 ** (self._sum.scale / 2)

    def _reduce(self, window: int) -> bool:
        """Simplify among the `window` variables nearest to the seam. Returns whether anything changed."""
        total = self._sum
        others = sum(1 << term for term in total.others)
        hard = total.ones | others
        free, rest = self._null_space([word & hard for word in total.words], total.words)
        if not free:
            width = (rest[:window][-1] & hard).bit_length()
            near = hard & (1 << width) - 1
            terms = np.flatnonzero(to_matrix([near], width))
            rows = [word & near for word in rest if word & near]
            table = to_matrix(rows, width)[:, terms]
            self._work += len(rest) + table.size // 64
            total.words = rest
            merged = self._merge_equal_parities(terms.tolist(), table)
            is_other = to_matrix([others & near], width)[0, terms] > 0
            free, kept = self._null_space(self._signatures(table, is_other, window), rest[:window])
            rest = kept + rest[window:]
            if not free:
                return merged
        total.words = free + rest
        return self._sum_out(len(free), sum(1 << term for term in total.others))

    def _null_space(self, keys: list[int], words: list[int]) -> tuple[list[int], list[int]]:
        """A new basis: the XORs of words whose keys cancel, and the rest in order of their keys' length."""
        pivots: dict[int, tuple[int, int]] = {}
        null = []
        for key, word in zip(keys, words, strict=True):
            while pivot := pivots.get(key.bit_length()):
                key ^= pivot[0]
                word ^= pivot[1]
                self._work += 1
            if key:
                pivots[key.bit_length()] = key, word
            else:
                null.append(word)
        self._work += len(words)
        return null, [pivots[length][1] for length in sorted(pivots)]

    def _signatures(self, table: Bits, is_other: Bits, count: int) -> list[int]:
        """A linear hash of the tensor's slice along each of the first variables."""
        rows = table[:count]
        lanes = len(rows) // 64 + 2
        noise = self._rng.integers(2**64, size=(len(table), 2 + lanes // 32), dtype=np.uint64)
        paths = np.array([np.bitwise_xor.reduce(table * column[:, None], axis=0) for column in noise.T])
        hashes = np.empty((table.shape[1], lanes), np.uint64)
        for lane in range(lanes):  # each bit is the product of a term's parities on two random paths
            turned, step = paths[1 + lane // 32], np.uint64(lane % 32 + 1)
            hashes[:, lane] = paths[0] & (turned << step | turned >> np.uint64(64) - step)
        hashes[is_other] = self._rng.integers(2**64, size=(is_other.sum(), lanes), dtype=np.uint64)
        return [int.from_bytes(np.bitwise_xor.reduce(hashes[row > 0]).tobytes(), "little") for row in rows]

    def _merge_equal_parities(self, terms: list[int], table: Bits) -> bool:
        """Add up the terms that have the same parity. The table has a column for each."""
        total, budget = self._sum, self._budget
        by_parity: defaultdict[Hashable, list[int]] = defaultdict(list)
        before = total.ones, len(total.others)
        for term, column in zip(terms, np.packbits(table, axis=0).T, strict=True):
            other = total.others.get(term)
            parity = column.tobytes()
            by_parity[parity, other and (other.tag,)].append(term)
            if not any(parity):  # a global phase
                total.add(term, -total.weight(1 << term))
                total.others.pop(term, None)
        for kept, *later in by_parity.values():
            for term in later:
                if term not in total.others:
                    eighths = total.weight(1 << term)
                    total.add(term, -eighths)
                    total.add(kept, eighths)
                elif kept not in total.others:
                    kept = term
                elif not total.others[term].owner or budget.identify(total.others[kept], total.others[term]):
                    self._merge_others(kept, term)
        return before != (total.ones, len(total.others))

    def _merge_others(self, kept: int, term: int) -> None:
        total = self._sum
        rotation = total.others[kept]
        angle = rotation.angle + total.others.pop(term).angle
        eighths = 0 if rotation.tag else round(4 * angle)
        total.others[kept] = rotation._replace(angle=angle)
        if abs(angle - eighths / 4) <= self._budget.dust:
            self._budget.charge(angle - eighths / 4)
            total.add(kept, eighths)
            del total.others[kept]

    def _sum_out(self, count: int, others: int) -> bool:
        """Sum over those of the first `count` variables along which the phase is Clifford."""
        total = self._sum
        words, progress = total.words, False
        while count and not self._vanished:
            word, count = words.pop(0), count - 1
            if word & others or not self._in_radical(word):
                words.append(word)
                continue
            progress = True
            self._work += len(words)
            # A step along `word` turns the phase by `eighths`, and by pi for each of `signs` in the path.
            eighths = total.weight(word)
            ones, twos = word & total.ones, word & total.twos
            signs = [
                index
                for index, other in enumerate(words)
                if ((other & ones).bit_count() >> 1) + (other & twos).bit_count() & 1
            ]
            total.scale += 1 if eighths & 2 else 2
            if eighths & 2:  # 1 + i and 1 - i differ by a quarter turn
                for index in signs:
                    words[index] |= 1 << total.terms
                total.add(total.terms, -eighths)
                total.terms += 1
                total.constant += 0.25 if eighths == 2 else -0.25
            elif signs:  # the two paths cancel, unless the signs make up for `eighths`
                for index in signs[1:]:
                    words[index] ^= words[signs[0]]
                pivot = words.pop(signs[0])
                count -= signs[0] < count
                if eighths:
                    total.shift(pivot)
            elif eighths:
                self._vanished = True
        return progress

    def _in_radical(self, word: int) -> bool:
        """Whether the word shares an even number of T terms with every two variables, itself included."""
        odd = word & self._sum.ones
        if not odd:
            return True
        basis = Span({odd & other for other in self._sum.words} | {odd}).basis
        self._work += len(self._sum.words) + len(basis) ** 2
        return not any((a & b).bit_count() & 1 for a, b in combinations_with_replacement(basis, 2))

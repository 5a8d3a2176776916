"""Cancel blocks that were resynthesised numerically, such as Euler angles and KAK forms.

Their rotations do not match one for one, but both versions of a block lie in one small subalgebra. So
take all rotations of such a subalgebra that can reach the seam from either side, multiply them, and put
back a shorter form. What is left over joins the next block. Every step is an identity, whichever
subalgebra is tried: the heuristics here decide only whether a proof is found.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from zxphase.checks.algebra.paulis import Rotation, Tag, set_bits, sign_of
from zxphase.checks.algebra.subalgebra import Subalgebra
from zxphase.checks.exact.blocks import shorten
from zxphase.checks.exact.folding import Folder, Residue, close, fold_other_ends

_SWEEPS = ((2, 48), (2, 500), (3, 100))
"""Cheapest first: the widest block to try, and how many rotations in a row may stay unmatched."""

_GROWTH_CHOICES = 3
_ROUNDS = 8


def cancel_blocks(residue: Residue, turned: Residue) -> Residue:
    """The shortest equivalent residue found. A wrong early choice can jam a proof, so try a few ways.

    `turned` is the same residue, folded at its other ends.
    """
    best = turned
    for start, wary in (turned, False), (residue, True), (turned, True), (residue, False):
        peeled = _peel_both_ends(start, wary)
        if not peeled or peeled.proof():
            return peeled
        if peeled.budget.left < 0 and turned.budget.negligible is not None:  # a wrong guess was paid for
            break
        best = min(best, peeled, key=len)
        if len(best) > 0.75 * len(turned):  # the circuits have little in common
            break
    return best


def _peel_both_ends(residue: Residue, wary: bool) -> Residue:
    stalls = 0
    for _ in range(_ROUNDS):
        size = len(residue)
        if not size or stalls == 2 or residue.budget.left < 0 or residue.proof():
            break
        if min(len(residue.early), len(residue.late)) < size // 8:  # leftovers have crowded on one side
            rotations = residue.rotations
            residue = replace(residue, early=rotations[: size // 2], late=rotations[size // 2 :])
        residue = fold_other_ends(peel(residue, wary))
        stalls = stalls + 1 if len(residue) > 0.97 * size else 0
    return residue


def peel(residue: Residue, wary: bool) -> Residue:
    """The same operator, with blocks cancelled from the seam outwards."""
    seam = _Seam(residue, wary)
    while any(seam.sweep(width, patience) for width, patience in _SWEEPS):
        pass
    rest = [seam.late.rotations[index] for index in reversed(seam.late.survivors())]
    return close(seam.early, rest, residue.clifford)


class _Seam:
    """Two piles of rotations, each with its top at the seam. Axes are those of the `late` pile.

    A `wary` seam accepts only rewrites that at least halve a block.
    """

    def __init__(self, residue: Residue, wary: bool) -> None:
        self._wary = wary
        self.qubits = residue.clifford.qubits
        self.early = Folder(self.qubits, residue.budget.copy())
        self.early.extend(residue.early)
        self.early.seam = len(self.early.rotations)
        self.late = Folder(self.qubits, self.early.budget)
        for rotation in reversed(residue.late):
            self.late.record(rotation.axis, rotation)
        self._failed: set[tuple[int, ...]] = set()
        self._tries_left = 2000 + 4 * len(residue)

    def sweep(self, width: int, patience: int) -> bool:
        """Go through the late pile from its top. Returns whether anything was cancelled."""
        progress, misses = False, 0
        seed = len(self.late.rotations)
        while misses < patience and self._tries_left > 0 and self.early.budget.left >= 0:
            seed = (self.late.alive & (1 << seed) - 1).bit_length() - 1
            if seed < 0:
                break
            if self._merge(seed) or any(self._cancel(*block) for block in self._blocks(seed, width)):
                if width > 2:  # wide blocks are dear, and narrow ones may work again
                    return True
                progress, misses = True, 0
            else:
                misses += 1
                self._tries_left -= 1
        return progress

    def _merge(self, seed: int) -> bool:
        """Move a rotation across the seam if it merges there."""
        rotation = self.late.rotations[seed]
        if self.late.reachable(rotation.axis, rotation.axis, rotation.tag) != seed:
            return False
        bits, _ = self.early.frame.image(rotation.axis)
        if self.early.partner(rotation.axis, bits, rotation.tag) is None:
            return False
        self.late.remove(seed)
        self.early.rotate(rotation)
        return True

    def _blocks(self, seed: int, width: int) -> Iterator[tuple[Subalgebra, Tag | None]]:
        """Subalgebras around a late rotation that are worth a try, largest first."""
        tag = self.late.rotations[seed].tag
        if tag and tag.kind != "condition":
            return
        start = self._with_past(Subalgebra((), self.qubits), self.late, seed, tag, width)
        if start is None:
            return
        for piles in (self.late, self.early), (self.early, self.late):
            chain = [start]
            while grown := next(filter(None, (self._grow(chain[-1], p, tag, width) for p in piles)), None):
                chain.append(grown)
            for algebra in reversed(chain):
                yield algebra, tag

    def _with_past(
        self, algebra: Subalgebra, pile: Folder, index: int, tag: Tag | None, width: int
    ) -> Subalgebra | None:
        """Add a rotation and all that block its way to the seam, unless that gets too wide."""
        waiting, seen = 1 << index, 0
        while waiting:
            index = (waiting & -waiting).bit_length() - 1
            rotation = pile.rotations[index]
            if rotation.tag != tag:
                return None
            axis = rotation.axis if pile is self.late else pile.frame.preimage(rotation.axis)
            if axis not in algebra.span:
                algebra = Subalgebra([*algebra.span.basis, axis], self.qubits)
                if algebra.width > width:
                    return None
            seen |= 1 << index
            waiting = (waiting | (pile.frame.clashes(axis) & pile.alive) >> index << index) & ~seen
        return algebra

    def _grow(self, algebra: Subalgebra, pile: Folder, tag: Tag | None, width: int) -> Subalgebra | None:
        """Add one of the nearest rotations that do not commute with the algebra."""
        if len(algebra.span.basis) == 2 * width:
            return None
        touching = 0
        for axis in algebra.span.basis:
            touching |= pile.frame.clashes(axis)
        _, beyond = self._reach(algebra, pile, tag)
        for index in islice(set_bits(touching & beyond), _GROWTH_CHOICES):
            if grown := self._with_past(algebra, pile, index, tag, width):
                return grown
        return None

    def _reach(self, algebra: Subalgebra, pile: Folder, tag: Tag | None) -> tuple[dict[int, int], int]:
        """The algebra's rotations that can move to the seam (axis by index), and the bit set of the rest."""
        members = [(0, 0, 0)]
        for axis in algebra.span.basis:
            bits, clashes = pile.frame.image(axis)[0], pile.frame.clashes(axis)
            members += [(axis ^ a, bits ^ b, clashes ^ c) for a, b, c in members]
        stacks = [(a, stack, c) for a, b, c in members if (stack := pile.stacks.get((b, tag)))]
        depths = [len(stack) for _, stack, _ in stacks]
        taken: dict[int, int] = {}
        beyond, before = pile.alive, -1
        while before < len(taken):
            before = len(taken)
            for member, (axis, stack, clashes) in enumerate(stacks):
                if depths[member] and (clashes & beyond).bit_length() <= (index := stack[depths[member] - 1]):
                    depths[member] -= 1
                    taken[index] = axis
                    beyond ^= 1 << index
        return taken, beyond

    def _cancel(self, algebra: Subalgebra, tag: Tag | None) -> bool:
        """Replace the algebra's rotations at the seam by fewer, if possible."""
        early, _ = self._reach(algebra, self.early, tag)
        late, _ = self._reach(algebra, self.late, tag)
        size = len(early) + len(late)
        attempt = (*sorted(early), -1, *sorted(late))
        if not (late and (early or tag)) or attempt in self._failed:
            return False
        block = [self._localise(algebra, self.early, index, early[index]) for index in sorted(early)]
        block += [self._localise(algebra, self.late, index, late[index]) for index in sorted(late)[::-1]]
        most = min(size // 2 if self._wary else size - 1, 4 * algebra.width)
        rewrite = shorten(block, algebra.width, most)
        # Under a condition, even Clifford turns stay in the list.
        if (
            rewrite is None
            or (tag and len(rewrite.rotations) >= size)
            or not all(algebra.has_local(rotation.axis) for rotation in rewrite.rotations)
        ):
            self._failed.add(attempt)
            self._tries_left -= 1
            return False
        for pile, taken in (self.early, early), (self.late, late):
            for index in taken:
                pile.remove(index)
        self.early.budget.error += rewrite.error
        for rotation in rewrite.rotations:
            axis, sign = algebra.to_global(rotation.axis)
            self.early.rotate(Rotation(axis, sign * rotation.angle, tag))
        return True

    def _localise(self, algebra: Subalgebra, pile: Folder, index: int, axis: int) -> Rotation:
        bits, phase = pile.frame.image(axis)
        local, sign = algebra.to_local(axis)
        return Rotation(local, sign * sign_of(bits, phase, self.qubits) * pile.rotations[index].angle)

"""The exact check: write one circuit and the other's inverse as Pauli rotations, and merge them."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from operator import countOf

from zxphase.checks.algebra.frame import Frame
from zxphase.checks.algebra.paulis import Rotation, Tag, set_bits, sign_of
from zxphase.checks.budget import ErrorBudget, cost
from zxphase.checks.exact.lowering import Step
from zxphase.checks.verdict import Verification

_MOST_TABLE_BITS = 2**33
_MOST_BIT_UPDATES = 2**43


class Folder:
    """An operator, as a list of rotations followed by a Clifford, that stays folded as it grows.

    One pass is enough: a rotation that is merged away commutes with all after it, so it blocked nothing.
    """

    def __init__(self, qubits: int, budget: ErrorBudget, frame: Frame | None = None) -> None:
        self.frame = frame or Frame(qubits)
        self.budget = budget
        self.rotations: list[Rotation] = []
        self.alive = 0  # bit set: the rotations that are not merged away
        self.stacks: dict[tuple[int, Tag | None], list[int]] = {}  # those on each axis, oldest first
        self.seam = 0  # where the second circuit's rotations begin, once they have
        self._removed: set[int] = set()
        self._dust: dict[int, float] = {}

    def extend(self, steps: Iterable[Step]) -> None:
        for step in steps:
            if isinstance(step, Rotation):
                self.rotate(step)
            else:
                self.frame.apply(step)

    def rotate(self, rotation: Rotation) -> None:
        axis, angle, tag, owner = rotation
        if tag is None and angle % 0.5 == 0:
            self.frame.turn(axis, int(2 * angle))
            return
        bits, phase = self.frame.image(axis)
        sign = sign_of(bits, phase, self.frame.qubits)
        angle *= sign
        index = self.partner(axis, bits, tag)
        if owner and index is not None:
            mark = Rotation(bits, angle, tag, owner)
            index = index if self.budget.identify(self.rotations[index], mark) else None
        if index is not None:
            angle += self.rotations[index].angle
        angle = self._shed_zero(tag, angle) if tag else self._shed_clifford(axis, bits, sign, angle)
        if index is None:
            if angle:
                self.record(axis, Rotation(bits, angle, tag, owner))
        elif angle:
            self.rotations[index] = Rotation(bits, angle, tag, owner)
        else:
            self.remove(index)

    def partner(self, axis: int, bits: int, tag: Tag | None) -> int | None:
        """Like `reachable`. While the tolerance is being spent, it also clears the way across the seam."""
        index = self.reachable(axis, bits, tag)
        if index is not None or self.budget.negligible is None:
            return index
        stack = self.stacks.get((bits, tag))
        if not stack or stack[-1] >= self.seam:
            return None
        blockers, total = [], 0.0
        for blocker in set_bits((self.frame.clashes(axis) & self.alive) >> stack[-1] << stack[-1]):
            total += abs(self.rotations[blocker].angle)
            if self.rotations[blocker].tag or total > self.budget.small:
                return None
            blockers.append(blocker)
        if not self.budget.afford(total):
            return None
        for blocker in blockers:
            self.remove(blocker)
        return stack[-1]

    def reachable(self, axis: int, bits: int, tag: Tag | None) -> int | None:
        """The last rotation with the image `bits` of `axis` and this tag, if all after it commute with it."""
        stack = self.stacks.get((bits, tag))
        if not stack:
            return None
        last, recent = stack[-1], self.frame.recent_clashes(axis)
        if recent and any(index > last and index not in self._removed for index in recent):
            return None
        return last if (self.frame.filed_clashes(axis) & self.alive).bit_length() <= last else None

    def record(self, axis: int, image: Rotation) -> None:
        """Append a rotation without merging it. `image` has the frame's image of `axis`."""
        bit = 1 << len(self.rotations)
        self.stacks.setdefault((image.axis, image.tag), []).append(len(self.rotations))
        self.rotations.append(image)
        self.alive |= bit
        self.frame.record(axis)

    def remove(self, index: int) -> None:
        rotation = self.rotations[index]
        stack = self.stacks[rotation.axis, rotation.tag]
        del stack[bisect_left(stack, index)]
        self.alive ^= 1 << index
        self._removed.add(index)

    def survivors(self) -> list[int]:
        return sorted(index for stack in self.stacks.values() for index in stack)

    def _shed_clifford(self, axis: int, bits: int, sign: int, angle: float) -> float:
        """Move an angle that is nearly Clifford into the frame, and return what remains of it."""
        # Dust blocks nothing, but joins the next rotation on its axis: the other circuit may have summed
        # many such pieces (a wide QFT has them). Removing it here and adding it there costs pi * dust.
        quarters = round(2 * angle)
        dust = angle - quarters / 2
        if abs(dust) <= self.budget.dust:
            self.frame.turn(axis, sign * quarters)
            if dust:
                self.budget.charge(2 * dust)
                self._dust[bits] = self._dust.get(bits, 0.0) + dust
            return 0.0
        if earlier := self._dust.pop(bits, 0.0):
            return self._shed_clifford(axis, bits, sign, angle + earlier)
        if negligible := self.budget.negligible:
            excess = math.remainder(angle, 0.25)
            if 0 < abs(excess) <= negligible and self.budget.afford(excess):
                return self._shed_clifford(axis, bits, sign, angle - excess)
        if abs(dust) <= self.budget.small:
            self.frame.turn(axis, sign * quarters)
            return dust
        return math.remainder(angle, 4)  # a whole turn is a sign, which the global phase needs

    def _shed_zero(self, tag: Tag, angle: float) -> float:
        if tag.kind == "condition":
            angle = math.remainder(angle, 2)
        if abs(angle) > self.budget.dust:
            return angle
        self.budget.charge(2 * angle)
        return 0.0


@dataclass
class Residue:
    """What folding leaves: `early`, then `late`, then `clifford`. It is a phase if the circuits are equal."""

    early: list[Rotation]
    late: list[Rotation]
    clifford: Frame
    budget: ErrorBudget

    @property
    def rotations(self) -> list[Rotation]:
        return self.early + self.late

    def __len__(self) -> int:
        return len(self.early) + len(self.late)

    def proof(self) -> Verification | None:
        """The verdict if what is left is too small to matter."""
        if self.clifford.moved_rows() or any(rotation.tag for rotation in self.rotations):
            return None
        return self.budget.proof("all gates cancel", sum(cost(rotation.angle) for rotation in self.rotations))


def close(folder: Folder, late: Iterable[Step], clifford: Frame | None = None) -> Residue:
    """Fold `late`, then `clifford`, onto what the folder holds."""
    seam = folder.seam = len(folder.rotations)
    folder.extend(late)
    if clifford:
        folder.frame.follow_by(clifford)
    kept = folder.survivors()
    return Residue(
        [folder.rotations[index] for index in kept if index < seam],
        [folder.rotations[index] for index in kept if index >= seam],
        folder.frame,
        folder.budget,
    )


def is_too_large(steps: list[Step], qubits: int) -> bool:
    return exceeds_limits(len(steps), countOf(map(type, steps), Rotation), qubits)


def exceeds_limits(steps: int, rotations: int, qubits: int) -> bool:
    return 2 * qubits * (2 * qubits + rotations) > _MOST_TABLE_BITS or steps * rotations > _MOST_BIT_UPDATES


def fold(early: list[Step], late: list[Step], qubits: int, tolerance: float) -> Residue:
    folder = Folder(qubits, ErrorBudget(tolerance))
    folder.extend(early)
    return close(folder, late)


def fold_again(residue: Residue) -> Residue:
    folder = Folder(residue.clifford.qubits, residue.budget.copy())
    folder.extend(residue.early)
    return close(folder, residue.late, residue.clifford)


def fold_other_ends(residue: Residue) -> Residue:
    """Join the outer ends and fold there. This conjugates the operator, so its distance from 1 is kept."""
    folder = Folder(residue.clifford.qubits, residue.budget.copy())
    folder.extend(residue.late)
    folder.frame.follow_by(residue.clifford)
    return close(folder, residue.early)

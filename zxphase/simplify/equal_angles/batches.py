"""Which rotations by one angle can act at the same moment."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

from zxphase.simplify.equal_angles.adders import plan


class Agenda:
    """Tasks that each wait for a bit set of rotations. A task watches only the last one that it lacks."""

    def __init__(self) -> None:
        self._done = 0
        self._watching: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        self._ready: list[int] = []

    def add(self, task: int, needs: int) -> None:
        lacking = needs & ~self._done
        self._watching[lacking.bit_length() - 1].append((task, needs)) if lacking else self._ready.append(
            task
        )

    def finish(self, rotation: int) -> None:
        self._done |= 1 << rotation
        for task, needs in self._watching.pop(rotation, ()):
            self.add(task, needs)

    def ready(self) -> Iterator[int]:
        while self._ready:
            yield self._ready.pop()


def batches(kinds: Sequence[Hashable], clashes: Sequence[int]) -> list[list[int]]:
    """Sets of commuting rotations of one kind, which can be put in an order. Those of no kind stay alone.

    `clashes` has the earlier rotations that each anticommutes with. A rotation waits for others of its kind
    until it is the one with the longest way to the end.
    """
    heights, agenda = _heights(clashes), Agenda()
    for rotation, needs in enumerate(clashes):
        agenda.add(rotation, needs)
    found: list[list[int]] = []
    waiting: defaultdict[Hashable, list[tuple[int, int]]] = defaultdict(list)
    while True:
        for rotation in agenda.ready():
            if kinds[rotation] is None:
                agenda.finish(rotation)
            else:
                waiting[kinds[rotation]].append((-heights[rotation], rotation))
        if not waiting:
            return found
        queue = sorted(waiting.pop(kind := min(waiting, key=lambda kind: min(waiting[kind]))))
        size = len(queue)
        while size > 1 and plan(size - 1)[0] < plan(size)[0]:  # the last would save nothing here
            size -= 1
        if queue[size:]:
            waiting[kind] = queue[size:]
        batch = sorted(rotation for _, rotation in queue[:size])
        found += [batch] * (size > 1)
        for rotation in batch:
            agenda.finish(rotation)


def _heights(clashes: Sequence[int]) -> list[int]:
    """The length of the longest chain of anticommuting rotations that follows each."""
    heights, below = [0] * len(clashes), list[int]()
    for rotation in reversed(range(len(clashes))):
        height, bit = len(below), 1 << rotation
        while height and not below[height - 1] & bit:
            height -= 1
        below += [0] * (height == len(below))
        below[height] |= clashes[rotation]
        heights[rotation] = height
    return heights

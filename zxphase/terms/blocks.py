"""Terms gathered into the blocks that are routed as one.

On each qubit, consecutive terms with the same axis form a *run*. Its members may act in any order.
"""

from itertools import combinations

from zxphase.paulis.axis_form import BOUNDARY, GATE, NO_AXIS, NOWHERE, ROTATION
from zxphase.terms.terms import Term


class Block:
    """Terms on the same few qubits. It has NO_AXIS where they disagree."""

    __slots__ = "axes", "is_fence", "terms"

    def __init__(self, term: Term) -> None:
        self.axes, self.terms, self.is_fence = term.axes, [term], term.kind == BOUNDARY

    @property
    def is_pair(self) -> bool:
        return len(self.axes) == 2 and not self.is_fence

    @property
    def must_touch(self) -> bool:
        """Whether its qubits have to be connected."""
        return self.terms[0].boundaries[0][3] != NOWHERE if self.is_fence else len(self.axes) > 1

    @property
    def cost(self) -> int:
        """About how many gates it takes."""
        if self.is_fence or (qubits := len(self.axes)) == 1:
            return 0
        return len(self.terms) + qubits if qubits > 2 else min(3, self.spelled_cost)

    @property
    def spelled_cost(self) -> int:
        """The gates of a block on two qubits, with a ladder for each term."""
        gates = 0
        for term in self.terms:
            gates += 1 if term.kind == GATE else 2 * len(term.axes) - 2
        return gates


def blocks_of(terms: list[Term]) -> list[Block]:
    """Blocks in a valid order. A rotation on one qubit that joins no block is one of its own."""
    blocks: list[Block] = []
    latest: dict[int, Block] = {}
    loose: dict[int, list[Block]] = {}  # the rotations on each qubit since its latest block
    for block in _commuting_blocks(terms):
        qubits = list(block.axes)
        earlier = latest.get(qubits[0])
        if len(qubits) == 1 and not block.is_fence:
            loose.setdefault(qubits[0], []).append(block)
        elif block.is_pair and earlier and earlier is latest.get(qubits[1]) and earlier.is_pair:
            for joining in [*loose.pop(qubits[0], []), *loose.pop(qubits[1], []), block]:
                earlier.terms += joining.terms
                earlier.axes = {
                    q: a if joining.axes.get(q, a) == a else NO_AXIS for q, a in earlier.axes.items()
                }
        else:
            for qubit in qubits:
                blocks += loose.pop(qubit, [])
                latest[qubit] = block
            blocks.append(block)
    return blocks + [block for waiting in loose.values() for block in waiting]


def runs_of(terms: list[Term]) -> list[dict[int, int]]:
    """For each term, the number of its run on each of its qubits. NOWHERE keeps the fences in order."""
    latest: dict[int, tuple[int, int]] = {}
    numbered = []
    for term in terms:
        runs = {}
        for qubit, axis in (term.axes | {NOWHERE: NO_AXIS} if term.kind == BOUNDARY else term.axes).items():
            run, last_axis = latest.get(qubit, (-1, NO_AXIS))
            runs[qubit] = run = run + (axis == NO_AXIS or axis != last_axis)
            latest[qubit] = run, axis
        numbered.append(runs)
    return numbered


def _commuting_blocks(terms: list[Term]) -> list[Block]:
    """Blocks in which each rotation has joined a wider one whose runs include its own."""
    blocks: list[Block | None] = list(map(Block, terms))
    if any(len(term.axes) > 2 and term.kind != BOUNDARY for term in terms):
        runs = runs_of(terms)
        joint = [index for index, term in enumerate(terms) if term.kind == ROTATION and len(term.axes) > 1]
        hosts: dict[tuple[tuple[int, int], ...], Block] = {}
        for index in sorted(joint, key=lambda index: -len(runs[index])):
            place, block = tuple(sorted(runs[index].items())), blocks[index]
            assert block
            if host := hosts.get(place):
                host.terms.append(terms[index])
                blocks[index] = None
            else:
                for size in range(2, len(place) + 1):
                    hosts |= dict.fromkeys(combinations(place, size), block)
    return [block for block in blocks if block]

"""The best candidates for a beam's next layer, in a heap with the worst on top or in order."""

from typing import Any

import numpy as np

from zxphase.runtime.jit import subkernel

ENTRY = np.dtype([("score", np.float64), ("parent", np.int32), ("move", np.int32)])


def new_seen(width: int) -> Any:
    """An empty table for `is_new`, for a beam of this width."""
    return np.zeros(64 << width.bit_length(), np.int64)


@subkernel
def is_new(seen: Any, key: int) -> bool:
    """Whether a key is met for the first time, as far as the table remembers."""
    place = key & len(seen) - 1
    known, seen[place] = seen[place] == key, key
    return not known


@subkernel
def offer(entries: Any, size: int, score: float, parent: int, move: int) -> int:
    """Add a candidate that beats `entries[0]` if the list is full. Return the new size."""
    if size < len(entries):
        place, size = size, size + 1
        while place and entries[(place - 1) // 2].score < score:
            entries[place] = entries[(place - 1) // 2]
            place = (place - 1) // 2
    else:
        place = 0
        while 2 * place + 1 < size:
            child = 2 * place + 1
            child += child + 1 < size and entries[child + 1].score > entries[child].score
            if entries[child].score <= score:
                break
            entries[place] = entries[child]
            place = child
    entry = entries[place]
    entry.score, entry.parent, entry.move = score, parent, move
    return size


@subkernel
def insert_in_order(scores: Any, moves: Any, score: float, move: int) -> None:
    """Add a candidate that beats the last of a list in ascending order. It follows its equals."""
    place = len(scores) - 1
    while place and scores[place - 1] > score:
        scores[place], moves[place] = scores[place - 1], moves[place - 1]
        place -= 1
    scores[place], moves[place] = score, move


def trace_back(layers: list[Any], place: int) -> list[int]:
    """The moves that lead to a state of the last layer. Each array is some layers of ENTRY."""
    moves = []
    for chunk in reversed(layers):
        parents, chunk_moves = chunk["parent"], chunk["move"]
        for step in range(len(chunk) - 1, -1, -1):
            moves.append(int(chunk_moves[step, place]))
            place = parents[step, place]
    return moves[::-1]

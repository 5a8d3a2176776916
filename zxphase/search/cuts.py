"""Cutting a long circuit into pieces that are searched apart, and joining them again.

Each cut gets a pair of boundaries on both sides, for every wire that the piece uses. They record how the
search renamed that wire's axes.
"""

from itertools import pairwise

import numpy as np

from zxphase.paulis.axis_form import BOUNDARY, ITEM, NOWHERE, Items, X, Z
from zxphase.paulis.pauli_table import axis_names

_CUT = -1  # the `ref` of a boundary at a cut
_BOUNDARY = np.array((BOUNDARY, 0, X, NOWHERE, 0, _CUT), ITEM)


def split(items: Items, cuts: list[int]) -> list[Items]:
    if not cuts:
        return [items]
    pieces = []
    for start, end in pairwise([0, *cuts, len(items)]):
        piece = items[start:end]
        wires = np.flatnonzero(np.bincount(np.append(piece["qubit"], piece["other"]) - NOWHERE)[1:])
        boundaries = np.full(2 * len(wires), _BOUNDARY)
        boundaries["qubit"], boundaries["axis"][1::2] = wires.repeat(2), Z
        pieces.append(_concatenated([boundaries] * (start > 0) + [piece] + [boundaries] * (end < len(items))))
    return pieces


def join(pieces: list[Items], qubits: int) -> Items:
    joined_names = np.tile(np.arange(4), (qubits + 1, 1))  # of each wire's axes at the last cut
    bodies = []
    for index, piece in enumerate(pieces):
        at_cut = piece["ref"] == _CUT
        boundaries, body = piece.compress(at_cut), piece.compress(~at_cut)
        opening = 0 if index == 0 else len(boundaries) if index == len(pieces) - 1 else len(boundaries) // 2
        rename = joined_names.copy()
        wires = boundaries["qubit"][:opening:2]
        rename[wires[:, None], axis_names(boundaries["axis"][:opening])] = joined_names[wires]
        body["axis"] = rename[body["qubit"], body["axis"]]
        body["other_axis"] = rename[body["other"], body["other_axis"]]
        wires = boundaries["qubit"][opening::2]
        joined_names[wires] = rename[wires[:, None], axis_names(boundaries["axis"][opening:])]
        bodies.append(body)
    return _concatenated(bodies)


def _concatenated(parts: list[Items]) -> Items:
    """NumPy's own goes field by field, which takes ten times as long."""
    return np.frombuffer(bytearray().join(map(np.ndarray.tobytes, parts)), ITEM)

"""Three rotations by one angle as two: for bits, a + b + c = (a xor b xor c) + 2 majority(a, b, c).

Hamming-weight phasing (Gidney, arXiv:1709.06648) keeps both bits in ancillas. Here each is computed in place,
rotated and undone, which takes 8 T gates. The parities of disjoint triples merge again, and so do their
majorities.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from zxphase.core.angles import is_general
from zxphase.core.chain import Edit, Edits
from zxphase.core.program import Op

ADDER_T_GATES = 8


class Layer(NamedTuple):
    """A rotation about Z on each wire. If it `keeps_parities`, one about each triple's parity is undone."""

    wires: tuple[int, ...]
    angle: Fraction
    keeps_parities: bool = False

    @property
    def triples(self) -> list[tuple[int, ...]]:
        size = len(self.wires)
        count = size // 3 if self.keeps_parities else plan(size)[1] * is_general(self.angle)
        return [self.wires[3 * index : 3 * index + 3] for index in range(count)]

    @property
    def adders(self) -> int:
        """How many it takes in all. Each saves a rotation."""
        size = len(self.wires)
        return size // 3 * 2 - plan(size // 3)[0] if self.keeps_parities else size - plan(size)[0]

    def gates(self, wires: tuple[int, ...]) -> list[Op]:
        """Those on some of its wires, before any merge."""
        gates = [Op("rz", (wire,), (self.angle,)) for wire in wires]
        return gates + _around(_parity(*wires), wires[0], -self.angle) if self.keeps_parities else gates


@cache
def plan(rotations: int) -> tuple[int, int]:
    """The fewest that so many independent rotations become, and the triples to begin with."""
    if rotations < 3:
        return rotations, 0
    most = rotations // 3
    return min(
        (plan(rotations - 2 * triples)[0] + plan(triples)[0], triples)
        for triples in range(most, most // 2, -1)  # fewer would only make the proof longer
    )


def merged_layers(parts: list[Op | Layer]) -> Iterator[Edits]:
    """Rounds of edits, each on three wires. The first starts from the layers as they are."""
    while any(isinstance(part, Layer) for part in parts):
        edits: Edits = []
        later: list[Op | Layer] = []
        for part in parts:
            if isinstance(part, Layer):
                own, inner = _merged(part)
                edits += own
                later += inner
            else:
                edits.append(part)
                later.append(part)
        yield edits
        parts = later


def _merged(layer: Layer) -> tuple[Edits, list[Op | Layer]]:
    """One round of a layer's edits, and the same result with the layers that it holds."""
    if not (triples := layer.triples):
        return [*(gates := layer.gates(layer.wires))], [*gates]
    angle, rest = layer.angle, layer.wires[3 * len(triples) :]
    firsts = tuple(triple[0] for triple in triples)
    stages = [(_majority, Layer(firsts, 2 * angle))]
    stages += [] if layer.keeps_parities else [(_parity, Layer(firsts + rest, angle))]
    edits: Edits = [
        Edit(
            layer.gates(triple),
            [op for compute, inner in stages for op in _around(compute(*triple), triple[0], inner.angle)],
        )
        for triple in triples
    ]
    parts: list[Op | Layer] = []
    for compute, inner in stages:
        parts += [op for triple in triples for op in compute(*triple)[0]]
        parts += [inner, *(op for triple in triples for op in compute(*triple)[1])]
    return edits + [Op("rz", (wire,), (angle,)) for wire in rest], parts


_Circuits = tuple[list[Op], list[Op]]  # that compute a bit on the first wire, and that undo it


def _around(circuits: _Circuits, wire: int, angle: Fraction) -> list[Op]:
    return [*circuits[0], Op("rz", (wire,), (angle,)), *circuits[1]]


def _parity(a: int, b: int, c: int) -> _Circuits:
    gates = [gate("cx", b, a), gate("cx", c, a)]
    return gates, gates[::-1]


def _majority(a: int, b: int, c: int) -> _Circuits:
    """The first bit flips if it differs from both others. The Toffoli's phases cancel when it is undone."""
    turn, back = gate("ry", a, eighths=1), gate("ry", a, eighths=-1)
    from_b, from_c = gate("cx", b, a), gate("cx", c, a)
    opening, toffoli = [gate("cx", a, b), gate("cx", a, c)], [turn, from_b, turn, from_c, back, from_b, back]
    return opening + toffoli, toffoli + opening


@lru_cache(maxsize=1 << 16)
def gate(name: str, *wires: int, eighths: int = 0) -> Op:
    """Equal gates as one object, which later passes look at only once."""
    return Op(name, wires, (Fraction(eighths, 4),) if eighths else ())

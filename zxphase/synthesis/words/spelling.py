"""The shortest spelling of a Clifford+T word, by the normal form of Matsumoto and Amano (arXiv:0806.3834)."""

from collections.abc import Iterable
from functools import cache

from zxphase.core.gates import NAMED_ROTATIONS
from zxphase.core.program import Op

Word = tuple[str, ...]
"""Names of gates, in time order."""

EIGHTHS: tuple[Word, ...] = ((), ("t",), ("s",), ("s", "t"), ("z",), ("z", "t"), ("sdg",), ("tdg",))
"""The rotations about Z by multiples of pi/4."""

_Clifford = tuple[int, ...]  # where it takes X, Y, Z, -X, -Y and -Z
_Z = 2
_IDENTITY: _Clifford = 0, 1, 2, 3, 4, 5
_CLIFFORDS: dict[str, _Clifford] = {
    "h": (2, 4, 0, 5, 1, 3),
    "s": (1, 3, 2, 4, 0, 5),
    "sdg": (4, 0, 2, 1, 3, 5),
    "x": (0, 4, 5, 3, 1, 2),
    "y": (3, 1, 5, 0, 4, 2),
    "z": (3, 4, 2, 0, 1, 5),
    "sx": (0, 2, 4, 3, 5, 1),
}


def t_gates(word: Word) -> int:
    return word.count("t") + word.count("tdg")


def gates_of(word: Word, qubit: int) -> list[Op]:
    gates = {name: _gate(name, qubit) for name in set(word)}
    return [gates[name] for name in word]


@cache
def _gate(name: str, qubit: int) -> Op:
    axis, *angle = NAMED_ROTATIONS.get(name, (name,))
    return Op(axis, (qubit,), tuple(angle))  # type: ignore[arg-type]


def shortest(word: Iterable[str], names: frozenset[str]) -> Word:
    """The same gate up to a phase, in these names and with the fewest T gates."""
    between = [_IDENTITY]  # with a T between each two
    for name in word:
        if name in _CLIFFORDS:
            between[-1] = _then(between[-1], _CLIFFORDS[name])
            continue
        if len(between) > 1 and between[-1][_Z] % 3 == _Z:  # two T gates meet
            last = between.pop()
            between[-1] = _then(between[-1], _then(_CLIFFORDS["s"], last) if last[_Z] == _Z else last)
        else:
            between.append(_IDENTITY)
        if name == "tdg":
            between[-1] = _then(between[-1], _CLIFFORDS["sdg"])
    spelled: list[str] = []
    pending = between[0]
    for index, following in enumerate(between[1:], 2):
        gates, pending = _syllable(pending, following, index == len(between), names)
        spelled += gates
    return (*spelled, *_spellings(names)[pending])


@cache
def _then(first: _Clifford, second: _Clifford) -> _Clifford:
    return tuple(second[axis] for axis in first)


@cache
def _spellings(names: frozenset[str]) -> dict[_Clifford, Word]:
    """Of every Clifford, the shortest first."""
    moves: dict[Word, _Clifford] = {(name,): gate for name, gate in _CLIFFORDS.items() if name in names}
    if names.isdisjoint(("s", "sdg", "sx")):
        moves |= {("t", "t"): _CLIFFORDS["s"]} if "t" in names else {("tdg", "tdg"): _CLIFFORDS["sdg"]}
    found: dict[_Clifford, Word] = {}
    waiting: list[tuple[int, int, Word, _Clifford]] = [(0, 0, (), _IDENTITY)]
    while waiting:
        waiting.remove(best := min(waiting))
        if (gate := best[3]) not in found:
            found[gate] = best[2]
            words = ((best[2] + word, _then(gate, move)) for word, move in moves.items())
            waiting += [(t_gates(word), len(word), word, product) for word, product in words]
    return found


def _opening(gate: _Clifford, names: frozenset[str]) -> _Clifford:
    """The shortest Clifford that takes the same axis to Z. The rest of `gate` can pass a T."""
    return next(each for each in _spellings(names) if each[gate.index(_Z)] % 3 == _Z)


@cache
def _syllable(
    before: _Clifford, after: _Clifford, is_last: bool, names: frozenset[str]
) -> tuple[Word, _Clifford]:
    """A T between two Cliffords, as the gates up to a `t` or `tdg` and the Clifford that is left."""
    spellings, opening = _spellings(names), _opening(before, names)
    rest = tuple(before[opening.index(axis)] for axis in _IDENTITY)
    own, other, change = ("t", "tdg", "s") if rest[_Z] == _Z else ("tdg", "t", "sdg")
    rest = _then(rest, after)
    lefts = {own: rest, other: _then(_CLIFFORDS[change], rest)}
    name = min(
        (name for name in lefts if name in names),
        key=lambda name: len(spellings[lefts[name] if is_last else _opening(lefts[name], names)]),
    )
    return (*spellings[opening], name), lefts[name]

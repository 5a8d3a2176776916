"""The proof that an output carries: the circuits between its input and itself, packed as text.

docs/verification.md gives the format. A proof is only a claim. Unpacking it yields a chain of well-formed
circuits within the input limits, and the checker judges each link.
"""

import base64
import json
import zlib
from collections.abc import Hashable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from zxphase.core.angles import Angle, Symbolic, polynomial, reduced
from zxphase.core.assumptions import Assumptions
from zxphase.core.boxes import is_wall, released
from zxphase.core.chain import Chain, Check, Edit, Edits, Link, applied
from zxphase.core.controlled import DIAGONAL, within_whole
from zxphase.core.input_limits import MAX_BYTES, MAX_DEGREE, MAX_GATES, MAX_TERMS, require_at_most
from zxphase.core.native import defined
from zxphase.core.program import GATES, Op, Program, distinct, mapped
from zxphase.errors import CircuitError
from zxphase.formats.values import EXACT_BITS

VERSION = "1"
_MOST_LINKS = 64
_NUMBER_BITS = 4 * EXACT_BITS  # the smallest float has over a thousand
_SHAPES = {"h": (1, 0), "cx": (2, 0), "cz": (2, 0), "u3": (1, 3), "rx": (1, 1), "ry": (1, 1), "rz": (1, 1)}
"""The numbers of qubits and angles."""


def packed_proof(chain: Chain, given: Program) -> str:
    """The proof for the chain's last circuit, as its version and its data. Empty if none is needed."""
    links = chain.links
    is_lowered = not given.whole_gates or (links and links[0].program.ops == given.ops)
    links = links[bool(given.whole_gates and is_lowered) :]
    if all(link.check == Check.ROTATIONS and not link.share for link in links) and len(links) <= 1:
        return ""
    if links[-1].check.takes_edits:  # the output may be read in other gates than it was written in
        links += (Link(Check.ROTATIONS, chain.program),)
    start = given.ops if is_lowered else chain.start.ops
    packer = _Packer(_plain([op for op in start if op.whole or not op.is_gate]))
    body = [packer.link(link, is_last=index == len(links) - 1) for index, link in enumerate(links)]
    data = {"whole": int(not is_lowered), "numbers": [*packer.numbers], "ops": [*packer.rows], "links": body}
    text = json.dumps(data, separators=(",", ":"), check_circular=False)
    return f"{VERSION} {base64.b64encode(zlib.compress(text.encode(), 4)).decode()}"


def unpacked_proof(original: Program, optimized: Program, assumed: Assumptions) -> Chain:
    """The chain that the second circuit claims to lead from the first to itself.

    Raises:
        CircuitError: The proof is damaged, newer than this release, or past a limit.
    """
    version, _, text = optimized.proof.partition(" ")
    if version != VERSION:
        raise CircuitError(f"its format {version!r:.20} is not known to this zxphase")
    try:
        inflater = zlib.decompressobj()
        raw = inflater.decompress(base64.b64decode(text), MAX_BYTES + 1)
        require_at_most(len(raw), MAX_BYTES, "bytes")
        data = json.loads(raw if inflater.eof else b"")
        chain = Chain.of(original, assumed)
        ops = _plain(chain.ops if data["whole"] else original.ops)
        chain = chain._replace(start=replace(chain.start, ops=ops))
        return chain.then(*_Unpacker(data, chain.start, optimized).links())
    except CircuitError:
        raise
    except (ValueError, TypeError, AttributeError, LookupError, ArithmeticError, RecursionError, zlib.error):
        raise CircuitError("it is damaged, or was made for other circuits") from None


def _plain(ops: list[Op]) -> list[Op]:
    """The operations as every format keeps them: without barriers, boxes, native gates or whole turns."""

    def plain(op: Op) -> Op:
        op = within_whole(released(op), _plain)
        if op.name not in GATES or op.opaque or (angles := tuple(map(reduced, op.angles))) == op.angles:
            return op
        return op._replace(angles=angles)

    return mapped(
        plain, [op for op in defined(ops) if op.name != "barrier" or (op.opaque and not is_wall(op))]
    )


def _fixtures(ops: list[Op]) -> tuple[list[Op], list[Any]]:
    """What a proof takes from the input: each whole gate and each kind of fence, and each condition."""
    wholes = [op for op in ops if op.whole]
    fences = (_kind(op) for op in ops if not op.whole and (op.opaque or op.name not in GATES))
    return [*wholes, *dict.fromkeys(fences)], [
        None,
        *dict.fromkeys(op.condition for op in ops if op.condition),
    ]


def _kind(op: Op) -> Op:
    return op._replace(qubits=tuple(range(len(op.qubits))), condition=None)


class _Packer:
    def __init__(self, start: list[Op]) -> None:
        self.numbers: dict[Hashable, int] = {}
        self.rows: dict[Hashable, int] = {}
        self._fixtures, conditions = _fixtures(start)
        self._kinds = {op: index for index, op in enumerate(self._fixtures) if not op.whole}
        self._wholes = {repr(op): index for index, op in enumerate(self._fixtures) if op.whole}
        self._conditions = {condition: index for index, condition in enumerate(conditions)}
        self._known: dict[int, tuple[Op, list[int]]] = {}  # by identity, which the entry keeps in use

    def link(self, link: Link, is_last: bool) -> list[Any]:
        head = [link.check.value, link.share or 0, int(link.program.initial_layout is not None)]
        if link.edits is None:
            return head if is_last else [*head, self._numbered(link.program.ops)]
        parts = mapped(self._part, link.edits)
        return [*head, [each for part in parts for each in part]]

    def _part(self, part: Op | Edit) -> list[Any]:
        return [list(map(self._numbered, part))] if isinstance(part, Edit) else self._numbered([part])

    def _numbered(self, ops: list[Op]) -> list[int]:
        known = self._known
        for op in distinct(ops):
            if id(op) in known:
                continue
            if op.is_gate:  # the common case, which is worth its own quick way
                rows: list[Hashable] = [
                    (op.name, 0, op.qubits, *[self._angle(reduced(a)) for a in op.angles])
                ]
            else:
                rows = list(map(self._row, _plain([op])))
            known[id(op)] = op, [self.rows.setdefault(row, len(self.rows)) for row in rows]
        return [number for op in ops for number in known[id(op)][1]]

    def _row(self, op: Op) -> Hashable:
        if op.whole:
            return (self._wholes[repr(op)],)
        if op.opaque or not (op.name in GATES or op.name in DIAGONAL):
            return self._kinds[_kind(op)], self._conditions[op.condition], op.qubits
        return op.name, self._conditions[op.condition], op.qubits, *map(self._angle, op.angles)

    def _angle(self, angle: Angle) -> Hashable:
        """Angles that differ by their sign and by quarter turns share a number."""
        if isinstance(angle, Symbolic):
            return tuple((monomial, self._angle(factor)) for monomial, factor in angle.terms)
        top, bottom = angle.as_integer_ratio()
        quarters = (4 * top + bottom) // (2 * bottom)
        top, bottom = 2 * top - quarters * bottom, 2 * bottom
        if not -4 <= quarters < 4:  # only a factor or a controlled angle is so large
            top, quarters = top + quarters * bottom // 2, 0
        twos = min((top & -top).bit_length(), (bottom & -bottom).bit_length()) - 1 if top else 0
        ratio = abs(top) >> twos, bottom >> twos if top else 1
        key = ratio[0], 1 - ratio[1].bit_length() if ratio[1].bit_count() == 1 else ratio[1]
        return 16 * self.numbers.setdefault(key, len(self.numbers)) + 8 * (top < 0) + quarters + 4


class _Unpacker:
    def __init__(self, data: Any, start: Program, optimized: Program) -> None:
        self._data, self._start, self._optimized = data, start, optimized
        self._width = max(start.qubits, optimized.qubits)
        self._fixtures, self._conditions = _fixtures(start.ops)
        self._numbers = list(map(self._number, data["numbers"]))
        self._angles: dict[int, Angle] = {}
        self._ops = [self._op(*row) for row in data["ops"]]
        self._sizes = [len(op.whole.lowered) if op.whole else max(1, len(op.qubits) - 1) for op in self._ops]
        self._gates = 0

    def links(self) -> list[Link]:
        *stored, last = self._data["links"]
        require_at_most(len(stored), _MOST_LINKS, "links")
        _require(len(last) == 3 and not Check(last[0]).takes_edits)
        optimized = self._optimized
        wires = tuple(range(self._width))
        starts = optimized.initial_layout or wires
        # The layouts of a Qiskit or PyZX circuit may leave out the identity, or the spare qubits.
        starts, ends = (
            (*each, *sorted({*wires} - {*each})) for each in (starts, optimized.final_layout or starts)
        )
        _require(sorted(starts) == sorted(ends) == list(wires))
        placed = replace(
            optimized, qubits=len(wires), initial_layout=starts, final_layout=ends, whole_gates=()
        )
        links, qubits = [], self._start.qubits
        for number, (name, share, is_placed, *content) in enumerate([*stored, last], 1):
            check, edits, self._gates = Check(name), None, 0
            if number > len(stored):
                ops, is_placed = _plain(optimized.ops), True
            elif check.takes_edits:
                ops = applied(edits := self._edits(*content))
            else:
                ops = self._sequence(*content)
            qubits = max(qubits, 1 + max((max(op.qubits, default=0) for op in ops), default=0))
            program = replace(placed, ops=ops) if is_placed else replace(self._start, ops=ops, qubits=qubits)
            _require(0 <= share <= 4)
            links.append(Link(check, program, edits, share, step=f"link {number}"))
        return links

    def _edits(self, parts: list[Any]) -> Edits:
        return [
            self._sequence([part])[0] if type(part) is int else Edit(*map(self._sequence, part))
            for part in parts
        ]

    def _sequence(self, numbers: list[int]) -> list[Op]:
        self._gates += sum(map(self._sizes.__getitem__, numbers))
        require_at_most(self._gates, 2 * MAX_GATES, "gates in a link")
        return list(map(self._ops.__getitem__, numbers))

    def _op(self, kind: Any, condition: int = 0, qubits: Any = (), *angles: Any) -> Op:
        _require(all(type(qubit) is int and 0 <= qubit < self._width for qubit in qubits))
        _require(len({*qubits}) == len(qubits))
        if type(kind) is int:
            like = self._fixtures[kind]
            _require(like.whole or len(like.qubits) == len(qubits))
            return (
                like
                if like.whole
                else like._replace(qubits=tuple(qubits), condition=self._conditions[condition])
            )
        shape = (max(len(qubits), kind == "turn"), 1) if kind in DIAGONAL else _SHAPES[kind]
        _require(shape == (len(qubits), len(angles)))
        return Op(kind, tuple(qubits), tuple(map(self._angle, angles)), condition=self._conditions[condition])

    def _angle(self, code: Any) -> Angle:
        if type(code) is not int:
            require_at_most(len(code), MAX_TERMS, "terms in an angle")
            return polynomial({_monomial(monomial): self._constant(factor) for monomial, factor in code})
        return self._angles.get(code) or self._angles.setdefault(code, self._constant(code))

    def _constant(self, code: int) -> Fraction:
        number = self._numbers[code >> 4]
        return (-number if code & 8 else number) + Fraction((code & 7) - 4, 2)

    def _number(self, pair: list[int]) -> Fraction:
        top, bottom = pair
        require_at_most(max(top.bit_length(), bottom.bit_length(), -bottom), _NUMBER_BITS, "bits in a number")
        return Fraction(top, bottom if bottom > 0 else 1 << -bottom)


def _monomial(factors: list[Any]) -> tuple[tuple[str, int], ...]:
    _require(all(type(name) is str and type(power) is int and power > 0 for name, power in factors))
    require_at_most(sum(power for _, power in factors), MAX_DEGREE, "on the degree of a symbolic angle")
    return tuple(sorted(map(tuple, factors)))


def _require(condition: object) -> None:
    if not condition:
        raise ValueError

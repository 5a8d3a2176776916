"""The gate list: what readers produce, passes rewrite, checks compare and writers print."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from zxphase.core.angles import Angle

_FEW = 32  # steps, among which repeats save less than it takes to find them
_Step = TypeVar("_Step")
_Image = TypeVar("_Image")

GATES = frozenset({"h", "rx", "ry", "rz", "u3", "cx", "cz"})
"""Every unitary is lowered to these, up to global phase: X is `rx(1)`, T is `rz(1/4)`, SWAP is three `cx`."""


class Register(NamedTuple):
    name: str
    size: int


Bit = tuple[str, int]
"""A classical register's name, and an index into it."""


def bits_of(registers: Iterable[Register]) -> frozenset[Bit]:
    return frozenset((name, index) for name, size in registers for index in range(size))


class Assignment(NamedTuple):
    """Sets a bit to the exclusive or of `terms`. Each is the product of its bits, so the empty one is 1."""

    bit: Bit
    terms: tuple[tuple[Bit, ...], ...]


class Condition(NamedTuple):
    """Holds when a classical register, or its one `bit`, equals `value`."""

    register: str
    value: int
    bit: int | None = None

    @property
    def tests(self) -> tuple["Condition", ...]:
        return (self,)

    def holds(self, value_of: Callable[[str], int]) -> bool:
        """Whether it holds when each register has the value `value_of(name)`."""
        value = value_of(self.register)
        return self.value == (value if self.bit is None else value >> self.bit & 1)


@dataclass(frozen=True)
class Compound:
    """Conditions joined by `&&`, `||` or `^`, or one under `!`."""

    operator: str
    parts: tuple["Condition | Compound", ...]

    @property
    def tests(self) -> tuple[Condition, ...]:
        """The simple conditions that it is made of."""
        return tuple(test for part in self.parts for test in part.tests)

    def holds(self, value_of: Callable[[str], int]) -> bool:
        true = sum(part.holds(value_of) for part in self.parts)
        return {"&&": true == len(self.parts), "||": true > 0, "^": true % 2 == 1, "!": not true}[
            self.operator
        ]


class Op(NamedTuple):
    """One of `GATES`, a `measure`, `reset` or `barrier`, or an opaque gate under its own name.

    An output in a basis may also hold the gates of `core.native`. Before lowering, a gate may be `whole`.
    """

    name: str
    qubits: tuple[int, ...]
    angles: tuple[Angle, ...] = ()
    destination: tuple[str, int] | None = None  # a measurement's register and bit
    condition: Condition | Compound | None = None
    opaque: bool = False
    whole: "WholeGate | None" = None

    @property
    def is_gate(self) -> bool:
        """Whether this is a known unitary that always acts. Anything else is a fence, kept as it is."""
        return self.name in GATES and self.condition is None and not self.opaque

    @property
    def registers(self) -> set[str]:
        """The classical registers that it reads or writes."""
        read = {test.register for test in self.condition.tests} if self.condition else set()
        return read | {self.destination[0]} if self.destination else read

    @property
    def needs_edge(self) -> bool:
        return len(self.qubits) == 2 and self.name != "barrier"

    @property
    def is_wide(self) -> bool:
        """Whether this is an opaque gate on three or more qubits, which edges must join."""
        return len(self.qubits) > 2 and self.name != "barrier"


class WholeGate(NamedTuple):
    """A gate as its reader met it, beside the gates that it was lowered to: see `core.controlled`."""

    start: int  # of `lowered` among the operations of a program that lists it
    lowered: list[Op]
    factors: list[Op]
    may_borrow: bool = True
    is_definition: bool = False  # whether `lowered` is the format's own definition of the gate
    kind: str = ""  # "state" or "matrix" if it was given by its numbers. Its factors are then its gates.


@dataclass
class Program:
    """A circuit. Qubits are numbered through `qregs` in order; without any, they form one register."""

    qubits: int
    ops: list[Op]
    qregs: tuple[Register, ...] = ()
    cregs: tuple[Register, ...] = ()
    symbols: tuple[str, ...] = ()  # declared variables in order, unused ones too
    initial_layout: tuple[int, ...] | None = None
    final_layout: tuple[int, ...] | None = None
    name: str = field(default="", compare=False)
    physical: bool = field(default=False, compare=False)  # on a device's qubits (`$3`), none declared
    parameters: Mapping[str, Any] = field(default_factory=dict, compare=False)  # Qiskit's, for each symbol
    whole_gates: tuple[WholeGate, ...] = field(default=(), compare=False, repr=False)
    assignments: tuple[Assignment, ...] = ()  # made in this order, after all the operations
    origin: Any = field(default=None, compare=False, repr=False)  # what else a Qiskit circuit carried
    scratch: frozenset[Bit] = field(default=frozenset(), compare=False)  # bits that are no part of the result
    proof: str = field(default="", compare=False, repr=False)  # see `formats.proofs`

    @property
    def has_outcomes(self) -> bool:
        """Whether any measurement reaches a bit of the result."""
        assigned = (terms for bit, terms in self.assignments if bit not in self.scratch)
        unread = self.scratch.difference(*(term for terms in assigned for term in terms))
        return any(op.destination and op.destination not in unread for op in self.ops)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickles of earlier releases lack the later fields."""
        vars(self).update(vars(Program(0, [])) | state)


@dataclass(frozen=True)
class Counts:
    """The size of a circuit after decomposition: a SWAP is 3 two-qubit gates, a Toffoli 6."""

    qubits: int
    gates: int
    two_qubit: int
    two_qubit_depth: int
    t_count: int
    rotations: int = 0  # by an angle that is no multiple of pi/4; older pickles lack it

    def __getitem__(self, name: str) -> int:
        """Read a count by its key in the JSON report."""
        return int((vars(Counts(0, 0, 0, 0, 0)) | vars(self))[name])


def is_same_gate(first: Op, second: Op) -> bool:
    """Whether two operations are equal, but for whole turns of a gate, which a format may not keep."""
    if first == second or first.opaque or first.name not in GATES:
        return first == second
    gaps = (a - b for a, b in zip(first.angles, second.angles, strict=True))
    is_alike = first._replace(angles=()) == second._replace(angles=())
    return is_alike and all(isinstance(gap, Fraction) and gap % 2 == 0 for gap in gaps)


def has_general_angle(ops: Sequence[Op]) -> bool:
    """Whether some numeric angle is no multiple of pi/4."""
    for op in ops[:_FEW]:  # most circuits that have one show it at once
        for angle in op.angles:
            if isinstance(angle, Fraction) and 4 % angle.denominator:
                return True
    rest = distinct(ops) if len(ops) > _FEW else ()
    return any(isinstance(angle, Fraction) and 4 % angle.denominator for op in rest for angle in op.angles)


def distinct(steps: Sequence[_Step]) -> Iterable[_Step]:
    """Each object once. A long circuit repeats a few, and it is their identity that is quick to compare."""
    return dict(zip(map(id, steps), steps, strict=True)).values()


def mapped(function: Callable[[_Step], _Image], steps: Iterable[_Step]) -> list[_Image]:
    """`map`, for a function whose result may be used again for the same object."""
    steps = list(steps)  # the list keeps each identity from being used again
    if len(steps) < _FEW:
        return list(map(function, steps))
    images: dict[int, _Image] = {}
    return [
        images[key] if (key := id(step)) in images else images.setdefault(key, function(step))
        for step in steps
    ]


def relabelled(ops: Iterable[Op], wire_of: Sequence[int] | Mapping[int, int]) -> list[Op]:
    """The same operations with qubit `q` on wire `wire_of[q]`."""
    if isinstance(ops, list) and len(ops) > len(wire_of) and wire_of == list(range(len(wire_of))):
        return [*ops]

    def moved(op: Op) -> Op:
        whole = op.whole and _relabelled_whole(op.whole, wire_of)
        return Op(op.name, tuple([wire_of[qubit] for qubit in op.qubits]), *op[2:6], whole)

    return mapped(moved, ops)


def _relabelled_whole(gate: WholeGate, wire_of: Sequence[int] | Mapping[int, int]) -> WholeGate:
    return gate._replace(lowered=relabelled(gate.lowered, wire_of), factors=relabelled(gate.factors, wire_of))


def renumbered(program: Program, number_of: Sequence[int] | Mapping[int, int], qubits: int) -> Program:
    whole = tuple(_relabelled_whole(gate, number_of) for gate in program.whole_gates)
    return replace(program, qubits=qubits, ops=relabelled(program.ops, number_of), whole_gates=whole)


def packed(program: Program) -> Program:
    """A program on physical qubits with only those that it names, numbered from 0 in their order."""
    used = sorted({qubit for op in program.ops for qubit in op.qubits})
    program = renumbered(program, {qubit: index for index, qubit in enumerate(used)}, len(used))
    return replace(program, initial_layout=None, final_layout=None, physical=False)


def pair_runs(ops: list[Op], joins: Callable[[Op], bool]) -> list[list[int]]:
    """The indices of each maximal run of such gates on one pair, with a two-qubit gate at both ends."""
    runs: list[list[int]] = []
    open_run: dict[int, list[int] | None] = {}
    for index, (op, is_member) in enumerate(zip(ops, mapped(joins, ops), strict=True)):
        if not is_member:
            open_run.update(dict.fromkeys(op.qubits))
        elif (run := open_run.get(op.qubits[0])) is not None and run is open_run.get(op.qubits[-1]):
            run.append(index)
        elif len(op.qubits) == 2 and op.needs_edge:
            runs.append([index])
            open_run.update(dict.fromkeys(op.qubits, runs[-1]))
    for run in runs:
        while not ops[run[-1]].needs_edge:
            run.pop()
    return runs


def single_runs(ops: list[Op], joins: Callable[[Op], bool]) -> list[list[int]]:
    """The indices of each maximal run of such gates on one qubit."""
    runs: list[list[int]] = []
    open_run: dict[int, list[int]] = {}
    for index, (op, is_member) in enumerate(zip(ops, mapped(joins, ops), strict=True)):
        if len(op.qubits) != 1 or not is_member:
            for qubit in op.qubits:
                open_run.pop(qubit, None)
        elif op.qubits[0] in open_run:
            open_run[op.qubits[0]].append(index)
        else:
            runs.append(open_run.setdefault(op.qubits[0], [index]))
    return runs


def two_qubit_count(ops: Iterable[Op]) -> int:
    return len([op for op in ops if len(op.qubits) == 2 and op.needs_edge])


def two_qubit_depth(pairs: Iterable[tuple[int, ...]]) -> int:
    level: defaultdict[int, int] = defaultdict(int)
    for first, second in pairs:
        level[first] = level[second] = max(level[first], level[second]) + 1
    return max(level.values(), default=0)


def t_count(ops: Iterable[Op]) -> int:
    return _denominators(ops).count(4)


def rotation_count(ops: Iterable[Op]) -> int:
    """The angles that are no multiple of pi/4, symbolic ones too."""
    return angle_counts(ops)[1]


def angle_counts(ops: Iterable[Op]) -> tuple[int, int]:
    """The T gates and the general rotations."""
    parts = _denominators(ops)
    return parts.count(4), len(parts) - sum(map(parts.count, (1, 2, 4)))


def _denominators(ops: Iterable[Op]) -> list[int]:
    return [getattr(angle, "denominator", 0) for op in ops if not op.opaque for angle in op.angles]


def count(program: Program) -> Counts:
    gates = [op for op in program.ops if op.opaque or op.name not in ("measure", "reset", "barrier")]
    pairs = [op.qubits for op in gates if len(op.qubits) == 2]
    return Counts(program.qubits, len(gates), len(pairs), two_qubit_depth(pairs), *angle_counts(gates))

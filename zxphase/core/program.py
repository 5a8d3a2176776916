"""The gate list: what readers produce, passes rewrite, checks compare and writers print."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from zxphase.core.angles import Angle, is_t_like

GATES = frozenset({"h", "rx", "ry", "rz", "u3", "cx", "cz"})
"""Every unitary is lowered to these, up to global phase: X is `rx(1)`, T is `rz(1/4)`, SWAP is three `cx`."""


class Register(NamedTuple):
    name: str
    size: int


class Condition(NamedTuple):
    """Holds when a classical register, or its one `bit`, equals `value`."""

    register: str
    value: int
    bit: int | None = None


class Op(NamedTuple):
    """One of `GATES`, a `measure`, `reset` or `barrier`, or an opaque gate under its own name."""

    name: str
    qubits: tuple[int, ...]
    angles: tuple[Angle, ...] = ()
    destination: tuple[str, int] | None = None  # a measurement's register and bit
    condition: Condition | None = None
    opaque: bool = False

    @property
    def is_gate(self) -> bool:
        """Whether this is a known unitary that always acts. Anything else is a fence, kept as it is."""
        return self.name in GATES and self.condition is None and not self.opaque

    @property
    def needs_edge(self) -> bool:
        return len(self.qubits) == 2 and self.name != "barrier"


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


@dataclass(frozen=True)
class Counts:
    """The size of a circuit after decomposition: a SWAP is 3 two-qubit gates, a Toffoli 6."""

    qubits: int
    gates: int
    two_qubit: int
    two_qubit_depth: int
    t_count: int

    def __getitem__(self, name: str) -> int:
        """Read a count by its key in the JSON report."""
        return int(vars(self)[name])


def relabelled(ops: Iterable[Op], wire_of: Sequence[int] | Mapping[int, int]) -> list[Op]:
    """The same operations with qubit `q` on wire `wire_of[q]`."""
    return [Op(op.name, tuple([wire_of[qubit] for qubit in op.qubits]), *op[2:]) for op in ops]


def two_qubit_count(ops: Iterable[Op]) -> int:
    return sum(op.needs_edge for op in ops)


def two_qubit_depth(pairs: Iterable[tuple[int, ...]], qubits: int) -> int:
    level = [0] * qubits
    for first, second in pairs:
        level[first] = level[second] = max(level[first], level[second]) + 1
    return max(level, default=0)


def count(program: Program) -> Counts:
    gates = [op for op in program.ops if op.opaque or op.name in GATES]
    pairs = [op.qubits for op in gates if len(op.qubits) == 2]
    t_count = sum(is_t_like(angle) for op in gates if not op.opaque for angle in op.angles)
    return Counts(program.qubits, len(gates), len(pairs), two_qubit_depth(pairs, program.qubits), t_count)

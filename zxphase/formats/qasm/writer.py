"""Writing OpenQASM that Qiskit's strict reader, PyZX and our own reader all take."""

import re
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction

from zxphase.core.angles import polynomial
from zxphase.core.boxes import without_boxes
from zxphase.core.delays import spell_delay
from zxphase.core.gates import STANDARD_GATES, rotation_names
from zxphase.core.input_limits import quote
from zxphase.core.native import NATIVE_GATES, is_native
from zxphase.core.program import Bit, Compound, Condition, Op, Program, Register, mapped
from zxphase.errors import CircuitError
from zxphase.formats.qasm.angles import format_angle, format_turns
from zxphase.formats.qasm.expressions import FUNCTIONS
from zxphase.formats.qasm.names import KEYWORDS_2, KEYWORDS_3, QELIB1_GATES
from zxphase.formats.qasm.notes import LAYOUTS, write_note, write_proof
from zxphase.formats.values import RADIAN, symbols_of
from zxphase.settings.options import basis_gates

_NAME_2 = re.compile(r"[a-z][A-Za-z0-9_]*")
_TAKEN = {
    2: KEYWORDS_2 | QELIB1_GATES | {"sx"},
    3: KEYWORDS_2 | KEYWORDS_3 | STANDARD_GATES.keys() | FUNCTIONS.keys(),
}


def to_qasm(program: Program, basis: str | None = None) -> str:
    """The program as OpenQASM 2, or as OpenQASM 3 if it holds something that only 3 can say.

    With a `basis` the operations are taken to be in it already, so `rz(pi/4)` is not shortened to `t`.
    """
    return "".join(line + "\n" for line in _Writer(without_boxes(program), basis).lines())


def format_condition(
    condition: Condition | Compound,
    sizes: Mapping[str, int],
    spell: Callable[[str], str],
    as_bit: bool = False,
) -> str:
    """The text of a condition. `sizes` and `spell` give each register's size and its name in the file."""
    if isinstance(condition, Condition):
        register, value, bit = condition
        if (bit is None or sizes[register] == 1) and not (as_bit and sizes[register] == 1):
            return f"{spell(register)}=={value}"
        return f"{'' if value else '!'}{spell(register)}[{bit or 0}]"
    operator, first = condition.operator, condition.parts[0]
    if operator == "!" and isinstance(first, Condition) and first.bit is None:
        return f"{spell(first.register)}!={first.value}"
    texts = [format_condition(part, sizes, spell, operator == "^") for part in condition.parts]
    if operator == "!":
        return f"!({texts[0]})"
    return f" {operator} ".join(f"({text})" if " " in text else text for text in texts)


def _definition(name: str) -> str:
    """Of a native gate. Neither version's standard library has them."""
    gate = NATIVE_GATES[name]
    symbols = {
        symbol: symbol
        for symbol in (("phi0", "phi1", "theta") if name == "ms" else ("theta", "phi"))[: gate.angles]
    }

    def call(op: Op) -> str:
        angles = f"({','.join(format_angle(angle, symbols) for angle in op.angles)})" if op.angles else ""
        return f"{op.name}{angles} {','.join('ab'[qubit] for qubit in op.qubits)}"

    head = Op(name, tuple(range(gate.qubits)), tuple(polynomial({((each, 1),): RADIAN}) for each in symbols))
    angles = (angle * (2 / RADIAN) if gate.in_turns else angle for angle in head.angles)
    return f"gate {call(head)} {{ {'; '.join(map(call, gate.define(*angles, *head.qubits)))}; }}"


def _is_legal(name: str, version: int) -> bool:
    well_formed = (
        _NAME_2.fullmatch(name) if version == 2 else name.isidentifier() and re.fullmatch(r"\w+", name)
    )
    return bool(well_formed) and name not in _TAKEN[version]


def _version(program: Program, symbols: tuple[str, ...], opaque: list[Op]) -> int:
    has_opaque = not all(map(spell_delay, opaque))
    timed = any(spell_delay(op) == op.name for op in opaque)
    sizes = dict(program.cregs)
    conditions = {op.condition for op in program.ops if op.condition}
    if (
        symbols
        or timed
        or program.assignments
        or any(isinstance(c, Compound) or (c.bit is not None and sizes[c.register] > 1) for c in conditions)
    ):
        if has_opaque:
            raise CircuitError(
                "no version of OpenQASM has opaque gates beside inputs, timed delays, assignments "
                "or such conditions"
            )
        return 3
    # Results are looked up by register name, so a name is worth a change of version.
    keeps_a_name = any(_is_legal(name, 3) and not _is_legal(name, 2) for name in sizes)
    return 3 if keeps_a_name and not has_opaque else 2


class _Writer:
    def __init__(self, program: Program, basis: str | None) -> None:
        self._program = program
        opaque = [op for op in program.ops if op.opaque]
        symbols = symbols_of(program.ops, program.symbols)
        self._version = _version(program, symbols, opaque)
        self._opaque = {op.name: op for op in opaque if self._version == 2}  # 3 has only its own `delay`
        for op in opaque:
            other = self._opaque.get(op.name, op)
            if (len(op.angles), len(op.qubits)) != (len(other.angles), len(other.qubits)):
                raise CircuitError(f"OpenQASM cannot declare opaque gate {quote(op.name)} in two shapes")
        self._creg_sizes = dict(program.cregs)
        self._rotations = rotation_names(basis)
        is_u = basis and basis != "u3" and basis_gates(basis) & {"u", "u3"} == {"u"}
        self._general = "u" if is_u and "u" not in self._opaque else "u3"
        self._heads: dict[object, str] = {}
        self._natives = sorted({op.name for op in program.ops if is_native(op)})

        qregs = program.qregs
        if sum(size for _, size in qregs) != program.qubits:
            qregs = (Register("q", program.qubits),)
        self._wanted = {*self._creg_sizes, *symbols, *self._opaque, *self._natives, *dict(qregs)}
        self._used: set[str] = set()
        self._real_names: dict[str, str] = {}
        self._cregs = {name: self._spell(name) for name in self._creg_sizes}
        self._symbols = {name: self._spell(name) for name in symbols}
        self._gates = {name: self._spell(name) for name in self._opaque}
        self._qregs = [Register(self._spell(name), size) for name, size in qregs]
        self._qubits = [f"{name}[{index}]" for name, size in self._qregs for index in range(size)]

    def _spell(self, name: str) -> str:
        """The name itself if it is legal and free; otherwise a stand-in, which a comment maps back."""
        spelling = name
        if name in self._used or name in self._natives or not _is_legal(name, self._version):
            spelling = re.sub(r"\W", "_", name, flags=re.ASCII).strip("_").lower()
            spelling = spelling if spelling[:1].isalpha() else "r" + spelling
            while spelling in self._wanted or not _is_legal(spelling, self._version):
                spelling += "_"
            self._wanted.add(spelling)
            if name not in self._used:
                self._real_names[spelling] = name
        self._used.add(name)
        return spelling

    def lines(self) -> Iterator[str]:
        body = mapped(self._statement, self._program.ops)
        old = self._version == 2
        yield "OPENQASM 2.0;" if old else "OPENQASM 3.0;"
        yield 'include "qelib1.inc";' if old else 'include "stdgates.inc";'
        for key in LAYOUTS:
            if (layout := getattr(self._program, key)) is not None:
                yield write_note(key, [int(qubit) for qubit in layout])
        if self._real_names:
            yield write_note("names", self._real_names)
        if self._program.scratch:
            yield write_note("scratch", sorted({name for name, _ in self._program.scratch}))
        if old and "sx" in self._heads.values():
            yield "gate sx a { rx(pi/2) a; }"  # the original qelib1.inc lacks it
        if self._general == "u":
            yield "gate u(theta,phi,lam) a { u3(theta,phi,lam) a; }"
        yield from map(_definition, self._natives)
        for name, op in self._opaque.items():
            angles = f"({','.join(f'p{k}' for k in range(len(op.angles)))})" if op.angles else ""
            yield f"opaque {self._gates[name]}{angles} {','.join(f'a{k}' for k in range(len(op.qubits)))};"
        for name in self._symbols.values():
            yield f"input float[64] {name};"
        for name, size in self._qregs:
            yield f"qreg {name}[{size}];" if old else f"qubit[{size}] {name};"
        for name, size in self._program.cregs:
            yield f"creg {self._cregs[name]}[{size}];" if old else f"bit[{size}] {self._cregs[name]};"
        yield from body
        for bit, terms in self._program.assignments:
            products = [" & ".join(map(self._bit, term)) or "1" for term in terms]
            yield f"{self._bit(bit)} = {' ^ '.join(f'({p})' if '&' in p else p for p in products) or 0};"
        yield from write_proof(self._program.proof)

    def _bit(self, bit: Bit) -> str:
        return f"{self._cregs[bit[0]]}[{bit[1]}]"

    def _statement(self, op: Op) -> str:
        qubits = ",".join([self._qubits[qubit] for qubit in op.qubits])
        if op.destination:
            bit = self._bit(op.destination)
            text = f"measure {qubits} -> {bit};" if self._version == 2 else f"{bit} = measure {qubits};"
        elif op.angles or op.opaque:
            key = (op.name, op.angles, op.opaque)
            text = f"{self._heads.get(key) or self._heads.setdefault(key, self._head(op))} {qubits};"
        else:
            text = f"{op.name} {qubits};"
        if op.condition:
            return f"if({format_condition(op.condition, self._creg_sizes, self._cregs.__getitem__)}) {text}"
        return text

    def _head(self, op: Op) -> str:
        """A gate's name with its angles."""
        if op.opaque and self._version == 3 and (delay := spell_delay(op)):
            return delay
        angle = None if op.opaque else op.angles[0]
        if isinstance(angle, Fraction) and (name := self._rotations.get((op.name, angle % 2))):
            return name
        if is_native(op) and NATIVE_GATES[op.name].in_turns:
            angles = ",".join(format_turns(each, self._symbols) for each in op.angles)
        else:
            angles = ",".join(format_angle(each, self._symbols, periodic=not op.opaque) for each in op.angles)
        return (self._gates[op.name] if op.opaque else self._general if op.name == "u3" else op.name) + (
            f"({angles})" if angles else ""
        )

"""The registers, inputs and constants that a file has declared, and the operands that refer to them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction

from zxphase.core.angles import Angle
from zxphase.core.input_limits import MAX_BITS, MAX_BLOCK_DEPTH, MAX_QUBITS, quote, require_at_most
from zxphase.core.program import Register
from zxphase.errors import CircuitError
from zxphase.formats.qasm.expressions import CONSTANTS, compile_list, evaluate
from zxphase.formats.qasm.names import KEYWORDS_2
from zxphase.formats.values import Value, as_fraction

NAME = r"[^\W\d]\w*+"
Operand = int | range  # one qubit or bit, or a whole register

_OPERAND = re.compile(rf"\s*+({NAME})\s*+(?:\[([^\[\]:]++)\]\s*+)?")
_PHYSICAL_QUBIT = re.compile(r"\s*+\$([0-9]++)\s*+")
_DIGITS = re.compile(r"\s*+-?[0-9]++\s*+")
_LONGEST_INTEGER = 4000  # digits; Python refuses to convert many more


def integer(digits: str) -> int:
    require_at_most(len(digits), _LONGEST_INTEGER, "digits in an integer")
    return int(digits)


def split_list(text: str) -> list[str]:
    """The entries of a comma-separated list, which may be empty or end in a comma."""
    parts = text.split(",", 2 * MAX_QUBITS)  # the rest of a longer list is refused as one entry
    return parts if parts[-1].strip() else parts[:-1]


def broadcast_width(operands: Sequence[Operand]) -> int:
    """How many times a gate on these operands applies."""
    sizes = {len(operand) for operand in operands if isinstance(operand, range)}
    if len(sizes) > 1:
        raise CircuitError(f"registers of different sizes in one statement: {min(sizes)} and {max(sizes)}")
    return sizes.pop() if sizes else 1


class Scope:
    """Declarations so far. `real_names` maps the names that our writer had to change back."""

    def __init__(self, real_names: dict[str, str]) -> None:
        self.qubits = 0
        self.qregs: list[Register] = []
        self.cregs: list[Register] = []
        self.symbols: list[str] = []
        self.angle_inputs: list[tuple[Value, int]] = []  # those declared as angles, with their bits
        self.values: dict[str, Value | int] = dict(CONSTANTS)
        self.real_names = real_names
        self.version = 0  # not stated
        self.depth = 0  # of blocks
        self.angles: dict[str, Angle] = {}  # by their text, while the names keep their values
        self.single_bits: set[str] = set()  # the classical registers of size 1
        self.measured: set[int] = set()
        self._boxed = False
        self._outside: list[tuple[dict[str, Value | int], dict[str, Angle], bool]] = []
        self._bits = 0
        self._taken: set[str] = set()
        self._quantum: dict[str, Operand] = {}
        self.classical_registers: dict[str, Register] = {}
        self._resolved: dict[str, Operand] = {}
        self.local_registers: list[Register] = []  # of every call of a subroutine so far

    def assume_version_3(self) -> None:
        """The header is optional, so what only OpenQASM 3 has stands in for it."""
        if not self.version:
            self.version, self.angles = 3, {}

    def block(self, names: Mapping[str, Value | int] | None = None, boxed: bool = False) -> "Scope":
        """For `with`: a block with names of its own, which hide those outside."""
        self.depth += 1
        require_at_most(self.depth, MAX_BLOCK_DEPTH, "nested blocks")
        self._outside.append((self.values, self.angles, self._boxed))
        if names:
            self.values, self.angles = {**self.values, **names}, {}
        self._boxed |= boxed
        return self

    def __enter__(self) -> None:
        """`block` has entered it."""

    def __exit__(self, *_error: object) -> None:
        self.depth -= 1
        self.values, self.angles, self._boxed = self._outside.pop()

    @contextmanager
    def subroutine(
        self, values: dict[str, Value | int], quantum: dict[str, Operand], classical: dict[str, Register]
    ) -> Iterator[None]:
        """A block that sees these names alone."""
        outer = self._quantum, self.classical_registers, self._resolved
        with self.block():
            self.values, self.angles = values, {}
            self._quantum, self.classical_registers, self._resolved = quantum, classical, {}
            yield
        self._quantum, self.classical_registers, self._resolved = outer

    def local_bits(self, size: int) -> Register:
        """A register under a name that no file can spell."""
        require_at_most(size, MAX_BITS, "classical bits")
        self.local_registers.append(Register(f"<local {len(self.local_registers)}>", size))
        return self.local_registers[-1]

    def spare(self) -> Sequence[int]:
        """The qubits that a gate may borrow: none that is measured, physical or outside a box."""
        if self._boxed or not self.qregs:
            return ()
        return (
            [q for q in range(self.qubits) if q not in self.measured] if self.measured else range(self.qubits)
        )

    def constant(self, text: str, integers: bool = False) -> Value:
        steps, count = compile_list(text, self.values, self.version, integers)
        if count != 1:
            raise CircuitError(f"expected one number, found {quote(text)}")
        if any(isinstance(s, int) or (isinstance(s, dict) and any(names for names, _ in s)) for s in steps):
            raise CircuitError(f"{quote(text)} is not a constant")
        return evaluate(steps)[0]

    def whole(self, text: str) -> int:
        if _DIGITS.fullmatch(text):
            return integer(text)
        number = as_fraction(self.constant(text, integers=True), "an integer")
        if number.denominator > 1:
            raise CircuitError(f"{quote(text)} is not an integer")
        return int(number)

    def exponent(self, text: str) -> Fraction:
        return as_fraction(self.constant(text), "an exponent")

    def declare_constant(self, name: str, value: Value) -> None:
        if not self.depth:
            self._claim(name)
        self.values, self.angles = {**self.values, name: value}, {}

    def _claim(self, name: str) -> str:
        real_name = self.real_names.get(name, name)
        if name in KEYWORDS_2:
            raise CircuitError(f"{quote(name)} is a keyword and cannot be declared")
        if name in self._taken or real_name in self._taken:
            raise CircuitError(f"{quote(name)} is already declared")
        self._taken |= {name, real_name}
        return real_name

    def declare_qubits(self, name: str, size: int | None) -> None:
        """Declare a register, or with no size the single qubit of OpenQASM 3."""
        if self.qubits and not self.qregs:
            raise CircuitError("physical qubits cannot be mixed with declared ones")
        start = self.qubits
        self.qubits += 1 if size is None else size
        require_at_most(self.qubits, MAX_QUBITS, "qubits")
        self.qregs.append(Register(self._claim(name), self.qubits - start))
        self._quantum[name] = start if size is None else range(start, self.qubits)

    def declare_bits(self, name: str, size: int) -> None:
        self._bits += size
        require_at_most(self._bits, MAX_BITS, "classical bits")
        self.classical_registers[name] = Register(self._claim(name), size)
        self.cregs.append(self.classical_registers[name])
        if size == 1:
            self.single_bits.add(self.cregs[-1].name)

    def declare_input(self, name: str) -> Value:
        self.symbols.append(self._claim(name))
        value: Value = {(((self.symbols[-1], 1),), 0): Fraction(1)}
        self.values[name] = value
        return value

    def quantum(self, text: str) -> list[Operand]:
        """The qubits and registers in a comma-separated list."""
        known = self._resolved
        try:
            return list(map(known.__getitem__, text.split(",", 2 * MAX_QUBITS)))
        except KeyError:
            return [known[part] if part in known else self._resolve(part) for part in split_list(text)]

    def _resolve(self, text: str) -> Operand:
        if physical := _PHYSICAL_QUBIT.fullmatch(text):
            if self.qregs:
                raise CircuitError("physical qubits cannot be mixed with declared ones")
            operand: Operand = integer(physical[1])
            self.qubits = max(self.qubits, integer(physical[1]) + 1)
            require_at_most(self.qubits, MAX_QUBITS, "qubits")
        else:
            name, index = _name_and_index(text, "a qubit")
            if name not in self._quantum:
                raise CircuitError(f"{quote(name)} is not a declared quantum register")
            operand = self._quantum[name]
            if index is not None:
                register = operand if isinstance(operand, range) else range(operand, operand + 1)
                operand = register[self._index(index, name, len(register))]
                if not index.isdigit():  # it may depend on a loop
                    return operand
        self._resolved[text] = operand
        return operand

    def qubit_name(self, qubit: int) -> str:
        for name, operand in self._quantum.items():
            if operand == qubit:
                return name
            if isinstance(operand, range) and qubit in operand:
                return f"{name}[{qubit - operand.start}]"
        return f"${qubit}"

    def classical(self, text: str) -> tuple[Register, int | None]:
        """A classical register, with an index if the text names one bit."""
        name, index = _name_and_index(text, "a classical bit")
        if name not in self.classical_registers:
            raise CircuitError(f"{quote(name)} is not a declared classical register")
        register = self.classical_registers[name]
        return register, None if index is None else self._index(index, name, register.size)

    def _index(self, text: str, name: str, size: int) -> int:
        index = int(text) if len(text) < 10 and text.isascii() and text.isdigit() else self.whole(text)
        if not (-size if self.version == 3 else 0) <= index < size:
            raise CircuitError(
                f"index {index!s:.20} is out of range for register {quote(name)} of size {size}"
            )
        return index % size


def _name_and_index(text: str, wanted: str) -> tuple[str, str | None]:
    if match := _OPERAND.fullmatch(text):
        return match[1], match[2]
    if ":" in text:
        raise CircuitError(f"register slices are not supported: {quote(text)}")
    hint = " (is a ';' or ',' missing?)" if len(text.split(None, 1)) > 1 else ""
    raise CircuitError(f"expected {wanted} or a register, found {quote(text)}{hint}")

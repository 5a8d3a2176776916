"""The registers and inputs that an OpenQASM file has declared, and the operands that refer to them."""

import re
from collections.abc import Sequence
from fractions import Fraction

from zxphase.core.program import Condition, Register
from zxphase.errors import CircuitError
from zxphase.formats.limits import MAX_BITS, MAX_QUBITS, quote, require_at_most
from zxphase.formats.qasm.expressions import CONSTANTS
from zxphase.formats.qasm.names import KEYWORDS_2
from zxphase.formats.values import Value

NAME = r"[^\W\d]\w*+"
Operand = int | range  # one qubit or bit, or a whole register

_OPERAND = re.compile(rf"\s*+({NAME})\s*+(?:\[\s*+([0-9]++)\s*+\]\s*+)?")
_PHYSICAL_QUBIT = re.compile(r"\s*+\$([0-9]++)\s*+")
_CONDITION = re.compile(r"\s*+(!?)([^=!]++)(?:(==|!=)\s*+([0-9]++|true|false)\s*+)?")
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
        self.values: dict[str, Value | int] = dict(CONSTANTS)
        self.real_names = real_names
        self._bits = 0
        self._taken: set[str] = set()
        self._quantum: dict[str, Operand] = {}
        self._classical: dict[str, Register] = {}
        self._resolved: dict[str, Operand] = {}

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
        self._classical[name] = Register(self._claim(name), size)
        self.cregs.append(self._classical[name])

    def declare_input(self, name: str) -> None:
        self.symbols.append(self._claim(name))
        self.values[name] = {(((self.symbols[-1], 1),), 0): Fraction(1)}

    def quantum(self, text: str) -> list[Operand]:
        """The qubits and registers in a comma-separated list."""
        known = self._resolved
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
                operand = register[_checked_index(index, name, len(register))]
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
        if name not in self._classical:
            raise CircuitError(f"{quote(name)} is not a declared classical register")
        register = self._classical[name]
        return register, None if index is None else _checked_index(index, name, register.size)

    def condition(self, text: str) -> tuple[Condition, int]:
        """The condition of an `if`, and how many bits it reads."""
        if match := _CONDITION.fullmatch(text):
            negated, operand, comparison, literal = match.groups()
            if _OPERAND.fullmatch(operand):
                register, bit = self.classical(operand)
                width = register.size if bit is None else 1
                value = integer({None: "1", "true": "1", "false": "0"}.get(literal, literal))
                condition = Condition(register.name, value, bit if register.size > 1 else None)
                if comparison == "==" and not negated:
                    return condition, width
                if width == 1 and value <= 1:
                    return condition._replace(value=value ^ bool(negated) ^ (comparison == "!=")), width
        raise CircuitError(f"the condition {quote(text)} is not supported: use 'c == 3', 'c[0]' or '!c[0]'")


def _name_and_index(text: str, wanted: str) -> tuple[str, str | None]:
    if match := _OPERAND.fullmatch(text):
        return match[1], match[2]
    if ":" in text:
        raise CircuitError(f"register slices are not supported: {quote(text)}")
    hint = " (is a ';' or ',' missing?)" if len(text.split(None, 1)) > 1 else ""
    raise CircuitError(f"expected {wanted} or a register, found {quote(text)}{hint}")


def _checked_index(digits: str, name: str, size: int) -> int:
    if (index := integer(digits)) >= size:
        raise CircuitError(f"index {digits[:20]} is out of range for register {quote(name)} of size {size}")
    return index

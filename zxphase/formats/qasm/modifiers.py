"""`ctrl @`, `negctrl @`, `inv @` and `pow @`."""

import math
import re
from fractions import Fraction
from typing import NamedTuple

from zxphase.core.input_limits import MAX_BLOCK_DEPTH, MAX_GATES, MAX_QUBITS, quote, require_at_most
from zxphase.errors import CircuitError
from zxphase.formats.qasm.definitions import Fence, Gate, Modified
from zxphase.formats.qasm.scope import Scope

_MODIFIER = re.compile(r"\s*+(?:inv|(?P<word>ctrl|negctrl|pow)\s*+(?:\((?P<argument>.*)\))?)\s*+", re.DOTALL)
_GATES_PER_CONTROL = 10  # about what a control adds to each gate; the true number is checked on expansion


class Modifiers(NamedTuple):
    controls: tuple[bool, ...]
    powers: tuple[Fraction, ...]  # innermost first; they commute with the controls

    def apply(self, name: str, gate: Gate) -> Modified:
        if isinstance(gate, Fence):
            raise CircuitError(f"{quote(name)} is no known unitary, so it cannot take a modifier")
        repeats = math.prod(max(math.ceil(abs(power)), 1) for power in self.powers)
        size = max(gate.size, 1) * repeats * (1 + _GATES_PER_CONTROL * len(self.controls))
        return Modified(gate.angles, gate.qubits + len(self.controls), min(size, MAX_GATES + 1), gate, *self)


def split_modifiers(text: str, scope: Scope) -> tuple[Modifiers, str]:
    """The modifiers of a call, and the rest of it."""
    *heads, call = text.split("@")
    controls: list[bool] = []
    powers = []
    for head in heads:
        match = _MODIFIER.fullmatch(head)
        if not match or (match["word"] == "pow" and match["argument"] is None):
            kind = f"the modifier {quote(head)}" if head else f"the annotation {quote(text)}"
            raise CircuitError(f"{kind} is not supported")
        if match["word"] in ("ctrl", "negctrl"):
            count = 1 if match["argument"] is None else scope.whole(match["argument"])
            if count < 1:
                raise CircuitError(f"{quote(head)} needs at least one control")
            require_at_most(len(controls) + count, MAX_QUBITS, "qubits")
            controls += [match["word"] == "ctrl"] * count
        else:
            powers.append(scope.exponent(match["argument"]) if match["word"] else Fraction(-1))
            require_at_most(len(powers), MAX_BLOCK_DEPTH, "powers of one gate")
    return Modifiers(tuple(controls), tuple(reversed(powers))), call.lstrip()

"""What PyZX lacks for holding a whole OpenQASM file: registers, barriers, opaque gates, bit conditions."""

import copy
from functools import reduce
from typing import Any

import pyzx
from pyzx.circuit.gates import ConditionalGate, Gate

from zxphase.core.input_limits import quote
from zxphase.core.program import Assignment, Bit, Compound, Condition, Register, WholeGate
from zxphase.errors import CircuitError
from zxphase.formats.qasm.writer import format_condition

_JOINS = {"&&": lambda a, b: a * b, "||": lambda a, b: a + b - a * b, "^": lambda a, b: a + b - 2 * a * b}


class Circuit(pyzx.Circuit):
    """A PyZX circuit that remembers its file's registers, inputs, layouts and multi-controlled gates."""

    qregs: tuple[Register, ...] = ()
    cregs: tuple[Register, ...] = ()
    symbols: tuple[str, ...] = ()
    initial_layout: tuple[int, ...] | None = None
    final_layout: tuple[int, ...] | None = None
    physical: bool = False
    whole_gates: tuple[WholeGate, ...] = ()
    assignments: tuple[Assignment, ...] = ()  # to classical bits, after the last gate
    scratch: frozenset[Bit] = frozenset()
    proof: str = ""  # for `verify`, if this is a result

    def copy(self) -> "Circuit":
        duplicate = copy.copy(self)
        duplicate.gates = [gate.copy() for gate in self.gates]
        return duplicate


class _Fence(Gate):
    """An operation on any number of qubits."""

    def __init__(self, *targets: int) -> None:
        self.targets = targets

    @property
    def target(self) -> int:
        return self.targets[-1]

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __str__(self) -> str:
        return f"{self.name}({','.join(map(str, self.targets))})"

    def _max_target(self) -> int:
        return max(self.targets)

    def reposition(self, mask: list[int], bit_mask: list[int] | None = None) -> Any:
        moved = self.copy()
        moved.targets = tuple(mask[qubit] for qubit in self.targets)
        return moved


class Barrier(_Fence):
    """Nothing is optimized across it. PyZX's own algorithms see no gate here."""

    name = "Barrier"

    def to_basic_gates(self) -> list[Gate]:
        return []

    def to_graph(self, g: Any, q_mapper: Any, c_mapper: Any) -> None:
        """The identity adds nothing to a diagram."""

    def to_qasm(self) -> str:
        return f"barrier {', '.join(f'q[{qubit}]' for qubit in self.targets)};"


class Opaque(_Fence):
    """A gate that its file declares without a definition. `parameters` are in units of pi."""

    name = "Opaque"

    def __init__(self, gate_name: str, parameters: tuple[Any, ...], *targets: int) -> None:
        super().__init__(*targets)
        self.gate_name = gate_name
        self.parameters = parameters

    def to_adjoint(self) -> Any:
        raise CircuitError(f"opaque gate {quote(self.gate_name)} has no known inverse")

    def to_graph(self, g: Any, q_mapper: Any, c_mapper: Any) -> None:
        raise CircuitError(f"opaque gate {quote(self.gate_name)} has no ZX diagram")


class BitConditionalGate(ConditionalGate):
    """A gate conditioned on one bit of a register. To PyZX that bit is a register of its own."""

    def __init__(self, register: str, bit: int, value: int, inner_gate: Gate) -> None:
        super().__init__(f"{register}[{bit}]", value, inner_gate, 1)
        self.register = register
        self.bit = bit

    def copy(self) -> "BitConditionalGate":
        return BitConditionalGate(self.register, self.bit, self.condition_value, self.inner_gate.copy())

    def reposition(self, mask: list[int], bit_mask: list[int] | None = None) -> "BitConditionalGate":
        inner_gate = self.inner_gate.reposition(mask, bit_mask)
        return BitConditionalGate(self.register, self.bit, self.condition_value, inner_gate)

    def _build_condition_poly(self, g: Any) -> Any:
        measured = pyzx.symbolic.new_var(self.condition_register, is_bool=True, registry=g.var_registry)
        return measured if self.condition_value else 1 - measured


class CompoundConditionalGate(ConditionalGate):
    """A gate under a condition such as `a == 1 && b != 2`. `sizes` are those of the registers in it."""

    def __init__(self, condition: Compound, sizes: dict[str, int], inner_gate: Gate) -> None:
        super().__init__(f"({format_condition(condition, sizes, str)})", 1, inner_gate, 1)
        self.condition = condition
        self.sizes = sizes

    def copy(self) -> "CompoundConditionalGate":
        return CompoundConditionalGate(self.condition, self.sizes, self.inner_gate.copy())

    def reposition(self, mask: list[int], bit_mask: list[int] | None = None) -> "CompoundConditionalGate":
        return CompoundConditionalGate(self.condition, self.sizes, self.inner_gate.reposition(mask, bit_mask))

    def _build_condition_poly(self, g: Any) -> Any:
        return self._polynomial(self.condition, g)

    def _polynomial(self, condition: Condition | Compound, graph: Any) -> Any:
        if isinstance(condition, Condition):
            register, value, bit = condition
            simple = (
                ConditionalGate(register, value, self.inner_gate, self.sizes[register])
                if bit is None
                else BitConditionalGate(register, bit, value, self.inner_gate)
            )
            return simple._build_condition_poly(graph)
        parts = [self._polynomial(part, graph) for part in condition.parts]
        return 1 - parts[0] if condition.operator == "!" else reduce(_JOINS[condition.operator], parts)

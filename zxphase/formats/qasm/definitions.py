"""Gates that a file defines or modifies, and the expansion of calls into operations."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from zxphase.core.controlled import checked_size
from zxphase.core.input_limits import quote
from zxphase.core.program import Op
from zxphase.errors import CircuitError
from zxphase.formats.controls.builtins import GLOBAL_PHASE, Builtin, under_controls
from zxphase.formats.controls.factors import controlled, lowered, negated
from zxphase.formats.controls.powers import power, repeated
from zxphase.formats.qasm.expressions import Step, evaluate
from zxphase.formats.values import Value, as_angle


class Fence(NamedTuple):
    """A reset, a barrier or an opaque gate."""

    name: str
    angles: int
    qubits: int
    opaque: bool = False
    size: int = 1


class BodyCall(NamedTuple):
    gate: "Gate"
    arguments: list[Step]
    qubits: tuple[int, ...]  # positions among the defined gate's qubits
    stand_in: "Gate | None"  # what does for `gate` up to global phase


class DefinedGate(NamedTuple):
    angles: int
    qubits: int
    body: list[BodyCall]
    size: int  # the work of expanding it once, in gates; known without expanding it
    standard: Builtin | None = None  # equal to it up to global phase, so a stand-in where nothing controls it
    depth: int = 0  # of modifiers within modifiers


class Modified(NamedTuple):
    angles: int
    qubits: int
    size: int
    gate: "Builtin | DefinedGate | Modified"
    controls: tuple[bool, ...]  # the value that each must have
    powers: tuple[Fraction, ...]

    @property
    def depth(self) -> int:
        return 1 + getattr(self.gate, "depth", 0)


Gate = Builtin | DefinedGate | Modified | Fence


def body_call(gate: Gate, arguments: list[Step], qubits: tuple[int, ...]) -> BodyCall:
    standard = gate.standard if isinstance(gate, DefinedGate) else None
    return BodyCall(gate, arguments, qubits, None if gate is GLOBAL_PHASE else standard or gate)


def bind(gate: Gate, arguments: list[Value]) -> Sequence[Any]:
    """Arguments as `expand` takes them: values for a defined gate's expressions, and otherwise angles."""
    if isinstance(gate, Modified):
        return bind(gate.gate, arguments)
    if isinstance(gate, DefinedGate):
        return arguments
    return [as_angle(value, periodic=isinstance(gate, Builtin)) for value in arguments]


def expand(
    gate: Gate, arguments: Sequence[Any], qubits: Sequence[int], spare: Sequence[int] = ()
) -> list[Op]:
    """The operations of a call. One with many controls may borrow from `spare`."""
    if isinstance(gate, Builtin):
        return keeping_edge(gate.lower(*arguments, *qubits), qubits)
    if isinstance(gate, Fence):
        return [Op(gate.name, tuple(qubits), tuple(arguments), opaque=gate.opaque)]
    if isinstance(gate, Modified):
        return _expand_modified(gate, arguments, qubits, spare)
    ops, size = list[Op](), 0
    for leaf, bound, wires in _leaves(gate, arguments, qubits, with_phase=False):
        if isinstance(leaf, Builtin):
            ops += keeping_edge(leaf.lower(*bound, *wires), wires)
        else:
            ops += (gates := expand(leaf, bound, wires, spare or qubits))
            size = checked_size(gates, size)
    return ops


def keeping_edge(ops: list[Op], qubits: Sequence[int]) -> list[Op]:
    """A device cannot run `rzz(pi)` off its edges, though it entangles nothing. Two CNOTs record that."""
    if len(qubits) == 2 and not any(op.needs_edge for op in ops):
        return [Op("cx", tuple(qubits))] * 2 + ops
    return ops


def _leaves(
    gate: DefinedGate, arguments: Sequence[Value], qubits: Sequence[int], with_phase: bool
) -> Iterator[tuple[Gate, Sequence[Any], list[int]]]:
    """The calls that a definition comes down to. The stack lets them nest deeper than Python recurses."""
    stack = [(iter(gate.body), arguments, qubits)]
    while stack:
        body, arguments, qubits = stack[-1]
        for call in body:
            inner = call.gate if with_phase else call.stand_in
            if inner is None:
                continue
            bound = bind(inner, evaluate(call.arguments, arguments)) if call.arguments else ()
            wires = [qubits[position] for position in call.qubits]
            if isinstance(inner, DefinedGate):
                stack.append((iter(inner.body), bound, wires))
                break
            yield inner, bound, wires
        else:
            stack.pop()


def _expand_modified(
    gate: Modified, arguments: Sequence[Any], qubits: Sequence[int], spare: Sequence[int]
) -> list[Op]:
    if isinstance(gate.gate, Builtin) and not gate.powers:
        return under_controls(gate.gate, arguments, gate.controls, qubits, spare)
    if gate.controls or any(each.denominator > 1 for each in gate.powers):
        return lowered(_factors(gate, arguments, qubits), spare or qubits)
    ops = _without_opaque(expand(gate.gate, arguments, qubits, spare))
    for times in gate.powers:
        ops = repeated(ops, int(times))
    return ops


def _factors(gate: Gate, arguments: Sequence[Any], qubits: Sequence[int]) -> list[Op]:
    """The call with its global phase, as `controls.factors` describes."""
    if isinstance(gate, Builtin):
        return gate.factors(*arguments, *qubits)
    if isinstance(gate, Fence):
        return _without_opaque(expand(gate, arguments, qubits))
    if isinstance(gate, DefinedGate):
        return [
            factor for leaf in _leaves(gate, arguments, qubits, with_phase=True) for factor in _factors(*leaf)
        ]
    controls, targets = qubits[: len(gate.controls)], qubits[len(gate.controls) :]
    factors = _factors(gate.gate, arguments, targets)
    for exponent in gate.powers:
        factors = power(factors, exponent)
    return negated(controlled(factors, *controls), controls, gate.controls)


def _without_opaque(ops: list[Op]) -> list[Op]:
    for op in ops:
        if op.opaque:
            raise CircuitError(f"{quote(op.name)} is no known unitary, so it cannot be under a modifier")
    return ops

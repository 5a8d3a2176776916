"""Gates that a file defines, and the expansion of calls into operations."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from zxphase.core.program import Op
from zxphase.formats.gates import StandardGate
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


class DefinedGate(NamedTuple):
    angles: int
    qubits: int
    body: list[BodyCall]
    size: int  # the work of expanding it once, in gates; known without expanding it


Gate = StandardGate | DefinedGate | Fence


def bind(gate: Gate, arguments: list[Value]) -> Sequence[Any]:
    """Arguments as `expand` takes them: values for a defined gate's expressions, and otherwise angles."""
    if isinstance(gate, DefinedGate):
        return arguments
    return [as_angle(value, periodic=isinstance(gate, StandardGate)) for value in arguments]


def expand(gate: Gate, arguments: Sequence[Any], qubits: Sequence[int]) -> list[Op]:
    if isinstance(gate, StandardGate):
        return gate.lower(*arguments, *qubits)
    if isinstance(gate, Fence):
        return [Op(gate.name, tuple(qubits), tuple(arguments), opaque=gate.opaque)]
    ops: list[Op] = []
    # An explicit stack, so that definitions may nest deeper than Python recurses.
    stack: list[tuple[Iterator[BodyCall], Sequence[Value], Sequence[int]]]
    stack = [(iter(gate.body), arguments, qubits)]
    while stack:
        body, arguments, qubits = stack[-1]
        for call in body:
            bound = bind(call.gate, evaluate(call.arguments, arguments)) if call.arguments else ()
            wires = [qubits[position] for position in call.qubits]
            if isinstance(call.gate, DefinedGate):
                stack.append((iter(call.gate.body), bound, wires))
                break
            ops += expand(call.gate, bound, wires)
        else:
            stack.pop()
    return ops

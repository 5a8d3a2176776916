"""The gates that an OpenQASM file can call: the standard ones, and its own definitions."""

from collections import ChainMap
from dataclasses import dataclass, field

from zxphase.errors import CircuitError
from zxphase.formats.gates import STANDARD_GATES
from zxphase.formats.limits import MAX_GATES, quote
from zxphase.formats.qasm.definitions import BodyCall, DefinedGate, Fence, Gate
from zxphase.formats.qasm.expressions import compile_list
from zxphase.formats.qasm.names import KEYWORDS_2, KEYWORDS_3, LEGACY_GATES
from zxphase.formats.qasm.scope import split_list
from zxphase.formats.qasm.statements import distinct_names, split_call
from zxphase.formats.values import Value

_STEPS_PER_GATE = 8


@dataclass
class Draft:
    """A definition whose body is being read."""

    name: str
    angles: dict[str, Value | int]  # the position of each parameter
    qubits: dict[str, int]
    body: list[BodyCall] = field(default_factory=list)


def start_definition(header: str) -> Draft:
    name, parameters, operands = split_call(header.lstrip())
    angles, qubits = distinct_names(parameters), distinct_names(operands)
    if name in KEYWORDS_2 or "pi" in angles:
        raise CircuitError(f"a keyword is used as a name in {quote(header)}")
    if not qubits:
        raise CircuitError(f"gate {quote(name)} must act on at least one qubit")
    return Draft(name, {a: k for k, a in enumerate(angles)}, {q: k for k, q in enumerate(qubits)})


def check_shape(name: str, gate: Gate, angles: int, qubits: int) -> None:
    if angles != gate.angles:
        raise CircuitError(f"gate {quote(name)} takes {gate.angles} parameter(s), not {angles}")
    if qubits != gate.qubits:
        raise CircuitError(f"gate {quote(name)} acts on {gate.qubits} qubit(s), not {qubits}")


def _work(call: BodyCall) -> int:
    """The cost of expanding a call, in gates. Long expressions and lists of qubits count too."""
    return max(call.gate.size, 1) + (len(call.arguments) + len(call.qubits)) // _STEPS_PER_GATE


class Library:
    def __init__(self, real_names: dict[str, str]) -> None:
        self._real_names = real_names
        self.gates: dict[str, Gate] = dict(STANDARD_GATES)
        self._defined: set[str] = set()

    def find(self, name: str) -> Gate:
        if name not in self.gates:
            self.refuse_keyword(name)
            raise CircuitError(f"unknown gate {quote(name)}")
        return self.gates[name]

    @staticmethod
    def refuse_keyword(name: str) -> None:
        if name in KEYWORDS_3:
            raise CircuitError(f"{quote(name)} is not supported here: only flat OpenQASM 3 can be read")
        if name in KEYWORDS_2:
            raise CircuitError(f"{quote(name)} is not allowed here")

    def extend_body(self, draft: Draft, text: str, values: dict[str, Value | int]) -> None:
        name, arguments, operands = split_call(text)
        if name == "gphase" and name not in self.gates:
            return
        if name == draft.name and name not in self.gates:
            raise CircuitError(f"gate {quote(name)} is recursive: it is used in its own definition")
        gate = None if name == "barrier" and not arguments else self.find(name)
        wires = [part.strip() for part in split_list(operands)]
        for wire in wires:
            if wire not in draft.qubits:
                raise CircuitError(f"{quote(wire)} is not a qubit of gate {quote(draft.name)}")
        qubits = tuple(dict.fromkeys(draft.qubits[wire] for wire in wires or draft.qubits))
        if gate is None:
            draft.body.append(BodyCall(Fence("barrier", 0, len(qubits), size=len(qubits)), [], qubits))
            return
        steps, angles = compile_list(arguments, ChainMap(draft.angles, values))
        check_shape(name, gate, angles, len(wires))
        if len(qubits) < len(wires):
            raise CircuitError(f"a qubit is repeated in {quote(text)}")
        draft.body.append(BodyCall(gate, steps, qubits))

    def define(self, draft: Draft, version: int, opaque: bool = False) -> None:
        name, shape = draft.name, (len(draft.angles), len(draft.qubits))
        if name in self._defined:
            raise CircuitError(f"gate {quote(name)} is already defined")
        self._defined.add(name)
        if name in LEGACY_GATES and (version != 3 or opaque):
            if STANDARD_GATES[name][:2] == shape:
                return
            if opaque:
                check_shape(name, STANDARD_GATES[name], *shape)
        if opaque:
            if self._real_names.get(name) in KEYWORDS_2 | LEGACY_GATES:
                raise CircuitError(f"a comment gives opaque gate {quote(name)} the name of a known operation")
            self.gates[name] = Fence(self._real_names.get(name, name), *shape, opaque=True)
        else:
            size = 1 + sum(map(_work, draft.body))
            self.gates[name] = DefinedGate(*shape, draft.body, min(size, MAX_GATES + 1))

"""The gates that an OpenQASM file can call: the standard ones, those of a vendor, and its own definitions."""

from dataclasses import dataclass, field

from zxphase.core.input_limits import MAX_BLOCK_DEPTH, MAX_GATES, quote, require_at_most
from zxphase.errors import CircuitError
from zxphase.formats.controls.builtins import BUILTINS, GLOBAL_PHASE
from zxphase.formats.qasm.definitions import BodyCall, DefinedGate, Fence, Gate, Modified, body_call
from zxphase.formats.qasm.expressions import compile_list
from zxphase.formats.qasm.modifiers import split_modifiers
from zxphase.formats.qasm.names import KEYWORDS_2, KEYWORDS_3, LEGACY_GATES
from zxphase.formats.qasm.recognition import is_standard
from zxphase.formats.qasm.scope import Scope, split_list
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
    return (
        max(call.gate.size, (call.stand_in or call.gate).size, 1)
        + (len(call.arguments) + len(call.qubits)) // _STEPS_PER_GATE
    )


def is_global_phase(gate: Gate) -> bool:
    """`gphase` may list qubits after its controls, which changes nothing."""
    return (gate.gate if isinstance(gate, Modified) else gate) is GLOBAL_PHASE


class Library:
    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self.gates: dict[str, Gate] = {**BUILTINS, "gphase": GLOBAL_PHASE}
        self._defined: set[str] = set()

    def include(self, name: str) -> bool:
        """Take in a library, if it is one that is built in."""
        if name in ("hqslib1.inc", "hqslib1_dev.inc"):
            from zxphase.formats.controls.vendors import QUANTINUUM

            self.gates |= {name: gate for name, gate in QUANTINUUM.items() if name not in self._defined}
            return True
        if name == "stdgates.inc":
            self._scope.assume_version_3()
        return name in ("qelib1.inc", "stdgates.inc")

    def find(self, name: str) -> Gate:
        if name in self.gates:
            return self.gates[name]
        self.refuse_keyword(name)
        from zxphase.formats.controls.vendors import BRAKET, PYZX  # their files do not define these

        if gate := PYZX.get(name) or (self._scope.version == 3 and BRAKET.get(name)):
            return gate
        raise CircuitError(f"unknown gate {quote(name)}")

    def find_modified(self, text: str) -> tuple[str, Gate, str, str]:
        """The name, the gate, the arguments and the operands of a call with modifiers."""
        self._scope.assume_version_3()
        modifiers, call = split_modifiers(text, self._scope)
        name, arguments, operands = split_call(call)
        return name, modifiers.apply(name, self.find(name)), arguments, operands

    @staticmethod
    def refuse_keyword(name: str) -> None:
        if name in KEYWORDS_3:
            raise CircuitError(f"{quote(name)} is not supported here")
        if name in KEYWORDS_2:
            raise CircuitError(f"{quote(name)} is not allowed here")

    def extend_body(self, draft: Draft, text: str) -> None:
        gate: Gate | None
        if "@" in text:
            name, gate, arguments, operands = self.find_modified(text)
        else:
            name, arguments, operands = split_call(text)
            if name == draft.name and name not in self.gates:
                raise CircuitError(f"gate {quote(name)} is recursive: it is used in its own definition")
            gate = None if name == "barrier" and not arguments else self.find(name)
        wires = [part.strip() for part in split_list(operands)]
        for wire in wires:
            if wire not in draft.qubits:
                raise CircuitError(f"{quote(wire)} is not a qubit of gate {quote(draft.name)}")
        if gate is None:
            qubits = tuple(dict.fromkeys(draft.qubits[wire] for wire in wires or draft.qubits))
            draft.body.append(body_call(Fence("barrier", 0, len(qubits), size=len(qubits)), [], qubits))
            return
        if len(set(wires)) < len(wires):
            raise CircuitError(f"a qubit is repeated in {quote(text)}")
        wires = wires[: gate.qubits] if is_global_phase(gate) else wires
        steps, angles = compile_list(arguments, self._scope.values, self._scope.version)
        check_shape(name, gate, angles, len(wires))
        draft.body.append(body_call(gate, steps, tuple(draft.qubits[wire] for wire in wires)))

    def define(self, draft: Draft, opaque: bool = False) -> None:
        name, shape = draft.name, (len(draft.angles), len(draft.qubits))
        if name in self._defined:
            raise CircuitError(f"gate {quote(name)} is already defined")
        self._defined.add(name)
        real_name = self._scope.real_names.get(name, name)
        if not opaque:
            self.gates[name] = _defined_gate(draft)
        elif name in LEGACY_GATES:
            check_shape(name, BUILTINS[name], *shape)
        elif real_name in KEYWORDS_2 | LEGACY_GATES:
            raise CircuitError(f"a comment gives opaque gate {quote(name)} the name of a known operation")
        else:
            self.gates[name] = Fence(real_name, *shape, opaque=True)


def _defined_gate(draft: Draft) -> DefinedGate:
    size = min(1 + sum(map(_work, draft.body)), MAX_GATES + 1)
    depth = max((getattr(call.gate, "depth", 0) for call in draft.body), default=0)
    require_at_most(depth, MAX_BLOCK_DEPTH, "modified gates within one another")
    gate = DefinedGate(len(draft.angles), len(draft.qubits), draft.body, size, depth=depth)
    standard = BUILTINS.get(draft.name)
    return gate._replace(standard=standard) if standard and is_standard(gate, standard) else gate

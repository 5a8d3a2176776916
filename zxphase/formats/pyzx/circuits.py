"""Between our gate list and PyZX circuits."""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from numbers import Integral
from typing import Any

import pyzx
from pyzx.circuit import gates as zx

from zxphase.core.boxes import without_boxes
from zxphase.core.input_limits import MAX_BITS, MAX_GATES, MAX_QUBITS, quote, require_at_most
from zxphase.core.native import defined
from zxphase.core.program import Compound, Condition, Op, Program, Register
from zxphase.errors import CircuitError
from zxphase.formats.collector import collector_paused
from zxphase.formats.pyzx.gates import LOWERINGS, angle_from_phase, phase_from_angle
from zxphase.formats.pyzx_types import Barrier, BitConditionalGate, Circuit, CompoundConditionalGate, Opaque
from zxphase.formats.values import symbols_of

_BIT = re.compile(r"(.+)\[([0-9]{1,18})\]", re.DOTALL)
_GATES: dict[str, Callable[..., zx.Gate]] = {
    "h": zx.HAD,
    "cx": zx.CNOT,
    "cz": zx.CZ,
    "rx": zx.XPhase,
    "ry": zx.YPhase,
    "rz": zx.ZPhase,
    "u3": zx.U3,
    "reset": zx.Reset,
    "barrier": Barrier,
}
_NAMED_ROTATIONS: dict[tuple[str, int, int], Callable[[int], zx.Gate]] = {  # by the angle's ratio, modulo 2
    ("rx", 1, 1): zx.NOT,
    ("ry", 1, 1): zx.Y,
    ("rz", 1, 1): zx.Z,
    ("rz", 1, 2): zx.S,
    ("rz", 3, 2): partial(zx.S, adjoint=True),
    ("rz", 1, 4): zx.T,
    ("rz", 7, 4): partial(zx.T, adjoint=True),
}


@collector_paused()
def to_pyzx(program: Program) -> Circuit:
    """The program as a PyZX circuit, with exact or polynomial phases, that keeps registers and layouts."""
    program, sizes = without_boxes(program), dict(program.cregs)
    circuit = Circuit(program.qubits, program.name, sum(sizes.values()))
    circuit.gates = [
        _conditional(op, op.condition, sizes) if op.condition else _gate(op) for op in defined(program.ops)
    ]
    circuit.qregs, circuit.cregs, circuit.symbols = program.qregs, program.cregs, program.symbols
    circuit.initial_layout, circuit.final_layout = program.initial_layout, program.final_layout
    circuit.physical, circuit.whole_gates = program.physical, program.whole_gates
    circuit.assignments, circuit.scratch, circuit.proof = program.assignments, program.scratch, program.proof
    return circuit


def _gate(op: Op) -> zx.Gate:
    if op.opaque:
        return Opaque(op.name, tuple(map(phase_from_angle, op.angles)), *op.qubits)
    if op.destination:
        return zx.Measurement(op.qubits[0], result_symbol=f"{op.destination[0]}[{op.destination[1]}]")
    if not op.angles:
        return _GATES[op.name](*op.qubits)
    if isinstance(op.angles[0], Fraction):
        numerator, denominator = op.angles[0].as_integer_ratio()
        if named := _NAMED_ROTATIONS.get((op.name, numerator % (2 * denominator), denominator)):
            return named(op.qubits[0])
    return _GATES[op.name](op.qubits[0], *map(phase_from_angle, op.angles))


def _conditional(op: Op, condition: Condition | Compound, sizes: dict[str, int]) -> zx.Gate:
    if isinstance(condition, Compound):
        read = {test.register: sizes[test.register] for test in condition.tests}
        return CompoundConditionalGate(condition, read, _gate(op))
    if condition.bit is not None:
        return BitConditionalGate(condition.register, condition.bit, condition.value, _gate(op))
    return zx.ConditionalGate(condition.register, condition.value, _gate(op), sizes[condition.register])


@collector_paused()
def from_pyzx(circuit: pyzx.Circuit) -> Program:
    """The circuit as its gates are now, lowered. It is not changed, and nothing is shared with it."""
    if not isinstance(circuit.qubits, Integral) or circuit.qubits < 0:
        raise CircuitError(f"a circuit cannot have {quote(circuit.qubits)} qubits")
    qubits = int(circuit.qubits)
    require_at_most(qubits, MAX_QUBITS, "qubits")
    require_at_most(len(circuit.gates), MAX_GATES, "gates")
    if any(circuit._initialize_qubits or ()) or circuit._postselect_qubits:
        raise CircuitError("circuits with initialized or postselected qubits are not supported")
    known = circuit if isinstance(circuit, Circuit) else Circuit(qubits)
    lowerer = _Lowerer(qubits, known.cregs)
    ops: list[Op] = []
    for position, gate in enumerate(circuit.gates):
        try:
            ops += lowerer.checked(gate)
        except CircuitError as error:
            raise CircuitError(f"gate {position} ({type(gate).__name__}): {error}") from None
    sizes = lowerer.creg_sizes
    if not sizes and circuit.bits:
        sizes["c"] = circuit.bits
    require_at_most(sum(sizes.values()), MAX_BITS, "classical bits")
    cregs = tuple(Register(name, size) for name, size in sizes.items())
    program = Program(qubits, ops, (), cregs, symbols_of(ops, known.symbols), name=str(circuit.name))
    program.physical, program.whole_gates = known.physical, known.whole_gates
    program.assignments, program.scratch, program.proof = known.assignments, known.scratch, known.proof
    # Registers and layouts only hold while the circuit has the width that it was loaded with.
    if sum(size for _, size in known.qregs) == qubits:
        program.qregs = known.qregs
    if all(layout is None or len(layout) == qubits for layout in (known.initial_layout, known.final_layout)):
        program.initial_layout, program.final_layout = known.initial_layout, known.final_layout
    return program


class _Lowerer:
    """Lowers gates, and gathers the classical registers that they use."""

    def __init__(self, qubits: int, cregs: tuple[Register, ...]) -> None:
        self.creg_sizes = dict(cregs)
        self._qubits = qubits
        self._valid: dict[tuple[Any, ...], tuple[int, ...]] = {}

    def checked(self, gate: Any) -> list[Op]:
        ops = LOWERINGS.get(type(gate), self._other)(gate)
        for position, op in enumerate(ops):
            try:
                qubits = self._valid[op.qubits]
            except (KeyError, TypeError):
                qubits = self._validated(op.qubits)
            if type(op.qubits[0]) is not int or type(op.qubits[-1]) is not int:  # NumPy's integers
                ops[position] = op._replace(qubits=qubits)
        return ops

    def _validated(self, qubits: tuple[Any, ...]) -> tuple[int, ...]:
        for qubit in qubits:
            if not isinstance(qubit, Integral) or not 0 <= int(qubit) < self._qubits:
                raise CircuitError(f"qubit {quote(qubit)} is out of range for {self._qubits} qubits")
        if not qubits or len(set(qubits)) < len(qubits):
            raise CircuitError(f"its qubits must differ, but are {quote(qubits)}")
        self._valid[qubits] = tuple(map(int, qubits))
        return self._valid[qubits]

    def _other(self, gate: Any) -> list[Op]:
        if isinstance(gate, zx.ConditionalGate):
            return self._conditional(gate)
        if isinstance(gate, zx.Measurement):
            return [Op("measure", (gate.target,), destination=self._destination(gate))]
        if isinstance(gate, zx.Reset):
            return [Op("reset", (gate.target,))]
        if isinstance(gate, Barrier):
            return [Op("barrier", gate.targets)]
        if isinstance(gate, Opaque):
            return [
                Op(gate.gate_name, gate.targets, tuple(map(angle_from_phase, gate.parameters)), opaque=True)
            ]
        parts = gate.to_basic_gates() if isinstance(gate, zx.Gate) else [gate]  # a user's own kind of gate
        if any(type(part) is type(gate) for part in parts):
            raise CircuitError("only unitary gates, measurements, resets and conditions are supported")
        return [op for part in parts for op in self.checked(part)]

    def _use(self, register: str, size: int) -> None:
        self.creg_sizes[register] = max(size, self.creg_sizes.get(register, 0))

    def _destination(self, gate: zx.Measurement) -> tuple[str, int]:
        if gate.result_symbol is None and gate.result_bit is not None:
            register, bit = "c", gate.result_bit
            if not isinstance(bit, Integral) or bit < 0:
                raise CircuitError(f"there is no classical bit {quote(bit)}")
        else:
            symbol = str(gate.result_symbol or f"m{gate.target}")  # PyZX's name for an unnamed outcome
            register, bit = (match[1], int(match[2])) if (match := _BIT.fullmatch(symbol)) else (symbol, 0)
        self._use(register, int(bit) + 1)
        return register, int(bit)

    def _conditional(self, gate: zx.ConditionalGate) -> list[Op]:
        condition: Condition | Compound
        if isinstance(gate, CompoundConditionalGate):
            condition = gate.condition
            for register, size in gate.sizes.items():
                self._use(register, size)
        elif isinstance(gate, BitConditionalGate):
            condition = Condition(gate.register, gate.condition_value, gate.bit)
            self._use(gate.register, gate.bit + 1)
        else:
            condition = Condition(gate.condition_register, int(gate.condition_value))
            self._use(gate.condition_register, gate.register_size)
        ops = self.checked(gate.inner_gate)
        if any(op.condition for op in ops):
            raise CircuitError("nested conditions are not supported")
        return [op if op.name == "barrier" else op._replace(condition=condition) for op in ops]

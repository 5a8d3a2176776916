"""IBM's snapshots, and judges that use only Qiskit."""

import math
import runpy
from functools import cache
from pathlib import Path

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import ControlFlowOp
from qiskit.circuit.classical import expr
from qiskit.quantum_info import Operator, Statevector, random_statevector
from qiskit_ibm_runtime import fake_provider


@cache
def backend(name):
    return getattr(fake_provider, f"Fake{name}")()


def placed(circuit, wires=None):
    """Each operation with its device qubits, inside control flow too."""
    for instruction in circuit.data:
        qubits = [circuit.find_bit(qubit).index for qubit in instruction.qubits]
        qubits = tuple(qubits if wires is None else [wires[qubit] for qubit in qubits])
        if isinstance(instruction.operation, ControlFlowOp):
            for block in instruction.operation.blocks:
                yield from placed(block, qubits)
        elif instruction.name != "barrier":
            yield instruction.operation, qubits


def pair_count(circuit):
    return sum(len(qubits) == 2 for _, qubits in placed(circuit))


def error_rates(circuit, target):
    return [getattr(target[gate.name][qubits], "error", 0) or 0 for gate, qubits in placed(circuit)]


def success(circuit, target):
    return math.prod(1 - rate for rate in error_rates(circuit, target))


def assert_same_state(result, circuit, phase=True):
    """On a random input, through the result's layouts, on only the wires that it uses."""
    width = circuit.num_qubits
    starts = result.layout.initial_index_layout(filter_ancillas=True) if result.layout else list(range(width))
    ends = result.layout.final_index_layout() if result.layout else starts
    wires = list(dict.fromkeys([*starts, *ends, *(wire for _, qubits in placed(result) for wire in qubits)]))
    compact = QuantumCircuit(len(wires), global_phase=result.global_phase)
    for operation, qubits in placed(result):
        compact.append(operation, [wires.index(wire) for wire in qubits])
    state = random_statevector(2**width, seed=0)
    got = state.expand(Statevector.from_int(0, 2 ** (len(wires) - width))) if len(wires) > width else state
    order = [wires.index(wire) for wire in dict.fromkeys([*ends, *wires])]
    got = got.evolve(compact).data.reshape([2] * len(wires), order="F").transpose(order).ravel(order="F")
    overlap = np.vdot(state.evolve(Operator(circuit)).data, got[: 2**width])
    assert abs((overlap if phase else abs(overlap)) - 1) < 1e-5


def outcomes(circuit):
    """The exact distribution of the classical bits from |0...0>, by following every branch."""
    used = sorted({wire for _, qubits in placed(circuit) for wire in qubits})
    wire_of = {qubit: used.index(wire) for wire, qubit in enumerate(circuit.qubits) if wire in used}
    bit_of = {clbit: index for index, clbit in enumerate(circuit.clbits)}
    distribution = np.zeros(2**circuit.num_clbits)
    for state, bits in _branches(circuit, wire_of, bit_of, [(Statevector.from_int(0, 2 ** len(used)), 0)]):
        distribution[bits] += np.linalg.norm(state.data) ** 2
    return distribution


def _branches(circuit, wire_of, bit_of, branches):
    for instruction in circuit.data:
        if instruction.name not in ("barrier", "delay"):
            branches = [new for old in branches for new in _after(instruction, wire_of, bit_of, *old)]
    return branches


def _after(instruction, wire_of, bit_of, state, bits):
    operation, wires = instruction.operation, [wire_of.get(qubit) for qubit in instruction.qubits]
    places = [bit_of[clbit] for clbit in instruction.clbits]
    if operation.name in ("measure", "reset"):
        parts = []
        for value in 0, 1:
            matrix = np.zeros((2, 2))
            matrix[value * bool(places), value] = 1
            written = bits & ~(1 << places[0]) | value << places[0] if places else bits
            parts.append((state.evolve(Operator(matrix), wires), written))
        return [part for part in parts if np.linalg.norm(part[0].data) > 1e-7]
    if not isinstance(operation, ControlFlowOp):
        return [(state.evolve(operation, wires), bits)]
    if operation.name == "for_loop":
        blocks = operation.blocks * len(operation.params[0])
    else:
        condition = operation.condition
        holds = _value(
            expr.lift_legacy_condition(condition) if isinstance(condition, tuple) else condition, bit_of, bits
        )
        blocks = operation.blocks[:1] if holds else operation.blocks[1:]
    branches = [(state, bits)]
    for block in blocks:
        inner = dict(zip(block.qubits, wires, strict=True)), dict(zip(block.clbits, places, strict=True))
        branches = _branches(block, *inner, branches)
    return branches


def _value(node, bit_of, bits):
    if isinstance(node, expr.Var):
        tested = list(node.var) if hasattr(node.var, "size") else [node.var]
        return sum((bits >> bit_of[clbit] & 1) << k for k, clbit in enumerate(tested))
    if isinstance(node, expr.Value):
        return node.value
    if isinstance(node, expr.Binary):
        left, right = (_value(side, bit_of, bits) for side in (node.left, node.right))
        return {"EQUAL": left == right, "LOGIC_AND": left and right}[node.op.name]
    assert node.op.name == "LOGIC_NOT"
    return not _value(node.operand, bit_of, bits)


def dynamic_circuit(seed):
    """Toffolis around a measurement, a reset, a delay and control flow on one to three qubits."""
    rng, circuit = np.random.default_rng(seed), QuantumCircuit(5, 3)

    def some(count):
        return rng.permutation(5)[:count].tolist()

    circuit.ry(rng.uniform(0, 3), range(5))
    circuit.ccx(*some(3))
    circuit.measure(*some(1), 0)
    with circuit.if_test((0, 1)) as otherwise:
        circuit.x(some(1 + seed % 3))
        if seed % 2:
            circuit.cx(*some(2))
    with otherwise:
        circuit.h(*some(1))
    circuit.barrier(*some(3), label="kept")
    circuit.ccx(*some(3))
    circuit.delay(160, *some(1))
    circuit.reset(*some(1))
    with circuit.for_loop(range(2)):
        circuit.sx(*some(1))
    circuit.cp(0.7, *some(2))
    circuit.h(range(5))
    circuit.measure(some(2), [1, 2])
    return circuit


def expected_errors(circuit, target):
    """Of gates and readout, and of waiting, as the hardware benchmark counts them."""
    script = Path(__file__).parents[2] / "scripts" / "benchmarks" / "hardware.py"
    return runpy.run_path(str(script))["expected_errors"](circuit, target)

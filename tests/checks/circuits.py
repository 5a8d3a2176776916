"""Random circuits, rewrites that keep them equal, and Qiskit as the judge."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Operator, random_statevector
from qiskit.transpiler import CouplingMap

from zxphase.core.angles import from_radians
from zxphase.core.program import Op, Program, relabelled


def gate(name, *qubits, angle=None, **fields):
    return Op(name, qubits, () if angle is None else (angle,), **fields)


def measure(qubit, bit, register="c"):
    return Op("measure", (qubit,), destination=(register, bit))


def random_program(qubits, gates, seed, general=False):
    rng = random.Random(seed)
    ops = []
    for _ in range(gates):
        name = rng.choice(["h", "rx", "ry", "rz", "rz", "u3", "cx", "cx", "cx", "cz"])
        count = {"u3": 3, "rx": 1, "ry": 1, "rz": 1}.get(name, 0)
        angles = [rng.uniform(-2, 2) if general else rng.randrange(8) / 4 for _ in range(count)]
        wires = rng.sample(range(qubits), 2 if name[0] == "c" else 1)
        ops.append(Op(name, tuple(wires), tuple(map(Fraction, angles))))
    return Program(qubits, ops)


def random_blocks(qubits, blocks, seed, general=True):
    """Runs of gates on one pair of qubits, which invite KAK resynthesis."""
    rng = random.Random(seed)
    ops = []
    for _ in range(blocks):
        pair = rng.sample(range(qubits), 2)
        run = random_program(2, rng.randrange(1, 20), rng.random(), general).ops
        ops += [op._replace(qubits=tuple(pair[qubit] for qubit in op.qubits)) for op in run]
    return Program(qubits, ops)


def to_qiskit(program):
    circuit = QuantumCircuit(program.qubits)
    for op in program.ops:
        radians = [float(angle) * math.pi for angle in op.angles]
        getattr(circuit, "u" if op.name == "u3" else op.name)(*radians, *op.qubits)
    return circuit


def from_qiskit(circuit):
    ops = [
        Op(
            "u3" if item.name == "u" else item.name,
            tuple(circuit.find_bit(qubit).index for qubit in item.qubits),
            tuple(from_radians(float(value)) for value in item.params),
        )
        for item in circuit.data
    ]
    return Program(circuit.num_qubits, ops)


def transpiled(program, level, line=None, basis=("u", "cx")):
    """Qiskit's version of a circuit, routed on a line of `line` qubits if given, with its layouts."""
    coupling = line and CouplingMap.from_line(line)
    circuit = transpile(
        to_qiskit(program), None, list(basis), coupling, optimization_level=level, seed_transpiler=1
    )
    result = from_qiskit(circuit)
    if circuit.layout:
        result.initial_layout = tuple(circuit.layout.initial_index_layout())
        result.final_layout = tuple(circuit.layout.final_index_layout(filter_ancillas=False))
    return result


def same_unitary(first, second):
    return Operator(to_qiskit(first)).equiv(Operator(to_qiskit(second)))


def outcome_gap(first, second, most_qubits=14):
    """How far apart the bits' distributions are on a random input, by Qiskit. None if out of reach."""
    starts = [range(first.qubits), (second.initial_layout or range(first.qubits))[: first.qubits]]
    chances = []
    for program, start in zip((first, second), starts, strict=True):
        ops = [op for op in program.ops if op.name != "barrier"]
        wires = [*start, *sorted({qubit for op in ops for qubit in op.qubits} - set(start))]
        ops = relabelled(ops, {wire: index for index, wire in enumerate(wires)})
        bits = {}
        for op in ops:
            if len(wires) > most_qubits or not set(op.qubits).isdisjoint(bits.values()):
                return None
            bits |= {op.destination: op.qubits[0]} if op.destination else {}
        state = random_statevector(2**first.qubits, seed=0)
        for spare in range(first.qubits, len(wires)):
            state = state.expand(random_statevector(2, seed=spare))
        state = state.evolve(to_qiskit(Program(len(wires), [op for op in ops if op.is_gate])))
        chances.append((sorted(bits), state.probabilities([bits[bit] for bit in sorted(bits)])))
    (bits, one), (other_bits, other) = chances
    return float(np.abs(one - other).sum() / 2) if bits == other_bits else 1.0


def mutant(program, rng):
    """The circuit with one gate dropped, moved or changed, or two entries of a layout exchanged."""
    ops, layouts = list(program.ops), [program.initial_layout, program.final_layout]
    position = rng.randrange(len(ops))
    while ops[position].name == "barrier":
        position = rng.randrange(len(ops))
    kind = rng.choice(["drop", "move", "change", "sign"] + ["layout"] * (layouts[0] is not None))
    if kind == "drop":
        del ops[position]
    elif kind == "move":
        ops.insert(rng.randrange(len(ops)), ops.pop(position))
    elif kind == "change":
        op = ops[position]
        other = {"rz": "rx", "rx": "ry", "ry": "rz", "cx": "cz", "cz": "cx"}.get(op.name)
        ops[position] = op._replace(name=other) if other else gate("rx", *op.qubits, angle=Fraction(1, 2))
    elif kind == "sign":
        position = rng.choice([index for index, op in enumerate(ops) if op.angles] or [position])
        ops[position] = ops[position]._replace(angles=tuple(-angle for angle in ops[position].angles))
    else:
        side = rng.randrange(2)
        layout = list(layouts[side])
        a, b = rng.sample(range(len(layout)), 2)
        layout[a], layout[b] = layout[b], layout[a]
        layouts[side] = tuple(layout)
    return replace(program, ops=ops, initial_layout=layouts[0], final_layout=layouts[1])

"""Random circuits, and Qiskit as the independent judge of what they do."""

import math
import random
from fractions import Fraction

import networkx as nx
from qiskit import QuantumCircuit
from qiskit.circuit.library import PermutationGate
from qiskit.quantum_info import Operator, random_statevector

from zxphase.core.program import Op
from zxphase.devices.device import Device


def random_ops(seed, qubits, length, general_angles=True):
    rng = random.Random(seed)
    ops = []
    for _ in range(length):
        name = rng.choice(["cx", "cx", "cx", "cz", "h", "rz", "rz", "rx", "ry"])
        general = general_angles and rng.random() < 0.3
        angle = Fraction(rng.uniform(-2, 2)) if general else Fraction(rng.randrange(8), 4)
        wires = tuple(rng.sample(range(qubits), 2 if name[0] == "c" else 1))
        ops.append(Op(name, wires, (angle,) if name[0] == "r" else ()))
    return ops


def random_device(seed, qubits):
    graph = nx.random_labeled_tree(qubits, seed=seed)
    graph.add_edges_from(nx.gnm_random_graph(qubits, seed % 3, seed=seed).edges)
    return Device("random", qubits, graph.edges)


def to_qiskit(ops, qubits):
    circuit = QuantumCircuit(qubits)
    for op in ops:
        getattr(circuit, "u" if op.name == "u3" else op.name)(*(math.pi * a for a in op.angles), *op.qubits)
    return circuit


def acts_alike(original, routed, initial, final):
    """Whether two circuits agree up to phase, with qubit k on wires initial[k] and final[k] of `routed`."""
    wires = range(routed.num_qubits)
    expected = QuantumCircuit(len(wires)).compose(original, initial[: original.num_qubits])
    expected.append(PermutationGate([initial[list(final).index(wire)] for wire in wires]), wires)
    if len(wires) > 5:  # matrices are slow, and different ones disagree on a random state
        state = random_statevector(2 ** len(wires), seed=1)
        return state.evolve(expected).equiv(state.evolve(routed))
    return Operator(expected).equiv(Operator(routed))


def random_t_layers(seed, qubits, layers=4):
    """Dense blocks of T gates, with a few Clifford gates or another angle between them."""
    rng, ops = random.Random(seed), []
    for _ in range(layers):
        for _ in range(6 * qubits):
            pair = tuple(rng.sample(range(qubits), 2))
            ops += [Op("cx", pair), Op("rz", pair[1:], (Fraction(rng.randrange(1, 8, 2), 4),))]
        ops += [Op("h", (rng.randrange(qubits),)), *random_ops(rng.random(), qubits, 3)]
    return ops


def toffoli(first, second, target):
    """The usual seven T gates."""
    ops = [Op("h", (target,))]
    for controls in (), (first,), (second,), (first, second):
        ladder = [Op("cx", (control, target)) for control in controls]
        ops += [*ladder, Op("rz", (target,), (Fraction((-1) ** len(controls), 4),)), *ladder]
    ops += [Op("h", (target,)), *(Op("rz", (wire,), (Fraction(1, 4),)) for wire in (first, second))]
    return [
        *ops,
        Op("cx", (first, second)),
        Op("rz", (second,), (Fraction(-1, 4),)),
        Op("cx", (first, second)),
    ]


def borrowing_ladder(controls):
    """A NOT with many controls, on 2 * controls - 1 qubits. It borrows its ancillas in any state."""
    down = [(step + 2, controls + step, controls + step + 1) for step in reversed(range(controls - 2))]
    half = [*down, (0, 1, controls), *reversed(down)]
    return [op for wires in half + half[1:-1] for op in toffoli(*wires)]

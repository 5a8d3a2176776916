"""Generated Qiskit circuits: library gates, amplitudes, matrices, Trotter steps, and the states of codes."""

from functools import partial
from itertools import product

import networkx as nx
import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import library
from qiskit.quantum_info import (
    Operator,
    SparsePauliOp,
    Statevector,
    random_clifford,
    random_statevector,
    random_unitary,
)
from qiskit.transpiler import CouplingMap


def alone(operation):
    """The circuit of one operation."""
    width = operation.num_qubits
    return QuantumCircuit(width).compose(operation, range(width))


def measured(circuit):
    circuit.measure_all()
    return circuit


def framed(operation):
    """An operation between two layers of rotations, which hide any known input or unread output."""
    wires = range(operation.num_qubits)
    circuit = QuantumCircuit(len(wires))
    circuit.ry(1.1, wires)
    circuit.append(operation, wires)
    circuit.ry(0.7, wires)
    return measured(circuit)


def grover(width, iterations):
    marking = QuantumCircuit(width)
    marking.h(0)
    marking.append(library.MCXGate(width - 1, ctrl_state=5), [*range(1, width), 0])
    marking.h(0)
    circuit = QuantumCircuit(width)
    circuit.h(range(width))
    for iteration in [library.grover_operator(marking)] * iterations:
        circuit &= iteration
    return measured(circuit)


def cycle_walk(position_bits, steps):
    """Qubit 0 is the coin. On 1 the position counts up, and on 0 it counts down."""
    circuit = QuantumCircuit(1 + position_bits)
    circuit.ry(0.9, range(1 + position_bits))
    for _ in range(steps):
        circuit.h(0)
        for carry, target in product("10", range(position_bits, 0, -1)):
            circuit.mcx([*range(target)], target, ctrl_state=carry * target)
    return measured(circuit)


def lookup_table(address_bits, data_bits):
    """Each address flips one random data bit."""
    table, random = QuantumCircuit(address_bits + data_bits), np.random.default_rng(1)
    address = table.qubits[:address_bits]
    for entry in range(1 << address_bits):
        table.mcx(address, table.qubits[address_bits + random.integers(data_bits)], ctrl_state=entry)
    return framed(table.to_gate())


LIBRARY = {
    **{f"mcx_{count}": lambda count=count: framed(library.MCXGate(count)) for count in (5, 10, 20)},
    "mcphase_8": lambda: framed(library.MCPhaseGate(0.3, 8)),
    "grover_8": partial(grover, 8, iterations=2),
    "walk_6": partial(cycle_walk, 6, steps=2),
    "lookup_4": partial(lookup_table, 4, data_bits=3),
    "adder_16": lambda: framed(library.ModularAdderGate(8)),
}


def kicked_ising():
    """Six Floquet steps on the edges of `heavy_hex:5`, and Z on a central qubit."""
    lattice = nx.Graph(list(CouplingMap.from_heavy_hex(5).get_edges()))
    width = lattice.number_of_nodes()
    step = QuantumCircuit(width)
    step.rx(0.6, range(width))
    for first, second in lattice.edges:
        step.rzz(-0.9, first, second)
    return repeated(step, 6), SparsePauliOp.from_sparse_list([("Z", [min(nx.center(lattice))], 1)], width)


def repeated(step, times):
    circuit = step.copy_empty_like()
    for _ in range(times):
        circuit &= step
    return circuit


def prepared(weights):
    """The preparation of a state from amplitudes, which need not be normalised."""
    return alone(library.StatePreparation(weights / np.linalg.norm(weights)))


def random_state(width):
    return prepared(random_statevector(1 << width, seed=1).data)


def of_weights(width, *weights):
    """The even sum of the bit strings that have one of these numbers of ones."""
    return prepared(np.array([string.bit_count() in weights for string in range(1 << width)], complex))


def sparse_state(width, terms):
    random, weights = np.random.default_rng(1), np.zeros(1 << width, complex)
    strings = random.choice(len(weights), terms, replace=False)
    weights[strings] = random.normal(size=terms)
    return prepared(weights)


def staircase_state(width):
    """What one random gate on each pair of neighbours in turn makes of zeros."""
    stairs = QuantumCircuit(width)
    for upper in range(1, width):
        stairs.unitary(random_unitary(4, seed=upper), [upper - 1, upper])
    return prepared(Statevector(stairs).data)


def log_normal_state(width):
    points = np.linspace(0.05, 6, 1 << width)
    density = np.exp(-2 * np.log(points) ** 2) / points
    return prepared(np.sqrt(density))


def random_gate(width):
    return library.UnitaryGate(random_unitary(1 << width, seed=1))


def by_matrix(operation):
    return alone(library.UnitaryGate(Operator(operation)))


HEISENBERG = (library.RXXGate, library.RYYGate, library.RZZGate), (library.RXGate, library.RZGate)
ISING = (library.RZZGate,), (library.RXGate,)
XY = (library.RXXGate, library.RYYGate), (library.RZGate,)


def trotter(model, width, steps=1, seed=1):
    """Steps of a chain with random strengths: the even bonds, the odd bonds, and then the fields."""
    bonds, fields = model
    angles, step = np.random.default_rng(seed).uniform(0.1, 0.4, (width, 5)), QuantumCircuit(width)
    for left in sorted(range(width - 1), key=lambda site: site % 2):
        for column, bond in enumerate(bonds):
            step.append(bond(angles[left, column]), [left, left + 1])
    for site, (column, field) in product(range(width), enumerate(fields, start=3)):
        step.append(field(angles[site, column]), [site])
    return repeated(step, steps)


def controlled_powers(step, controls):
    """Phase estimation without its inverse QFT: qubit k controls 2**k steps."""
    circuit = QuantumCircuit(controls + step.num_qubits)
    circuit.h(range(controls))
    for k, control in enumerate(circuit.qubits[:controls]):
        circuit.append(step.repeat(1 << k).to_gate().control(), [control, *circuit.qubits[controls:]])
    return circuit


STATES = {
    "random_5": partial(random_state, 5),
    "random_8": partial(random_state, 8),
    "log_normal_7": partial(log_normal_state, 7),
    "staircase_10": partial(staircase_state, 10),
    "ghz_8": partial(of_weights, 8, 0, 8),
    "w_8": partial(of_weights, 8, 1),
    "dicke_6_3": partial(of_weights, 6, 3),
    "sparse_10_8": partial(sparse_state, 10, terms=8),
}
CONTROLLED = {
    "controlled_step_6": lambda: controlled_powers(trotter(HEISENBERG, 6), 1),
    "phase_estimation_3_5": lambda: controlled_powers(trotter(HEISENBERG, 5, seed=2), 3),
}
UNITARIES = {
    **{f"unitary_{width}": lambda width=width: alone(random_gate(width)) for width in (3, 4, 5)},
    "controlled_2": lambda: alone(random_gate(2).control()),
    "matrix_of_clifford_4": lambda: by_matrix(random_clifford(4, seed=1)),
    "matrix_of_c3x": lambda: by_matrix(library.MCXGate(3)),
    **CONTROLLED,
    "volume_4x24": partial(library.quantum_volume, 4, 24, seed=1),
    "heisenberg_4x30": partial(trotter, HEISENBERG, 4, 30),
    "ising_12x40": partial(trotter, ISING, 12, 40),
    "xy_16x20": partial(trotter, XY, 16, 20),
}
LARGE_STATES = {f"random_{width}": partial(random_state, width) for width in (10, 12)}
LARGE_UNITARIES = {"unitary_6": lambda: alone(random_gate(6))}


def code_state(checks):
    """The zero state of a CSS code from its X checks, each a set of qubits, by Gauss-Jordan elimination."""
    reduced = {}
    for check in map(set, checks):
        for pivot, row in reduced.items():
            if pivot in check:
                check ^= row
        if check:
            pivot = min(check)
            reduced = {other: row ^ check if pivot in row else row for other, row in reduced.items()}
            reduced[pivot] = check
    circuit = QuantumCircuit(1 + max(map(max, checks)))
    for pivot, row in reduced.items():
        circuit.h(pivot)
        for target in sorted(row - {pivot}):
            circuit.cx(pivot, target)
    return circuit


def by_columns(columns):
    """Checks from the columns of their matrix, each as a number whose bit k is in check k."""
    bits = range(max(columns).bit_length())
    return [{qubit for qubit, column in enumerate(columns) if column >> bit & 1} for bit in bits]


def surface_checks(side):
    """The X faces of the rotated surface code, with the half faces above and below."""
    corners = [(row, column) for row in range(-1, side) for column in range(side - 1) if (row + column) % 2]
    corners.sort(key=lambda corner: (max(corner[0], 0), corner[1]))
    return [
        {side * r + c for r in (row, row + 1) if 0 <= r < side for c in (column, column + 1)}
        for row, column in corners
    ]


def bicycle_checks():
    """The [[72, 12, 6]] bivariate bicycle code: x^3 + y + y^2 beside y^3 + x + x^2, on a 6 by 6 torus."""
    halves = [(3, 0), (0, 1), (0, 2)], [(0, 3), (1, 0), (2, 0)]
    return [
        {36 * half + (x + dx) % 6 * 6 + (y + dy) % 6 for half in (0, 1) for dx, dy in halves[half]}
        for x, y in product(range(6), repeat=2)
    ]


# The Reed-Muller and Golay matrices are row-reduced forms of those in munich-quantum-toolkit/qecc (MIT).
CODES = {
    "steane": by_columns(range(1, 8)),
    "reed_muller_15": by_columns([1, 2, 4, 7, 8, 14, 13, 11, 3, 5, 6, 15, 9, 12, 10]),
    "golay": by_columns(
        [
            2,
            1,
            4,
            32,
            16,
            8,
            128,
            64,
            512,
            256,
            1024,
            459,
            1733,
            687,
            501,
            1660,
            627,
            797,
            1452,
            1339,
            1366,
            2018,
            1690,
        ]
    ),
    "surface_5": surface_checks(5),
    "bicycle_72": bicycle_checks(),
}

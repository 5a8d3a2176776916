"""Qiskit's state vectors as the judge of two circuits under assumptions, and random cases to show it."""

import random
from collections import defaultdict
from itertools import compress

import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.circuit.library import PermutationGate
from qiskit.quantum_info import Operator, Pauli, Statevector, random_statevector

from tests.judges import random_ops, to_qiskit


def deviation(original, output, zero=None, outcomes=False, observables=None):
    """How far the results differ, with the qubits that are not zero in a random entangled state."""
    own, width, layout = original.num_qubits, output.num_qubits, output.layout
    starts = layout.initial_index_layout(filter_ancillas=False) if layout else list(range(width))
    ends = layout.final_index_layout(filter_ancillas=False) if layout else starts
    expected = QuantumCircuit(width, original.num_clbits).compose(original, starts[:own])
    expected.append(PermutationGate([starts[ends.index(wire)] for wire in range(width)]), range(width))
    named = {"all": range(own), "spare": ()}[zero] if isinstance(zero, str) else zero
    mask = 0 if zero is None else sum(1 << starts[qubit] for qubit in (*named, *range(own, width)))
    data = random_statevector(2**width, seed=width).data * (np.arange(2**width) & mask == 0)
    runs = [_branches(circuit, Statevector(data / np.linalg.norm(data))) for circuit in (expected, output)]
    results, gaps = {*runs[0], *runs[1]}, [0.0]
    for string in observables or ():
        values = [
            sum(
                state.expectation_value(Pauli(string[::-1]), ends[:own])
                for each in run.values()
                for state in each
            )
            for run in runs
        ]
        gaps.append(abs(values[0] - values[1]))
    for bits in results:
        first, second = (np.array([state.data for state in run[bits]]).reshape(-1, 2**width) for run in runs)
        if outcomes and original.num_clbits:
            gaps.append(abs(np.linalg.norm(first) ** 2 - np.linalg.norm(second) ** 2))
        elif outcomes:
            chances = [sum(state.probabilities(ends[:own]) for state in run[bits]) for run in runs]
            gaps.append(np.abs(chances[0] - chances[1]).max())
        elif not observables:
            gaps.append(np.abs(first.T @ first.conj() - second.T @ second.conj()).max())
    return max(gaps)


def _advanced(circuit, branches, wire_of, bit_of):
    for step in circuit.data:
        wires = [wire_of[circuit.find_bit(qubit).index] for qubit in step.qubits]
        places = [bit_of[circuit.find_bit(clbit).index] for clbit in step.clbits]
        if step.name == "if_else":
            tested, wanted = step.operation.condition
            tested = [bit_of[circuit.find_bit(each).index] for each in np.ravel([tested])]
            holds = [
                sum((each in bits) << k for k, each in enumerate(tested)) == wanted for bits, _ in branches
            ]
            taken = _advanced(step.operation.blocks[0], list(compress(branches, holds)), wires, places)
            branches = taken + [branch for branch, acts in zip(branches, holds, strict=True) if not acts]
        elif step.name in ("measure", "reset"):
            bit = set(places)
            krauses = [np.outer(np.eye(2)[value * bool(bit)], np.eye(2)[value]) for value in (0, 1)]
            branches = [
                (bits | bit if value else bits - bit, after)
                for bits, before in branches
                for value, kraus in enumerate(krauses)
                if np.linalg.norm((after := before.evolve(Operator(kraus), wires)).data) > 1e-9
            ]
        elif step.name != "barrier":
            branches = [(bits, before.evolve(step.operation, wires)) for bits, before in branches]
    return branches


def _branches(circuit, state):
    """The unnormalised states that go with each classical result."""
    branches = _advanced(
        circuit, [(frozenset(), state)], range(circuit.num_qubits), range(circuit.num_clbits)
    )
    runs = defaultdict(list)
    for bits, after in branches:
        runs[bits].append(after)
    return runs


def random_case(seed):
    """A circuit with a Clifford start, Toffolis and fences by chance, and what to assume of it."""
    rng = random.Random(seed)
    qubits, general = rng.randint(4, 6), rng.random() < 0.5
    circuit, is_measured = QuantumCircuit(qubits), rng.random() < 0.4
    circuit.add_register(ClassicalRegister(3 * is_measured, "c"))
    for _ in range(rng.choice([0, 4, 25])):
        name = rng.choice(["h", "s", "x", "cx", "cz", "cx"])
        getattr(circuit, name)(*rng.sample(range(qubits), 2 if name[0] == "c" else 1))
    for _ in range(rng.randint(1, 7)):
        wires, kind = rng.sample(range(qubits), qubits), rng.randrange(12)
        if kind < 2:
            circuit.mcx(wires[1 : rng.randint(3, qubits)], wires[0])
        elif kind == 2:
            circuit.mcp(0.7 if general else np.pi, wires[1:4], wires[0])
        elif kind == 3:
            circuit.h(wires[0])
            circuit.rzz(0.4 if general else np.pi / 4, *wires[:2])
            circuit.swap(*wires[1:3])
        elif kind == 4:
            circuit.reset(wires[0])
        elif kind == 5:
            circuit.barrier(wires[: rng.randint(1, qubits)])
        elif kind in (6, 7) and is_measured:
            circuit.measure(wires[0], bit := rng.randrange(3))
            with circuit.if_test((circuit.clbits[bit], 1)):
                circuit.cx(*wires[1:3]) if kind == 6 else circuit.h(wires[rng.randrange(2)])
        else:
            circuit.compose(to_qiskit(random_ops(rng.random(), qubits, 10, general), qubits), inplace=True)
    if is_measured:
        measured = rng.sample(range(qubits), rng.randint(1, 3))
        circuit.measure(measured, range(len(measured)))
    string = "".join(rng.choice("IIIXYZ") for _ in range(qubits))
    starts = [{"zero": "all"}, {"zero": "spare"}, {"zero": rng.sample(range(qubits), 2)}, {}]
    start = rng.choice(starts)
    return circuit, start | rng.choice(
        [{"outcomes": True}, {"observables": [string]}] + [{}, {}] * bool(start)
    )


def mutant(circuit, seed):
    """The circuit with one gate dropped, turned round or added."""
    rng, steps = random.Random(seed), list(circuit.data)
    places = [index for index, step in enumerate(circuit.data) if step.name not in ("measure", "barrier")]
    place, kind = rng.choice(places or [0]), rng.randrange(3)
    if places and kind == 0:
        del steps[place]
    elif places and kind == 1 and len(circuit.data[place].qubits) == 2:
        steps[place] = steps[place].replace(qubits=steps[place].qubits[::-1])
    else:
        extra = circuit.copy_empty_like()
        getattr(extra, rng.choice("xzsth"))(rng.randrange(circuit.num_qubits))
        steps.insert(place, extra.data[0])
    changed = circuit.copy_empty_like()
    for step in steps:  # Qiskit panics if an `if` is replaced in place
        changed.append(step)
    return changed

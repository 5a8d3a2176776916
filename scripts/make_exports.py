"""Export random circuits from other tools, each with that tool's own matrix, for the tests of the readers.

    pip install amazon-braket-sdk cirq-core pennylane pytket qiskit     # in an environment of its own
    python scripts/make_exports.py                                      # rewrites tests/formats/exports
    python scripts/make_exports.py --rounds 20 --seed 1 --folder DIR    # a larger trial, then:
    ZXPHASE_EXPORTS=DIR python -m pytest tests/formats/test_exports.py

A round deals every gate of a tool into circuits. In each matrix, qubit 0 is the most significant.
"""

import argparse
import inspect
import random
from importlib.metadata import version
from pathlib import Path

import numpy as np

QUBITS = 4
GATES_PER_CIRCUIT = 16


def angles(rng, count):
    return [
        rng.choice([rng.uniform(-7, 7), rng.uniform(-1, 1), np.pi * rng.randint(-4, 4) / 4])
        for _ in range(count)
    ]


def wires(rng, count):
    return rng.sample(range(QUBITS), count)


def dealt(rng, gates):
    gates = rng.sample(list(gates), len(gates))
    return [gates[start : start + GATES_PER_CIRCUIT] for start in range(0, len(gates), GATES_PER_CIRCUIT)]


def qiskit_exports(rng):
    from qiskit import QuantumCircuit, qasm2, qasm3
    from qiskit.circuit import Gate
    from qiskit.circuit.library import get_standard_gate_name_mapping
    from qiskit.quantum_info import Operator
    from qiskit.transpiler.passes import UnrollForLoops

    standard = get_standard_gate_name_mapping().values()
    for hand in dealt(rng, [gate for gate in standard if isinstance(gate, Gate) and gate.num_qubits]):
        circuit = QuantumCircuit(QUBITS)
        for kind in hand:
            gate = kind.base_class(*angles(rng, len(kind.params)))
            if gate.num_qubits < 3 and rng.random() < 0.2:
                gate = gate.control(1, ctrl_state=rng.randrange(2), annotated=False)
            circuit.append(gate, wires(rng, gate.num_qubits))
        yield qasm2.dumps(circuit), Operator(circuit).reverse_qargs().data
        for values in range(5, 0, -2), [1, 4]:
            with circuit.for_loop(values) as index:
                circuit.crx(index * rng.random(), *wires(rng, 2))
                circuit.h(wires(rng, 1))
        yield qasm3.dumps(circuit), Operator(UnrollForLoops()(circuit)).reverse_qargs().data


def cirq_exports(rng):
    import cirq

    qubits = cirq.LineQubit.range(QUBITS)
    fixed = [cirq.X, cirq.Y, cirq.Z, cirq.H, cirq.CZ, cirq.CX, cirq.SWAP, cirq.ISWAP, cirq.CCX, cirq.CCZ]
    gates = [*fixed, cirq.I, cirq.S**-1, cirq.T, cirq.X**0.5, cirq.X**-0.5, cirq.CSWAP, cirq.Y.controlled()]
    gates += [gate ** rng.uniform(-1, 1) for gate in (*fixed, cirq.XX, cirq.YY, cirq.ZZ)]
    gates += [make(*angles(rng, 1)) for make in (cirq.rx, cirq.ry, cirq.rz, cirq.ms)]
    gates += [cirq.FSimGate(*angles(rng, 2)), cirq.PhasedXPowGate(phase_exponent=rng.random(), exponent=0.3)]
    gates += [
        cirq.H.controlled(control_values=[0]),
        cirq.X.controlled(3),
        cirq.global_phase_operation(1j).gate,
    ]
    for hand in dealt(rng, gates):
        circuit = cirq.Circuit(gate(*rng.sample(qubits, cirq.num_qubits(gate))) for gate in hand)
        for language in "2.0", "3.0":
            text = circuit.to_qasm(precision=14, qubit_order=qubits, version=language)
            yield text, circuit.unitary(qubit_order=qubits)


def braket_exports(rng):
    from braket.circuits import Circuit, Gate, Instruction, gates
    from braket.circuits.serialization import IRType

    kinds = [kind for kind in vars(gates).values() if inspect.isclass(kind) and issubclass(kind, Gate)]
    kinds = [kind for kind in kinds if kind.__module__ == gates.__name__]
    kinds = [kind for kind in kinds if kind.__name__ not in ("Unitary", "PulseGate")]
    for modified in False, True:
        for hand in dealt(rng, kinds):
            circuit = Circuit().i(range(QUBITS))
            for kind in hand:
                gate = kind(*angles(rng, len(inspect.signature(kind).parameters)))
                order, width = wires(rng, QUBITS), gate.qubit_count
                controls = order[width : width + modified * rng.randint(0, 3)]
                states = [rng.randrange(2)] * len(controls)  # on mixed ones, Braket's two matrices differ
                # With an eigenvalue of -1, rounding decides which fractional power Braket's matrix is.
                on_cut = np.abs(np.linalg.eigvals(gate.to_matrix()) + 1).min() < 1e-6
                power = rng.choice([1, -1, 2, -3] + [0.5, -0.3] * (not on_cut)) if modified else 1
                circuit.add(
                    Instruction(gate, order[:width], control=controls, control_state=states, power=power)
                )
            text = circuit.to_ir(IRType.OPENQASM).source
            yield text, circuit.to_unitary()


def pennylane_exports(rng):
    import pennylane as qml

    names = """Hadamard PauliX PauliY PauliZ S T SX RX RY RZ PhaseShift Rot U1 U2 U3 CNOT CZ CY CH SWAP
        ISWAP ECR CRX CRY CRZ CRot ControlledPhaseShift IsingXX IsingYY IsingZZ IsingXY PSWAP
        SingleExcitation Toffoli CSWAP CCZ DoubleExcitation"""
    for hand in dealt(rng, [getattr(qml, name) for name in names.split()]):
        steps = [qml.Identity(wire) for wire in range(QUBITS)] + [qml.GlobalPhase(0.3)]
        for kind in hand:
            step = kind(*angles(rng, kind.num_params), wires=wires(rng, kind.num_wires))
            steps.append(qml.adjoint(step) if rng.random() < 0.2 else step)
        tape = qml.tape.QuantumScript(steps)
        yield qml.to_openqasm(tape), qml.matrix(tape, wire_order=range(QUBITS))


def pytket_exports(rng):
    from pytket import Circuit, OpType
    from pytket.qasm import circuit_to_qasm_str

    shapes = {(0, 1): "H S T X Y SX", (1, 1): "Rx Ry Rz", (2, 1): "PhasedX", (0, 2): "CX CY CZ ZZMax"}
    shapes |= {(1, 2): "ZZPhase", (3, 2): "TK2", (0, 3): "CCX"}
    kinds = [(getattr(OpType, name), *shape) for shape, names in shapes.items() for name in names.split()]
    for hand in dealt(rng, kinds):
        circuit = Circuit(QUBITS)
        for kind, parameters, width in hand:
            circuit.add_gate(kind, angles(rng, parameters), wires(rng, width))
        yield circuit_to_qasm_str(circuit, header="hqslib1"), circuit.get_unitary()


TOOLS = {
    "qiskit": qiskit_exports,
    "cirq-core": cirq_exports,
    "amazon-braket-sdk": braket_exports,
    "pennylane": pennylane_exports,
    "pytket": pytket_exports,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--folder", type=Path, default=Path(__file__).parents[1] / "tests/formats/exports")
    parser.add_argument("--rounds", type=int, default=1)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for tool, exports in TOOLS.items():
        rng = random.Random(arguments.seed)
        made = (export for _ in range(arguments.rounds) for export in exports(rng))
        for number, (text, matrix) in enumerate(made):
            path = arguments.folder / f"{tool}_{number}.qasm"
            path.write_text(f"// Exported by {tool} {version(tool)}\n{text.rstrip()}\n", encoding="utf-8")
            np.save(path.with_suffix(".npy"), matrix)


if __name__ == "__main__":
    main()

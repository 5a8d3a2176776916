"""Expected errors of `transpile` at level 3 on IBM's snapshots, with and without zxphase.

The errors are the sum of -log(1 - error) over gates and measurements, from the snapshot's own target.
"""

import argparse
import math
import statistics
import time
from pathlib import Path

from qiskit import qasm2, transpile
from qiskit.circuit import ControlFlowOp
from qiskit.quantum_info import hellinger_fidelity
from qiskit_ibm_runtime import fake_provider
from qiskit_ibm_runtime.utils.utils import is_isa_circuit

import zxphase

TARGET, WORST = 0.63, 1.02
SHOTS = 20_000


def expected_errors(circuit, target, wires=None):
    total = 0.0
    for instruction in circuit.data:
        qubits = tuple(circuit.find_bit(qubit).index for qubit in instruction.qubits)
        qubits = qubits if wires is None else tuple(wires[qubit] for qubit in qubits)
        if isinstance(instruction.operation, ControlFlowOp):
            total += sum(expected_errors(block, target, qubits) for block in instruction.operation.blocks)
        elif instruction.name != "barrier":
            total -= math.log(max(1 - (getattr(target[instruction.name][qubits], "error", 0) or 0), 1e-9))
    return total


def measured_circuits(paths, fewest, most):
    for path in (
        file for each in paths for file in (sorted(each.glob("*.qasm")) if each.is_dir() else [each])
    ):
        try:
            circuit = qasm2.load(path, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
        except qasm2.QASM2ParseError:
            continue
        if "measure" not in circuit.count_ops():
            circuit.measure_all()
        if fewest <= circuit.num_qubits <= most:
            yield path.stem, circuit


def compare(circuits, backends):
    ratios = []
    print(f"{'':38}{'errors':>25}{'two-qubit gates':>18}{'seconds':>18}")
    print(f"{'circuit':22}{'backend':16}{'level 3':>9}{'zxphase':>9}{'ratio':>7}" + "  level 3  zxphase" * 2)
    for name, circuit in circuits:
        for backend in backends:
            errors, gates, seconds = [], [], []
            for method in None, "zxphase":
                began = time.perf_counter()
                result = transpile(
                    circuit, backend, optimization_level=3, seed_transpiler=0, optimization_method=method
                )
                seconds.append(time.perf_counter() - began)
                if fault := is_isa_circuit(result, backend.target):
                    raise SystemExit(f"{name} on {backend.name}: {fault}")
                errors.append(expected_errors(result, backend.target))
                gates.append(result.num_nonlocal_gates())
            ratios.append(errors[1] / errors[0])
            print(
                f"{name:22}{backend.name:16}{errors[0]:9.2f}{errors[1]:9.2f}{ratios[-1]:7.2f}"
                f"{gates[0]:9}{gates[1]:9}{seconds[0]:9.1f}{seconds[1]:9.1f}",
                flush=True,
            )
    mean = statistics.geometric_mean(ratios)
    print(f"geometric mean of {len(ratios)}: {mean:.3f} (target {TARGET}); worst {max(ratios):.2f} ({WORST})")


def simulate(circuits, backends):
    """For circuits with one right answer: how often Aer's noise model gives it, beside `result.success`."""
    from qiskit_aer import AerSimulator
    from qiskit_aer.noise import NoiseModel

    print(f"{'circuit':22}{'backend':16}{'estimate':>10}{'simulated':>10}{'level 3':>10}")
    for name, circuit in circuits:
        ideal = AerSimulator().run(transpile(circuit, AerSimulator()), shots=100).result().get_counts()
        for backend in backends if len(ideal) == 1 else ():
            # Relaxation is left out: the estimate speaks of the reported error rates alone.
            noisy = AerSimulator(noise_model=NoiseModel.from_backend(backend, thermal_relaxation=False))
            result = zxphase.optimize(circuit, backend, basis="ibm-cz")
            ours = transpile(result.to_qiskit(), backend, optimization_level=1, layout_method="trivial")
            theirs = transpile(circuit, backend, optimization_level=3, seed_transpiler=0)
            runs = (noisy.run(each, shots=SHOTS, seed_simulator=0).result() for each in (ours, theirs))
            rates = "".join(f"{hellinger_fidelity(ideal, run.get_counts()):10.3f}" for run in runs)
            print(f"{name:22}{backend.name:16}{result.success:10.3f}{rates}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", type=Path, nargs="+", help="OpenQASM 2 files, or folders of them")
    parser.add_argument("--backends", nargs="+", default=["Torino", "Sherbrooke", "Marrakesh"])
    parser.add_argument("--qubits", type=int, nargs=2, default=(7, 70), metavar=("FEWEST", "MOST"))
    parser.add_argument("--simulate", action="store_true", help="check the estimate; needs qiskit-aer")
    arguments = parser.parse_args()
    circuits = list(measured_circuits(arguments.paths, *arguments.qubits))
    if not circuits:
        parser.error("no circuit of that width")
    backends = [getattr(fake_provider, f"Fake{name}")() for name in arguments.backends]
    (simulate if arguments.simulate else compare)(circuits, backends)


if __name__ == "__main__":
    main()

"""Expected errors of `transpile` at level 3 on IBM's snapshots, with and without zxphase.

The errors are the sum of -log(1 - error) over gates and measurements, from the snapshot's own target, and
those of waiting: 1/(4 T1) + 1/(2 T2) a second, from a qubit's first gate until it is measured, with every
gate as late as it can be. Control flow counts as if each block ran, after the measurements that it tests.
"""

import argparse
import math
import time
from collections import defaultdict
from pathlib import Path

from qiskit import qasm2, transpile
from qiskit.circuit import ControlFlowOp
from qiskit.circuit.controlflow import condition_resources
from qiskit.quantum_info import hellinger_fidelity
from qiskit.transpiler import PassManager
from qiskit.transpiler.passes import ALAPScheduleAnalysis, PadDelay
from qiskit_ibm_runtime import fake_provider
from qiskit_ibm_runtime.utils.utils import is_isa_circuit

import zxphase
from scripts.benchmarks.support import harness, sources

SHOTS = 4000


def flattened(circuit, wires, tested=()):
    """Each instruction's name, its qubits, the bits that it writes, and those that it waits for."""
    for instruction in circuit.data:
        qubits = tuple(wires[circuit.find_bit(qubit).index] for qubit in instruction.qubits)
        if isinstance(operation := instruction.operation, ControlFlowOp):
            condition = getattr(operation, "condition", None)
            bits = () if condition is None else condition_resources(condition).clbits
            for block in operation.blocks:
                yield from flattened(block, qubits, (*tested, *bits))
        else:
            yield instruction.name, qubits, instruction.clbits, tested


def expected_errors(circuit, target):
    """Those of gates and measurements, and those of waiting."""
    errors, time, waited, needed = 0.0, defaultdict(float), defaultdict(float), {}
    for name, qubits, written, tested in reversed([*flattened(circuit, range(circuit.num_qubits))]):
        properties = None if name == "barrier" else target[name][qubits]
        errors -= math.log(max(1 - (getattr(properties, "error", 0) or 0), 1e-9))
        end = max(time[wire] for wire in (*qubits, *written))
        start = end + (getattr(properties, "duration", 0) or 0)
        time.update({bit: max(time[bit], start) for bit in tested})
        for qubit in qubits:
            time[qubit] = start
            if name != "barrier":
                waited[qubit] += end - needed.get(qubit, end)
                needed[qubit] = start
    lives = target.qubit_properties
    rates = {q: 1 / (4 * lives[q].t1) + 1 / (2 * lives[q].t2) for q in waited if lives[q].t1 and lives[q].t2}
    return errors, sum(rate * waited[qubit] for qubit, rate in rates.items())


def measured_circuits(paths, only, fewest, most):
    suite = sources.STANDARD | sources.UTILITY | sources.QASMBENCH
    for name, path in sources.files(paths, suite, only).items():
        try:
            circuit = qasm2.load(path, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
        except qasm2.QASM2ParseError:
            continue
        if "measure" not in circuit.count_ops():
            circuit.measure_all()
        if fewest <= circuit.num_qubits <= most:
            yield name, circuit


def compare(circuits, backends, by):
    ratios = []
    print(f"{'':38}{'errors':>25}{'of waiting':>18}{'two-qubit gates':>18}{'seconds':>18}")
    print(f"{'circuit':22}{'backend':16}{'level 3':>9}{'zxphase':>9}{'ratio':>7}" + "  level 3  zxphase" * 3)
    for name, circuit in circuits:
        for backend in backends:
            errors, waits, gates, seconds = [], [], [], []
            for method in None, "zxphase":
                began = time.perf_counter()
                if method and by == "optimize":
                    result = zxphase.optimize(circuit, backend, basis="native").to_qiskit()
                else:
                    options = {"optimization_level": 3, "seed_transpiler": 0, "optimization_method": method}
                    result = transpile(circuit, backend, **options)
                seconds.append(time.perf_counter() - began)
                if fault := is_isa_circuit(result, backend.target):
                    raise SystemExit(f"{name} on {backend.name}: {fault}")
                acting, waiting = expected_errors(result, backend.target)
                errors.append(acting + waiting)
                waits.append(waiting)
                gates.append(result.num_nonlocal_gates())
            ratios.append(errors[1] / errors[0])
            print(
                f"{name:22}{backend.name:16}{errors[0]:9.2f}{errors[1]:9.2f}{ratios[-1]:7.2f}"
                f"{waits[0]:9.2f}{waits[1]:9.2f}{gates[0]:9}{gates[1]:9}{seconds[0]:9.1f}{seconds[1]:9.1f}",
                flush=True,
            )
    print(harness.spread(ratios))


def scheduled(circuit, target):
    """With delays, in which Aer lets the qubits relax. An unused qubit gets none, so Aer can leave it out."""
    padded = PassManager([ALAPScheduleAnalysis(target=target), PadDelay(target=target)]).run(circuit)
    result, begun = padded.copy_empty_like(), set()
    for instruction in padded.data:
        if instruction.name not in ("delay", "barrier"):
            begun.update(instruction.qubits)
        if begun.issuperset(instruction.qubits):
            result.append(instruction)
    return result


def simulate(circuits, backends):
    """For circuits with one right answer: how often Aer's noise model gives it, beside `result.success`."""
    from qiskit_aer import AerSimulator
    from qiskit_aer.noise import NoiseModel

    print(f"{'circuit':22}{'backend':16}{'estimate':>10}{'simulated':>10}{'level 3':>10}")
    for name, circuit in circuits:
        ideal = AerSimulator().run(transpile(circuit, AerSimulator()), shots=100).result().get_counts()
        for backend in backends if len(ideal) == 1 else ():
            noisy = AerSimulator(noise_model=NoiseModel.from_backend(backend))
            result = zxphase.optimize(circuit, backend, basis="native")
            ours = scheduled(result.to_qiskit(), backend.target)
            theirs = scheduled(
                transpile(circuit, backend, optimization_level=3, seed_transpiler=0), backend.target
            )
            runs = (noisy.run(each, shots=SHOTS, seed_simulator=0).result() for each in (ours, theirs))
            rates = "".join(f"{hellinger_fidelity(ideal, run.get_counts()):10.3f}" for run in runs)
            print(f"{name:22}{backend.name:16}{result.success:10.3f}{rates}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", type=Path, nargs="+", help="OpenQASM 2 files, folders or checkouts")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="these circuits alone")
    parser.add_argument("--backends", nargs="+", default=["Fez", "Torino"])
    parser.add_argument("--qubits", type=int, nargs=2, default=(7, 70), metavar=("FEWEST", "MOST"))
    parser.add_argument("--simulate", action="store_true", help="check the estimate; needs qiskit-aer")
    parser.add_argument("--by", choices=["plugin", "optimize"], default="plugin")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every Nth circuit")
    arguments = parser.parse_args()
    circuits = list(measured_circuits(arguments.paths, arguments.only, *arguments.qubits))
    if not circuits:
        parser.error("no circuit of that width")
    backends = [getattr(fake_provider, f"Fake{name}")() for name in arguments.backends]
    if arguments.simulate:
        simulate(circuits, backends)
    else:
        compare(circuits[:: arguments.every], backends, arguments.by)


if __name__ == "__main__":
    main()

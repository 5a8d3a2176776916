"""T gates in the basis clifford+t, beside Qiskit's Clifford+T pipeline at the same distance in all.

The ten circuits are in checkouts of pnnl/FTCircuitBench, ruadapt/PhasePoly and pnnl/QASMBench. Every output
is proved from its file too, and up to ten qubits Qiskit's state vectors measure its distance. The other
parts need no checkout.
"""

import math
import random
import time
from importlib.util import find_spec
from pathlib import Path
from statistics import mean

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import RZGate
from qiskit.quantum_info import Operator, random_statevector
from qiskit.synthesis import gridsynth_rz, synth_qft_full
from qiskit.transpiler import generate_preset_clifford_t_pass_manager

import zxphase
from scripts.benchmarks.support import harness, peers, sources
from zxphase.settings.options import basis_gates

CIRCUITS = [*sources.ROTATIONS, "qaoa_n16_p1", "UCCSD_N6_H3_jordan_wigner", "ising_n10"]
BOTH_BRANCHES = Operator(np.array([[1, 1], [0, 0]]) / math.sqrt(2))  # of a reset, added up


def timed(function, *args, **options):
    began = time.perf_counter()
    return function(*args, **options), time.perf_counter() - began


def ours(circuit, args, **options):
    options = {"tolerance": args.tolerance, **harness.settings(args), **options}
    return zxphase.optimize(circuit, basis="clifford+t", **options)


def qiskit_manager(**options):
    gates = sorted(basis_gates("clifford+t"))
    return generate_preset_clifford_t_pass_manager(
        3, basis_gates=gates, qubits_initially_zero=False, seed_transpiler=0, **options
    )


def by_qiskit(circuit, tolerance):
    """Its T gates, and the seconds. A first run, which is not timed, counts the rotations."""
    counting = qiskit_manager()
    counting.t_translation = counting.t_optimization = None
    angles = [step.params[0] for step in counting.run(peers.as_qiskit(circuit)).data if step.name == "rz"]
    rotations = sum(abs(math.remainder(angle, math.pi / 4)) > 1e-9 for angle in angles)
    errors = {
        "rz_synthesis_error": 2 * tolerance / max(rotations, 1),
        "rz_cache_error": 0,
    }  # it keeps to half
    output, seconds = timed(lambda: qiskit_manager(rz_synthesis_config=errors).run(peers.as_qiskit(circuit)))
    return sum(output.count_ops().get(name, 0) for name in ("t", "tdg")), seconds


def state_distance(path, result):
    """On a random state, without measurements. None if it is too wide or has conditions."""
    circuits = peers.as_qiskit(path), QuantumCircuit.from_qasm_str(result.to_qasm())
    if result.before.qubits > 10 or circuits[0].has_control_flow_op():
        return None
    states = []
    for circuit in circuits:
        state = random_statevector(2**result.before.qubits, 0)
        for step in circuit.data:
            if step.name not in ("measure", "barrier"):
                gate = BOTH_BRANCHES if step.name == "reset" else step.operation
                state = state.evolve(gate, [circuit.find_bit(qubit).index for qubit in step.qubits])
        states.append(state.data)
    first, second = states
    return np.linalg.norm(first - second * np.exp(1j * np.angle(np.vdot(second, first))))


def compare(files, args):
    ratios, seconds, failures = [], np.zeros(2), 0
    for circuit in synth_qft_full(12), ising(4, 3):  # load the kernels, and Qiskit's own modules
        ours(circuit, args), by_qiskit(circuit, args.tolerance)
    for name, path in files.items():
        result, own = timed(ours, path, args)
        theirs, other = by_qiskit(path, args.tolerance)
        verdict, _ = harness.verify_written(path, result, tolerance=args.tolerance)
        bound, distance = result.verification.bound, state_distance(path, result)
        failures += verdict != "equal" or (distance or 0) > bound
        ratios.append(harness.ratio(result.after.t_count, theirs))
        seconds += own, other
        print(
            f"{name:26} rotations {result.before.rotations:5}  T {result.after.t_count:6}  "
            f"qiskit {theirs:6} {ratios[-1]:.3f}  "
            f"cx {result.before.two_qubit:5} -> {result.after.two_qubit:5}  "
            f"time {own / other:4.1f}x  {verdict} within {bound:.2e}"
            + (f", measured {distance:.1e}" if distance is not None else ""),
            flush=True,
        )
    print(f"T gates to Qiskit's: {harness.spread(ratios)}")
    print(f"total time to Qiskit's: {seconds[0] / seconds[1]:.2f}; {failures} not proved or past their bound")


def ising(side, steps):
    circuit = QuantumCircuit(side * side)
    for _ in range(steps):
        for site in range(side * side):
            circuit.rzz(0.4, site, site - site % side + (site + 1) % side)
            circuit.rzz(0.4, site, (site + side) % side**2)
        circuit.rx(0.2, range(side * side))
    return circuit


def steps(args):
    ours(ising(10, 1), args)
    times = []
    for count in 5, 50:
        result, seconds = timed(ours, ising(10, count), args)
        times.append(seconds)
        print(f"{count} steps on 100 qubits: {result.after.t_count} T gates, {harness.peak_mib()} MiB so far")
    print(f"ten times the steps take {times[1] / times[0]:.1f} times as long")


def tolerances(args):
    for tolerance in 1e-1, 1e-2, 1e-3, 1e-5, 1e-7, 1e-9:
        circuits = synth_qft_full(4), synth_qft_full(16), ising(4, 5)
        counts = [
            (ours(each, args, tolerance=tolerance).after.t_count, by_qiskit(each, tolerance)[0])
            for each in circuits
        ]
        print(f"{tolerance:.0e}", *(f"{own:6} (qiskit {theirs:6})" for own, theirs in counts))


def libraries(_args):
    """Both at one `epsilon`, with the distances that they reach."""
    makers = {"gridsynth_rz": lambda angle: [step.name for step in gridsynth_rz(angle, 4e-6).data]}
    if find_spec("pygridsynth"):
        from mpmath import mpf
        from pygridsynth.gridsynth import gridsynth_gates

        def other(angle):
            return gridsynth_gates(mpf(angle), mpf(4e-6), up_to_phase=True).lower().replace("w", "")[::-1]

        makers["pygridsynth"] = other
    else:
        print("pygridsynth is not installed")
    angles, first = [random.Random(seed).uniform(-3, 3) for seed in range(100)], None
    for name, make in makers.items():
        words, seconds = timed(list, map(make, angles))
        first, distances = first or seconds, []
        for angle, word in zip(angles, words, strict=True):
            circuit = QuantumCircuit(1)
            for gate in word:
                getattr(circuit, gate)(0)
            gap = RZGate(-angle).to_matrix() @ Operator(circuit).data
            distances.append(np.linalg.norm(gap * np.exp(-1j * np.angle(np.trace(gap))) - np.eye(2), 2))
        print(
            f"{name:13} {mean(word.count('t') for word in words):.1f} T gates at a mean distance of "
            f"{mean(distances):.1e}; time {seconds / first:.1f}x"
        )


def main(argv=None):
    parts = {"steps": steps, "tolerances": tolerances, "libraries": libraries}
    parser = harness.new_parser("rotations", __doc__, effort="fast")
    parser.add_argument("paths", nargs="*", type=Path, metavar="CHECKOUT|FOLDER|FILE")
    parser.add_argument("--tolerance", type=float, default=1e-3, help="default: %(default)s")
    parser.add_argument("--part", choices=parts, help="this in place of the circuits")
    args = parser.parse_args(argv)
    if args.part:
        return parts[args.part](args)
    if not (files := sources.files(args.paths, CIRCUITS, args.only)):
        parser.error(f"none of these circuits was found: {' '.join(args.only or CIRCUITS)}")
    compare(files, args)


if __name__ == "__main__":
    main()

"""Pulses and expected errors of `optimize` with basis="native" on IBM's snapshots, beside Qiskit's level 3.

The circuits are quantum volume, and those of a checkout of pnnl/QASMBench that have general angles.
With --sqrt-iswap, the standard circuits of ruadapt/PhasePoly go on their smallest squares instead, beside
Cirq's compilation of Qiskit's routed circuit. That needs cirq-core.
"""

from pathlib import Path

from qiskit import transpile
from qiskit.circuit.library import quantum_volume
from qiskit.quantum_info import Operator
from qiskit_ibm_runtime import fake_provider

import zxphase
from scripts.benchmarks.hardware import expected_errors, measured_circuits
from scripts.benchmarks.support import harness, peers, sources
from zxphase.core.program import has_general_angle
from zxphase.formats.reading import as_program


def general_circuits(args):
    for width in 4, 6, 8, 12:
        if not args.only or f"volume_{width}" in args.only:
            yield f"volume_{width}", quantum_volume(width, seed=width).measure_all(inplace=False)
    for name, circuit in measured_circuits(args.paths, args.only, 2, 20):
        if name in sources.QASMBENCH and has_general_angle(as_program(circuit).ops):
            yield name, circuit


def on_snapshots(args):
    rates, errors = [], []
    print(f"{'':32}{'pulses':>18}{'two-qubit gates':>18}{'ratios':>18}")
    print(f"{'circuit':20}{'backend':12}" + "  level 3  zxphase" * 2 + f"{'a gate':>9}{'errors':>9}")
    for backend in (getattr(fake_provider, f"Fake{name}")() for name in args.backends):
        for name, circuit in general_circuits(args):
            both = (
                transpile(circuit, backend, optimization_level=3, seed_transpiler=0),
                zxphase.optimize(circuit, backend, basis="native", **harness.settings(args)).to_qiskit(),
            )
            pulses = [sum(each.count_ops().get(gate, 0) for gate in ("sx", "x")) for each in both]
            gates = [peers.size_of(each).gates for each in both]
            theirs, ours = (sum(expected_errors(each, backend.target)) for each in both)
            rates.append(harness.ratio(*pulses[::-1]) / harness.ratio(*gates[::-1]))
            errors.append(ours / theirs)
            cells = "".join(f"{count:9}" for count in pulses + gates)
            print(f"{name:20}{backend.name:12}{cells}{rates[-1]:9.3f}{errors[-1]:9.3f}", flush=True)
    print(f"pulses for each two-qubit gate / level 3: {harness.spread(rates)}")
    print(f"expected errors / level 3: {harness.spread(errors)}")


def cirq_count(circuit):
    import cirq

    wires = cirq.LineQubit.range(circuit.num_qubits)
    given = cirq.Circuit(
        cirq.MatrixGate(Operator(step.operation).reverse_qargs().data).on(
            *(wires[circuit.find_bit(qubit).index] for qubit in step.qubits)
        )
        for step in circuit.data
        if step.name not in ("measure", "barrier")
    )
    done = cirq.optimize_for_target_gateset(given, gateset=cirq.SqrtIswapTargetGateset())
    return sum(len(gate.qubits) == 2 for gate in done.all_operations())


def in_root_iswaps(args):
    ratios = []
    print(f"{'circuit':28}{'Cirq':>7}{'zxphase':>9}{'ratio':>8}")
    for name, path in sources.files(args.paths, sources.STANDARD, args.only).items():
        result = zxphase.optimize(path, "square", basis="u3,sqrt_iswap", **harness.settings(args))
        options = {"coupling_map": peers.coupling_map(result.device), "basis_gates": ["u", "cx"]}
        theirs = cirq_count(
            transpile(peers.as_qiskit(path), optimization_level=3, seed_transpiler=0, **options)
        )
        ratios.append(harness.ratio(result.after.two_qubit, theirs))
        print(f"{name:28}{theirs:7}{result.after.two_qubit:9}{ratios[-1]:8.3f}", flush=True)
    print(f"square roots of iSWAP / Cirq: {harness.spread(ratios)}")


def main():
    parser = harness.new_parser("pulses", __doc__)
    parser.add_argument("paths", type=Path, nargs="+", metavar="CHECKOUT")
    parser.add_argument("--backends", nargs="+", default=["Fez", "Torino"])
    parser.add_argument("--sqrt-iswap", action="store_true")
    args = parser.parse_args()
    (in_root_iswaps if args.sqrt_iswap else on_snapshots)(args)


if __name__ == "__main__":
    main()

import copy
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import pyzx
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.library import quantum_volume
from qiskit.quantum_info import StabilizerState

import zxphase
from tests.judges import acts_alike, random_device, random_ops, to_qiskit
from tests.search.support import problem_of
from zxphase.core.program import Op, Program
from zxphase.devices.specs import resolve_device
from zxphase.output.emit import emit
from zxphase.routing.place import place_and_route
from zxphase.search.starts.regions import regions_on_device

ADDER = Path(__file__).parents[1] / "circuits" / "adder_4.qasm"


def circuit_of(qubits, body):
    return zxphase.loads(f'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[{qubits}];\n{body}')


def check_with_qiskit(original, result):
    written = qasm2.loads(result.to_qasm())
    assert acts_alike(original, written, result.initial_layout, result.final_layout)
    pairs = [[written.find_bit(q).index for q in gate.qubits] for gate in written.data if gate.name == "cx"]
    assert len(pairs) == result.after.two_qubit
    assert all(result.device.has_edge(*pair) for pair in pairs)


@pytest.mark.parametrize("seed", range(40))
def test_random_circuits_devices_and_layouts(seed):
    qubits, wires = 2 + seed % 4, 5 + seed % 2
    ops = random_ops(seed, qubits, 60, general_angles=seed % 3 > 0)
    layout = np.random.default_rng(seed).permutation(wires)[:qubits].tolist() if seed % 5 < 2 else "auto"
    result = zxphase.optimize(
        Program(qubits, ops),
        random_device(seed, wires).edges,
        effort="fast",
        objective="depth" if seed % 7 == 0 else "count",
        layout=layout,
        keep_order=seed % 3 == 1,
        seed=seed,
    )
    check_with_qiskit(to_qiskit(ops, qubits), result)
    assert result.after.t_count <= result.before.t_count
    assert layout in ("auto", result.initial_layout[:qubits])
    assert seed % 3 != 1 or result.final_layout == result.initial_layout


@pytest.mark.parametrize("seed", range(5))
def test_a_circuit_that_fits_never_grows(seed):
    ops = [op for op in random_ops(seed, 5, 80) if max(op.qubits) - min(op.qubits) <= 1]
    result = zxphase.optimize(Program(5, ops), "line:5", effort="fast", seed=seed)
    assert result.after.two_qubit <= result.before.two_qubit
    check_with_qiskit(to_qiskit(ops, 5), result)


def test_all_to_all_output_is_a_clifford_t_drop_in():
    result = zxphase.optimize(ADDER, effort="fast")
    assert result.initial_layout == result.final_layout == list(range(result.before.qubits))
    assert result.after.two_qubit < result.before.two_qubit
    assert all(angle.denominator <= 4 for op in result.program.ops for angle in op.angles)
    assert {op.name for op in result.program.ops} <= {"cx", "h", "rz", "rx", "ry"}


def test_two_qubit_unitaries_cost_three_cnots_each():
    original = quantum_volume(2, 4, seed=1).decompose(reps=3)
    result = zxphase.optimize(zxphase.loads(qasm2.dumps(original)), effort="fast")
    assert result.after.two_qubit == 3
    check_with_qiskit(original, result)


def test_the_output_does_not_depend_on_the_workers():
    program = Program(6, random_ops(0, 6, 1500))  # long enough to be searched in pieces
    with ThreadPoolExecutor(3) as executor:
        runs = [{"jobs": 1}, {"jobs": 4}, {"executor": executor}]
        outputs = {zxphase.optimize(program, "line:6", effort="fast", **run).to_qasm() for run in runs}
    assert len(outputs) == 1


@pytest.mark.parametrize("by_event", [False, True])
def test_a_search_cut_short_gives_a_right_circuit(by_event):
    ops, stop = random_ops(1, 5, 100), threading.Event()
    cut = {"stop": stop, "progress": lambda *_: stop.set()} if by_event else {"time_limit": 0}
    result = zxphase.optimize(Program(5, ops), "line:5", **cut)
    assert len(result.history) <= 2
    check_with_qiskit(to_qiskit(ops, 5), result)


def test_a_time_limit_bounds_the_work_of_tasks_that_cannot_be_cut_short():
    class Recording(ThreadPoolExecutor):
        def submit(self, task, seed):
            if task.args[0].func is place_and_route:
                nanoseconds.append(task.args[0].args[1])
                stop.set()
            return super().submit(task, seed)

    nanoseconds, stop = [], threading.Event()
    with Recording(1) as executor:
        options = {"effort": "high", "time_limit": 20, "executor": executor, "stop": stop}
        zxphase.optimize(Program(30, random_ops(1, 30, 600)), "line", folding_only=True, **options)
    assert 0 < sum(nanoseconds) < 20e9 / 4


def test_a_time_limit_with_room_to_spare_changes_nothing():
    program = Program(5, random_ops(1, 5, 40))
    assert len({zxphase.optimize(program, "line", time_limit=s).to_qasm() for s in (None, 1e4, np.inf)}) == 1


def test_fences_keep_their_order_and_follow_their_qubits():
    body = """creg m[1]; creg c[3]; creg unused[2];
    x q[0]; cx q[0],q[2]; cx q[2],q[1]; cx q[0],q[1]; measure q[2] -> m[0]; reset q[0]; barrier q;
    if(m==1) x q[1]; if(m==1) cx q[2],q[0]; cx q[0],q[1]; cx q[1],q[2]; measure q -> c;"""
    result = zxphase.optimize(circuit_of(3, body), "line:4", effort="fast")
    written = qasm2.loads(result.to_qasm())
    assert [(register.name, register.size) for register in written.cregs] == [
        ("m", 1),
        ("c", 3),
        ("unused", 2),
    ]
    assert [gate.name for gate in written.data[-3:]] == ["measure"] * 3
    state, bits = StabilizerState(QuantumCircuit(4)), {}
    for gate in written.data:
        wires = [written.find_bit(qubit).index for qubit in gate.qubits]
        if gate.name == "measure":
            bits[gate.clbits[0]], state = state.measure(wires)
        elif gate.name == "reset":
            state = state.reset(wires)
        elif gate.name == "if_else":
            assert bits[written.cregs[0][0]] == "1"
            state = state.evolve(gate.operation.blocks[0].data[0].operation, wires)
        elif gate.name != "barrier":
            state = state.evolve(gate.operation, wires)
    assert [bits[bit] for bit in written.cregs[1]] == ["1", "0", "1"]


def test_symbolic_rotations_merge():
    text = """OPENQASM 3; include "stdgates.inc"; input float a; input float b; qubit[2] q;
    cx q[0],q[1]; rz(a) q[1]; cx q[0],q[1]; cx q[1],q[0]; rz(b) q[0]; cx q[1],q[0];"""
    result = zxphase.optimize(zxphase.loads(text))
    assert (result.after.two_qubit, result.after.gates) == (2, 3)
    assert zxphase.verify(zxphase.loads(text), zxphase.loads(result.to_qasm())).verdict == "equal"


def test_on_input_wires_matches_the_pyzx_tensor_and_the_argument_is_unchanged():
    circuit = circuit_of(4, "ccx q[0],q[1],q[3]; cx q[3],q[2]; swap q[0],q[2]; h q[1]; cx q[0],q[1];")
    gates = copy.deepcopy(circuit.gates)
    result = zxphase.optimize(circuit, "line:4", effort="fast")
    assert circuit.gates == gates
    ours, theirs = result.on_input_wires().to_matrix(), circuit.to_matrix()
    assert abs(np.vdot(ours, theirs)) == pytest.approx(16)


def test_a_reduced_graph_is_extracted_and_optimized():
    circuit = circuit_of(4, "ccx q[0],q[1],q[3]; cx q[2],q[1]; ccx q[0],q[1],q[3];")
    graph = circuit.to_graph()
    pyzx.full_reduce(graph)
    result = zxphase.optimize(graph)
    assert result.after.two_qubit <= 7
    assert abs(np.vdot(result.circuit.to_matrix(), circuit.to_matrix())) == pytest.approx(16)


@pytest.mark.parametrize("body", ["", "h q[0];", "creg c[1]; measure q[1] -> c[0];", "cx q[0],q[1];"])
@pytest.mark.parametrize("arch", ["all", "line:3"])
def test_trivial_circuits_stay_as_small(body, arch):
    result = zxphase.optimize(circuit_of(2, body), arch)
    assert (result.verification.verdict, result.after.gates) == ("equal", result.before.gates)


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("effort", "huge"),
        ("objective", 3),
        ("verify", "maybe"),
        ("basis", "other"),
        ("seed", 0.5),
        ("jobs", 0),
        ("time_limit", float("nan")),
        ("layout", [0, 0]),
        ("layout", [0]),
        ("layout", [0, 3]),
        ("layout", "first"),
    ],
)
def test_bad_options_are_named(option, value):
    with pytest.raises(zxphase.ZxPhaseError, match=option):
        zxphase.optimize(circuit_of(2, "cx q[0],q[1];"), "line:3", **{option: value})


def test_a_seed_has_no_sign():
    gadgets = ADDER.with_name("gadgets_9.qasm")
    negative, positive = (zxphase.optimize(gadgets, "square:9", effort="fast", seed=seed) for seed in (-1, 1))
    assert negative.to_qasm() == positive.to_qasm()


def test_conditional_t_gates_leave_no_room_for_new_ones():
    body = "creg c[1]; rz(pi/8) q[0]; rz(pi/8) q[0]; measure q[0] -> c[0]; if(c==1) t q[1];"
    assert zxphase.optimize(circuit_of(2, body)).after.t_count == 1


@pytest.mark.parametrize("arch", ["all", "line:4"])
def test_resynthesised_regions_make_no_t_gates(arch):
    pairs = [(a, b) for a in range(4) for b in range(a)] * 2
    body = "".join(f"cx q[{a}],q[{b}]; rz(pi/8) q[{b}]; cx q[{a}],q[{b}];" for a, b in pairs)
    assert zxphase.optimize(circuit_of(4, body), arch, effort="fast").after.t_count == 0


def test_cz_is_written_as_cx():
    assert "cz" not in zxphase.optimize(circuit_of(2, "cz q[0],q[1];")).to_qasm()


@pytest.mark.parametrize("seed", range(3))
def test_a_start_with_a_permuted_ending_keeps_its_layouts(seed):
    ops = [op for op in random_ops(seed, 5, 60, general_angles=False) if op.name in ("cx", "rz")]
    swaps = [Op("cx", pair) for a, b in ((0, 4), (1, 3)) for pair in ((a, b), (b, a), (a, b))]
    ops += [Op("barrier", tuple(range(5))), *swaps]  # an ending that costs nothing if the qubits may move
    device, home = resolve_device("line:5", 5), np.random.default_rng(seed).permutation(5).tolist()
    problem = problem_of(ops, device, home, seed)
    emitted, initial, final = emit(next(regions_on_device(problem)).items, problem.side_table)
    assert initial == home != final
    assert acts_alike(to_qiskit(ops, 5), to_qiskit(emitted, 5), initial, final)

"""One pass, or one pass manager, used again and from several threads."""

from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from threading import Barrier, current_thread, main_thread

import dill
import pytest
import qiskit
from qiskit import QuantumCircuit, generate_preset_pass_manager
from qiskit.quantum_info import Operator
from qiskit.transpiler import AnalysisPass, CouplingMap, PassManager, StagedPassManager

from zxphase.interop import qiskit_pass
from zxphase.interop.qiskit_plugin import generate_pass_manager

LINE = CouplingMap.from_line(4)
OPTIONS = {
    "optimization_level": 1,
    "coupling_map": LINE,
    "basis_gates": ["rz", "sx", "cz"],
    "seed_transpiler": 1,
}


def circuit_of(k):
    circuit = QuantumCircuit(4)
    circuit.ccx(k % 4, (k + 1) % 4, (k + 3) % 4)
    circuit.rz(0.1 * k + 0.1, 1)
    circuit.ccx(0, 3, 2)
    circuit.cp(0.3, 0, 2)
    return circuit


def assert_faithful(outputs, circuits):
    for output, circuit in zip(outputs, circuits, strict=True):
        assert Operator.from_circuit(output) == Operator(circuit)


def test_threads_share_a_generated_manager():
    manager, circuits = generate_pass_manager(**OPTIONS), [circuit_of(k) for k in range(8)]
    with ThreadPoolExecutor(3) as threads:
        outputs = list(threads.map(manager.run, circuits))
    assert_faithful(outputs, circuits)
    assert outputs == [generate_pass_manager(**OPTIONS).run(circuit) for circuit in circuits]


def test_a_second_run_waits_for_the_first():
    manager, events, waiting = generate_pass_manager(**OPTIONS), [], []

    class Note(AnalysisPass):
        def run(self, dag):
            events.append(current_thread() is main_thread())
            if not waiting:
                waiting.append(threads.submit(manager.run, circuit_of(1)))

    manager.pre_init, manager.post_scheduling = PassManager(Note()), PassManager(Note())
    with ThreadPoolExecutor(1) as threads:
        first = manager.run(circuit_of(0))
    assert events == [True, True, False, False]
    assert_faithful([first, waiting[0].result()], [circuit_of(0), circuit_of(1)])


@pytest.mark.parametrize("copied", [dill.copy, deepcopy])
def test_a_used_manager_can_be_copied(copied):
    manager, circuits = generate_pass_manager(**OPTIONS), [circuit_of(0), circuit_of(1)]
    first = manager.run(circuits[0])
    assert manager.property_set["layout"] == first.layout.initial_layout
    twin = copied(manager)
    assert isinstance(twin, StagedPassManager)
    assert_faithful(twin.run(circuits, num_processes=1), circuits)


@pytest.mark.skipif(qiskit.__version__.startswith("2.0."), reason="its own passes cannot run in two threads")
@pytest.mark.parametrize("shared", ["pass", "stage"])
def test_two_runs_inside_one_pass_keep_their_own_layouts(shared, monkeypatch):
    both_inside, compiled, circuits = Barrier(2), qiskit_pass.compiled, [circuit_of(0), circuit_of(1)]
    met = []

    def meet(*args, **kwargs):
        if not met:
            met.append(both_inside.wait(60))
        return compiled(*args, **kwargs)

    monkeypatch.setattr(qiskit_pass, "compiled", meet)
    stage = generate_preset_pass_manager(optimization_method="zxphase", **OPTIONS).optimization
    stage = stage if shared == "stage" else PassManager(qiskit_pass.ZxPhasePass(LINE, effort="fast"))

    def run(circuit):
        manager = generate_preset_pass_manager(**OPTIONS)
        manager.optimization = stage
        return manager.run(circuit)

    with ThreadPoolExecutor(2) as threads:
        assert_faithful(threads.map(run, circuits), circuits)
    assert len(met) == 2


def test_a_pass_remembers_nothing():
    alone, manager = qiskit_pass.ZxPhasePass(LINE, effort="fast"), generate_preset_pass_manager(**OPTIONS)
    manager.optimization = PassManager(alone)
    manager.run(circuit_of(0))
    output = alone(circuit_of(1))
    assert output.layout is None and Operator(output) == Operator(circuit_of(1))
    assert not alone.property_set


def test_an_iterator_of_zeros_holds_for_every_run():
    circuit, manager = QuantumCircuit(4), generate_pass_manager(zero=iter([0]), **OPTIONS)
    circuit.cx(0, 1)
    circuit.cx(2, 3)
    assert [manager.run(circuit).count_ops()["cz"] for _ in range(2)] == [1, 1]

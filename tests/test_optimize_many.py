"""Many circuits in memory, and what is said to those who try another call."""

from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Gate, Parameter
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator

import zxphase
from zxphase.batch import local

OPTIONS = {"arch": "line:5", "effort": "fast", "seed": 3}
PATH = "circuits/toffoli_ladder_3.qasm"


def toffoli(width=3, angle=0.3):
    circuit = QuantumCircuit(width, name=f"wide_{width}")
    circuit.ccx(0, width - 1, 1)
    circuit.rz(angle, 1)
    return circuit


@pytest.fixture
def on_processes(monkeypatch):
    monkeypatch.setattr(local, "_count_processes", lambda *_: 2)


@pytest.mark.parametrize("how", ["threads", "processes", "executor"])
def test_each_result_is_that_of_optimize(how, request):
    angle, unpicklable, opaque = Parameter("a"), toffoli(), toffoli(4)
    unpicklable.metadata = {"call": lambda: None}
    opaque.append(Gate("pulse", 1, []), [0])
    circuits = [toffoli(4, angle), unpicklable, zxphase.load(PATH), PATH, opaque]
    if how == "processes":
        request.getfixturevalue("on_processes")
    with ThreadPoolExecutor(2) as pool:
        results = zxphase.optimize_many(
            iter(circuits), executor=pool if how == "executor" else None, **OPTIONS
        )
    assert [each.to_qasm() for each in results] == [
        zxphase.optimize(each, **OPTIONS).to_qasm() for each in circuits
    ]
    bound = results[0].to_qiskit().assign_parameters({angle: 0.7})
    assert Operator.from_circuit(bound).equiv(Operator(toffoli(4, 0.7)).expand(Operator.from_label("I")))
    assert results[1].to_qiskit().metadata == unpicklable.metadata


def test_no_circuits_give_no_results():
    assert zxphase.optimize_many([]) == []


def test_iterators_serve_every_circuit():
    edges, layout = iter([(0, 1), (1, 2)]), iter([2, 0, 1])
    results = zxphase.optimize_many([toffoli()] * 2, edges, layout=layout, effort="fast")
    assert [result.initial_layout for result in results] == [[2, 0, 1]] * 2


def test_after_a_stop_every_circuit_has_a_result():
    (stop := Event()).set()
    results = zxphase.optimize_many([toffoli()] * 3, "line:3", stop=stop)
    assert [Operator.from_circuit(each.to_qiskit()).equiv(toffoli()) for each in results] == [True] * 3


def test_a_batch_writes_native_gates(tmp_path):
    options = {
        "arch": GenericBackendV2(5, ["cz", "rz", "sx", "x"], seed=0),
        "basis": "native",
        "effort": "fast",
    }
    (file,) = zxphase.optimize_files(PATH, tmp_path, **options)
    for result in file.result, *zxphase.optimize_many([PATH], **options):
        assert set(result.to_qiskit().count_ops()) <= {"cz", "rz", "sx", "x"}


@pytest.mark.usefixtures("on_processes")
@pytest.mark.parametrize(
    ("bad", "error", "text"),
    [
        (toffoli(6), zxphase.DeviceError, r"^circuits\[1\] \(wide_6\): the circuit has 6 qubits"),
        (None, zxphase.CircuitError, r"^circuits\[1\]: expected a PyZX circuit"),
    ],
)
def test_an_error_names_its_circuit(bad, error, text):
    with pytest.raises(error, match=text):
        zxphase.optimize_many([toffoli(), bad, toffoli()], **OPTIONS)


def test_a_bad_option_is_blamed_on_no_circuit():
    with pytest.raises(zxphase.OptionError, match=r"^(?!circuits).*effort"):
        zxphase.optimize_many([toffoli()], effort="great")


@pytest.mark.parametrize("one", [toffoli(), zxphase.loads("qreg q[1];"), PATH, None])
def test_one_circuit_is_sent_to_optimize(one):
    with pytest.raises(zxphase.CircuitError, match=r"use zxphase\.optimize$"):
        zxphase.optimize_many(one)


def test_circuits_in_memory_are_sent_to_optimize_many(tmp_path):
    for many in [toffoli()], (toffoli() for _ in range(2)):
        with pytest.raises(zxphase.CircuitError, match=r"use zxphase\.optimize_many"):
            zxphase.optimize(many)
    for inputs in [PATH, toffoli()], toffoli(), zxphase.load(PATH).to_graph():
        with pytest.raises(zxphase.CircuitError, match=r"use zxphase\.optimize_many"):
            zxphase.optimize_files(inputs, tmp_path)


@pytest.mark.parametrize(
    ("module", "call"),
    [("cirq.circuits.circuit", "cirq.qasm"), ("pytket._tket.circuit", "circuit_to_qasm_str")],
)
def test_another_tools_circuit_is_told_how_to_come_in(module, call):
    circuit = type("Circuit", (), {"__module__": module, "__iter__": lambda _: iter(())})()
    with pytest.raises(zxphase.CircuitError, match=rf"zxphase\.loads\(.*{call}\(circuit\)\)"):
        zxphase.optimize(circuit)

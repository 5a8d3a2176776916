"""IBM's calibration tables, and the times and resets of a Qiskit target."""

import json
import pickle

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Measure, Reset, library
from qiskit.providers import QubitProperties
from qiskit.transpiler import InstructionProperties, Target

import zxphase
from zxphase.cli.main import main
from zxphase.devices.specs import resolve_device
from zxphase.errors import DeviceError

BY_NEIGHBOUR = """\
"Qubit","T1 (us)","T2 (us)","Readout assignment error","Readout length (ns)",\
"Single-qubit gate length (ns)","Z-axis rotation (rz) error","√x (sx) error","Pauli-X error",\
"CZ error","Gate length (ns)","RZZ error","Operational"
"0","100","50","0.01","2,000","24","0","0.0001","0.0005","1:0.002","1:60","1:0.001","Yes"
"1","","70","0.02","2100","32","0","0.0002","0.0005","0:0.002;2:0.004","0:60;2:80","0:0.001;2:1","Yes"
"2","300","90","0.03","2200","36","0","0.0003","0.0005","1:0.004;3:0.005","1:80;3:70","","Yes"
"3","140","20","0.04","2300","32","0","0.0004","0.0005","2:0.005","2:70","","No"
"""
BY_PAIR = """\
Qubit,T1 (us),T2 (us),Readout assignment error ,Readout length (ns),√x (sx) error ,ECR error ,\
Gate time (ns),Operational
0,100,50,0.01,2000,0.0001,,,true
1,140,70,0.02,2100,0.0002,1_0:0.002;1_2:0.004,1_0:60;1_2:80,true
2,300,90,0.03,2200,0.0003,2_3:0.005,2_3:70,true
3,140,20,0.04,2300,0.0004,,,false
"""
IN_GERMAN_EXCEL = "sep=;\r\n" + BY_NEIGHBOUR.replace('","', '";"').translate(
    {ord("."): ",", ord(","): "."}
).replace("(us)", "(µs)")
FULL_WIDTH = BY_NEIGHBOUR.replace(" (", "\uff08").replace(") ", ")").replace(")", "\uff09")


def device_of(tmp_path, text, encoding="utf-8"):
    (tmp_path / "table.csv").write_text(text, encoding, errors="replace")
    return resolve_device(tmp_path / "table.csv", 0)


@pytest.mark.parametrize("text", [BY_NEIGHBOUR, BY_PAIR, IN_GERMAN_EXCEL], ids=["cz", "ecr", "excel"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_both_layouts_give_errors_times_and_faults(tmp_path, text, encoding):
    device = device_of(tmp_path, text, encoding)
    assert device.errors.two_qubit == {(0, 1): 0.002, (1, 2): 0.004}
    assert device.errors.single_qubit[:3] == [0.0001, 0.0002, 0.0003]
    assert device.errors.readout == [0.01, 0.02, 0.03, 0.04]
    assert (device.faults.dead_qubits, device.faults.dead_edges) == ({3}, {(2, 3)})
    assert device.timing.t1 == [100e-6, 140e-6, 300e-6, 140e-6]
    assert device.timing.t2 == [50e-6, 70e-6, 90e-6, 20e-6]
    assert device.timing.readout == [2e-6, 2.1e-6, 2.2e-6, 2.3e-6]
    assert device.timing.two_qubit == {(0, 1): 60e-9, (1, 2): 80e-9}


@pytest.mark.parametrize(
    "text",
    [
        FULL_WIDTH,
        *(BY_NEIGHBOUR.replace("2,000", f"2{blank}000") for blank in " \u00a0\u202f'"),
        IN_GERMAN_EXCEL.replace("2.000", "2 000,0"),
    ],
)
def test_other_brackets_and_groups_of_digits_change_nothing(tmp_path, text):
    device, plain = device_of(tmp_path, text), device_of(tmp_path, BY_NEIGHBOUR)
    assert (device.timing, device.errors) == (plain.timing, plain.errors)


def test_the_named_gates_keep_their_directions(tmp_path):
    listed = device_of(tmp_path, BY_PAIR).errors.instructions
    assert [wires for gate, wires in listed if gate == "ecr"] == [(1, 0), (1, 2), (2, 3)]
    listed = device_of(tmp_path, BY_NEIGHBOUR).errors.instructions
    assert {gate for gate, _ in listed} == {"measure", "rz", "sx", "x", "cz", "rzz"}
    assert [listed["cz", (1, 0)], listed["rzz", (1, 2)], listed["x", (2,)]] == [0.002, 1, 0.0005]


def test_timing_follows_a_restriction_and_is_reported(tmp_path, capsys):
    part = device_of(tmp_path, BY_NEIGHBOUR).restricted([1, 2])
    assert (part.timing.single_qubit, part.timing.two_qubit) == ([32e-9, 36e-9], {(0, 1): 80e-9})
    assert main(["archs", str(tmp_path / "table.csv"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["timing"]["two_qubit"] == [60e-9, 80e-9]
    del part.timing  # as in an older pickle
    assert pickle.loads(pickle.dumps(part)).timing is None


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"1:0.002"', '"01:00.0"', ":2: under 'CZ error'.*spreadsheet"),
        ('"1:60"', '"0.083333"', ":2: under 'Gate length"),
        ('"1:0.002"', '"0:0.002"', ":2: .*to itself"),
        ('"0.03"', '"3"', ":4: .*error rate from 0 to 1"),
        ('"No"', '"Maybe"', ":5: .*Yes or No"),
        (',"No"', "", ":5: the row has 12 cells"),
        ('"3","140"', '"2","140"', ":5: qubit 2 has a second row"),
        ("T1 (us)", "T1", ":1: .*needs a unit"),
    ],
)
def test_a_damaged_table_is_refused_with_its_line(tmp_path, old, new, cause):
    with pytest.raises(DeviceError, match=cause):
        device_of(tmp_path, BY_NEIGHBOUR.replace(old, new))


def line_target(edges=((0, 1), (2, 1), (2, 3)), resets=(3,), lives=None):
    target = Target(num_qubits=4, qubit_properties=lives)
    for gate, duration in (library.SXGate(), 3e-8), (Measure(), 1e-6):
        target.add_instruction(gate, {(qubit,): InstructionProperties(duration) for qubit in range(4)})
    durations = map(InstructionProperties, [1e-7, 3e-7, None])
    target.add_instruction(library.CZGate(), dict(zip(edges, durations, strict=False)))
    target.add_instruction(Reset(), {(qubit,): None for qubit in resets})
    return target


def test_a_target_gives_its_times():
    lives = [QubitProperties(t1, 5e-5) for t1 in (1e-4, None, 2e-4, 4e-4)]
    timing = resolve_device(line_target(lives=lives), 0).timing
    assert timing[:4] == ([1e-4, 2e-4, 2e-4, 4e-4], [5e-5] * 4, [3e-8] * 4, [1e-6] * 4)
    assert timing.two_qubit == pytest.approx({(0, 1): 1e-7, (1, 2): 3e-7, (2, 3): 2e-7})
    assert resolve_device(line_target(), 0).timing is None


@pytest.mark.parametrize(
    ("edges", "layout"), [(((0, 1), (2, 1), (2, 3)), "identity"), (((0, 1), (2, 3)), "auto")]
)
def test_a_reset_goes_to_a_qubit_that_has_one(edges, layout):
    circuit, target = QuantumCircuit(2), line_target(edges)
    circuit.cx(0, 1)
    circuit.reset(0)
    circuit.cx(0, 1)
    output = zxphase.optimize(circuit, target, effort="fast", layout=layout).to_qiskit()
    assert [each.qubits for each in output.data if each.name == "reset"] == [(output.qubits[3],)]
    assert zxphase.verify(circuit, output, arch=target).verdict == "equal"
    assert "qubit 0 of target cannot be reset" in zxphase.verify(circuit, circuit, arch=target).detail

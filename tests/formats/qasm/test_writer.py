import math
import random
from fractions import Fraction

import pytest
import pyzx
from qiskit import qasm2
from qiskit.quantum_info import Operator

from tests.formats.judges import assert_same_up_to_phase, radians, random_qasm, unitary
from zxphase.core.angles import from_radians, polynomial
from zxphase.core.program import Condition, Op, Program, Register
from zxphase.formats.qasm.writer import to_qasm
from zxphase.formats.reading import parse_program

Q = (Register("q", 2),)


@pytest.mark.parametrize("seed", range(5))
def test_qiskits_strict_reader_takes_the_output(seed):
    program = parse_program(random_qasm(random.Random(seed)))
    assert_same_up_to_phase(Operator(qasm2.loads(to_qasm(program), strict=True)).data, unitary(program))


def test_angles_read_back_exactly_and_other_readers_agree():
    rng = random.Random(0)
    floats = [from_radians(rng.uniform(-3, 3) * 10.0 ** rng.randint(-9, 0)) for _ in range(60)]
    angles = [Fraction(1, 16384), Fraction(-3, 7), Fraction(1, 2**70), from_radians(1e-300), *floats]
    angles += [a + b + Fraction(1, 3) for a, b in zip(floats[::2], floats[1::2], strict=True)]
    program = Program(2, [Op("rz", (0,), (angle,)) for angle in angles], Q)
    text = to_qasm(program)
    assert parse_program(text) == program
    in_qiskit = [instruction.params[0] for instruction in qasm2.loads(text, strict=True).data]
    assert in_qiskit == pytest.approx([radians(angle) for angle in angles], rel=1e-15, abs=0)
    for gate, angle in zip(pyzx.Circuit.from_qasm(text).gates, angles, strict=True):
        assert abs(math.remainder(gate.phase - angle, 2)) < 1e-5  # PyZX rounds


def test_gates_take_their_usual_names():
    text = "qreg q[1]; rz(7*pi/4) q; rz(3*pi/4) q; rx(-pi) q; sx q; rz(0.3) q;"

    def heads(basis):
        written = to_qasm(parse_program(text), basis)
        pyzx.Circuit.from_qasm(written)
        assert_same_up_to_phase(
            Operator(qasm2.loads(written, strict=True)).data, unitary(parse_program(text))
        )
        return [line.split()[0] for line in written.splitlines()[-5:]]

    assert heads(None) == ["tdg", "rz(3*pi/4)", "x", "rx(pi/2)", "rz(0.3)"]
    assert heads("ibm") == ["rz(7*pi/4)", "rz(3*pi/4)", "x", "sx", "rz(0.3)"]


def test_fences_registers_and_layouts_read_back():
    program = parse_program(
        """qreg a[1]; qreg b[2]; creg spare[1]; creg c[2]; opaque delay(t) x; opaque link x,y;
        measure b -> c; if(c==1) cx a[0],b[0]; delay(20000) a; link b[1],a[0]; barrier b; reset a;"""
    )
    program.initial_layout, program.final_layout = (2, 0, 1), (1, 2, 0)
    text = to_qasm(program)
    assert parse_program(text) == program
    assert "delay(20000.0)" in text
    circuit = qasm2.loads(text, strict=True)
    assert [(register.name, register.size) for register in circuit.cregs] == [("spare", 1), ("c", 2)]
    assert [each.name for each in circuit.data] == [
        "measure",
        "measure",
        "if_else",
        "delay",
        "link",
        "barrier",
        "reset",
    ]


def test_symbols_read_back_and_stay_bindable():
    pytest.importorskip("qiskit_qasm3_import")
    from qiskit import qasm3

    program = parse_program(
        "OPENQASM 3; input float b; input float a; qubit[2] q; h q; crz(a + 0.1*b*b - pi/3) q[0],q[1];"
    )
    in_half_turns = polynomial({(("a", 1),): Fraction(-2, 3), (): Fraction(1, 4)})
    program.ops.append(Op("rx", (0,), (in_half_turns,)))
    text = to_qasm(program)
    assert parse_program(text) == program
    bindings = {"a": 0.4, "b": -1.3}
    bound = qasm3.loads(text).assign_parameters(bindings)
    assert_same_up_to_phase(Operator(bound).data, unitary(program, bindings))


@pytest.mark.parametrize("name", ["h", "q", "pi", "1st", "", "x;\nh q[0]; //", "a/*b", "Result", "θ"])
def test_any_register_name_stays_plain_text(name):
    ops = [Op("measure", (0,), destination=(name, 1)), Op("h", (1,), condition=Condition(name, 2))]
    program = Program(2, ops, cregs=(Register(name, 2), Register("h_", 1)))
    text = to_qasm(program)
    again = parse_program(text)
    assert (again.ops, again.cregs) == (program.ops, program.cregs)
    if name in ("Result", "θ"):
        assert f"bit[2] {name};" in text
    else:
        assert len(qasm2.loads(text, strict=True).data) == 2

"""`def`, assignments to bits, and the other spellings of numbers, by the OpenQASM 3 specification."""

import math
import random
import re

import pytest
from qiskit import qasm2, qasm3
from qiskit.quantum_info import Operator

import zxphase
from zxphase.formats.qasm.writer import to_qasm
from zxphase.formats.reading import parse_program

HEADER = 'OPENQASM 3.0; include "stdgates.inc";\n'
SUBROUTINES = """
def take(qubit a) -> bit { bit b; measure a -> b; reset a; return b; }
def odd(qubit a, qubit b) -> bit { bit m = measure a; bit n; n = measure b; return m ^ n; }
def steer(bit go, qubit a) -> bit { if (go) x a; go = take(a); return !go; }
def look(qubit a) -> bit { return measure a; }
"""


def output_of(text, arch="all"):
    return zxphase.optimize(zxphase.loads(HEADER + text), arch, effort="fast").to_qasm()


def test_a_call_is_its_body():
    defined = """const int n = 2; qubit[2] q; qubit r;
    def turn(float t, qubit a) { rx(t) a; }
    def rx(qubit q) { h q; rx(0.5) q; }
    def all(qubit[n] q, int last, qubit r) { for int k in [0:last] { cx r, q[k]; turn(k + 0.25, q[k]); }
    s q; }
    rx(q[1]); all(q, n - 1, r); rx(1) r;"""
    plain = """qubit[3] q; h q[1]; rx(0.5) q[1];
    cx q[2], q[0]; rx(0.25) q[0]; cx q[2], q[1]; rx(1.25) q[1]; s q[0]; s q[1]; rx(1) q[2];"""
    assert parse_program(HEADER + defined).ops == parse_program(HEADER + plain).ops


def test_a_stabilizer_export_needs_no_new_bits():
    text = """def mx(qubit q0) -> bit { bit b; h q0; measure q0 -> b; h q0; return b; }
    qreg q[2]; creg rec[3]; creg dets[1]; creg obs[1];
    rec[0] = mx(q[0]); rec[1] = mx(q[1]) ^ 1; measure q[0] -> rec[2];rec[2] = rec[2] ^ 1;
    dets[0] = rec[1] ^ rec[0] ^ 1; obs[0] = obs[0] ^ rec[0] ^ 0;"""
    output = output_of(text, "line:3")
    assert re.findall(r"bit\[\d\] (\w+)", output) == ["q", "rec", "dets", "obs"]
    assert [line for line in output.splitlines() if "^" in line] == [
        "dets[0] = rec[0] ^ rec[1];",
        "obs[0] = obs[0] ^ rec[0];",
        "rec[1] = rec[1] ^ 1;",
        "rec[2] = rec[2] ^ 1;",
    ]
    original = zxphase.loads(HEADER + text)
    assert zxphase.verify(original, zxphase.loads(output)).verdict == "equal"
    assert zxphase.verify(original, zxphase.loads(output.replace("rec[0] ^ ", ""))).verdict == "different"


def test_a_flip_of_the_bit_is_not_told_from_one_of_the_qubit():
    first, second = (
        zxphase.loads(f"{HEADER}qubit q; bit c; {body}")
        for body in ("c = measure q; c ^= 1;", "x q; c = measure q; x q;")
    )
    assert zxphase.verify(first, second).verdict != "different"


def random_statement(rng, q, c):
    """Its text. It is carried out on the basis state `q` and the bits `c`."""
    (a, b), (i, j, k) = rng.sample(range(3), 2), rng.choices(range(4), k=3)
    old, one, other = list(c), q[a], q[b]
    choices = [
        (f"x q[{a}];", not one, old[i]),
        (f"c[{i}] = measure q[{a}];", one, one),
        (f"c[{i}] = take(q[{a}]) ^ 1;", 0, not one),
        (f"c[{i}] = take(q[{a}]) ^ c[{j}];", 0, one ^ old[j]),
        (f"c[{i}] ^= look(q[{a}]);", one, one ^ old[i]),
        (f"c[{i}] = odd(q[{a}], q[{b}]);", one, one ^ other),
        (f"c[{i}] = steer(c[{j}], q[{a}]);", 0, not one ^ old[j]),
        (f"c[{i}] = steer(look(q[{b}]), q[{a}]);", 0, not one ^ other),
        (f"c[{i}] = c[{j}] & ~c[{k}];", one, old[j] and not old[k]),
        (f"c[{i}] = 1;", one, 1),
        (f"if (c == {j + 4}) x q[{a}];", one ^ (sum(v << n for n, v in enumerate(old)) == j + 4), old[i]),
    ]
    text, *after = rng.choice(choices)
    guard = rng.choice([n for n in range(4) if n != i]) if rng.random() < 0.3 else None
    if guard is None or old[guard]:
        q[a], c[i] = map(int, after)
    return text if guard is None else f"if (c[{guard}]) {{ {text} }}"


def run(program):
    """The qubits and the bits of `c` after a program of flips, measurements and resets."""
    q, bits = [0] * program.qubits, dict.fromkeys(dict(program.cregs), 0)

    def write(bit, value):
        bits[bit[0]] = bits[bit[0]] & ~(1 << bit[1]) | value << bit[1]

    for op in program.ops:
        if not op.condition or op.condition.holds(bits.get):
            if op.destination:
                write(op.destination, q[op.qubits[0]])
            else:
                q[op.qubits[0]] = {"reset": 0, "rx": 1 - q[op.qubits[0]]}[op.name]
    for bit, terms in program.assignments:
        write(bit, sum(all(bits[name] >> index & 1 for name, index in term) for term in terms) % 2)
    return q, [bits["c"] >> index & 1 for index in range(4)]


@pytest.mark.parametrize("seed", range(60))
def test_random_assignments_give_the_same_bits(seed):
    rng, q, c = random.Random(seed), [1, 0, 1], [0] * 4
    body = "\n".join(random_statement(rng, q, c) for _ in range(9))
    program = parse_program(f"{HEADER}{SUBROUTINES}qubit[3] q; bit[4] c; x q[0]; x q[2];\n{body}")
    assert run(program) == run(parse_program(to_qasm(program))) == (q, c)
    assert parse_program(to_qasm(program)) == program


def test_registers_are_assigned_bit_by_bit():
    text = """def both(qubit[4] a) -> bit[4] { bit[4] m; m = measure a; return m; }
    qubit[4] q; bit[4] d = "0110"; bit[4] c; x q[0]; x q[1]; c = both(q) ^ d ^ 0x8;"""
    program = parse_program(HEADER + text)
    assert run(program)[1] == [1, 0, 1, 1] and len(program.cregs) == 2


def test_numbers_in_every_spelling():
    text = "qubit[0b11] q; rx(1_000.0_5e-0_3) q[0x2]; ry(\u2107) q[0o1]; rz(0X1_F) q[0B0];"
    plain = f"qubit[3] q; rx(1.00005) q[2]; ry({math.e}) q[1]; rz(31) q[0];"
    output = qasm2.loads(output_of(text))
    assert Operator(output).equiv(Operator(qasm3.loads(HEADER + plain)))


def with_angle(body, declaration, argument, kind="angle"):
    definition = f"def f({kind} t, qubit a, qubit b) {{ {body} }}"
    text = f'OPENQASM 3; include "stdgates.inc"; {declaration} {definition} qubit[2] q;'
    text += f"f({argument}, q[0], q[1]);"
    return zxphase.optimize(zxphase.loads(text), effort="fast", jobs=1).to_qiskit()


@pytest.mark.parametrize(
    "body", ["rz(t) a; h a; rx(3*t) a;", "cp(t) a, b;", "ctrl @ p(t) a, b;", "U(t,t,1) a;"]
)
@pytest.mark.parametrize("value", [-1.0, 7.0])
def test_an_input_may_be_an_angle_where_wrapping_changes_nothing(body, value):
    bound = with_angle(body, "input float w;", "w").assign_parameters([value])
    assert Operator(bound).equiv(Operator(with_angle(body, "", str(value))))


@pytest.mark.parametrize(
    "body", ["rz(t/2) a;", "crz(t) a, b;", "rz(t*t) a;", "rz(t/2) a; rx(1) a; rz(t/2) a;"]
)
def test_an_input_is_refused_as_an_angle_that_would_have_to_wrap(body):
    with pytest.raises(zxphase.CircuitError, match="'t' of 'f' wraps"):
        with_angle(body, "input float w;", "w")
    bound = with_angle(body, "input angle w;", "w").assign_parameters([1.0])
    assert Operator(bound).equiv(Operator(with_angle(body, "", "1.0")))


def test_an_input_is_not_rounded_to_a_short_angle():
    with pytest.raises(zxphase.CircuitError, match="rounded"):
        with_angle("rz(t) a;", "input float w;", "w", "angle[4]")

"""Constants, loops, conditions, delays and boxes: read, written, optimized and verified."""

import itertools
import random
from fractions import Fraction

import openqasm3
import pytest
import pyzx
from pyzx.symbolic import new_const
from qiskit import qasm3

import zxphase
from zxphase.core.program import Op
from zxphase.formats.qasm.writer import to_qasm
from zxphase.formats.reading import as_program, parse_program

HEADER = 'OPENQASM 3.0; include "stdgates.inc"; qubit[4] q; bit[2] c; bit[1] d; bit e;'


def ops_of(body):
    return parse_program(HEADER + body).ops


@pytest.mark.parametrize(
    ("text", "unrolled"),
    [
        ("for int _ in [0:2] { h q[0]; t q[1]; }", "h q[0]; t q[1];" * 3),
        ("for uint[8] i in [3:-2:0] h q[i];", "h q[3]; h q[1];"),
        ("for i in [2:1] { h q[0]; } x q[0];", "x q[0];"),
        ("for float a in {0.5, pi} { rz(a/2) q[0]; }", "rz(0.25) q[0]; s q[0];"),
        (
            "for int i in [0:1] { for int j in [i+1:2] cx q[i], q[j]; }",
            "cx q[0],q[1]; cx q[0],q[2]; cx q[1],q[2];",
        ),
        (
            "const int i = 3; rz(i) q[i]; for int i in {1} rz(i) q[i]; rz(i) q[i];",
            "rz(3) q[3]; rz(1) q[1]; rz(3) q[3];",
        ),
        ("for int i in [1:2] { const int k = 2*i; rz(pi/2**k) q[k % 4]; }", "t q[2]; rz(pi/16) q[0];"),
        (
            "for int i in [0:1] { if (i == 1) x q[i]; else c[i] = measure q[i]; }",
            "c[0] = measure q[0]; x q[1];",
        ),
        (
            "gate g(t) a { for int t in [1:2] { rz(t) a; } rz(t) a; } g(5) q[0];",
            "rz(1) q[0]; rz(2) q[0]; rz(5) q[0];",
        ),
        ("const int n = 7/2; h q[n]; h q[n/2]; h q[-1];", "h q[3]; h q[1]; h q[3];"),
        (
            "const float n = 1; rz(n/2*pi) q[0]; rz(4/2) q[0]; rz(float(1)/2) q[0];",
            "s q[0]; rz(2) q[0]; rz(.5) q[0];",
        ),
        (
            "const angle a = -pi/2; const angle[2] b = 1.5; crz(a) q[0], q[1]; rz(b) q[0];",
            "crz(3*pi/2) q[0], q[1]; s q[0];",
        ),
        (
            "box[1us] { h q[2]; cx q[2], q[0]; } box { }",
            "barrier q[0], q[2]; h q[2]; cx q[2], q[0]; barrier q[0], q[2];",
        ),
        ("delay[1.5us] q[0], q[1];", "barrier q[0], q[1]; delay[1500ns] q[0]; delay[1.5e-6s] q[1];"),
        ("h q[0];\n#pragma braket result probability all\nh q[1];", "h q[0]; h q[1];"),
    ],
)
def test_it_means_its_flat_form(text, unrolled):
    assert ops_of(text) == ops_of(unrolled) != []


def test_openqasm_2_keeps_real_division_and_its_power():
    assert parse_program("OPENQASM 2.0; qreg q[1]; rx(3/2^2*pi) q[0];").ops[0].angles == (Fraction(3, 4),)


def test_a_fraction_that_pyzx_exports_is_no_integer_division():
    circuit = pyzx.Circuit(1)
    circuit.add_gate("ZPhase", 0, new_const(Fraction(3, 4)))
    assert "3/4*pi" in circuit.to_qasm(3)
    assert parse_program(circuit.to_qasm(3)).ops == [Op("rz", (0,), (Fraction(3, 4),))]


def random_condition(rng, depth):
    """The same condition in OpenQASM and in Python."""
    if not depth or rng.random() < 0.2:
        bit = rng.choice([("c[0]", "(c & 1)"), ("c[1]", "(c >> 1)"), ("d[0]", "d"), ("e", "e")])
        comparison = f"{rng.choice('cde')} {rng.choice(['==', '!='])} {rng.randrange(5)}"
        parity = f"{bit[0]} ^ !d[0]", f"({bit[1]} != (not d))"
        return rng.choice([bit, bit, (comparison, comparison), ("c", "c"), parity])
    (a, x), (b, y) = random_condition(rng, depth - 1), random_condition(rng, depth - 1)
    return rng.choice(
        [(f"{a} && {b}", f"{x} and {y}"), (f"{a} || {b}", f"{x} or {y}"), (f"!({a})", f"(not ({x}))")]
    )


@pytest.mark.parametrize("seed", range(30))
def test_branches_act_when_python_says_so(seed):
    rng = random.Random(seed)
    (a, x), (b, y), (c, z) = (random_condition(rng, 2) for _ in range(3))
    program = parse_program(
        f"{HEADER} if ({a}) if ({b}) h q[0]; else {{ h q[1]; }} else if ({c}) h q[2]; else h q[3];"
    )
    written = to_qasm(program)
    if seed < 5:
        openqasm3.parse(written)
    assert as_program(zxphase.loads(written).copy()) == parse_program(written)
    for read, values in itertools.product((program, parse_program(written)), range(16)):
        bits = {"c": values & 3, "d": values >> 2 & 1, "e": values >> 3}
        acting = [op.qubits[0] for op in read.ops if not op.condition or op.condition.holds(bits.get)]
        assert acting == [eval(f"(0 if {y} else 1) if {x} else 2 if {z} else 3", bits)]


def test_pyzx_draws_a_compound_condition():
    graph = zxphase.loads(HEADER + "if (c != 1 && d[0] || e) x q[0];").to_graph()
    assert graph.var_registry.vars() == {"c[0]", "c[1]", "d[0]", "e[0]"}


def test_delays_are_written_as_qiskit_reads_them():
    written = to_qasm(parse_program(HEADER + "delay[48848dt] q[0]; delay[0.25us] q[1];"))
    delays = [(each.operation.duration, each.operation.unit) for each in qasm3.loads(written).data]
    assert delays == [(48848, "dt"), (250, "ns")]
    in_steps = parse_program("qreg q[1]; opaque delay(t) a; delay(160) q[0];")
    assert ops_of("delay[160dt] q[0];") == in_steps.ops


DYNAMIC = """h q[0]; h q[1]; cx q[0], q[3]; c[1] = measure q[0]; d[0] = measure q[1];
    if (c != 0 && d != 0) { cx q[3], q[2]; x q[2]; } else { t q[3]; }
    h q[3]; delay[1us] q[3]; h q[3]; box { cx q[2], q[0]; } cx q[2], q[0];
    if (c[1] && d[0]) x q[1]; d[0] = measure q[2]; e = measure q[1];"""


@pytest.mark.parametrize(("arch", "basis"), [("all", None), ("line:4", "ibm-cz")])
def test_fences_survive_optimization(arch, basis):
    circuit = zxphase.loads(HEADER + DYNAMIC)
    text = zxphase.optimize(circuit, arch, effort="fast", jobs=1, basis=basis).to_qasm()
    assert "c!=0 && d==1" in text and "delay[1000ns]" in text and text.count("barrier") == 2
    assert zxphase.verify(circuit, zxphase.loads(text), arch=arch).verdict == "equal"
    for old, new in ("&&", "||"), ("d==1", "d==0"):
        assert zxphase.verify(circuit, zxphase.loads(text.replace(old, new))).verdict == "different"


def test_a_condition_is_not_confused_with_itself_after_a_measurement():
    gate, measurement = "if (c[0] && d[0]) x q[0];", "d[0] = measure q[1];"
    start = HEADER + "c[0] = measure q[2];"
    early, late = zxphase.loads(start + gate + measurement), zxphase.loads(start + measurement + gate)
    assert zxphase.verify(early, late).verdict == "different"

import random
import re

import pytest
from qiskit.exceptions import QiskitError

from tests.formats.judges import qiskit_reads, random_qasm
from zxphase.core.input_limits import MAX_BYTES
from zxphase.errors import CircuitError, ZxPhaseError
from zxphase.formats.qasm.writer import to_qasm
from zxphase.formats.reading import as_program, parse_program, read_program

DOUBLING = "".join(f"gate g{k + 1} a {{ g{k} a; g{k} a; }}" for k in range(200))
REFUSED = [
    ("h q[5];", "register 'q' of size 3"),
    ("cx q[1],q[1];", r"q\[1\] is repeated"),
    ("cx q,q[2];", r"q\[2\] is repeated"),
    ("qreg r[2]; cx q,r;", "different sizes"),
    ("cx q[0];", "acts on 2 qubit"),
    ("u3(1,,2) q[0];", "parameter is missing"),
    ("rz(3*pi/0) q[0];", "division by zero"),
    ("rz q[0];", "takes 1 parameter"),
    ("h c[0];", "not a declared quantum register"),
    ("measure q -> c;", "3 qubit.* 2 bit"),
    ("measure q[0];", "needs a destination"),
    ("frob q[0];", "unknown gate 'frob'"),
    ("h q[0]\nh q[1];", "';'"),
    ("h q[0]", "expected ';'"),
    ("creg q[1];", "already declared"),
    ("gate g a { h a;\n", "never closed"),
    ("gate g a { g a; }", "recursive"),
    ("gate g a { h b; }", "'b' is not a qubit"),
    ("gate g a { reset a; }", "not allowed here"),
    ("gate g(t) a { rz(1/t) a; } g(0) q[0];", "division by zero"),
    ("rz(1/(pi-pi)) q[0];", "division by zero"),
    ("rz(9^9^9^9) q[0];", "too large"),
    ("rz((((9^64)^64)^64)^64) q[0];", "too large"),
    ("rz(1e999) q[0];", "too large"),
    ("rz(nan) q[0];", "unknown name 'nan'"),
    ("rz(sqrt(-1)) q[0];", "no real value"),
    ("rz(" + "(" * 5000 + "1" + ")" * 5000 + ") q[0];", "nesting"),
    ("rz(" + "-" * 5000 + "1) q[0];", "nesting"),
    ("qreg huge[99999999999999999999];", "limit of 16,384 qubits"),
    ("creg huge[99999999999];", "limit .* classical bits"),
    (f"gate g0 a {{ }} {DOUBLING} g200 q[0];", "gates after expansion"),
    (f"gate g0 a {{ h a; }} {DOUBLING}" + "g18 q[0];" * 100, "gates after expansion"),
    ('include "absent.inc";', "cannot find"),
    ("for int i in [0:3] { h q[i]; }", "index 3 is out of range"),
    ("for int i in c { h q[i]; }", "constant range"),
    ("for int i in [0:0:3] h q[0];", "step"),
    ("for int i in [0:2] { break; }", "'break' is not supported"),
    ("for int i in [0:2] { qubit r; }", "'qubit' is not allowed here"),
    ("for int i in [0:2] { } h q[i];", "unknown name 'i'"),
    ("for int i in [0:10**30] { }", "gates after expansion"),
    ("for int i in [0:9999] { for int j in [0:9999] { } }", "gates after expansion"),
    ("for int i in [0:2999] { for int j in [0:2999] { rz(i * j) q[0]; } }", "gates after expansion"),
    ("box {" * 5000 + "}" * 5000, "nested blocks"),
    ("if (c[0]) " * 5000 + "h q[0];", "nested blocks"),
    ("if (" + "!(" * 5000 + "c" + ")" * 5001 + " h q[0];", "nesting"),
    ("switch (c) { case 0 { h q[0]; } }", "'switch' is not supported"),
    ("def f(qubit a) { f(a); }", "'f' is recursive"),
    ("def f(qubit a) { h q[0]; } f(q[1]);", "'q' is not a declared quantum register"),
    ("def f(qubit a) { h a; } f(q);", "takes 1 qubit"),
    ("def f(qubit a) { h a; } f(q[0], q[1]);", "takes 1 argument"),
    ("def f(qubit a) { h a; } c[0] = f(q[0]);", "returns nothing"),
    ("def f(qubit a, qubit b) { h a; } f(q[0], q[0]);", "repeated"),
    ("def f(qubit a) -> int { return 1; }", "returns 'int'"),
    ("def f(qubit a) -> bit { h a; }", "a last 'return'"),
    ("def f(bit a) -> bit { if (a) return 0; return 1; }", "last statement"),
    ("def f(bit a) { if (a) { return; } }", "last statement"),
    ("def f(duration d) { }", "parameter 'duration d'"),
    (
        "def f0() { }" + "".join(f"def f{k + 1}() {{ f{k}(); f{k}(); }}" for k in range(30)) + "f30();",
        "gates after expansion",
    ),
    ("int k = 1;", "'int' is not supported"),
    ("stretch s;", "'stretch' is not supported"),
    ("#pragma braket unitary([[0, 1], [1, 0]]) q[0]\nh q[0];", "'#pragma braket unitary' is not"),
    ("@twirl\nh q[0];", "annotation"),
    ("while (c == 0) { h q[0]; }", "'while' is not supported"),
    ("ctrl @ x q[0];", "acts on 2 qubit"),
    ("ctrl @ x q[0],q[0];", "repeated"),
    ("ctrl(0) @ x q[0];", "at least one control"),
    ("ctrl(10**12) @ x q[0];", "qubits"),
    ("twice @ x q[0];", "modifier 'twice'"),
    ("inv @ reset q[0];", "'reset' is not allowed"),
    ("opaque o a; gate g a { o a; } inv @ g q[0];", "'o' is no known unitary"),
    ("pow(10**9) @ h q[0];", "gates after expansion"),
    ("pow(3000) @ pow(-3000) @ h q[0];", "gates after expansion"),
    ("pow(0.5) @ rccx q[0],q[1],q[2];", "fractional 'pow'"),
    ("input float a; pow(0.5) @ rz(a) q[0];", "symbolic angle"),
    ("gate g(t) a { pow(t) @ x a; }", "'t' is not a constant"),
    ("gate g0 a { }" + "".join(f"gate g{k + 1} a {{ inv @ g{k} a; }}" for k in range(999)), "within one"),
    ("qubit r; rx(3/2*pi) r;", "divides integers as integers.*'3.0/2'"),
    ("const int n = 2; pow(1/n) @ x q[0];", "divides integers as integers"),
    ("qubit r; gate g(t) a { rx(t*(1/2)) a; } g(1) r;", "divides integers as integers"),
    ("qubit r; rx(pi/2^3) r;", "exclusive or"),
    ("delay[2*d] q[0];", "duration '2\\*d'"),
    ("const int n = 0.5;", "not an integer"),
    ("const uint[2] n = 4;", "does not fit"),
    ("const bool b = true;", "type 'bool'"),
    ("cnot q[0],q[1];", "unknown gate 'cnot'"),
    ("c[0] += 1;", "classical assignment"),
    ("c[0] = c;", "to one bit"),
    ("c = c + 1;", "'\\+' is not supported in a value of 2 bits"),
    ("c = 4;", "'4' is not supported in a value of 2 bits"),
    ("h q[0:1];", "slices"),
    ("input float a; rz(sin(a)) q[0];", "polynomial"),
    ("input float a; input float b; input float d; rz((a+b+d+1)^60) q[0];", "terms"),
    ("if (c > 1) h q[0];", "condition 'c > 1'"),
    ("if (c & 1) h q[0];", "condition 'c & 1'"),
    ("if (!c == 1) h q[0];", "condition '!c == 1'"),
    ("if (c[0] == c[1]) h q[0];", "condition"),
    ("h q[0]; else h q[1];", "'else' without"),
    ("if (c[0]) { h q[0]; } h q[0]; else h q[1];", "'else' without"),
    ("if (c[0]) h q[0]; box { else h q[1]; }", "'else' without"),
    ("if (c[0] && c[1]) { for int i in [0:1] { c[1] = measure q[0]; } }", "its own condition"),
    ("if (c[0]) { c[0] = measure q[0]; } else { h q[0]; }", "its own condition"),
    ("if (c == 1) { c[0] = measure q[0]; h q[1]; }", "its own condition"),
    ("// zxphase/1 final_layout: [0, 1, 1]", "each of the circuit's 3 qubits once"),
    ("// zxphase/1 final_layout: [0, 1", "malformed"),
    ("// zxphase/2 final_layout: [0, 1, 2]", "newer zxphase"),
]


@pytest.mark.parametrize(("statement", "cause"), REFUSED, ids=[text[:30] for text, _ in REFUSED])
def test_errors_give_file_line_and_cause(statement, cause):
    with pytest.raises(CircuitError, match=rf"^bad\.qasm: line 4: .*{cause}") as caught:
        parse_program(f"qreg q[3]; // one\r\ncreg c[2]; /* two\n three */\n{statement}", "bad.qasm")
    assert str(caught.value).isprintable() and len(str(caught.value)) < 200


def test_unreadable_files(tmp_path):
    (tmp_path / "empty.qasm").write_text("// nothing\n")
    (tmp_path / "loop.qasm").write_text('include "loop.qasm";')
    with (tmp_path / "huge.qasm").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    causes = {"absent": "cannot read", "": "cannot read", "empty.qasm": "no statements", "huge.qasm": "bytes"}
    for name, cause in (causes | {"loop.qasm": "line 1: .* include itself"}).items():
        with pytest.raises(CircuitError, match=f"^{re.escape(str(tmp_path / name))}: .*{cause}") as caught:
            read_program(tmp_path / name)
        assert len(str(caught.value)) < len(str(tmp_path)) + 100


@pytest.mark.parametrize("source", [None, 3, [], "qreg q[1];", "a\0b"])
def test_what_is_no_circuit(source):
    with pytest.raises(CircuitError):
        as_program(source)


SAMPLES = [
    """OPENQASM 3; input float[64] a; qubit[2] q; qubit r; bit[2] c; // zxphase/1 final_layout: [2, 0, 1]
    gate g(t) x, y { barrier x; crz(t**2/3) x, y; } g(a + pi) q, r; c = measure q;
    if (c[0]) { reset r; } else { x r; }""",
    "qreg q[2]; creg c[2]; opaque o(t) a; o(1) q; barrier q; measure q -> c; if(c==1) cx q[0],q[1];",
    """OPENQASM 3.0; const int n = 3; const angle[8] w = pi / 4; qubit[n + 2] q;
    bit[2] c; bit d = measure q[4];
    gate rzz(t) a, b { gphase(t); for int k in {1, 2} { inv @ ctrl @ p(t / k) a, b; } }
    for uint i in [0:2:n - 1] { negctrl(2) @ pow(-0.5) @ v q[i], q[(i + 1) % n], q[3]; }
    box[2us] { delay[10dt] q; delay[1.5us] q[0]; pow(2) @ rzz(w) q[0], q[-1]; }
    if (c != 2 && !(d || c[0] ^ c[1])) { if (d) x q[0]; } else if (c == "01") cnot q[0], q[1];""",
    ".version 1.0\n.numvars 3\n.variables a b c\n.begin\nt3 -a b c\nf3 a b c\np a b c\nv+ a b\n.end\n",
    ".v a,b,c\nBEGIN\nt3 a',b,c\nf2 a,b\nV c,a\nEND\n",
    "3\n0 c 0 1 rxy 2 0.1 0.2\n1 is 0 1\n2 cp 1 2 0.5\n",
    ".v a b c d\n.i a\nBEGIN\nH a\ntof a b c d\nT* b\nEND\n",
    'Inputs: 0:Qbit, 1:Qbit\nQGate["not"](1) with controls=[+0]\nQRot["exp(-i%Z)",0.1](0)\nOutputs: 0:Qbit',
    "2\n0 x_1_2 0\n1 rz 1 0.3\n2 fs 0 1 1.5 0.5\n",
]
PIECES = [
    *";,()[]{}^*/-=$@!\"'\n\0 01.",
    "->",
    "//",
    "/*",
    "pi",
    "1e308",
    "٣",
    "²",
    "if",
    "gate ",
    "else ",
    "ctrl @ ",
    "9" * 5000,
]


def mutated(text, rng):
    tokens = re.findall(r"\w+|\s+|.", text)
    for _ in range(rng.randint(1, 3)):
        position = rng.randrange(len(tokens))
        tokens[position] = rng.choice(["", rng.choice(tokens), rng.choice(PIECES), tokens[position] * 2])
    return "".join(tokens)


@pytest.mark.parametrize("sample", range(len(SAMPLES)))
def test_mutants_are_refused_or_survive_writing(sample):
    rng = random.Random(sample)
    accepted = 0
    for _ in range(1000):
        try:
            written = to_qasm(parse_program(mutated(SAMPLES[sample], rng)))
        except ZxPhaseError as error:
            assert str(error).isprintable()
        else:
            accepted += 1
            too_long = "0" * 290 in written  # a fraction of over 1,000 bits is written as a float
            assert to_qasm(parse_program(written)) == written or too_long
    assert 10 < accepted < 900


def test_no_mutant_that_qiskit_reads_is_refused():
    rng = random.Random(0)
    accepted = 0
    for _ in range(500):
        text = mutated(random_qasm(rng), rng).replace("9" * 5000, "9")
        try:
            expected = qiskit_reads(text)
        except QiskitError:
            continue
        accepted += 1
        assert parse_program(text).qubits == expected.num_qubits
    assert accepted > 10

"""The formats that PyZX's loaders read: .qc, Quipper, qsim and graphs.

Those loaders skip or misread some lines without a word, and name no line when they fail. So they get one
checked line at a time.
"""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache

from pyzx.circuit.qcparser import parse_qc
from pyzx.circuit.qsimparser import parse_qsim
from pyzx.circuit.quipperparser import parse_quipper_block
from pyzx.graph.jsonparser import json_to_graph

from zxphase.core.angles import from_half_turns, from_radians
from zxphase.core.program import Op, Program
from zxphase.errors import CircuitError
from zxphase.formats.gates import STANDARD_GATES, fsim
from zxphase.formats.limits import MAX_GATES, MAX_QUBITS, located, quote, require_at_most
from zxphase.formats.pyzx.circuits import from_pyzx
from zxphase.formats.pyzx.graphs import from_graph

_QSIM_BY_PYZX = ("x_1_2", "y_1_2", "hz_1_2")
_QSIM_STANDARD = {name: name for name in ("h", "t", "s", "x", "y", "z", "rx", "ry", "rz", "cz", "cx")}
_QSIM_STANDARD |= {"cnot": "cx", "id1": "id"}
_QUIPPER_LINE = re.compile(
    r"""(?:QGate\["\w+"\]\*?\([0-9]+\)(?:\ with\ controls=\[[-+][0-9]+(?:,\ ?[-+][0-9]+)?\])?
        |QRot\["exp\(-i%[XYZ]\)",[^\]]+\](?P<inverse>\*)?\([0-9]+\)
        |Q(?:Init|Term)0\([0-9]+\)
    )(?:\ with\ nocontrol)?""",
    re.VERBOSE,
)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """The numbered lines that hold anything but a comment, with single spaces."""
    for number, line in enumerate(text.split("\n"), 1):
        if words := line.partition("#")[0].split():
            yield number, " ".join(words)


@contextmanager
def _reading(source: str, number: int | None, line: str) -> Iterator[None]:
    try:
        yield
    except CircuitError as error:
        raise located(source, number, error) from None
    except (TypeError, ValueError, LookupError, ArithmeticError):
        raise located(source, number, f"unsupported or malformed: {quote(line)}") from None


def _extend(program: Program, ops: list[Op], qubits: list[int]) -> None:
    """Append operations whose qubits are positions in `qubits`."""
    if len(set(qubits)) < len(qubits):
        raise CircuitError("a qubit is repeated in one gate")
    program.ops += [Op(op.name, tuple(qubits[k] for k in op.qubits), op.angles) for op in ops]
    require_at_most(len(program.ops), MAX_GATES, "gates after expansion")


@lru_cache(maxsize=64)
def _qc_gate(name: str, qubits: int) -> Program:
    labels = " ".join(map(str, range(qubits)))
    return from_pyzx(parse_qc(f".v {labels}\nBEGIN\n{name} {labels}\nEND\n"))


def read_qc(text: str, source: str) -> Program:
    labels: dict[str, int] = {}
    program = Program(0, [])
    in_body = False
    for number, line in _lines(text):
        with _reading(source, number, line):
            name, *operands = line.replace(",", " ").split()
            if in_body and line.upper() == "END":
                return program
            if in_body:
                if unknown := [label for label in operands if label not in labels]:
                    raise CircuitError(f"{quote(unknown[0])} is not a declared qubit")
                gate = _qc_gate(name.lower(), len(operands))
                ancillas = range(len(labels), len(labels) + gate.qubits - len(operands))
                program.qubits = max(program.qubits, ancillas.stop)
                _extend(program, gate.ops, [*(labels[label] for label in operands), *ancillas])
            elif line.upper() == "BEGIN":
                in_body, program.qubits = True, len(labels)
            elif name in (".v", ".i", ".o"):
                for label in operands:
                    labels.setdefault(label, len(labels))
                require_at_most(len(labels), MAX_QUBITS, "qubits")
            elif not name.startswith("."):
                raise CircuitError(f"expected '.v' or 'BEGIN' without a name, found {quote(line)}")
    raise located(source, None, f"{'END' if in_body else 'BEGIN'} is missing")


def read_quipper(text: str, source: str) -> Program:
    program = None
    for number, line in _lines(text):
        with _reading(source, number, line):
            if program is None:
                program = from_pyzx(parse_quipper_block([line, ""]))
            elif line.startswith("Outputs:"):
                return program
            elif not line.startswith("Comment"):
                _add_quipper_line(program, line)
    raise located(source, None, "'Outputs:' is missing")


def _add_quipper_line(program: Program, line: str) -> None:
    if not (match := _QUIPPER_LINE.fullmatch(line)):
        raise ValueError
    circuit = parse_quipper_block(["Inputs: none", line, ""])
    circuit.qubits = program.qubits = max(program.qubits, circuit.qubits)
    for op in from_pyzx(circuit).ops:
        angles = (from_half_turns(float(a)) for a in op.angles if isinstance(a, Fraction))  # 0.25 is a T
        program.ops.append(op._replace(angles=tuple(-a if match["inverse"] else a for a in angles)))


def read_qsim(text: str, source: str) -> Program:
    program = None
    for number, line in _lines(text):
        with _reading(source, number, line):
            if program is None:
                program = from_pyzx(parse_qsim(line))
            else:
                _add_qsim_line(program, line)
    if program is None:
        raise located(source, None, "no circuit: the number of qubits is missing")
    return program


def _add_qsim_line(program: Program, line: str) -> None:
    _, name, *operands = line.split()
    lower: Callable[..., list[Op]]
    if name in _QSIM_BY_PYZX:
        angles, width, lower = 0, 1, lambda qubit: from_pyzx(parse_qsim(f"1\n0 {name} {qubit}")).ops
    elif name == "fs":
        angles, width, lower = 2, 2, fsim
    else:
        angles, width, lower, _ = STANDARD_GATES[_QSIM_STANDARD[name]]
    qubits, radians = [int(word) for word in operands[:width]], [float(word) for word in operands[width:]]
    if len(operands) != width + angles or not all(map(math.isfinite, radians)):
        raise ValueError
    if outside := [qubit for qubit in qubits if not 0 <= qubit < program.qubits]:
        raise CircuitError(f"qubit {quote(outside[0])} is out of range for {program.qubits} qubits")
    arguments = [*map(from_radians, radians), *range(width)]
    _extend(program, lower(*arguments), qubits)


def read_graph(text: str, source: str) -> Program:
    try:
        graph = json_to_graph(text)
    except Exception as error:  # PyZX does not validate, so any error can come of a malformed file
        raise located(source, getattr(error, "lineno", None), f"not a ZX graph: {quote(error, 80)}") from None
    with _reading(source, None, text):
        return from_graph(graph)


READERS = {"qc": read_qc, "quipper": read_quipper, "qsim": read_qsim, "graph": read_graph}

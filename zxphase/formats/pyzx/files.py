"""The formats that PyZX's loaders read: Quipper and graphs.

Its Quipper loader skips or misreads some lines without a word, and names no line when it fails. So it gets
one checked line at a time.
"""

import re
from fractions import Fraction

from pyzx.circuit.quipperparser import parse_quipper_block
from pyzx.graph.jsonparser import json_to_graph

from zxphase.core.angles import from_half_turns
from zxphase.core.input_limits import located, quote
from zxphase.core.program import Program
from zxphase.errors import CircuitError
from zxphase.formats.lines import numbered_lines, reading
from zxphase.formats.pyzx.circuits import from_pyzx
from zxphase.formats.pyzx.graphs import from_graph

_QUIPPER_LINE = re.compile(
    r"""(?:QGate\["\w+"\]\*?\([0-9]+\)(?:\ with\ controls=\[[-+][0-9]+(?:,\ ?[-+][0-9]+)?\])?
        |QRot\["exp\(-i%[XYZ]\)",[^\]]+\](?P<inverse>\*)?\([0-9]+\)
        |Q(?:Init|Term)0\([0-9]+\)
    )(?:\ with\ nocontrol)?""",
    re.VERBOSE,
)


def read_quipper(text: str, source: str) -> Program:
    program = None
    for number, line in numbered_lines(text):
        with reading(source, number, line):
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
    if line.startswith('QGate["X"]') and "controls" in line:
        raise CircuitError('a controlled "X" is a CNOT to Quipper but an XCX to PyZX; write "not" for a CNOT')
    circuit = parse_quipper_block(["Inputs: none", line, ""])
    circuit.qubits = program.qubits = max(program.qubits, circuit.qubits)
    for op in from_pyzx(circuit).ops:
        angles = (from_half_turns(float(a)) for a in op.angles if isinstance(a, Fraction))  # 0.25 is a T
        program.ops.append(op._replace(angles=tuple(-a if match["inverse"] else a for a in angles)))


def read_graph(text: str, source: str) -> Program:
    try:
        graph = json_to_graph(text)
    except Exception as error:  # PyZX does not validate, so any error can come of a malformed file
        raise located(source, getattr(error, "lineno", None), f"not a ZX graph: {quote(error, 80)}") from None
    with reading(source, None, text):
        return from_graph(graph)

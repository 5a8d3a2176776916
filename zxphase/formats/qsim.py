"""The circuit files of Google's qsim: the number of qubits, then `time gate qubits angles` on each line."""

import math
from itertools import takewhile

from zxphase.core.input_limits import MAX_QUBITS, located, quote, require_at_most
from zxphase.core.program import Op, Program
from zxphase.errors import CircuitError
from zxphase.formats.controls.vendors import QSIM
from zxphase.formats.lines import GateList, lower_line, numbered_lines, reading
from zxphase.formats.values import radians_as_angle


def read_qsim(text: str, source: str) -> Program:
    program, gates = None, GateList()
    for number, line in numbered_lines(text):
        with reading(source, number, line):
            if program is not None:
                gates.extend(_gate(line, program.qubits))
            elif line.isdecimal():
                program = Program(int(line), [])
                require_at_most(program.qubits, MAX_QUBITS, "qubits")
            else:
                raise CircuitError(f"expected the number of qubits, found {quote(line)}")
    if program is None:
        raise located(source, None, "no circuit: the number of qubits is missing")
    return gates.finish(program)


def _gate(line: str, width: int) -> list[Op]:
    time, name, *words = line.split()
    if not time.isdecimal():
        raise CircuitError(f"expected a time and a gate, found {quote(line)}")
    controls = []
    if name == "c":  # `c 0 1 x 2` is a Toffoli
        controls = list(takewhile(str.isdecimal, words))
        name, *words = words[len(controls) :]
    if name not in QSIM:
        raise CircuitError(f"gate {quote(name)} is not supported")
    gate = QSIM[name]
    if len(words) != gate.qubits + gate.angles:
        raise CircuitError(f"gate {quote(name)} takes {gate.qubits} qubit(s) and {gate.angles} angle(s)")
    qubits = [int(word) for word in controls + words[: gate.qubits]]
    radians = [float(word) for word in words[gate.qubits :]]
    if not all(map(math.isfinite, radians)):
        raise CircuitError(f"an angle is not a finite number in {quote(line)}")
    if outside := [qubit for qubit in qubits if not 0 <= qubit < width]:
        raise CircuitError(f"qubit {quote(outside[0])} is out of range for {width} qubits")
    angles = [radians_as_angle(each, periodic=True) for each in radians]
    return lower_line(gate, angles, [True] * len(controls), qubits, width)

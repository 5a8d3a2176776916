"""The formats of reversible logic: .qc, .tfc and RevLib's .real. Controls come before targets."""

import re
from collections.abc import Iterator

from zxphase.core.input_limits import MAX_QUBITS, located, quote, require_at_most
from zxphase.core.program import Op, Program
from zxphase.errors import CircuitError
from zxphase.formats.controls.builtins import BUILTINS
from zxphase.formats.lines import GateList, lower_line, numbered_lines, reading

Lines = Iterator[tuple[int, str]]

_COUNTED = re.compile(r"(t|f|pi?|v\+?)([0-9]{1,9})")  # `t3` has three qubits
_ROOTS = {"v": "sx", "v+": "sxdg"}
_REAL_GATES = {"t": "x", "f": "swap", "p": "peres", "pi": "inverse peres", **_ROOTS}
_QC_GATES = {
    **dict.fromkeys(("x", "not", "tof", "cnot"), "x"),
    **dict.fromkeys(("z", "zd", "cz", "ccz"), "z"),
    **{"y": "y", "swap": "swap", "f": "swap", **_ROOTS},
}
_QC_UNCONTROLLED = {"h": "h", "s": "s", "p": "s", "s*": "sdg", "p*": "sdg", "t": "t", "t*": "tdg"}
_FEWEST_QUBITS = {"cnot": 2, "cz": 2, "ccz": 3}
_REAL_REMARKS = (".version", ".inputs", ".outputs", ".constants", ".garbage", ".inputbus", ".outputbus")


def read_qc(text: str, source: str) -> Program:
    lines = numbered_lines(text)
    labels: dict[str, int] = {}
    for number, line in lines:
        with reading(source, number, line):
            name, *words = _words(line)
            if line.upper() == "BEGIN":
                break
            if name.lower() in (".v", ".i", ".o"):
                _declare(labels, words)
            elif not name.startswith("."):
                raise CircuitError(f"expected '.v' or 'BEGIN' without a name, found {quote(line)}")
    else:
        raise located(source, None, "BEGIN is missing")
    return _body(lines, source, labels, real=False)


def read_real(text: str, source: str) -> Program:
    lines = numbered_lines(text)
    labels: dict[str, int] = {}
    stated = None
    for number, line in lines:
        with reading(source, number, line):
            name, *words = _words(line)
            name = name.lower()
            if name == ".begin":
                if stated not in (None, len(labels)):
                    raise CircuitError(f"'.numvars' is {stated}, but '.variables' names {len(labels)}")
                break
            if name == ".numvars":
                [stated] = map(int, words)
            elif name == ".variables":
                if len(set(words)) < len(words):
                    raise CircuitError(f"a name is repeated in {quote(line)}")
                _declare(labels, words)
            elif name not in _REAL_REMARKS:
                raise CircuitError(f"{quote(name)} is not supported before '.begin'")
    else:
        raise located(source, None, "'.begin' is missing")
    return _body(lines, source, labels, real=True)


def _words(line: str) -> list[str]:
    return line.replace(",", " ").split()


def _declare(labels: dict[str, int], names: list[str]) -> None:
    undecoded = [name for name in names if "\ufffd" in name]
    if len(set(undecoded)) < len(undecoded):  # two qubits would become one
        raise CircuitError("names differ only in letters of an unknown code page: save the file as UTF-8")
    for name in names:
        labels.setdefault(name, len(labels))
    require_at_most(len(labels), MAX_QUBITS, "qubits")


def _body(lines: Lines, source: str, labels: dict[str, int], real: bool) -> Program:
    gates, end = GateList(), ".end" if real else "END"
    known: dict[str, list[Op]] = {}
    ended = False
    for number, line in lines:
        with reading(source, number, line):
            if ended:
                raise CircuitError(f"expected nothing after {end!r}, found {quote(line)}")
            if ended := line.lower() == end.lower():
                continue
            if line not in known:
                known[line] = _gate(line, labels, real)
            gates.extend(known[line])
    if not ended:
        raise located(source, None, f"{end} is missing")
    return gates.finish(Program(len(labels), []))


def _gate(line: str, labels: dict[str, int], real: bool) -> list[Op]:
    word, *operands = _words(line)
    name = _standard_name(word, len(operands), real)
    wires = [_wire(operand, labels) for operand in operands]
    if "peres" not in name:
        return _controlled(name, wires, len(labels))
    toffoli, cnot = _controlled("x", wires, len(labels)), _controlled("x", wires[:-1], len(labels))
    return toffoli + cnot if name == "peres" else cnot + toffoli


def _standard_name(word: str, qubits: int, real: bool) -> str:
    name, gates = word.lower(), _REAL_GATES if real else _QC_GATES
    if counted := _COUNTED.fullmatch(name):
        if int(counted[2]) != qubits:
            raise CircuitError(f"gate {quote(word)} acts on {counted[2]} qubit(s), not {qubits}")
        name = "x" if counted[1] == "t" and not real else counted[1]
    elif not real and qubits == 1 and name in _QC_UNCONTROLLED:
        return _QC_UNCONTROLLED[name]
    if name not in gates or qubits < _FEWEST_QUBITS.get(name, 1):
        raise CircuitError(f"gate {quote(word)} on {qubits} qubit(s) is not supported")
    return gates[name]


def _wire(operand: str, labels: dict[str, int]) -> tuple[int, bool]:
    """The qubit, and the value that it must have as a control: `-a` and `a'` ask for 0."""
    for label in operand, operand.removeprefix("-"), operand.removesuffix("'"):
        if label in labels:
            return labels[label], label == operand
    raise CircuitError(f"{quote(operand)} is not a declared qubit")


def _controlled(name: str, wires: list[tuple[int, bool]], width: int) -> list[Op]:
    gate = BUILTINS[name]
    qubits, values = [qubit for qubit, _ in wires], [value for _, value in wires]
    if len(wires) < gate.qubits:
        raise CircuitError("the gate has too few qubits")
    if not all(values[-gate.qubits :]):
        raise CircuitError("only a control can be negative, not a target")
    return lower_line(gate, (), values[: -gate.qubits], qubits, width)

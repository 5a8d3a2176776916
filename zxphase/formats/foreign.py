"""Telling a file in a format that zxphase does not read from a faulty one in a format that it does."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from zxphase.core.input_limits import located
from zxphase.errors import CircuitError

_KNOWN = {
    ".stim": "Stim's format",
    ".quil": "Quil",
    ".qpy": "Qiskit's QPY",
    ".cq": "cQASM",
    ".qs": "Q#",
    ".ll": "QIR",
    ".bc": "QIR",
    ".py": "Python",
    ".ipynb": "a notebook",
}
_EXPORTS = {"cirq": "cirq.qasm(circuit)", "pytket": "pytket.qasm.circuit_to_qasm_str(circuit)"}
_QASM_ENDINGS = ("", ".qasm", ".qasm2", ".qasm3", ".inc", ".txt")
_QASM_START = re.compile(r"(?:\s|//[^\n]*+|/\*.*?\*/)*+(?:OPENQASM\b|include\s*+[\"']|qreg\s|\Z)", re.DOTALL)
_DECLARATION = re.compile(r"\b(?:OPENQASM\s|qreg\s|qubit\s*+\[)")
_GRAPH_KEY = re.compile(r'vertices|\A\s*+\{\s*+"version":\s*+2\b')
_STATEMENT_END = re.compile(r";[^\S\n]*+(?://.*+)?$", re.MULTILINE)


def is_foreign(text: str, name: str, kind: str | None) -> bool:
    """For a text that could not be read as this `kind`, where None is OpenQASM."""
    if kind == "graph":
        return not _GRAPH_KEY.search(text) and Path(name).suffix.lower() != ".qgraph"
    ending = Path(name).suffix.lower()
    if kind or _QASM_START.match(text):
        return False
    if ending in _KNOWN or text.startswith("QISKIT"):
        return True
    return not (_DECLARATION.search(text) or (ending in _QASM_ENDINGS and _STATEMENT_END.search(text)))


def object_refusal(source: object) -> CircuitError:
    """The error for an object that is no circuit of a known kind, with the call to use if there is one."""
    name = type(source).__name__
    for kind in type(source).__mro__:
        if (package := kind.__module__.partition(".")[0]) in _EXPORTS:
            return CircuitError(
                f"a {package} {name} must be exported: use zxphase.loads({_EXPORTS[package]})"
            )
    is_many = isinstance(source, Iterable) and not isinstance(source, bytes | Mapping)
    hint = "; for several circuits, use zxphase.optimize_many" if is_many else ""
    return CircuitError(
        f"expected a PyZX circuit, a PyZX graph, a Qiskit circuit or a path, not {name}{hint}"
    )


def refusal(name: str) -> CircuitError:
    known = _KNOWN.get(Path(name).suffix.lower())
    return located(
        name,
        None,
        f"zxphase does not read {known or 'this format'}; "
        "it reads OpenQASM 2 and 3, .qc, .tfc, .real, Quipper, qsim and ZX graphs",
    )

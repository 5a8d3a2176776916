"""The ways in: files, text, PyZX circuits and graphs. PyZX is imported only where it is needed."""

from __future__ import annotations

import os
import re
import sys
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from zxphase.core.input_limits import MAX_BYTES, located
from zxphase.core.program import Program
from zxphase.errors import CircuitError
from zxphase.formats.collector import collector_paused
from zxphase.formats.files import decode, read_text, tidy
from zxphase.formats.foreign import is_foreign, object_refusal, refusal
from zxphase.formats.qasm.reader import parse_qasm

if TYPE_CHECKING:
    import pyzx

__all__ = ["as_program", "decode", "load", "loads", "parse_program", "read_program"]

_SIGNATURE = re.compile(
    r"""(?:\s|\#[^\n]*+)*+
    (?:(?P<qc>\.[vio]\s)|(?P<real>\.(?:version|numvars|variables)\s)
      |(?P<quipper>Inputs:)|(?P<graph>\{\s*+")|(?P<qsim>[0-9]++[^\S\n]*+(?:[\n\#]|\Z)))""",
    re.VERBOSE,
)
OTHER_ENDINGS = {
    ".qc": "qc",
    ".tfc": "qc",
    ".real": "real",
    ".quipper": "quipper",
    ".quip": "quipper",
    ".qsim": "qsim",
    ".qgraph": "graph",
}
"""The format that each file ending stands for, OpenQASM apart."""
_MODULES = {
    "qc": "reversible",
    "real": "reversible",
    "qsim": "qsim",
    "quipper": "pyzx.files",
    "graph": "pyzx.files",
}


@collector_paused()
def parse_program(text: str, name: str = "") -> Program:
    """Read a circuit in any supported format. `name` is its file's, for errors and to find includes."""
    if len(text) > MAX_BYTES:
        raise located(name, None, f"past the limit of {MAX_BYTES:,} bytes")
    text, path = tidy(text), Path(name)
    signature = _SIGNATURE.match(text)
    kind = signature.lastgroup if signature else OTHER_ENDINGS.get(path.suffix.lower())
    try:
        if kind:
            module = import_module(f"zxphase.formats.{_MODULES[kind]}")
            program = getattr(module, f"read_{kind}")(text, name)
        else:
            program = parse_qasm(text, name, path.parent)
    except CircuitError:
        if is_foreign(text, name, kind):
            raise refusal(name) from None
        raise
    program.name = path.name
    return program


def read_program(path: str | os.PathLike[str]) -> Program:
    return parse_program(read_text(Path(path)), os.fspath(path))


def as_program(source: Any) -> Program:
    """A program from a program, a path, a PyZX or Qiskit circuit or a PyZX graph, which is never changed."""
    if isinstance(source, Program):
        return source
    if isinstance(source, str | os.PathLike):
        return _from_path(source)
    if is_qiskit(source):
        from zxphase.formats.qiskit.reading import from_qiskit

        return from_qiskit(source)

    import pyzx
    from pyzx.graph.base import BaseGraph

    from zxphase.formats.pyzx.circuits import from_pyzx
    from zxphase.formats.pyzx.graphs import from_graph

    if isinstance(source, pyzx.Circuit):
        return from_pyzx(source)
    if isinstance(source, BaseGraph):
        return from_graph(source)
    raise object_refusal(source)


def is_qiskit(source: Any) -> bool:
    return "qiskit" in sys.modules and isinstance(source, sys.modules["qiskit"].QuantumCircuit)


def _from_path(path: Any) -> Program:
    if not isinstance(path, str | os.PathLike):
        raise CircuitError(f"expected a path, not {type(path).__name__}")
    if isinstance(path, str) and ";" in path and not os.path.exists(path):
        raise CircuitError(
            "expected a path, but this looks like a circuit's text: use zxphase.loads for that"
        )
    return read_program(path)


def load(path: str | os.PathLike[str]) -> pyzx.Circuit:
    """Load an OpenQASM, .qc, .tfc, .real, Quipper, qsim or ZX graph file.

    Returns:
        A PyZX circuit that also remembers the file's registers, inputs and layouts.

    Raises:
        CircuitError: The file is missing, malformed, unsupported or past a limit.
    """
    from zxphase.formats.pyzx.circuits import to_pyzx

    return to_pyzx(_from_path(path))


def loads(text: str | bytes) -> pyzx.Circuit:
    """Like `load`, from a file's contents.

    >>> loads("qreg q[1]; rz(pi/16384) q[0];").gates[0].phase
    Fraction(1, 16384)
    """
    from zxphase.formats.pyzx.circuits import to_pyzx

    if not isinstance(text, str | bytes):
        raise CircuitError(f"expected a circuit's text, not {type(text).__name__}")
    return to_pyzx(parse_program(decode(text) if isinstance(text, bytes) else text))

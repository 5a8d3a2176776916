"""What our files carry in comments: layouts, assumptions, the proof, and names that OpenQASM cannot spell."""

import json
import re
from dataclasses import dataclass, field
from typing import Any

from zxphase.core.assumptions import NOTHING, Assumptions
from zxphase.core.input_limits import located, quote
from zxphase.errors import CircuitError

LAYOUTS = ("initial_layout", "final_layout")
_VERSION = "1"
_NOTE = re.compile(r"//[^\S\n]*+zxphase/([0-9]++)[^\S\n]++(\w++):(.*)")
_PROOF = re.compile(r"//[^\S\n]*+zxphase-proof/(\S*+)(.*)")
_PROOF_LINE = 4096  # characters; some readers recurse for each line of a comment


@dataclass
class Notes:
    layouts: dict[str, tuple[int, tuple[int, ...]]] = field(default_factory=dict)  # each with its line
    names: dict[str, str] = field(default_factory=dict)  # from the name in the file to the real one
    assumed: dict[str, Any] = field(default_factory=dict)  # keywords of `verify`, for its hints alone
    scratch: list[str] = field(default_factory=list)  # classical registers that are no part of the result
    proof: str = ""  # its version and its data

    def layout(self, key: str, qubits: int, source: str) -> tuple[int, ...] | None:
        if key not in self.layouts:
            return None
        line, layout = self.layouts[key]
        if sorted(layout) != list(range(qubits)):
            raise located(source, line, f"{key} must list each of the circuit's {qubits} qubits once")
        return layout


def write_note(key: str, value: object) -> str:
    return f"// zxphase/{_VERSION} {key}: {json.dumps(value)}"


def write_proof(proof: str) -> list[str]:
    version, _, data = proof.partition(" ")
    return [
        f"// zxphase-proof/{version} {data[k : k + _PROOF_LINE]}" for k in range(0, len(data), _PROOF_LINE)
    ]


def with_assumptions(text: str, assumed: Assumptions) -> str:
    """A file's text with a note after its version and its include."""
    if not assumed:
        return text
    *head, rest = text.split("\n", 2)
    keywords = {name: value for name, value in assumed.as_json().items() if value}
    return "\n".join([*head, write_note("assumed", keywords), rest])


def read_notes(text: str, source: str) -> Notes:
    pieces = _PROOF.findall(text)  # whatever is wrong with them, the circuit is read
    notes = Notes(proof=f"{pieces[0][0]} {''.join(data.strip() for _, data in pieces)}" if pieces else "")
    line, position = 1, 0
    for match in _NOTE.finditer(text):
        line += text.count("\n", position, match.start())
        position = match.start()
        try:
            _record(notes, line, *match.groups())
        except CircuitError as error:
            raise located(source, line, error) from None
    return notes


def _record(notes: Notes, line: int, version: str, key: str, content: str) -> None:
    if version != _VERSION:
        raise CircuitError(f"this comment has format {quote(version)}, which needs a newer zxphase")
    try:
        value = json.loads(content)
    except (ValueError, RecursionError):
        value = None
    if key in notes.layouts:
        raise CircuitError(f"{key} is given twice")
    if key in LAYOUTS and isinstance(value, list) and all(type(entry) is int for entry in value):
        notes.layouts[key] = (line, tuple(value))
    elif key == "names" and isinstance(value, dict) and all(type(name) is str for name in value.values()):
        notes.names.update(value)
    elif key == "assumed" and isinstance(value, dict) and value.keys() <= NOTHING.as_json().keys():
        notes.assumed = value
    elif key == "scratch" and isinstance(value, list) and all(type(name) is str for name in value):
        notes.scratch = value
    else:
        raise CircuitError(f"malformed zxphase comment {quote(key + ':' + content)}")

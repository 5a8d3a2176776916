"""The reader for OpenQASM 2 and flat OpenQASM 3.

It works in two passes. The first checks each statement and adds up the gates that it stands for, so that a
file past a limit is refused before anything is expanded. The second expands each distinct statement once.
"""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from zxphase.core.program import Condition, Op, Program
from zxphase.errors import CircuitError
from zxphase.formats.files import read_text, tidy
from zxphase.formats.limits import MAX_BYTES, MAX_GATES, MAX_INCLUDES, located, quote, require_at_most
from zxphase.formats.qasm.calls import Call, CallReader
from zxphase.formats.qasm.library import Draft, Library, start_definition
from zxphase.formats.qasm.notes import LAYOUTS, read_notes
from zxphase.formats.qasm.scope import NAME, Scope, integer
from zxphase.formats.qasm.statements import Statement, statements, without_comments

_KEYWORD = re.compile(r"(?:OPENQASM|include|[qc]reg|(?:qu)?bit|input|gate|opaque|if|else|gphase)\b")
_SIZE = r"\[\s*+(?P<size>[0-9]++)\s*+\]"
_REGISTER = re.compile(rf"(?P<name>{NAME})\s*+{_SIZE}")
_TYPED_NAME = re.compile(rf"(?:{_SIZE})?\s*+(?P<name>{NAME})")
_INPUT = re.compile(rf"(?:float|angle)\b\s*+{_TYPED_NAME.pattern}")
_VERSION = re.compile(r"([23])(?:\.[0-9]++)?")
_FILE_NAME = re.compile(r"""(["'])(?P<name>.*)\1""")
_IF = re.compile(r"\(([^()]*+)\)\s*+(.*)", re.DOTALL)
_BUILT_IN_INCLUDES = ("qelib1.inc", "stdgates.inc")


@dataclass
class _Branch:
    """The body of an `if` or `else`."""

    condition: Condition
    bits: int  # how many the condition reads
    has_else: bool = False
    overwritten: bool = False  # by a measurement in the branch


def parse_qasm(text: str, source: str, folder: Path) -> Program:
    """Read tidy text. `source` names it in errors, and its includes are looked for in `folder`."""
    notes = read_notes(text, source)
    reader = _Reader(Scope(notes.names))
    reader.read(text, source, folder)
    if not reader.started:
        raise located(source, None, "no circuit: there are no statements")
    scope = reader.scope
    initial, final = (notes.layout(key, scope.qubits, source) for key in LAYOUTS)
    registers = tuple(scope.qregs), tuple(scope.cregs)
    ops, symbols = _expand(reader.calls), tuple(scope.symbols)
    return Program(scope.qubits, ops, *registers, symbols, initial, final, physical=not scope.qregs)


def _expand(calls: list[Call]) -> list[Op]:
    ops: list[Op] = []
    for call in calls:
        if call.ops is None:
            try:
                call.ops = call.expanded()
            except CircuitError as error:
                raise call.statement.error(error) from None
        ops += call.ops
    return ops


def _parts(pattern: re.Pattern[str], text: str, example: str) -> re.Match[str]:
    if match := pattern.fullmatch(text):
        return match
    raise CircuitError(f"expected a statement like {example!r}, found {quote(text)} after its first word")


class _Reader:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.calls: list[Call] = []
        self.started = False
        self._version = 0  # not stated
        self._library = Library(scope.real_names)
        self._call_reader = CallReader(scope, self._library)
        self._known: dict[str, Call] = {}  # by text, since the last declaration
        self._block: Draft | _Branch | None = None  # what the open brace belongs to
        self._last_branch: _Branch | None = None  # the one that has just ended
        self._folders: list[Path] = []  # of the files being read
        self._gates = self._bytes = self._includes = 0

    def read(self, text: str, source: str, folder: Path) -> None:
        self._bytes += len(text)
        code = without_comments(text)
        try:
            require_at_most(self._bytes, MAX_BYTES, "bytes")
            require_at_most(code.count(";"), MAX_GATES, "gates")
        except CircuitError as error:
            raise located(source, None, error) from None
        self._folders.append(folder)
        depth, opening = len(self._folders), None
        for match in statements(code):
            body, end = match.groups()
            try:
                if end == ";" and body in self._known and not (self._block or self._last_branch):
                    self._add(self._known[body])
                elif end == "{":
                    opening = Statement(source, match)
                    self._open(body)
                elif body and end != ";":
                    raise CircuitError(f"expected ';' after {quote(body)}")
                elif end == "}":
                    self._close()
                elif body:
                    self._statement(body, Statement(source, match))
                    self.started = True
            except CircuitError as error:
                if len(self._folders) > depth:  # it comes from an included file, and names that
                    raise
                raise Statement(source, match).error(error) from None
        if opening and self._block:
            raise opening.error("a '{' is never closed")
        self._folders.pop()

    def _add(self, call: Call) -> None:
        self._gates += call.size
        require_at_most(self._gates, MAX_GATES, "gates after expansion")
        self.calls.append(call)

    def _keyword(self, text: str) -> tuple[str, str]:
        """The word that starts a statement which is no plain call, and the rest."""
        match = _KEYWORD.match(text)
        if not match or match[0] in self._library.gates:  # OpenQASM 2 leaves the words of 3 free
            return "", text
        return match[0], text[match.end() :].strip()

    def _statement(self, text: str, statement: Statement) -> None:
        if isinstance(self._block, Draft):
            self._library.extend_body(self._block, text, self.scope.values)
            return
        keyword, rest = self._keyword(text)
        previous, self._last_branch = self._last_branch, None
        if keyword == "gphase":
            return
        if self._block:
            self._conditioned(self._block, text, statement)
        elif not keyword:
            self._known[text] = call = self._call_reader.read(text, statement)
            self._add(call)
        elif keyword in ("if", "else"):
            self._last_branch, rest = self._branch(keyword, rest, previous)
            self._conditioned(self._last_branch, rest, statement)
        else:
            self._declaration(keyword, rest)
            self._known.clear()

    def _declaration(self, keyword: str, text: str) -> None:
        if keyword == "OPENQASM":
            if self.started:
                raise CircuitError("'OPENQASM' must be the first statement")
            self._version = int(_parts(_VERSION, text, "OPENQASM 2.0;")[1])
        elif keyword == "include":
            self._include(_parts(_FILE_NAME, text, 'include "qelib1.inc";')["name"])
        elif keyword == "input":
            self.scope.declare_input(_parts(_INPUT, text, "input float theta;")["name"])
        elif keyword == "opaque":
            self._library.define(start_definition(text), self._version, opaque=True)
        elif keyword == "gate":
            raise CircuitError("expected the gate's body in '{' and '}'")
        else:
            old_style = keyword.endswith("reg")
            example = f"{keyword} r[2];" if old_style else f"{keyword}[2] r;"
            match = _parts(_REGISTER if old_style else _TYPED_NAME, text, example)
            size = integer(match["size"]) if match["size"] else None
            if keyword.startswith("q"):
                self.scope.declare_qubits(match["name"], size)
            else:
                self.scope.declare_bits(match["name"], 1 if size is None else size)

    def _include(self, name: str) -> None:
        if name in _BUILT_IN_INCLUDES:
            return
        self._includes += 1
        if self._includes > MAX_INCLUDES:
            raise CircuitError(f"past the limit of {MAX_INCLUDES} includes (does a file include itself?)")
        for folder in (*reversed(self._folders), Path()):
            if os.path.isfile(path := folder / name):
                self.read(tidy(read_text(path)), str(path), path.parent)
                return
        raise CircuitError(f"cannot find the included file {quote(name)}")

    def _open(self, header: str) -> None:
        keyword, rest = self._keyword(header)
        previous, self._last_branch = self._last_branch, None
        if self._block:
            raise CircuitError(f"nested blocks are not supported: {quote(header)} (is a '}}' missing?)")
        if keyword == "gate":
            self._block = start_definition(rest)
            return
        if keyword in ("if", "else"):
            self._block, header = self._branch(keyword, rest, previous)
            if not header:
                return
        if word := re.match(NAME, header):
            self._library.refuse_keyword(word[0])
        raise CircuitError(f"unexpected '{{' after {quote(header)}")

    def _close(self) -> None:
        if self._block is None:
            raise CircuitError("unexpected '}'")
        if isinstance(self._block, Draft):
            self._library.define(self._block, self._version)
            self._known.clear()
        else:
            self._last_branch = self._block
        self._block, self.started = None, True

    def _branch(self, keyword: str, text: str, previous: _Branch | None) -> tuple[_Branch, str]:
        """The branch that an `if` or `else` starts, and the text after its condition."""
        if keyword == "if":
            match = _parts(_IF, text, "if (c == 1) x q[0];")
            return _Branch(*self.scope.condition(match[1])), match[2]
        if previous is None or previous.has_else:
            raise CircuitError("'else' without an 'if'")
        if previous.bits != 1 or previous.condition.value > 1:
            raise CircuitError("'else' is only supported after a condition on one bit")
        opposite = previous.condition._replace(value=1 - previous.condition.value)
        return _Branch(opposite, 1, has_else=True, overwritten=previous.overwritten), text

    def _conditioned(self, branch: _Branch, text: str, statement: Statement) -> None:
        call = self._call_reader.read(text, statement)
        # Each operation tests the condition anew, where OpenQASM 3 tests it once for the whole branch.
        overwrites = call.overwrites(branch.condition)
        if branch.overwritten or (overwrites and call.size > 1 and self._version == 3):
            raise CircuitError(
                "a branch that goes on after measuring into its own condition is not supported"
            )
        branch.overwritten = overwrites
        if branch.condition.value.bit_length() <= branch.bits:  # otherwise it never acts
            call.condition = branch.condition
            self._add(call)

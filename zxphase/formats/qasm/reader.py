"""The reader for OpenQASM 2 and 3.

It works in two passes. The first checks each statement and adds up the gates that it stands for, so that a
file past a limit is refused before anything is expanded. The second expands each distinct statement once.
"""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from zxphase.core.controlled import as_factors, confined, listed_apart
from zxphase.core.input_limits import MAX_BYTES, MAX_GATES, MAX_INCLUDES, located, quote, require_at_most
from zxphase.core.program import Assignment, Program, bits_of
from zxphase.errors import CircuitError
from zxphase.formats.assignments import postponed
from zxphase.formats.files import read_text, tidy
from zxphase.formats.qasm.calls import Call, CallReader
from zxphase.formats.qasm.conditions import read_condition
from zxphase.formats.qasm.declarations import declare, parts, read_loop
from zxphase.formats.qasm.library import Draft, Library, start_definition
from zxphase.formats.qasm.notes import LAYOUTS, read_notes
from zxphase.formats.qasm.schedule import Branch, Schedule
from zxphase.formats.qasm.scope import NAME, Scope
from zxphase.formats.qasm.statements import (
    Block,
    LocatedError,
    Statement,
    as_code,
    split_condition,
    statements,
    take_block,
)
from zxphase.formats.qasm.subroutines import Subroutines
from zxphase.formats.qasm.wrapping import require_turns_to_cancel, without_turns

_KEYWORD = re.compile(
    r"(?:OPENQASM|include|[qc]reg|(?:qu)?bit|input|const|gate|def|opaque|if|else|for|box)\b"
)
_VERSION = re.compile(r"([23])(?:\.[0-9]++)?")
_FILE_NAME = re.compile(r"""(["'])(?P<name>.*)\1""")
_BOX = re.compile(r"(?:\[[^\[\]]*+\])?")
_BITS_WITH_VALUE = re.compile(rf"((?:\[[^\[\]]*+\])?\s*+({NAME}))\s*+(=.*)", re.DOTALL)
_ONLY_IN_3 = ("qubit", "const", "for", "box", "def")
_TAKE_A_BLOCK = ("gate", "def", "if", "else", "for", "box")


def parse_qasm(text: str, source: str, folder: Path) -> Program:
    """Read tidy text. `source` names it in errors, and its includes are looked for in `folder`."""
    notes = read_notes(text, source)
    reader = _Reader(Scope(notes.names))
    reader.read(text, source, folder)
    if not reader.started:
        raise located(source, None, "no circuit: there are no statements")
    scope = reader.scope
    initial, final = (notes.layout(key, scope.qubits, source) for key in LAYOUTS)
    qregs, cregs = tuple(scope.qregs), tuple(scope.cregs)
    ops, symbols = reader.schedule.expanded(), tuple(scope.symbols)
    assignments: tuple[Assignment, ...] = ()
    try:
        if reader.subroutines.wraps:
            require_turns_to_cancel(as_factors(ops), scope.qubits)
            ops = without_turns(ops)
        if reader.subroutines.assigns:
            ops, cregs, assignments = postponed(
                ops, cregs, [*dict(qregs), *symbols], scope.local_registers, reader.subroutines.homes
            )
        ops, whole = listed_apart(ops if qregs else confined(ops))
    except CircuitError as error:
        raise located(source, None, error) from None
    program = Program(scope.qubits, ops, qregs, cregs, symbols, initial, final, physical=not qregs)
    program.whole_gates, program.assignments, program.proof = whole, assignments, notes.proof
    program.scratch = bits_of(each for each in cregs if each not in scope.cregs or each.name in notes.scratch)
    return program


class _Reader:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.schedule = Schedule(scope)
        self.started = False
        self._library = Library(scope)
        self._call_reader = CallReader(scope, self._library)
        self.subroutines = Subroutines(scope, self.schedule, self._body, self._call)
        self._known: dict[str, Call] = {}  # outside any block, by text, since the last declaration
        self._draft: Draft | None = None  # the definition being read
        self._open_ifs: list[Branch] = []  # those that an `else` could follow, innermost last
        self._folders: list[Path] = []  # of the files being read
        self._bytes = self._includes = 0

    def read(self, text: str, source: str, folder: Path) -> None:
        self._bytes += len(text)
        code = as_code(text)
        try:
            require_at_most(self._bytes, MAX_BYTES, "bytes")
            require_at_most(code.count(";"), MAX_GATES, "gates")
        except CircuitError as error:
            raise located(source, None, error) from None
        self._folders.append(folder)
        self._run(statements(code), source, self._known)
        self._folders.pop()

    def _run(self, matches: Iterable[re.Match[str]], source: str, known: dict[str, Call]) -> None:
        stream, schedule = iter(matches), self.schedule
        for match in stream:
            text, end = match.groups()
            try:
                if end == ";" and text in known and not self._open_ifs:
                    schedule.add(known[text])
                elif end == ";" and text and not (self._open_ifs or _KEYWORD.match(text)):
                    self._call(text, Statement(source, match))
                    self.started = True
                elif text and end not in (";", "{"):
                    raise CircuitError(f"expected ';' after {quote(text)}")
                elif end == "}":
                    raise CircuitError("unexpected '}'")
                elif text or end == "{":
                    block = take_block(stream) if end == "{" else None
                    self._statement(text, block, Statement(source, match))
                    self.started = True
                elif end:
                    self._open_ifs = []
            except LocatedError:
                raise
            except CircuitError as error:
                raise Statement(source, match).error(error) from None

    def _statement(self, text: str, block: Block | None, statement: Statement) -> None:
        match = _KEYWORD.match(text)
        keyword = match[0] if match and match[0] not in self._library.gates else ""  # 2 leaves 3's words free
        if self._open_ifs and keyword != "else" and not self.scope.depth:
            self._open_ifs = []
        if block is not None and keyword not in _TAKE_A_BLOCK:
            if word := re.match(NAME, text):
                self._library.refuse_keyword(word[0])
            raise CircuitError(f"unexpected '{{' after {quote(text)}")
        if not keyword:
            self._call(text, statement)
            return
        if self._draft and keyword not in ("for", "const"):
            raise CircuitError(f"{quote(keyword)} is not allowed here, in a gate's body (is a '}}' missing?)")
        if keyword in _ONLY_IN_3:
            self.scope.assume_version_3()
        rest = text[len(keyword) :].strip()
        if keyword in ("if", "else"):
            self._branch(keyword, rest, block, statement)
        elif keyword == "for":
            self._loop(rest, block, statement)
        elif keyword == "box":
            self._box(rest, block, statement)
        elif keyword in ("bit", "creg") and self.subroutines.is_in_body:
            self.subroutines.declare_local(rest, statement)
        elif self.scope.depth and keyword != "const":
            raise CircuitError(f"{quote(keyword)} is not allowed here, in a block (is a '}}' missing?)")
        else:
            self._declaration(keyword, rest, block, statement)
            self._known.clear()

    def _call(self, text: str, statement: Statement) -> None:
        if self._draft:
            self.schedule.spend(1)
            self._library.extend_body(self._draft, text)
            return
        if self.subroutines.read(text, statement):
            return
        calls = self._call_reader.read(text, statement)
        for call in calls:
            self.schedule.add(call)
        if len(calls) == 1 and not (self.scope.depth or call.spare):
            self._known[text] = call

    def _body(self, text: str, block: Block | None, statement: Statement) -> None:
        """What follows a header: one statement, which may have a block, or a block."""
        if text:
            self._statement(text, block, statement)
        elif block is None:
            raise CircuitError("expected a statement or '{'")
        else:
            outer, self._open_ifs = self._open_ifs, []
            for inner in block:
                if not inner[0].group(1).startswith("else"):
                    self._open_ifs = []
                self._run(inner, statement.source, {})
            self._open_ifs = outer

    def _branch(self, keyword: str, text: str, block: Block | None, statement: Statement) -> None:
        schedule, scope = self.schedule, self.scope
        if keyword == "if":
            condition, text = split_condition(text)
            branch = schedule.new_branch(read_condition(condition, scope), schedule.branch)
            self._open_ifs.append(branch)
        elif self._open_ifs:
            branch = schedule.opposite(self._open_ifs.pop())
        else:
            raise CircuitError("'else' without an 'if'")
        outer, schedule.branch = schedule.branch, branch
        with scope.block():
            self._body(text, block, statement)
        schedule.branch = outer

    def _loop(self, text: str, block: Block | None, statement: Statement) -> None:
        name, passes, values, text = read_loop(text, self.scope)
        schedule, start, work = self.schedule, len(self.schedule.calls), self.schedule.work
        texts = [text, *(match[1] for inner in block or () for match in inner)]
        varies = self._draft or any(name in re.findall(NAME, each) for each in texts)
        for done, value in enumerate(values, 1):
            schedule.spend(len(texts))
            with self.scope.block({name: value}):
                self._body(text, block, statement)
            if not varies:
                schedule.repeat(start, schedule.work - work, passes - 1)
                break
            # Judging by the passes so far spares the wait for a loop that would end past the limit.
            require_at_most((schedule.work - work) * passes // done, MAX_GATES, "gates after expansion")
        if text:  # an `else` here would belong inside the loop
            self._open_ifs = []

    def _box(self, text: str, block: Block | None, statement: Statement) -> None:
        parts(_BOX, text, "box { ... }")
        start = len(self.schedule.calls)
        with self.scope.block(boxed=True):
            self._body("", block, statement)
        self.schedule.fence_off(start, statement)

    def _declaration(self, keyword: str, text: str, block: Block | None, statement: Statement) -> None:
        if keyword == "OPENQASM":
            if self.started:
                raise CircuitError("'OPENQASM' must be the first statement")
            self.scope.version = int(parts(_VERSION, text, "OPENQASM 2.0;")[1])
        elif keyword == "include":
            self._include(parts(_FILE_NAME, text, 'include "qelib1.inc";')["name"])
        elif keyword == "opaque":
            self._library.define(start_definition(text), opaque=True)
        elif keyword == "gate":
            if block is None:
                raise CircuitError("expected the gate's body in '{' and '}'")
            self._draft = draft = start_definition(text)
            with self.scope.block(draft.angles):
                self._body("", block, statement)
            self._draft = None
            self._library.define(draft)
        elif keyword == "bit" and (valued := _BITS_WITH_VALUE.fullmatch(text)):
            declare(keyword, valued[1], self.scope)
            self._call(valued[2] + valued[3], statement)
        elif keyword == "def":
            self.subroutines.define(text, block, statement)
        else:
            declare(keyword, text, self.scope)

    def _include(self, name: str) -> None:
        if self._library.include(name):
            return
        self._includes += 1
        if self._includes > MAX_INCLUDES:
            raise CircuitError(f"past the limit of {MAX_INCLUDES} includes (does a file include itself?)")
        for folder in (*reversed(self._folders), Path()):
            if os.path.isfile(path := folder / name):
                self.read(tidy(read_text(path)), str(path), path.parent)
                return
        raise CircuitError(f"cannot find the included file {quote(name)}")

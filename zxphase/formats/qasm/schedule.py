"""The calls that a file has made so far, under the conditions in force, and their expansion."""

from dataclasses import dataclass

from zxphase.core.controlled import checked_size
from zxphase.core.input_limits import MAX_CONDITION_TESTS, MAX_GATES, past_the_limit, require_at_most
from zxphase.core.program import Compound, Condition, Op
from zxphase.errors import CircuitError
from zxphase.formats.qasm.calls import Call, barrier_call
from zxphase.formats.qasm.conditions import Test, joined, negation, stored
from zxphase.formats.qasm.scope import Scope
from zxphase.formats.qasm.statements import Statement

_OVERWRITTEN = "a branch that goes on after measuring or assigning into its own condition is not supported"


@dataclass(slots=True)
class Branch:
    """The body of an `if` or `else`."""

    test: Test
    outer: "Branch | None"  # the branch that it stands in
    whole: Test  # its test together with the outer ones
    condition: Condition | Compound | None  # `whole` as its operations get it
    overwritten: bool = False  # a measurement has changed a bit that the test reads


class Schedule:
    def __init__(self, scope: Scope) -> None:
        self.calls: list[Call] = []
        self.work = 0  # in gates; a pass of a loop counts too
        self.branch: Branch | None = None
        self._scope = scope

    def new_branch(self, test: Test, outer: Branch | None) -> Branch:
        whole = joined("&&", [outer.whole, test]) if outer else test
        if isinstance(whole, Compound):
            require_at_most(len(whole.tests), MAX_CONDITION_TESTS, "comparisons in a condition")
        condition = None if isinstance(whole, bool) else stored(whole, self._scope.single_bits)
        return Branch(test, outer, whole, condition)

    def opposite(self, branch: Branch) -> Branch:
        opposite = self.new_branch(negation(branch.test), branch.outer)
        opposite.overwritten = branch.overwritten
        return opposite

    def spend(self, work: int) -> None:
        self.work += work
        require_at_most(self.work, MAX_GATES, "gates after expansion")

    def add(self, call: Call) -> None:
        self.work += (call.gate.size or 1) * (call.width or 1)
        if self.work > MAX_GATES:
            raise past_the_limit(MAX_GATES, "gates after expansion")
        if self.branch:
            self._note_writes(call)
            if self.branch.whole is False:
                return
            call.condition = self.branch.condition
        self.calls.append(call)

    def _note_writes(self, call: Call) -> None:
        """Each operation tests the condition anew, where OpenQASM 3 tests it once for the whole branch."""
        branch = self.branch
        while branch:
            if branch.overwritten:
                raise CircuitError(_OVERWRITTEN)
            if call.destination and not isinstance(branch.test, bool):
                branch.overwritten = any(map(call.overwrites, branch.test.tests))
                if branch.overwritten and (call.width or 1) > 1 and self._scope.version == 3:
                    raise CircuitError(_OVERWRITTEN)
            branch = branch.outer

    def repeat(self, start: int, work: int, times: int) -> None:
        """Make the calls from `start` on, which took this much work, so many more times."""
        self.spend(work * times)
        if times and len(self.calls) > start:
            self._note_writes(self.calls[start])
        self.calls += self.calls[start:] * times

    def fence_off(self, start: int, statement: Statement) -> None:
        """Put barriers before and after the calls from `start` on, across the qubits that they use."""
        for call in self.calls[start:]:
            call.is_boxed = True
        operands = [operand for call in self.calls[start:] for operand in call.operands]
        barrier = barrier_call(operands, statement, ordered=True)
        self.spend(2 * len(barrier.operands))
        self.calls[start:] = [barrier, *self.calls[start:], barrier]

    def expanded(self) -> list[Op]:
        ops, size = list[Op](), 0
        for call in self.calls:
            try:
                if call.ops is None:
                    call.ops = call.expanded()
                ops += call.ops
                if getattr(call.gate, "depth", 0):  # the size of a controlled gate was only estimated
                    size = checked_size(call.ops, size)
            except CircuitError as error:
                raise call.statement.error(error) from None
        return ops

"""Assignments to classical bits, moved behind all other operations.

A reader lists them among the operations. `postponed` then follows each bit's value as a polynomial, modulo 2,
in the bits as measurements have left them. Conditions are rewritten to test those. A measurement that would
overwrite a bit which is still needed goes to a new register.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import reduce
from heapq import heappop, heappush
from operator import xor
from typing import Any, NamedTuple

from zxphase.core.input_limits import (
    MAX_BITS,
    MAX_CONDITION_TESTS,
    MAX_TERMS,
    past_the_limit,
    require_at_most,
)
from zxphase.core.program import Assignment, Bit, Compound, Condition, Op, Register
from zxphase.formats.qasm.conditions import Test, joined, negation, stored

ASSIGN = "<assign>"
"""The name of an operation on no qubits. Its one parameter is a `Test`."""

_MOST_COPIES = 1_000

_Value = frozenset[frozenset[Bit]]
_ZERO, _ONE = _Value(), _Value({frozenset()})


class Postponed(NamedTuple):
    ops: list[Op]
    cregs: tuple[Register, ...]
    assignments: tuple[Assignment, ...]


def assignment(bit: Bit, value: Any) -> Op:
    return Op(ASSIGN, (), (value,), bit)


def postponed(
    ops: list[Op],
    cregs: tuple[Register, ...],
    taken: Iterable[str],
    local: Iterable[Register] = (),
    homes: Mapping[Bit, Bit] = {},
) -> Postponed:
    """The operations without assignments, and the assignments that then end the circuit.

    Args:
        taken: Names that a new register cannot have.
        local: Registers that start at 0, and are no part of the result.
        homes: For a local bit, one that is not read again before an assignment from that local overwrites it.
    """
    spare, names = "scratch", {*taken, *dict(cregs)}
    while spare in names:
        spare += "_"
    tracker = _Tracker(dict(cregs), dict(local), homes, spare)
    rest = [new for op in ops if (new := tracker.follow(op))]
    assignments = tracker.assignments()
    cregs += (Register(spare, tracker.spare_bits),) if tracker.spare_bits else ()
    single = {name for name, size in cregs if size == 1}
    rest = [op._replace(condition=stored(op.condition, single)) if op.condition else op for op in rest]
    return Postponed(rest, cregs, assignments)


def as_test(terms: Iterable[Iterable[Bit]]) -> Test:
    products = [joined("&&", [Condition(name, 1, index) for name, index in term]) for term in terms]
    return joined("^", products)


def _product(left: _Value, right: _Value) -> _Value:
    if _ONE in (left, right):
        return right if left == _ONE else left
    require_at_most(len(left) * len(right), MAX_TERMS**2, "terms in a bit's value")
    product = _Value(term for term, times in Counter(a | b for a in left for b in right).items() if times % 2)
    require_at_most(len(product), MAX_TERMS, "terms in a bit's value")
    return product


def _plain(bit: Bit) -> _Value:
    return _Value({frozenset({bit})})


def _bits(value: _Value) -> set[Bit]:
    return {bit for term in value for bit in term}


def _sorted(value: _Value) -> tuple[tuple[Bit, ...], ...]:
    return tuple(sorted((tuple(sorted(term)) for term in value), key=lambda term: (not term, term)))


class _Tracker:
    def __init__(
        self, sizes: dict[str, int], local: dict[str, int], homes: Mapping[Bit, Bit], spare: str
    ) -> None:
        self.spare_bits = 0
        self._sizes, self._local, self._homes, self._spare = sizes | local, local, homes, spare
        self._values: dict[Bit, _Value] = {}  # of the bits that are not just what was measured into them
        self._readers: dict[Bit, set[Bit]] = {}  # for a measured bit, those whose values need it

    def follow(self, op: Op) -> Op | None:
        """What is left of the operation."""
        test = self._rewritten(op.condition) if op.condition else True
        if test is False:
            return None
        if op.destination and op.name == ASSIGN:
            source: Any = op.angles[0]
            self._set(op.destination, self._value(self._rewritten(source)), test)
            return None
        if op.destination:
            op = op._replace(destination=self._measure(op.destination, test))
        if isinstance(test, Compound):
            require_at_most(len(test.tests), MAX_CONDITION_TESTS, "comparisons in a condition")
        return op._replace(condition=None if isinstance(test, bool) else test)

    def assignments(self) -> tuple[Assignment, ...]:
        for _ in range(_MOST_COPIES):
            if (ordered := self._ordered()) is not None:
                return ordered
        raise past_the_limit(_MOST_COPIES, "bits that exchange their values")

    def _ordered(self) -> tuple[Assignment, ...] | None:
        """A bit comes after all that need what was measured into it, or else they read a copy of that.

        None if a copy had to be added.
        """
        waiting = {bit: self._readers.get(bit, set()) - {bit} for bit in self._values}
        ready = sorted(bit for bit, readers in waiting.items() if not readers)
        values = dict(self._values)
        done: dict[Bit, _Value] = {}
        while waiting:
            if ready:
                del waiting[bit := heappop(ready)]
                done[bit] = values[bit]
                for source in _bits(values[bit]) & waiting.keys():
                    if bit in waiting[source]:
                        waiting[source].remove(bit)
                        if not waiting[source]:
                            heappush(ready, source)
                continue
            ready = [bit := min(waiting)]
            copy = next((other for other, value in done.items() if value == _plain(bit)), None)
            if copy is None:  # starting again gives the order in which the output will be read back
                self._set(self._spare_bit(), _plain(bit), True)
                return None
            for reader in waiting[bit]:
                values[reader] = _Value(
                    term - {bit} | {copy} if bit in term else term for term in values[reader]
                )
            waiting[bit] = set()
        return tuple(Assignment(bit, _sorted(value)) for bit, value in done.items())

    def _spare_bit(self) -> Bit:
        self.spare_bits += 1
        require_at_most(self.spare_bits, MAX_BITS, "classical bits")
        return self._spare, self.spare_bits - 1

    def _measure(self, bit: Bit, test: Test) -> Bit:
        """Where the result goes."""
        if self._is_plain(bit) and not self._readers.get(bit):
            return bit
        home = bit
        while home in self._homes:
            home = self._homes[home]
        is_needed = self._readers.get(home, set()) - {bit, home} or home in _bits(self._value(test))
        if is_needed or home[0] in self._local:
            home = self._spare_bit()
        self._set(bit, _plain(home), test)
        return home

    def _is_plain(self, bit: Bit) -> bool:
        return bit not in self._values and bit[0] not in self._local

    def _get(self, bit: Bit) -> _Value:
        return self._values.get(bit, _ZERO if bit[0] in self._local else _plain(bit))

    def _set(self, bit: Bit, value: _Value, test: Test) -> None:
        if test is not True:
            value = self._get(bit) ^ _product(self._value(test), self._get(bit) ^ value)
        for source in _bits(self._values.pop(bit, _ZERO)):
            self._readers[source].discard(bit)
        if value != self._get(bit):
            self._values[bit] = value
            for source in _bits(value):
                self._readers.setdefault(source, set()).add(bit)

    def _places(self, test: Condition) -> list[tuple[Bit, int]]:
        """The bits that it reads, each with the value that it asks for."""
        indices = range(self._sizes[test.register]) if test.bit is None else [test.bit]
        return [((test.register, index), test.value >> k & 1) for k, index in enumerate(indices)]

    def _rewritten(self, test: Test) -> Test:
        """The same test, on the bits as they were measured."""
        if isinstance(test, bool):
            return test
        if isinstance(test, Compound):
            parts = [self._rewritten(part) for part in test.parts]
            return negation(parts[0]) if test.operator == "!" else joined(test.operator, parts)
        places = self._places(test)
        if all(self._is_plain(bit) for bit, _ in places):
            return test._replace(bit=places[0][0][1]) if len(places) == 1 else test
        ones = [(as_test(_sorted(self._get(bit))), wanted) for bit, wanted in places]
        return joined("&&", [one if wanted else negation(one) for one, wanted in ones])

    def _value(self, test: Test) -> _Value:
        """Of a test that is rewritten already."""
        if isinstance(test, bool):
            return _ONE if test else _ZERO
        if isinstance(test, Condition):
            factors = (_plain(bit) if wanted else _plain(bit) ^ _ONE for bit, wanted in self._places(test))
            return reduce(_product, factors, _ONE)
        parts = [self._value(part) for part in test.parts]
        if test.operator == "||":
            return reduce(_product, (part ^ _ONE for part in parts)) ^ _ONE
        return (
            parts[0] ^ _ONE
            if test.operator == "!"
            else reduce(xor if test.operator == "^" else _product, parts)
        )

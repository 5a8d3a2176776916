"""Ordered decision diagrams (Bryant 1986): functions from all basis states to a few values."""

from collections.abc import Callable, Hashable
from typing import Any

_LEAF = 1 << 62  # in place of a variable


class UndecidedError(Exception):
    """A function cannot be followed any further."""


class Diagrams:
    """A diagram is a number. Equal functions have equal numbers."""

    def __init__(self, most_steps: int) -> None:
        self._nodes: list[tuple[int, Any, Any]] = []  # a variable with its two branches, or a value
        self._numbers: dict[Hashable, int] = {}
        self._results: dict[Hashable, dict[tuple[int, int], int]] = {}
        self._steps_left = most_steps
        self.false, self.true = self.leaf(False), self.leaf(True)

    def leaf(self, value: Hashable) -> int:
        return self._number((_LEAF, value, type(value)))  # True and 1 are equal, but not the same value

    def branch(self, variable: int, low: int, high: int) -> int:
        return low if low == high else self._number((variable, low, high))

    def values(self, diagram: int) -> list[Any]:
        seen, waiting = {diagram}, [diagram]
        for number in waiting:
            if self._nodes[number][0] != _LEAF:
                waiting += {*self._nodes[number][1:]} - seen
                seen.update(self._nodes[number][1:])
        return [self._nodes[number][1] for number in waiting if self._nodes[number][0] == _LEAF]

    def combine(
        self, key: Hashable, function: Callable[[Any, Any], Hashable], first: int, second: int, idle: int = -1
    ) -> int:
        """A function, known by its `key`, of two diagrams. Where the first is `idle`, the second stays."""
        nodes, known = self._nodes, self._results.setdefault(key, {})
        stack = [(first, second)]  # a ladder can be deeper than Python recurses
        while stack:
            left, right = pair = stack[-1]
            (one, *ones), (other, *others) = nodes[left], nodes[right]
            if pair in known or left == idle:
                known.setdefault(stack.pop(), right)
            elif one == other == _LEAF:
                known[stack.pop()] = self.leaf(function(ones[0], others[0]))
            else:
                ones, others = ones if one <= other else [left] * 2, others if other <= one else [right] * 2
                low, high = (ones[0], others[0]), (ones[1], others[1])
                if low in known and high in known:
                    known[stack.pop()] = self.branch(min(one, other), known[low], known[high])
                    self._steps_left -= 1
                else:
                    stack += low, high
                if self._steps_left < 0:
                    raise UndecidedError
        return known[first, second]

    def _number(self, node: tuple[int, Any, Any]) -> int:
        if (number := self._numbers.setdefault(node, len(self._nodes))) == len(self._nodes):
            self._nodes.append(node)
        return number

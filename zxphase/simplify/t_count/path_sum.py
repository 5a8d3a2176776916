"""What each phase gate's wire holds, as a Boolean polynomial, through Toffolis too.

The circuit is a sum over paths with a variable for each Hadamard. Once a variable has left the wires and only
sets a sign, summing over it fixes another as a polynomial: that is how a Toffoli's product appears.
Reference: Amy and Lunderville, "Linear and non-linear relational analyses for quantum program optimization".
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from operator import or_

from zxphase.paulis.bit_vectors import members

Polynomial = frozenset[int]
"""A sum modulo 2 of monomials, each a bit set of variables."""

ZERO, ONE = Polynomial(), Polynomial([0])
_MOST_MONOMIALS = 24  # a longer value stays a variable of its own


@dataclass(eq=False)
class Phase:
    """`eighths` T gates on a wire that holds `value`. None stands for any other angle."""

    value: Polynomial
    eighths: int | None
    gate: int | None  # its place in the circuit, until a sum relies on its angle


def _variables(polynomial: Iterable[int]) -> int:
    return reduce(or_, polynomial, 0)


class WireValues:
    def __init__(self, qubits: int) -> None:
        self.wires = [Polynomial([1 << qubit]) for qubit in range(qubits)]
        self.phases: list[Phase] = []
        self.work = 0  # products of monomials
        self._inputs = (1 << qubits) - 1
        self._on_wire = [0] * qubits  # the path variables in each wire's value
        self._ages: dict[int, int] = {}
        self._spare: list[int] = []  # variables that are used again, which keeps the bit sets short
        self._holding: dict[int, list[Phase]] = defaultdict(list)  # by path variable; some no longer do

    def add(self, value: Polynomial, eighths: int | None, gate: int | None = None) -> None:
        phase = Phase(value, eighths, gate)
        if gate is not None:
            self.phases.append(phase)
        self.work += len(value)
        self._index(phase, _variables(value))

    def cnot(self, control: int, target: int) -> None:
        self._put(target, self.wires[target] ^ self.wires[control])

    def hadamard(self, wire: int) -> None:
        value, leaving = self.wires[wire], self._on_wire[wire]
        fresh = self._spare.pop() if self._spare else len(self.wires) + len(self._ages)
        self.work += 1
        self._ages[fresh] = self.work
        self._put(wire, Polynomial([1 << fresh]))
        self.add(Polynomial(monomial | 1 << fresh for monomial in value), 4)
        for variable in members(leaving and leaving & ~_variables(self._on_wire)):
            if variable in self._holding:
                self._sum_over(variable)

    def times(self, first: Polynomial, second: Polynomial) -> Polynomial:
        self.work += len(first) * len(second)
        product: set[int] = set()
        for left in first:
            for right in second:
                product ^= {left | right}
        return Polynomial(product)

    def _put(self, wire: int, value: Polynomial) -> None:
        self.wires[wire], self._on_wire[wire] = value, _variables(value) & ~self._inputs

    def _forget(self, variable: int) -> None:
        del self._holding[variable]
        self._spare.append(variable)

    def _index(self, phase: Phase, variables: int) -> None:
        for variable in members(variables & ~self._inputs):
            self._holding[variable].append(phase)

    def _phases_with(self, variable: int) -> list[Phase]:
        self.work += len(self._holding[variable])
        return [p for p in dict.fromkeys(self._holding[variable]) if _variables(p.value) >> variable & 1]

    def _sum_over(self, variable: int) -> None:
        phases, bit = self._phases_with(variable), 1 << variable
        sign = self._sign_of(bit, phases)
        if sign is None or len(sign) > _MOST_MONOMIALS:
            return
        alone = _variables(m for m in sign if m.bit_count() == 1) & ~self._inputs
        alone &= ~_variables(m for m in sign if m.bit_count() > 1)
        if alone:
            for phase in phases:
                phase.value, phase.gate = Polynomial(m for m in phase.value if not m & bit), None
            self._forget(variable)
            self._substitute(max(members(alone), key=self._ages.__getitem__), sign)

    def _sign_of(self, bit: int, phases: list[Phase]) -> Polynomial | None:
        """Where setting a variable negates the amplitude, if that is all that it does."""
        total, low, high = 0, ZERO, ZERO  # the phase grows by total + 2 low + 4 high eighths
        for phase in phases:
            factor = Polynomial(monomial ^ bit for monomial in phase.value if monomial & bit)
            if phase.eighths == 4:
                high ^= factor
            elif phase.eighths is None or factor != ONE or len(low) > 4 * _MOST_MONOMIALS:
                return None
            else:
                rest, weight = phase.value - {bit}, -phase.eighths
                total += phase.eighths
                high ^= rest if weight & 2 else ZERO
                if weight & 1:
                    low, high = low ^ rest, high ^ self.times(low, rest)
        if total & 1 or low != (ONE if total & 2 else ZERO):
            return None
        return high ^ ONE if total + 2 & 4 else high

    def _substitute(self, variable: int, constraint: Polynomial) -> None:
        """Remove a variable that stands alone in a polynomial which is zero on every path that counts."""
        bit = 1 << variable

        def replaced(value: Polynomial) -> Polynomial:
            return value ^ self.times(Polynomial(m ^ bit for m in value if m & bit), constraint)

        for wire, variables in enumerate(self._on_wire):
            if variables & bit:
                self._put(wire, replaced(self.wires[wire]))
        for phase in self._phases_with(variable):
            known, phase.value = _variables(phase.value), replaced(phase.value)
            self._index(phase, _variables(phase.value) & ~known)
        self._forget(variable)

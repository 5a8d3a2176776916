"""A phase on the state in which many qubits are all 1.

A sign is a whole turn of any other qubit. Any other phase is a rotation of each qubit under those before it,
by half the angle of the next, which takes a quadratic number of gates. A counter needs only a linear number:
adding 1 to a number raises it by 1, unless all its bits were 1 (Gidney, "Constructing large increment
gates", 2015).
"""

from collections.abc import Sequence
from fractions import Fraction

from zxphase.core.angles import Angle
from zxphase.core.gates import ONE, inverse
from zxphase.core.program import Op, two_qubit_count
from zxphase.synthesis.controls.commutators import controlled_phase, is_sign, relative_toffoli
from zxphase.synthesis.controls.ladders import turn_under

_SMALL = 4  # qubits, for which visiting every parity is cheapest
_EITHER_WAY = range(10, 24)  # qubits; with fewer the rotations win, and with more the counter


def phase_on(angle: Angle, qubits: Sequence[int], idle: Sequence[int], ends: int) -> list[Op]:
    """The phase `angle` where all the qubits are 1. The `idle` ones are borrowed in their order."""
    if len(qubits) <= _SMALL:
        return controlled_phase(angle, qubits, [])
    if is_sign(angle) and idle:
        return turn_under(Fraction(2), qubits, idle[-1], idle[:-1], ends)
    ways = [_by_rotations] if len(qubits) < _EITHER_WAY.stop else []
    ways += [_by_counting] if len(qubits) >= _EITHER_WAY.start else []
    return min((way(angle, qubits, idle, ends) for way in ways), key=two_qubit_count)


def _by_rotations(angle: Angle, qubits: Sequence[int], idle: Sequence[int], ends: int) -> list[Op]:
    ops = []
    for top in reversed(range(len(qubits))):
        ops += turn_under(angle, qubits[:top], qubits[top], [*idle, *qubits[top + 1 :]], ends)
        angle /= 2
    return ops


def _by_counting(angle: Angle, qubits: Sequence[int], idle: Sequence[int], ends: int) -> list[Op]:
    """The phase from an increment.

    The counter borrows a qubit for each bit. The qubits that it leaves out control its phases.
    """
    bits = min(len(qubits), (len(qubits) + len(idle)) // 2)
    rest, counter = qubits[: len(qubits) - bits], qubits[len(qubits) - bits :]
    borrowed = [*rest, *idle][:bits]
    complement = [Op("rx", (qubit,), (ONE,)) for qubit in borrowed]
    increment = inverse([*_add(borrowed, counter), *complement] * 2)

    def value(scale: Angle) -> list[Op]:
        return [Op("rz", (qubit,), (scale * 2**place,)) for place, qubit in enumerate(counter)]

    unit = angle / 2**bits
    if not rest:
        return [*increment, *value(-unit), *inverse(increment), *value(unit)]
    change, fan = [Op("h", (counter[0],))], [Op("cx", (counter[0], qubit)) for qubit in counter[1:]]
    flip = [*change, *turn_under(ONE, rest, counter[0], [*counter[1:], *idle], ends), *change]
    negation = [*fan, *flip, *fan]
    phases = [*value(unit / 2), *negation, *value(-unit / 2), *inverse(negation)]
    left = phase_on(unit, rest, [*counter, *idle], ends)
    return [*increment, *inverse(phases), *inverse(increment), *phases, *left]


def _add(summand: Sequence[int], total: Sequence[int]) -> list[Op]:
    """Addition without an ancilla, up to phases (Takahashi, Tani and Kunihiro, arXiv:0910.2530)."""
    places = range(len(total))
    sums = [Op("cx", (summand[place], total[place])) for place in places]
    spread = [Op("cx", (summand[place], summand[place + 1])) for place in places[1:-1]]
    carries = [relative_toffoli([total[k], summand[k]], summand[k + 1]) for k in places[:-1]]
    rising = [op for carry in carries for op in carry]
    falling = [op for place in places[:0:-1] for op in (sums[place], *inverse(carries[place - 1]))]
    return [*sums[:0:-1], *spread[::-1], *rising, *falling, *spread, *sums[::-1]]

"""Running one method of the search alone, and judging its starts by Qiskit."""

import math
import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise

from tests.judges import acts_alike, to_qiskit
from tests.rewrites import resynthesise_pairs
from zxphase.core.program import Op
from zxphase.output.emit import emit
from zxphase.runtime.workers import Workers
from zxphase.search.problem import Problem, Start
from zxphase.settings.limits import Skipped
from zxphase.settings.options import Options


def problem_of(ops, device, layout=None, seed=0, **options):
    workers = Workers(ThreadPoolExecutor(1), seed, math.inf, None, None)
    options = Options(**{"effort": "fast", "seed": seed, **options})
    shorter = resynthesise_pairs(ops)
    problem = Problem(ops if shorter == ops else shorter, device, layout, options, workers, ops)
    problem.add(Start(problem.folded(problem.ops), placed=False), "as given")
    return problem


def starts_of(method, problem):
    starts = []
    with suppress(Skipped):
        starts.extend(method(problem))
    return starts


def check(ops, items, side_table, device):
    emitted, initial, final = emit(items, side_table)
    assert device.fits(emitted)
    assert acts_alike(to_qiskit(ops, device.qubits), to_qiskit(emitted, device.qubits), initial, final)
    return initial, final


def checked_starts(method, ops, device, layout=None, **options):
    """The method's starts, each equal to `ops`, on the device, and true to the layout options."""
    problem = problem_of(ops, device, layout, **options)
    starts = [start.items for start in starts_of(method, problem) if start.placed]
    for items in starts:
        initial, final = check(ops, items, problem.side_table, device)
        assert layout in (None, initial)
        assert not problem.keep_order or initial == final
    return starts


def rz(angle, qubit=0):
    return Op("rz", (qubit,), (Fraction(angle),))


def gadget(axes, angle):
    """A rotation about a Pauli string, given as {qubit: "X", "Y" or "Z"}, spelled as a ladder."""

    def basis(sign):
        turns = {"X": lambda q: Op("h", (q,)), "Y": lambda q: Op("rx", (q,), (Fraction(sign, 2),))}
        return [turns[axis](qubit) for qubit, axis in axes.items() if axis != "Z"]

    ladder = [Op("cx", pair) for pair in pairwise(axes)]
    return [*basis(1), *ladder, rz(angle, list(axes)[-1]), *ladder[::-1], *basis(-1)]


def random_gadgets(seed, qubits, count, weights, letters="XYZ"):
    rng, ops = random.Random(seed), []
    for _ in range(count):
        support = rng.sample(range(qubits), rng.choice(weights))
        ops += gadget(
            {qubit: rng.choice(letters) for qubit in support}, rng.choice([0.5, 0.1, 0.3, 0.7, 0.9])
        )
    return ops


def controlled_phase(control, target, angle):
    half = Fraction(angle) / 2
    return [rz(half, control), rz(half, target), *gadget({control: "Z", target: "Z"}, -half)]


def qft(qubits, reach=None):
    ops = []
    for turn, qubit in enumerate(qubits):
        ops.append(Op("h", (qubit,)))
        for distance, other in enumerate(qubits[turn + 1 :][:reach], 1):
            ops += controlled_phase(other, qubit, Fraction(1, 2**distance))
    return ops


def inverse(ops):
    return [op._replace(angles=tuple(-angle for angle in op.angles)) for op in reversed(ops)]

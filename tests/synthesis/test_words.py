"""Clifford+T words on one qubit, judged by Qiskit's matrices."""

import math
import os
import random
import sys
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator
from qiskit.synthesis import gridsynth_rz

from tests.qiskit_judge import operator
from zxphase.core.program import Op, t_count
from zxphase.errors import MissingExtraError, SelfCheckError
from zxphase.runtime.spreading import spread
from zxphase.synthesis.words import budget, rotations
from zxphase.synthesis.words.spelling import gates_of, shortest, t_gates
from zxphase.synthesis.words.tilts import tilted

ALL = "h,s,sdg,t,tdg,x,y,z"


def matrix(word):
    circuit = QuantumCircuit(1)
    for name in word:
        getattr(circuit, name)(0)
    return Operator(circuit).data


def distance(first, second):
    first, second = (np.asarray(getattr(each, "data", each)) for each in (first, second))
    return np.linalg.norm(first - second * np.exp(1j * np.angle(np.vdot(second, first))), 2)


def rz(angle):
    return operator([Op("rz", (0,), (angle,))], 1)


@pytest.mark.parametrize("basis", [ALL, "h,s,t", "h,sdg,tdg", "h,t", "h,tdg", "h,sx,t,tdg"])
def test_a_word_keeps_its_matrix_in_any_basis(basis):
    rng, names = random.Random(0), frozenset(basis.split(","))
    for length in range(60):
        word = tuple(rng.choices([*ALL.split(","), "sx", "t", "h"], k=length))
        found = shortest(word, names)
        assert set(found) <= names and distance(matrix(found), matrix(word)) < 1e-12
        assert distance(operator(gates_of(found, 0), 1), matrix(word)) < 1e-12
        assert names <= {"h", "t", "tdg"} or t_gates(found) <= t_gates(word)


def test_t_gates_that_meet_cancel_and_the_others_take_two_gates_each():
    names, word = frozenset(ALL.split(",")), ("h", "t", "s", "h", "t") * 10
    undone = tuple({"s": "sdg", "t": "tdg"}.get(name, name) for name in reversed(word))
    assert shortest(word + undone, names) == ()
    assert t_gates(found := shortest(word, names)) == 20 and len(found) <= 44


@pytest.mark.parametrize("allowed", [1e-2, 1e-5, 1e-8, 1e-11])
def test_a_tilt_takes_under_half_of_the_t_gates_of_a_rotation(allowed):
    rng, counts = random.Random(1), []
    for scale in [1] * 20 + [1e-3, 1e-7]:
        given = Op(rng.choice(["rx", "ry"]), (0,), (Fraction(scale * rng.uniform(-0.5, 0.5)),))
        gates, claimed = tilted(given.name, *given.angles, allowed)
        assert distance(operator(gates, 1), operator([given], 1)) <= claimed + 1e-14 < 1.1 * allowed
        assert t_count(gates[1:-1]) >= len(gates) - 3 and gates[0].name == gates[-1].name == "rz"
        counts.append(t_count(gates))
    assert np.mean(counts[:20]) < 1.5 * math.log2(1 / allowed)


def test_words_fit_the_tolerance_and_use_most_of_it():
    rng = random.Random(2)
    uses = Counter({Fraction(rng.uniform(0, 0.25)): count for count in [30, 5, 2] + [1] * 40})
    words = dict(budget.words_for(uses, 1e-4))
    spent = sum(count * distance(matrix(words[angle].word), rz(angle)) for angle, count in uses.items())
    assert 0.85e-4 < spent <= 1e-4


def test_a_small_angle_is_dropped_only_while_that_is_cheaper():
    others = [Fraction(k, 401) for k in range(1, 100)]
    small, large = Fraction(2e-5), Fraction(4e-4)  # 3 and 60 times an even share
    assert budget.worth_dropping([*others, small], 1e-3) == pytest.approx(math.pi / 2 * small)
    assert budget.worth_dropping([*others, large], 1e-3) == 0
    words = dict(budget.words_for(Counter([small, large, *others]), 1e-3))
    assert words[small].t_count == 0 < words[large].t_count


def test_the_words_of_the_library_are_not_trusted(monkeypatch):
    monkeypatch.setattr(rotations, "library_word", lambda *_: ("h",))
    monkeypatch.setattr(budget, "word_within", rotations.word_within.__wrapped__)
    with pytest.raises(SelfCheckError, match="no word"):
        dict(budget.words_for(Counter([Fraction(1, 7)]), 1e-3))


def test_a_word_does_not_depend_on_earlier_calls():
    angles = [k / 53 for k in range(1, 40)]
    first = [rotations.library_word(angle, 1e-5) for angle in angles]
    for angle in reversed(angles):
        gridsynth_rz(angle, 3e-5)
    assert [rotations.library_word(angle, 1e-5) for angle in angles] == first


def test_a_missing_library_names_the_extra(monkeypatch):
    monkeypatch.delattr("qiskit.transpiler.passes.SynthesizeRZRotations")
    with pytest.raises(MissingExtraError, match=r"zxphase\[clifford-t\]"):
        rotations.library_word(0.3, 1e-3)


def test_other_processes_find_the_same_words(monkeypatch):
    monkeypatch.setattr(budget, "_WORDS_A_PROCESS", 4)
    uses = Counter(Fraction(k, 101) for k in range(1, 17))
    assert list(budget.words_for(uses, 1e-3, cores=2)) == list(budget.words_for(uses, 1e-3))


def test_calls_are_spread_and_survive_a_process_that_fails(monkeypatch):
    assert len(set(spread(os.getpid, [()] * 4, 2))) == 2
    monkeypatch.setattr("zxphase.runtime.spreading.python_command", lambda _: [sys.executable, "-c", ""])
    assert list(spread(abs, [(-k,) for k in range(5)], 2)) == [0, 1, 2, 3, 4]

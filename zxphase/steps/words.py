"""The step that writes every gate on one qubit as a Clifford+T word."""

import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cache

from zxphase.core.angles import Symbolic
from zxphase.core.chain import Chain, Check, Edit, Edits
from zxphase.core.program import GATES, Op, Program, distinct, mapped, rotation_count, two_qubit_count
from zxphase.errors import OptionError
from zxphase.output.euler import EulerChain
from zxphase.settings.limits import Limits, Tolerance, require
from zxphase.settings.options import core_count
from zxphase.steps.job import Job
from zxphase.synthesis.words.budget import split, words_for
from zxphase.synthesis.words.rotations import Approximation
from zxphase.synthesis.words.spelling import EIGHTHS, Word, gates_of, shortest

_Run = tuple[Op, ...]  # on qubit 0, without a condition
_Part = Word | Fraction  # exact gates, or a general rotation about Z by at most pi/4
_PROGRESS, _WORDS_A_REPORT = 0.25, 16
_NOISE = 2e-13  # the most that `split` and `EulerChain` round away, for each angle


def prepare_words(program: Program, job: Job) -> None:
    """Refuse what cannot be approximated before any work is done, and keep some progress for the words."""
    angles = (angle for op in distinct(program.ops) if not op.opaque for angle in op.angles)
    if angle := next((angle for angle in angles if isinstance(angle, Symbolic)), None):
        name = next(name for monomial, _ in angle.terms for name, _ in monomial)
        raise OptionError(f"Clifford+T gates cannot approximate the symbolic angle {name}: give it a value")
    job.workers.ending = _PROGRESS


def write_words(chain: Chain, job: Job) -> Chain:
    """Approximate the general rotations with what is left of the tolerance."""
    require(job.is_discrete and job.gates, "the basis is not Clifford+T")
    names, runs = job.gates.names if job.gates else frozenset(), _runs(chain.ops)
    shapes = mapped(_shape, [run for run in runs if isinstance(run, list)])
    repeats = Counter(shapes)
    parts = {shape: list(_parts(shape)) for shape in repeats}
    uses, noise = Counter[Fraction](), 0.0
    for shape, count in repeats.items():
        noise += count * _NOISE * rotation_count(shape)
        for part in parts[shape]:
            if isinstance(part, Fraction):
                uses[abs(part)] += count
    words = _words(uses, Tolerance.words * job.unspent(chain) - noise, job, two_qubit_count(chain.ops))

    @cache
    def spelled(shape: _Run) -> Word:
        return shortest((name for part in parts[shape] for name in _word_of(part, words)), names)

    known: dict[tuple[int, ...], Edit] = {}
    edits: Edits = []
    own = iter(shapes)
    for run in runs:
        if not isinstance(run, list):
            edits.append(run)
            continue
        shape = next(own)
        if (key := tuple(map(id, run))) not in known:
            gates = gates_of(spelled(shape), *run[0].qubits)
            if condition := run[0].condition:
                gates = [gate._replace(condition=condition) for gate in gates]
            known[key] = Edit(run, gates)
        edits += run if known[key].new == run else [known[key]]
    spent = math.fsum(count * words[angle].distance for angle, count in uses.items())
    return chain.edited(Check.WORDS, edits, share=spent + noise)


def _runs(ops: list[Op]) -> list[Op | list[Op]]:
    """The circuit with each run of gates on one qubit as a list. Under a condition, only neighbours join."""
    parts: list[Op | list[Op]] = []
    open_run: dict[int, list[Op]] = {}
    for op in ops:
        if len(op.qubits) != 1 or op.name not in GATES or op.opaque:
            parts.append(op)
            for qubit in op.qubits:
                open_run.pop(qubit, None)
            continue
        run = open_run.get(op.qubits[0])
        if run and run[0].condition == op.condition and (not op.condition or run is parts[-1]):
            run.append(op)
        else:
            parts.append(run := [op])
            open_run[op.qubits[0]] = run
    return parts


def _shape(run: list[Op]) -> _Run:
    return tuple(Op(op.name, (0,), op.angles) for op in run)


def _parts(run: _Run) -> Iterator[_Part]:
    chain = EulerChain(run, may_round=True)
    for index, turn in enumerate(chain.turns):
        assert isinstance(turn, Fraction)
        quarters, sign, size = split(turn)
        yield ("sx",) * (index > 0) + EIGHTHS[2 * quarters % 8]
        yield sign * size if 4 % size.denominator else EIGHTHS[int(4 * sign * size)]
    yield ("x",) * chain.flipped


def _word_of(part: _Part, words: dict[Fraction, Approximation]) -> Word:
    if not isinstance(part, Fraction):
        return part
    return words[part].word if part > 0 else ("x", *words[-part].word, "x")


def _words(uses: Counter[Fraction], tolerance: float, job: Job, gates: int) -> dict[Fraction, Approximation]:
    if uses and not Limits.word_distance.allows(tolerance / uses.total()):
        needed = 4 * Limits.word_distance.least * uses.total()
        raise OptionError(
            f"the tolerance {job.options.tolerance:g} is too small for {uses.total()} general rotations: "
            f"{Limits.word_distance.reason}; give at least 1e{math.ceil(math.log10(needed))}"
        )
    words, workers, ending = {}, job.workers, job.workers.ending
    for angle, word in words_for(uses, tolerance, job.options.jobs or core_count()):
        words[angle], workers.ending = word, ending * (1 - (len(words) + 1) / len(uses))
        if len(words) % _WORDS_A_REPORT == 0:
            workers.report(1.0, gates, record=False)
    return words

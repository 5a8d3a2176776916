"""Prove a chain link by link, each with the check that suits it."""

import time
from collections import Counter
from dataclasses import replace
from functools import cache

from zxphase.checks.compare import verify_programs
from zxphase.checks.links.ancillas import check_clean_edits
from zxphase.checks.links.cones import compare_cones
from zxphase.checks.links.edits import check_edits
from zxphase.checks.links.phase import phase_between
from zxphase.checks.verdict import Verification
from zxphase.core.assumptions import Assumptions
from zxphase.core.chain import Chain, Edit, Link, applied
from zxphase.core.program import Op, Program
from zxphase.explanation import LinkProof
from zxphase.formats.controls.builtins import BUILTINS, Builtin
from zxphase.options import TOLERANCE

_TOFFOLIS = ("ccx", "ccz", "cswap", "rccx", "rc3x")  # the readers lower these from a table


def prove_chain(
    chain: Chain, method: str, tolerance: float, with_phase: bool = False
) -> tuple[Verification, float, list[LinkProof]]:
    """The verdict on its two ends, the radians that the last lacks if `with_phase`, and each link's proof."""
    befores = [chain.start, *(link.program for link in chain.links)]
    began, reading = time.perf_counter(), _check_toffolis(*map(BUILTINS.__getitem__, _TOFFOLIS))
    proofs = [
        LinkProof("read", reading.method, reading.verdict, 0.0, reading.bound, time.perf_counter() - began)
    ]
    if reading.bound is None:
        return replace(reading, detail=f"the step 'read': {reading.detail}"), 0.0, proofs
    bound, phase, methods = 0.0, 0.0, {"exact"}
    for before, link in zip(befores, chain.links, strict=False):
        began = time.perf_counter()
        if _barriers(before, link) != _barriers(link.program, link):
            verdict, lacking = Verification("different", "exact", "a barrier is lost or added"), 0.0
        elif link.relies_on and not with_phase:  # only the whole unitary has a global phase
            verdict, lacking = _check_relying(before, link, chain.assumed, method, tolerance), 0.0
        else:
            verdict, lacking = _check_link(before, link, method, tolerance, with_phase)
        check = "Pauli rotations" if link.edits is None and verdict.method == "exact" else verdict.method
        seconds = time.perf_counter() - began
        proofs.append(LinkProof(link.step, check, verdict.verdict, link.share, verdict.bound, seconds))
        if verdict.bound is None:
            return replace(verdict, detail=f"the step {link.step!r}: {verdict.detail}"), 0.0, proofs
        bound, phase = bound + verdict.bound, phase + lacking
        methods |= {verdict.method} if link.edits is None and link.relies_on != "reads" else set()
    if bound > tolerance:
        return Verification("unknown", "exact", f"the links add up to a distance of {bound:.1e}"), 0.0, proofs
    detail = f"each step is proved; distance at most {bound:.1e}"
    return Verification("equal", max(methods), detail, bound), phase, proofs


def _barriers(program: Program, link: Link) -> Counter[int | tuple[int, ...]]:
    """Each by its qubits, or by their number if the link may have moved them."""
    found = (op.qubits for op in program.ops if op.name == "barrier")
    return Counter(map(len, found) if link.program.initial_layout and link.edits is None else found)


def with_opaque_barriers(program: Program) -> Program:
    """The program with barriers that a comparison matches like opaque gates, where it would ignore them."""
    ops = [op._replace(opaque=True) if op.name == "barrier" else op for op in program.ops]
    return replace(program, ops=ops)


def _check_link(
    before: Program, link: Link, method: str, tolerance: float, with_phase: bool
) -> tuple[Verification, float]:
    if link.edits is not None:
        return check_edits(before, link.edits, link.program, tolerance)
    sides = [before, link.program]
    if link.program.initial_layout != before.initial_layout:  # only the proof can follow qubits that move
        sides = list(map(with_opaque_barriers, sides))
    verdict = verify_programs(*sides, method=method, tolerance=tolerance)
    if not with_phase or verdict.verdict != "equal":
        return verdict, 0.0
    if (phase := phase_between(before, link.program) if link.phase is None else link.phase) is None:
        return Verification("unknown", "exact", "the global phase was not found"), 0.0
    return verdict, phase


def _check_relying(
    before: Program, link: Link, assumed: Assumptions, method: str, tolerance: float
) -> Verification:
    after = link.program
    if link.relies_on == "reads":
        return compare_cones(before, after, assumed)
    if link.edits is not None:
        return check_clean_edits(before, link.edits, after, assumed.zero_qubits(after.qubits), tolerance)
    if (before.initial_layout, before.final_layout) != (after.initial_layout, after.final_layout):
        return Verification("different", "exact", "the layouts have changed")
    wire_of = after.initial_layout or range(after.qubits)
    zero = Assumptions(after.qubits, tuple(wire_of[qubit] for qubit in assumed.zero_qubits(after.qubits)))
    first, second = (Program(after.qubits, each.ops) for each in (before, after))
    return verify_programs(first, second, method=method, tolerance=tolerance, assumed=zero)


@cache
def _check_toffolis(*gates: Builtin) -> Verification:
    """They are no part of any one circuit, so their distance is not added to its bound."""
    edits = [Edit(gate.factors(*range(gate.qubits)), gate.lower(*range(gate.qubits))) for gate in gates]
    before = Program(4, [op for edit in edits for op in edit.old])
    return check_edits(before, [*edits], Program(4, applied(edits)), 1e-9)[0]


def proved_equal(given: Program, ops: list[Op], with_phase: bool) -> bool:
    """Whether the exact check can follow a rewrite. A step that has a choice asks this first."""
    link = Link("", Program(given.qubits, ops))
    return _check_link(given, link, "exact", TOLERANCE, with_phase)[0].verdict == "equal"

"""Prove a chain link by link, each with the check that it names."""

import math
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

from zxphase.checks.compare import verify_programs
from zxphase.checks.links.cones import compare_cones
from zxphase.checks.links.controls import compare_controls
from zxphase.checks.links.edits import check_edits
from zxphase.checks.links.pairs import compare_pairs
from zxphase.checks.links.phase import phase_between
from zxphase.checks.verdict import Verification
from zxphase.core.angles import Symbolic
from zxphase.core.assumptions import Assumptions
from zxphase.core.chain import Chain, Check, Edit, Link
from zxphase.core.controlled import is_diagonal
from zxphase.core.native import defined, lacking_phase
from zxphase.core.program import GATES, Op, Program, distinct, has_general_angle
from zxphase.formats.controls.builtins import BUILTINS, Builtin
from zxphase.reports.explanation import LinkProof
from zxphase.settings.options import TOLERANCE

_TOFFOLIS = ("ccx", "ccz", "cswap", "rccx", "rc3x")  # the readers lower these from a table


class Proof(NamedTuple):
    verdict: Verification
    chain: Chain  # as it was proved, with the links joined that one check has bridged
    links: list[LinkProof]
    phase: float = 0.0  # the radians that the last circuit lacks, if they were asked for


def prove_chain(chain: Chain, method: str, tolerance: float, with_phase: bool = False) -> Proof:
    """Decide whether the two ends of a chain are equal. Its links share the tolerance."""
    began, verdict = time.perf_counter(), _check_toffolis(*map(BUILTINS.__getitem__, _TOFFOLIS))
    records = [
        LinkProof(
            "read", Check.GADGETS.value, verdict.verdict, 0.0, verdict.bound, time.perf_counter() - began
        )
    ]
    proved, waiting = chain._replace(links=()), list(_stretches(chain))[::-1]
    bound, phase, methods = 0.0, 0.0, {"exact"}
    while waiting and verdict.bound is not None:
        began, (link, parts) = time.perf_counter(), waiting.pop()
        allowed = max(0.0, tolerance - bound - sum(later.share for later, _ in waiting))
        # A stretch is bridged only if that is quick. Otherwise its parts are proved one by one.
        verdict, lacking = _check_link(
            proved, link, "exact" if parts else method, allowed, with_phase, bool(parts)
        )
        if verdict.bound is None and parts:
            waiting += [(part, ()) for part in reversed(parts)]
            verdict = Verification("equal", "exact", bound=0.0)
            continue
        seconds = time.perf_counter() - began
        records.append(
            LinkProof(link.step, link.check.value, verdict.verdict, link.share, verdict.bound, seconds)
        )
        proved, bound, phase = proved.then(link), bound + (verdict.bound or 0.0), phase + lacking
        methods.add(verdict.method)
    if verdict.bound is not None and with_phase and math.isnan(phase):
        verdict = Verification("unknown", "exact", "the global phase was not found")
    if verdict.bound is None:
        return Proof(
            replace(verdict, detail=f"the step {records[-1].step!r}: {verdict.detail}"), chain, records
        )
    detail = f"each step is proved; distance at most {bound:.1e}"
    return Proof(Verification("equal", max(methods), detail, bound), proved, records, phase)


def bridged(chain: Chain) -> Chain:
    """The chain as `prove_chain` first tries it."""
    return chain._replace(links=tuple(link for link, _ in _stretches(chain)))


def _stretches(chain: Chain) -> Iterator[tuple[Link, tuple[Link, ...]]]:
    """Each link, or one that bridges several without their edits; and those several."""
    steps = zip(pairwise([chain.start, *(link.program for link in chain.links)]), chain.links, strict=True)
    for check, group in groupby(steps, lambda step: _bridge(step[0][0], step[1])):
        links = tuple(link for _, link in group)
        if check is None or [link.check for link in links] == [check]:
            yield from ((link, ()) for link in links)
        else:
            names = ", ".join(dict.fromkeys(link.step for link in links))
            yield Link(check, links[-1].program, None, sum(link.share for link in links), step=names), links


def _bridge(before: Program, link: Link) -> Check | None:
    """The check that needs no edits to follow this link, and others like it in one go."""
    if link.check != Check.MATRICES:
        is_exact = link.check == Check.ROTATIONS and not link.share
        return link.check if is_exact or link.check == Check.PAIRS else None
    edits = distinct([part for part in link.edits or () if isinstance(part, Edit)])
    old = [op for edit in edits for op in edit.old]
    if any(op.whole for op in old) or any(
        len({q for op in edit.old for q in op.qubits}) > 2 for edit in edits
    ):
        return None
    if not (has_general_angle(before.ops) or has_general_angle(link.program.ops)):
        return Check.ROTATIONS
    is_numeric = not any(op.condition or Symbolic in map(type, op.angles) for op in old)
    return Check.PAIRS if is_numeric else None


def _check_link(
    chain: Chain, link: Link, method: str, tolerance: float, with_phase: bool, is_trial: bool = False
) -> tuple[Verification, float]:
    """The verdict on a link that follows the chain, and the radians that its circuit lacks."""
    before, after, check = chain.program, link.program, link.check
    is_placing = after.initial_layout != before.initial_layout
    if _barriers(before, is_placing) != _barriers(after, is_placing):
        return Verification("different", "exact", "a barrier is lost or added"), 0.0
    if with_phase and check in (Check.ZEROS, Check.CLEAN_GADGETS, Check.CONES):
        return Verification("unknown", "exact", "only the whole unitary has a global phase"), 0.0
    wire_of = before.initial_layout or range(max(before.qubits, after.qubits))
    zero = tuple(wire_of[qubit] for qubit in chain.assumed.zero_qubits(len(wire_of)))
    if check.takes_edits:
        return check_edits(before, link, tolerance, zero)
    if check == Check.CONTROLS:
        return compare_controls(before, after), 0.0
    if check == Check.CONES:
        return compare_cones(before, after, chain.assumed), 0.0
    others = (op for side in (before, after) for op in side.ops if op.name not in GATES or op.whole)
    if any(op.whole or is_diagonal(op) for op in others):
        return Verification("unknown", "exact", "a gate with many controls is not lowered"), 0.0
    if check == Check.PAIRS and ((found := compare_pairs(before, after, tolerance)) or is_trial):
        return found or (Verification("unknown", "exact"), 0.0)
    if check == Check.ZEROS or not is_placing:
        if (before.initial_layout, before.final_layout) != (after.initial_layout, after.final_layout):
            return Verification("different", "exact", "the layouts have changed"), 0.0
        before, after = (Program(len(wire_of), each.ops) for each in (before, after))
    elif before.initial_layout:
        return Verification("unknown", "exact", "the circuit is placed twice"), 0.0
    sides = [_for_comparing(each, is_placing) for each in (before, after)]
    assumed = Assumptions(len(wire_of), zero if check == Check.ZEROS else None)
    verdict = verify_programs(*sides, method=method, tolerance=tolerance, assumed=assumed)
    if not with_phase or verdict.verdict != "equal":
        return verdict, 0.0
    if (phase := phase_between(*sides) if link.phase is None else link.phase) is None:
        return Verification("unknown", "exact", "the global phase was not found"), 0.0
    return verdict, phase + lacking_phase(before.ops) - lacking_phase(after.ops)


def _barriers(program: Program, are_moved: bool) -> Counter[int | None]:
    """How many each qubit meets, or all together if they may have moved. A search in parts splits them."""
    qubits = (qubit for op in program.ops if op.name == "barrier" for qubit in op.qubits)
    return Counter(None if are_moved else qubit for qubit in qubits)


def _for_comparing(program: Program, follows_barriers: bool) -> Program:
    """The program without native gates. A comparison ignores a barrier, unless it is made opaque."""
    ops = defined(program.ops)
    if follows_barriers and any(op.name == "barrier" for op in ops):
        ops = [each for op in ops for each in (_opaque(op) if op.name == "barrier" else (op,))]
    return replace(program, ops=ops)


def _opaque(barrier: Op) -> list[Op]:
    return [barrier] if barrier.opaque else [Op("barrier", (qubit,), opaque=True) for qubit in barrier.qubits]


@cache
def _check_toffolis(*gates: Builtin) -> Verification:
    """Check the readers' table. It is no part of any one circuit, so it adds nothing to a bound."""
    edits = [Edit(gate.factors(*range(gate.qubits)), gate.lower(*range(gate.qubits))) for gate in gates]
    before = Program(4, [op for edit in edits for op in edit.old])
    return check_edits(before, Chain(before).edited(Check.GADGETS, [*edits]).links[0], 1e-9)[0]


def proved_equal(given: Program, ops: list[Op], with_phase: bool) -> bool:
    """Whether the exact check can follow a rewrite. A step that has a choice asks this first."""
    link = Link(Check.ROTATIONS, replace(given, ops=ops))
    return _check_link(Chain(given), link, "exact", TOLERANCE, with_phase)[0].verdict == "equal"

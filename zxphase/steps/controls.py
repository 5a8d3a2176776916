"""The step that lowers multi-controlled gates, now that the device and its spare qubits are known."""

from collections.abc import Sequence
from dataclasses import replace
from importlib.util import find_spec
from itertools import product

from zxphase.checks.compare import likeness
from zxphase.core.chain import Chain, Check
from zxphase.core.controlled import as_factors
from zxphase.core.gates import without_inverse_pairs
from zxphase.core.program import Op, Program, has_general_angle, two_qubit_count
from zxphase.devices.device import Device
from zxphase.settings.limits import Effort, Limits, Skipped, require
from zxphase.simplify.controls import without_needless_controls
from zxphase.steps.job import Job, Rivals
from zxphase.synthesis.controls.clean import CleanLowerer
from zxphase.synthesis.controls.lowering import Lowerer, Style, is_wide
from zxphase.synthesis.controls.tables import joined_factors

STYLES = {
    "ladders on spare qubits": Style(),
    "ladders on the circuit's qubits": Style(spare_first=False),
    "slim ladders on spare qubits": Style(ends=2),
    "ladders without tables": Style(by_parities=False),
    "chains with one borrowed qubit": Style(ends=2, most_borrowed=1),
}
CLEAN_STYLES = {
    "slim ladders on zeros": Style(ends=2, clean_top=2),
    "ladders on zeros": Style(clean_top=2),
    "slim ladders on zeros, up to a Toffoli": Style(ends=2, clean_top=3, by_parities=False),
    "chains with one zero qubit": Style(ends=2, clean_top=3, most_borrowed=1),
}


def lower_controls(chain: Chain, job: Job) -> Chain | Rivals:
    """Offer the lowerings with the fewest gates. No whole gate is left in any."""
    require(any(op.whole for op in chain.ops), "no gate is still whole")
    if job.options.folding_only:
        return chain.as_read()
    may_use_zeros = job.options.verify != "tensor" and not job.options.keeps_phase
    if not may_use_zeros and _has_zeros(chain):
        job.explanation.skip("ladders on zeros", "a tensor check or a global phase needs the whole unitary")
    forms = _lowerings(chain, job, _spare_qubits(chain.program, job.device, job.layout), may_use_zeros)
    sizes = {name: two_qubit_count(form.ops) for name, form in forms.items()}
    names = sorted(sizes, key=sizes.__getitem__)
    fewest = max(sizes[names[0]], 1)
    if len(names) > 1 and not Limits.rival_gates.allows(fewest):
        job.cut_short(Limits.rival_gates.refusal(fewest))
        return forms[names[0]]
    rivals: Rivals = {}
    for name in names:
        if not Limits.lowering_lead.allows(lead := sizes[name] / fewest):
            job.explanation.skip(name, Limits.lowering_lead.refusal(lead))
        elif len(rivals) == Effort(job.options.effort).lowerings:
            job.explanation.skip(name, "this effort tries no more lowerings")
        else:
            rivals[name] = forms[name]
    return rivals


def guess_lowerings(chain: Chain, job: Job, optimized: Program) -> list[Chain]:
    """The lowerings that may have led to a circuit: ours on the qubits that it uses, and Qiskit's."""
    require(any(op.whole for op in chain.ops), "no gate is still whole")
    used = {qubit for op in chain.ops for qubit in op.qubits}
    spare = [qubit for qubit in range(optimized.qubits) if qubit not in used]
    turned = likeness(replace(chain.program, ops=[]), optimized, chain.assumed).qubits
    offers = dict.fromkeys([tuple(spare), tuple(sorted(turned.intersection(spare)))])
    forms = [chain.as_read(), *(form for offer in offers for form in _lowerings(chain, job, offer).values())]
    may_be_transpiled = optimized.origin or optimized.initial_layout is None
    if _has_zeros(chain) and may_be_transpiled and find_spec("qiskit"):
        from zxphase.steps.qiskit_controls import as_qiskit_lowers

        forms.append(as_qiskit_lowers(chain))
    return list({tuple(form.ops): form for form in reversed(forms)}.values())[::-1]


def _lowerings(chain: Chain, job: Job, spare: Sequence[int], may_use_zeros: bool = True) -> Rivals:
    """Each different lowering by its name."""
    forms, read, opened = Rivals(), chain.as_read(), chain.defined(lambda op: as_factors([op]))
    # A format's own definition of a controlled subcircuit may be far from the best.
    is_defined = any(op.whole and op.whole.is_definition and not op.whole.kind for op in chain.ops)
    sources = {"": opened} if is_defined or any(map(is_wide, opened.ops)) else {}
    try:
        if (freed := opened.rewritten(Check.CONTROLS, without_needless_controls(opened.ops))) is not opened:
            sources[", with fewer controls"] = freed
    except Skipped as reason:
        job.explanation.skip("fewer controls", reason)
    confined = {*as_factors([op for op in chain.ops if op.whole and not op.whole.may_borrow])}
    stays_discrete = not has_general_angle(read.ops)
    styles = STYLES | CLEAN_STYLES if may_use_zeros and _has_zeros(chain) else STYLES
    for (ending, source), (name, style) in product(sources.items(), styles.items()):
        narrowed = {new for old, new in zip(opened.ops, source.ops, strict=True) if old in confined}
        form = _lowered(source, sorted(spare), narrowed, style)
        if style.clean_top and not any(link.check == Check.CLEAN_GADGETS for link in form.links):
            continue  # no qubit was zero at the right time, so this is one of the other styles
        is_new = all(form.ops != each.ops for each in forms.values())
        if is_new and not (stays_discrete and has_general_angle(form.ops)):
            forms[name + ending] = form
    return forms | {"the reader's lowering": read}


def _has_zeros(chain: Chain) -> bool:
    return chain.assumed.zero is not None or any(op.name == "reset" for op in chain.ops)


def _lowered(opened: Chain, spare: list[int], confined: set[Op], style: Style) -> Chain:
    lowerer = first = Lowerer(opened.ops, spare, confined, style)
    if style.clean_top:
        zero = opened.assumed.zero_qubits(max(spare, default=0) + 1)
        first = CleanLowerer(opened.ops, spare, confined, style, zero)
    chain = opened.edited(Check.GADGETS, joined_factors(opened.ops, first.price, style.by_parities))
    if style.clean_top:
        chain = chain.edited(Check.CLEAN_GADGETS, first.run(chain.ops))
    chain = chain.edited(Check.GADGETS, lowerer.run(chain.ops))
    used = {qubit for op in chain.ops for qubit in op.qubits}
    if not used.issuperset(spare):  # the result must be the same if only those that it uses are on offer
        return _lowered(opened, sorted(used.intersection(spare)), confined, style)
    shorter = without_inverse_pairs(chain.ops, up_to_sign=True)
    return chain.rewritten(Check.ROTATIONS, shorter if len(shorter) < len(chain.ops) else chain.ops)


def _spare_qubits(given: Program, device: Device, layout: list[int] | None) -> list[int]:
    """The qubits without a gate, as far as they find room on live wires beside the rest."""
    if given.physical:
        return []
    used = {qubit for op in given.ops for qubit in op.qubits}
    spare = [qubit for qubit in range(device.qubits) if qubit not in used]
    if layout is None:
        return spare[: max(0, len(device.parts[0]) - len(used))]
    distances = device.distances[[layout[qubit] for qubit in used]][:, layout]
    reached = [qubit for qubit in spare if distances[:, qubit].min() > 0]
    return sorted(reached, key=lambda qubit: distances[:, qubit].min())[: len(used)]

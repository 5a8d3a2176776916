"""The step that lowers multi-controlled gates, now that the device and its spare qubits are known."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from zxphase.core.assumptions import NOTHING, Assumptions
from zxphase.core.chain import Chain, Edit, Edits, Link, applied
from zxphase.core.controlled import is_diagonal, with_whole_gates
from zxphase.core.gates import without_inverse_pairs
from zxphase.core.matrices import has_general_angle
from zxphase.core.program import Op, Program, WholeGate, two_qubit_count
from zxphase.devices.device import Device
from zxphase.limits import Effort, Limits
from zxphase.steps.job import Job, Rivals
from zxphase.synthesis.controls.clean import CleanLowerer
from zxphase.synthesis.controls.lowering import WIDE, Lowerer, Style
from zxphase.synthesis.controls.tables import joined_factors

STEP = "lower controls"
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


def lower_controls(job: Job) -> Chain | Rivals:
    given, earlier = job.kept or job.given, job.chain
    read = as_read(given, earlier.assumed)
    job.as_read = earlier.followed_by(read)
    if job.options.folding_only:
        return job.as_read
    may_use_zeros = job.options.verify != "tensor" and not job.options.keeps_phase
    if read.links and not may_use_zeros and has_zeros(read):
        job.explanation.skip("ladders on zeros", "a tensor check or a global phase needs the whole unitary")
    found = lowerings(given, read, _spare_qubits(given, job.device, job.layout), may_use_zeros)
    forms = {name: earlier.followed_by(chain) for name, chain in found.items()}
    sizes = {name: two_qubit_count(chain.ops) for name, chain in forms.items()} if len(forms) > 1 else {}
    if not (names := sorted(sizes, key=sizes.__getitem__)):
        return job.as_read
    fewest = max(sizes[names[0]], 1)
    if not Limits.rival_gates.allows(fewest):
        job.explanation.limit(job.step, Limits.rival_gates.refusal(fewest))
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


def as_read(given: Program, assumed: Assumptions = NOTHING) -> Chain:
    """The chain from the input with its whole gates to the gates that its reader has lowered them to."""
    edits: Edits = [
        Edit(part.factors, part.lowered, is_definition=part.is_definition)
        if isinstance(part, WholeGate)
        else part
        for part in with_whole_gates(given)
    ]
    whole = [op for part in edits for op in (part.old if isinstance(part, Edit) else (part,))]
    start = Program(given.qubits, whole, assignments=given.assignments, scratch=given.scratch)
    return Chain(start, assumed=assumed).edited(STEP, edits)


def lowerings(given: Program, read: Chain, spare: Sequence[int], may_use_zeros: bool = True) -> Rivals:
    """Each different lowering by its name. They depend on nothing else, so `verify` can find them too."""
    forms: Rivals = {}
    if read.links and any(is_diagonal(op) and len(op.qubits) >= WIDE for op in read.start.ops):
        confined = {factor for gate in given.whole_gates if not gate.may_borrow for factor in gate.factors}
        stays_discrete = not has_general_angle(read.ops)
        for name, style in (STYLES | CLEAN_STYLES if may_use_zeros and has_zeros(read) else STYLES).items():
            chain = _lowered(read._replace(links=()), sorted(spare), confined, style)
            if style.clean_top and not any(link.relies_on for link in chain.links):
                continue  # no qubit was zero at the right time, so this is one of the other styles
            if not (stays_discrete and has_general_angle(chain.ops)) and all(
                chain.ops != each.ops for each in forms.values()
            ):
                forms[name] = chain
    return forms | {"the reader's lowering": read}


def has_zeros(read: Chain) -> bool:
    return read.assumed.zero is not None or any(op.name == "reset" for op in read.start.ops)


def _lowered(whole: Chain, spare: list[int], confined: set[Op], style: Style) -> Chain:
    lowerer = first = Lowerer(whole.ops, spare, confined, style)
    if style.clean_top:
        zero = whole.assumed.zero_qubits(max(spare, default=0) + 1)
        first = CleanLowerer(whole.ops, spare, confined, style, zero)
    chain = whole.edited(STEP, joined_factors(whole.ops, first.price, style.by_parities))
    if style.clean_top and (edits := first.run(chain.ops)) != chain.ops:
        chain = widened(chain, edits, "zeros")
    chain = widened(chain, lowerer.run(chain.ops))
    used = {qubit for op in chain.ops for qubit in op.qubits}
    if not used.issuperset(spare):  # the result must be the same if only those that it uses are on offer
        return _lowered(whole, sorted(used.intersection(spare)), confined, style)
    shorter = without_inverse_pairs(chain.ops, up_to_sign=True)
    return chain.rewritten(STEP, shorter if len(shorter) < len(chain.ops) else chain.ops)


def widened(chain: Chain, edits: Edits, relies_on: Literal["zeros"] | None = None) -> Chain:
    """The chain with edits that may use spare qubits."""
    ops = applied(edits)
    qubits = max([chain.program.qubits, *(qubit + 1 for op in ops for qubit in op.qubits)])
    return chain.then(Link(STEP, replace(chain.program, qubits=qubits, ops=ops), edits, relies_on=relies_on))


def _spare_qubits(given: Program, device: Device, layout: list[int] | None) -> list[int]:
    """Those without a whole or other gate, as far as they find room on live wires beside the rest."""
    if not given.whole_gates or given.physical:
        return []
    parts = (part.factors if isinstance(part, WholeGate) else [part] for part in with_whole_gates(given))
    used = {qubit for ops in parts for op in ops for qubit in op.qubits}
    spare = [qubit for qubit in range(device.qubits) if qubit not in used]
    if layout is None:
        return spare[: max(0, len(device.parts[0]) - len(used))]
    distances = device.distances[[layout[qubit] for qubit in used]][:, layout]
    reached = [qubit for qubit in spare if distances[:, qubit].min() > 0]
    return sorted(reached, key=lambda qubit: distances[:, qubit].min())[: len(used)]

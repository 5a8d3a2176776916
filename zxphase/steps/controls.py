"""The step that lowers multi-controlled gates, now that the device and its spare qubits are known."""

from collections.abc import Sequence
from dataclasses import replace

from zxphase.core.chain import Chain, Edit, Edits, Link, applied
from zxphase.core.controlled import is_diagonal, with_whole_gates
from zxphase.core.gates import without_inverse_pairs
from zxphase.core.matrices import has_general_angle
from zxphase.core.program import Op, Program, WholeGate, two_qubit_count
from zxphase.devices.device import Device
from zxphase.limits import Effort, Limits
from zxphase.steps.job import Job, Rivals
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


def lower_controls(job: Job) -> Chain | Rivals:
    job.as_read = as_read(job.given)
    if job.options.folding_only:
        return job.as_read
    forms = lowerings(job.given, job.as_read, _spare_qubits(job.given, job.device, job.layout))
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


def as_read(given: Program) -> Chain:
    """The chain from the input with its whole gates to the gates that its reader has lowered them to."""
    edits: Edits = [
        Edit(part.factors, part.lowered, is_definition=part.is_definition)
        if isinstance(part, WholeGate)
        else part
        for part in with_whole_gates(given)
    ]
    whole = [op for part in edits for op in (part.old if isinstance(part, Edit) else (part,))]
    return Chain(Program(given.qubits, whole)).edited(STEP, edits)


def lowerings(given: Program, read: Chain, spare: Sequence[int]) -> Rivals:
    """Each different lowering by its name. They depend on nothing else, so `verify` can find them too."""
    forms: Rivals = {}
    if read.links and any(is_diagonal(op) and len(op.qubits) >= WIDE for op in read.start.ops):
        confined = {factor for gate in given.whole_gates if not gate.may_borrow for factor in gate.factors}
        stays_discrete = not has_general_angle(read.ops)
        for name, style in STYLES.items():
            chain = _lowered(read.start, sorted(spare), confined, style)
            if not (stays_discrete and has_general_angle(chain.ops)) and all(
                chain.ops != each.ops for each in forms.values()
            ):
                forms[name] = chain
    return forms | {"the reader's lowering": read}


def _lowered(whole: Program, spare: list[int], confined: set[Op], style: Style) -> Chain:
    lowerer = Lowerer(whole.ops, spare, confined, style)
    chain = Chain(whole).edited(STEP, joined_factors(whole.ops, lowerer.price, style.by_parities))
    edits = lowerer.run(chain.ops)
    ops = applied(edits)
    used = {qubit for op in ops for qubit in op.qubits}
    if not used.issuperset(spare):  # the result must be the same if only those that it uses are on offer
        return _lowered(whole, sorted(used.intersection(spare)), confined, style)
    chain = chain.then(
        Link(STEP, replace(whole, qubits=max(whole.qubits, max(used, default=0) + 1), ops=ops), edits)
    )
    shorter = without_inverse_pairs(ops, up_to_sign=True)
    return chain.rewritten(STEP, shorter if len(shorter) < len(ops) else ops)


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

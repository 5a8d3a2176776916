"""The finished program: the searched circuit, or the input where that fits and is better."""

from dataclasses import replace

from zxphase.core.objectives import rank
from zxphase.core.program import Op, Program, count, relabelled
from zxphase.devices.calibration import expected_errors
from zxphase.devices.device import Device
from zxphase.devices.sites import Placed
from zxphase.options import Options
from zxphase.output.basis import to_basis


def finish(original: Program, searched: Placed, device: Device, home: list[int], options: Options) -> Program:
    """`home` is where the input's qubits are if nothing moves them."""
    candidates = [searched]
    untouched = relabelled(original.ops, home)
    if device.fits(untouched) and not (any(device.faults) and any(map(device.fault_under, untouched))):
        candidates.append((untouched, home, home))
    programs = [
        replace(
            original,
            qubits=device.qubits,
            ops=to_basis(ops, options.basis) if options.basis else _without_cz(ops),
            qregs=original.qregs if device.name == "all" and home == sorted(home) else (),
            initial_layout=tuple(initial),
            final_layout=tuple(final),
        )
        for ops, initial, final in candidates
    ]
    return _choose(programs, device, options.objective)


def _without_cz(ops: list[Op]) -> list[Op]:
    lowered = []
    for op in ops:
        if op.name == "cz" and not op.opaque:
            hadamard = op._replace(name="h", qubits=op.qubits[1:])
            lowered += [hadamard, op._replace(name="cx"), hadamard]
        else:
            lowered.append(op)
    return lowered


def _choose(programs: list[Program], device: Device, objective: str) -> Program:
    """The better of the searched circuit and, if it fits the device, the input.

    Only "depth" may spend more gates than the input has.
    """
    if len(programs) == 1:
        return programs[0]
    searched, given = map(count, programs)
    if objective != "depth" and searched.two_qubit > given.two_qubit:
        return programs[1]
    ranks = []
    for program, size in zip(programs, (searched, given), strict=True):
        errors = expected_errors(program.ops, device.errors) if device.errors else None
        ranks.append((rank(objective, size.two_qubit, size.two_qubit_depth, errors), size.gates))
    return programs[ranks.index(min(ranks))]

"""One spelling for each run of gates under one condition.

A rotation folds across a conditioned `x`, but not across the same gate spelled as Z and Y. Two circuits that
differ only in such spellings would fold differently, and then not cancel.
"""

from collections.abc import Iterator

from zxphase.checks.algebra.paulis import Rotation, set_bits
from zxphase.checks.budget import ErrorBudget
from zxphase.checks.exact.folding import Folder
from zxphase.checks.exact.lowering import Step


def is_conditioned(step: Step) -> bool:
    return isinstance(step, Rotation) and step.tag is not None and step.tag.kind == "condition"


def respelled(steps: list[Step], qubits: int) -> list[Step]:
    result: list[Step] = []
    runs: list[tuple[set[int], list[Rotation]]] = []  # those that may still grow, on disjoint qubits
    for step in steps:
        support = (
            {bit % qubits for bit in set_bits(step.axis)} if isinstance(step, Rotation) else {*step.qubits}
        )
        touched = [run for run in runs if not support.isdisjoint(run[0])]
        runs = [run for run in runs if support.isdisjoint(run[0])]
        joined: list[Rotation] = []
        for wires, rotations in touched:
            if isinstance(step, Rotation) and step.tag == rotations[0].tag:
                support, joined = support | wires, joined + rotations
            else:
                result += _folded(rotations, qubits)
        if isinstance(step, Rotation) and is_conditioned(step):
            runs.append((support, [*joined, step]))
        else:
            result.append(step)
    return result + [rotation for _, rotations in runs for rotation in _folded(rotations, qubits)]


def _folded(run: list[Rotation], qubits: int) -> Iterator[Rotation]:
    folder = Folder(qubits, ErrorBudget(0.0))
    folder.extend(rotation._replace(tag=None) for rotation in run)
    if folder.budget.error:  # something was rounded
        return iter(run)
    rotations = [folder.rotations[index] for index in folder.survivors()] + folder.frame.as_rotations()
    return (rotation._replace(tag=run[0].tag) for rotation in rotations)

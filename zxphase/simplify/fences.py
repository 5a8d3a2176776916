"""Gathering measurements, resets, conditions and barriers, so that the stretches between them are long."""

from zxphase.core.program import Op, distinct


def split_closing(ops: list[Op]) -> tuple[list[Op], list[Op]]:
    """Set apart the fences that can wait until every gate is done."""
    if all(op.is_gate for op in distinct(ops)):
        return ops, []
    body, closing = [], []
    busy_qubits: set[int] = set()
    busy_registers: set[str] = set()
    for op in reversed(ops):
        if not op.is_gate:
            registers = op.registers
            if not op.needs_edge and busy_qubits.isdisjoint(op.qubits) and not busy_registers & registers:
                closing.append(op)
                continue
            busy_registers |= registers
        busy_qubits.update(op.qubits)
        body.append(op)
    return body[::-1], closing[::-1]


def gather_fences(ops: list[Op], qubits: int) -> list[Op]:
    """Move each gate ahead of the fences that it does not depend on. Fences keep their order."""
    if all(op.is_gate for op in distinct(ops)):
        return ops
    reached = [0] * qubits  # gates take the even stages, fences the odd ones
    fence_stage = 1
    stages = []
    for op in ops:
        if op.is_gate:
            stage = max(reached[op.qubits[0]], reached[op.qubits[-1]])
            stage += stage & 1
        else:
            stage = max((reached[qubit] for qubit in op.qubits), default=0)
            stage = fence_stage = max(fence_stage, stage | 1)
        for qubit in op.qubits:
            reached[qubit] = stage
        stages.append(stage)
    return [ops[index] for index in sorted(range(len(ops)), key=stages.__getitem__)]

"""The measurements that end a circuit."""

from collections import Counter
from collections.abc import Container

from zxphase.core.program import Bit, Op


def measured_places(first: list[Op], second: list[Op]) -> dict[int, int]:
    """Where the second circuit leaves the qubits that the first measures at its end, going by their bits."""
    if not any(op.destination for op in first):
        return {}
    (_, qubits), (_, places) = map(split_final_measurements, (first, second))
    writes = Counter(op.destination for op in first + second)
    pairs = {(qubits[bit], places[bit]) for bit in qubits.keys() & places.keys() if writes[bit] == 2}
    return dict(pairs) if len(pairs) == len(dict(pairs)) == len({place for _, place in pairs}) else {}


def split_final_measurements(ops: list[Op], but: Container[Bit] = ()) -> tuple[list[Op], dict[Bit, int]]:
    """The circuit without its final measurements, and the qubit that each of their bits records."""
    ops = ops.copy()
    body: list[Op] = []
    bits: dict[Bit, int] = {}
    free: dict[int, int | None] = {}  # where a wire's state ends, or None if something acts on it first
    needed: set[str] = set()  # registers that a later operation reads or writes
    while ops:
        op = ops.pop()
        if _ends_in_swap(ops, op):  # routing may move a measured qubit
            a, b = op.qubits
            free[a], free[b] = free.get(b, b), free.get(a, a)
            body += [op, ops.pop(), ops.pop()]
            continue
        end, bit = free.get(op.qubits[0], op.qubits[0]), None if op.destination in but else op.destination
        if bit and not op.condition and end is not None and bit not in bits and bit[0] not in needed:
            bits[bit] = end
        else:
            body.append(op)
            needed |= op.registers
        free.update(dict.fromkeys(op.qubits))
    return body[::-1], bits


def _ends_in_swap(before: list[Op], op: Op) -> bool:
    return op.is_gate and op.name == "cx" and before[-2:] == [op, Op("cx", op.qubits[::-1])]

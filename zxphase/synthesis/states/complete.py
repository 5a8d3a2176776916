"""A stabilizer state where every pair is an edge: a beam search over the moves that thin out its graph."""

import numpy as np

from zxphase.core.gates import HALF
from zxphase.core.program import Op
from zxphase.paulis.bit_vectors import members
from zxphase.runtime.bits import Words
from zxphase.runtime.stopping import check_stop
from zxphase.synthesis.bitsets import zeros
from zxphase.synthesis.states.moves import ADD, COMPLEMENTED, STEP_SIZE, TOGGLE, Children, expand
from zxphase.synthesis.states.stabilizers import Stabilizers, preparation

_CHOICES = 6  # moves from each graph
_WIDEST = 4096
_SPARSE = 12  # the mean degree up to which every edge is tried as a pivot


def complete_state(ops: list[Op], qubits: int, work: int, power: float, seed: int) -> list[Op]:
    """Gates that make the same state from zeros as these Clifford gates.

    Args:
        work: Roughly the nanoseconds to spend. The narrowest search may take more.
        power: A graph is judged by the sum of its degrees to this power.
    """
    state = Stabilizers(ops, qubits)
    graph = state.as_graph()
    for step in _beam(graph, work, power, seed):
        state.gates += _gates(graph, step)
    return preparation(ops, [*state.gates, *(Op("h", (qubit,)) for qubit in range(qubits))], qubits)


def _beam(graph: list[int], work: int, power: float, seed: int) -> list[list[int]]:
    qubits, words, ends = len(graph), len(graph) // 64 + 1, sum(map(int.bit_count, graph))
    is_sparse = ends <= _SPARSE * qubits
    per_child = 150 + (qubits**2 / 8 + ends * (10 if is_sparse else 1)) * words
    width = int(np.clip(work / (_CHOICES * per_child * (qubits + ends / 5)), 1, min(_WIDEST, qubits**3)))
    data = b"".join(row.to_bytes(8 * words, "little") for row in graph)
    parents = np.frombuffer(data, "<i8").reshape(1, qubits, words).astype(np.int64)
    size = width * _CHOICES
    out = Children(zeros(size, qubits, words), zeros(size, STEP_SIZE), zeros(size), scores=np.zeros(size))
    # Whole numbers add up alike on every processor.
    weights, random = np.rint(1024 * np.arange(qubits) ** power), np.array([seed], np.int64)
    history: list[tuple[Words, Words]] = []
    while parents[0].any():
        check_stop()
        expand(parents, out, _CHOICES, weights, random, is_sparse)
        different = np.unique(out.keys[: len(parents) * _CHOICES], return_index=True)[1]
        best = different[np.argsort(out.scores[different], kind="stable")[:width]]
        best = best[np.isfinite(out.scores[best])]
        history.append((best // _CHOICES, out.steps[best].astype(np.int16)))
        parents = out.graphs[best]
    steps, index = [], 0
    for sources, taken in reversed(history):
        steps.append(taken[index].tolist())
        index = sources[index]
    return steps[::-1]


def _gates(graph: list[int], step: list[int]) -> list[Op]:
    """The gates of one step, up to Paulis. The graph is brought up to date."""
    kind, changed, source = step[:COMPLEMENTED]
    toggled = (kind != ADD) << source ^ (0 if kind == TOGGLE else graph[source] & ~(1 << changed))
    graph[changed] ^= toggled
    for near in members(toggled):
        graph[near] ^= 1 << changed
    ops = [Op("cz" if kind == TOGGLE else "cx", (changed, source))]
    if kind not in (TOGGLE, ADD):
        ops = [_quarter("rz", source), *ops, _quarter("rz", source), _quarter("rz", changed)]
    for qubit in step[COMPLEMENTED : step.index(-1)]:
        ops.append(_quarter("rx", qubit))
        for near in members(graph[qubit]):
            graph[near] ^= graph[qubit] ^ 1 << near
            ops.append(_quarter("rz", near))
    return ops


def _quarter(axis: str, qubit: int) -> Op:
    return Op(axis, (qubit,), (HALF,))

"""Writing each run of gates on a pair of qubits in the two-qubit gates that its edge has.

A run is read as CZ gates with layers of single-qubit gates between them. Two CZs are one `rzz` if the layer
between them keeps Z on one qubit, and one `iswap` if it tilts Z by a quarter turn on both.
"""

from fractions import Fraction
from functools import cache
from itertools import count, islice
from typing import NamedTuple

from zxphase.core.angles import Angle, reduced
from zxphase.core.chain import Edit, Edits, with_runs_edited
from zxphase.core.gates import HALF, ONE, STANDARD_GATES
from zxphase.core.matrices import ROUNDING, distance, is_numeric_gate, matrix_of
from zxphase.core.native import defined
from zxphase.core.program import Op, has_general_angle, pair_runs, relabelled, two_qubit_count
from zxphase.devices.device import GateSet
from zxphase.errors import DeviceError
from zxphase.output.euler import EulerChain
from zxphase.settings.options import ENTANGLERS, PAIR_ROTATIONS
from zxphase.synthesis.cartan import BLOCK_TOLERANCE, decompose
from zxphase.synthesis.root_iswaps import root_iswap_gates

_CZ, _ISWAP = Op("cz", (0, 1)), Op("iswap", (0, 1))
_MOST_PIECES = 16  # into which a quarter turn may be cut, to fit a narrow range


class _Edge(NamedTuple):
    """What two qubits, numbered 0 and 1, offer."""

    gates: dict[str, tuple[int, int]]  # with their directions, in the order of `ENTANGLERS`
    rotation: str  # one of `PAIR_ROTATIONS`, or none
    span: tuple[Fraction, Fraction] | None  # of its angle
    in_range: frozenset[Angle]


def with_entanglers(ops: list[Op], gates: GateSet, may_round: bool) -> Edits:
    """If it `may_round`, a run with general angles gets the fewest gates that its matrix allows."""

    @cache
    def offered(pair: tuple[int, ...]) -> tuple[tuple[str, tuple[int, int]], ...]:
        placed = ((name, gates.placed(name, *pair)) for name in ENTANGLERS)
        return tuple((name, (0, 1) if found == pair else (1, 0)) for name, found in placed if found)

    @cache
    def written(block: tuple[Op, ...], offer: tuple[tuple[str, tuple[int, int]], ...]) -> list[Op]:
        rotation = next((name for name, _ in offer if name in PAIR_ROTATIONS), "")
        edge = _Edge(dict(offer), rotation, gates.span(rotation), gates.in_range)
        forms = [_exactly(list(block), edge), *(_by_matrix(list(block), edge) if may_round else ())]
        return min(forms, key=two_qubit_count)

    changing = {"cx", "cz"} - (set() if gates.edges else gates.names)
    runs = [[index] for index, op in enumerate(ops) if op.name in changing and not op.opaque]
    if not gates.names.isdisjoint((*PAIR_ROTATIONS, "iswap", "sqrt_iswap")):
        runs = pair_runs(ops, lambda op: op.is_gate) + [run for run in runs if ops[run[0]].condition]
    if not runs:
        return [*ops]

    def edit(old: list[Op]) -> Edit | None:
        pair, condition = old[0].qubits, old[0].condition
        block = tuple(Op(op.name, tuple(map(pair.index, op.qubits)), op.angles) for op in old)
        new = relabelled(written(block, offered(pair)), pair)
        new = [op._replace(condition=condition) for op in new] if condition else new
        return None if new == old else Edit(old, new)

    return with_runs_edited(ops, runs, edit)


def _exactly(block: list[Op], edge: _Edge, swapped: bool = False) -> list[Op]:
    """Angles are only added and negated. If `swapped`, a SWAP follows the block, which only iSWAPs can do."""
    if len(block) == 1 and edge.gates.get(block[0].name) == block[0].qubits and not swapped:
        return block
    layers: list[list[Op]] = [[]]
    for op in block:
        change = [Op("h", op.qubits[1:])] * (op.name == "cx")
        layers[-1] += change if op.needs_edge else [op]
        layers += [change] * op.needs_edge
    ops, index = layers[0], 1
    while index < len(layers):
        joint = _joined(layers[index], edge) if index + 1 < len(layers) else None
        index += 1 if joint is None else 2
        ops += [*(joint or [_CZ]), *layers[index - 1]]
    if next(iter(edge.gates)) == "iswap":
        ops = _with_iswaps(ops, swapped)
    return [gate for op in ops for gate in _on_edge(op, edge)]


def _joined(layer: list[Op], edge: _Edge) -> list[Op] | None:
    """One two-qubit gate, with those around it, for a layer between two CZs."""
    chains = [EulerChain(op for op in layer if op.qubits == (qubit,)) for qubit in (0, 1)]
    if "iswap" in edge.gates and all(len(chain.turns) == 2 for chain in chains):
        before, after = (
            [_rz(chain.turns[side] - HALF, qubit) for qubit, chain in enumerate(chains)] for side in (0, 1)
        )
        return [*before, *_both("h"), *_both("rz", -HALF), _ISWAP, *_both("h"), *after]
    for control, target in ((0, 1), (1, 0)) if edge.rotation else ():
        kept, turns = chains[control], chains[target].turns
        if len(kept.turns) > 1 or len(turns) not in (2, 3):
            continue
        angle, shift = (reduced(turns[1] - 1), HALF) if len(turns) == 3 else (HALF, 0 * HALF)
        if _fitted(angle, edge) is not None:
            hadamard = Op("h", (target,))
            ops = [_rz(kept.turns[0], control), _rz(turns[0] - shift, target), hadamard]
            ops += [Op("rzz", (0, 1), (angle,)), hadamard, _rz(turns[-1] - shift + kept.flipped, target)]
            return ops + [Op("rx", (control,), (ONE,))] * kept.flipped
    return None


def _with_iswaps(ops: list[Op], swapped: bool) -> list[Op]:
    """Each CZ becomes an iSWAP that exchanges the qubits, so their number is odd only if `swapped`."""
    if ops.count(_CZ) % 2 != swapped and _CZ in ops:
        first, hadamard = ops.index(_CZ), Op("h", (1,))
        twice = [hadamard, _CZ, Op("rx", (1,), (HALF,)), _CZ, hadamard, *_both("rz", -HALF)]
        ops = [*ops[:first], *twice, *ops[first + 1 :]]
    result, wires = [], [0, 1]
    for op in ops:
        result += [*_both("rz", -HALF), _ISWAP] if op == _CZ else relabelled([op], wires)
        wires = wires[::-1] if op == _CZ else wires
    return result


def _on_edge(op: Op, edge: _Edge) -> list[Op]:
    if op.name == "rzz":
        return _fitted(op.angles[0], edge) or []
    if op.name == "iswap":
        return [Op("iswap", edge.gates["iswap"])]
    if op != _CZ:
        return [op]
    name, pair = next(iter(edge.gates.items()))
    hadamard = Op("h", pair[1:])
    if name in ("cz", "cx"):
        return [Op("cz", pair)] if name == "cz" else [hadamard, Op("cx", pair), hadamard]
    if name == "ecr":
        return [hadamard, Op("ecr", pair), Op("rx", pair[:1], (ONE,)), hadamard, *_both("rz", -HALF)]
    if name == "sqrt_iswap":  # an X between two of them undoes their YY parts
        halves = [Op(name, pair), Op("rx", (0,), (ONE,))] * 2
        return [*_both("h"), *halves, *_both("h"), *_both("rz", HALF)]
    for pieces in islice(count(1), _MOST_PIECES):
        if piece := _fitted(HALF / pieces, edge):
            return [*piece * pieces, *_both("rz", -HALF)]
    raise DeviceError(f"the angles that the device allows for {name} cannot make a CNOT")


def _fitted(angle: Angle, edge: _Edge) -> list[Op] | None:
    """A rotation about ZZ as one gate in range: a half turn is local, and an X on each side negates it."""
    for half_turn, sign in (0, 1), (0, -1), (1, 1), (1, -1):
        own = reduced(sign * (angle + half_turn))
        if edge.span is None or (
            edge.span[0] <= own <= edge.span[1] if isinstance(own, Fraction) else own in edge.in_range
        ):
            around = [Op("rx", (0,), (ONE,))] * (sign < 0) + _both("h") * (edge.rotation in ("rxx", "ms"))
            gate = Op(
                edge.rotation, edge.gates[edge.rotation], (0 * ONE,) * 2 * (edge.rotation == "ms") + (own,)
            )
            return [*around, gate, *around[::-1], *_both("rz", ONE) * half_turn]
    return None


def _by_matrix(block: list[Op], edge: _Edge) -> list[list[Op]]:
    """From Cartan's decomposition: a rotation for each strength, or iSWAPs for the CNOTs of it and a SWAP."""
    has_roots = "sqrt_iswap" in edge.gates and not edge.rotation
    if two_qubit_count(block) < 2 or not (
        (has_roots or has_general_angle(block)) and all(map(is_numeric_gate, block))
    ):
        return []
    unitary = matrix_of(block, 2)
    if has_roots:
        ops = [
            op._replace(qubits=edge.gates[op.name]) if op.needs_edge else op
            for op in root_iswap_gates(unitary)
        ]
    elif edge.rotation:
        cartan = decompose(unitary)
        if sum(abs(strength) > ROUNDING for strength in cartan.strengths) >= two_qubit_count(block):
            return []
        ops = _exactly(cartan.rotations(), edge)
    elif next(iter(edge.gates)) == "iswap":
        cartan = decompose(matrix_of(block + STANDARD_GATES["swap"].lower(0, 1), 2))
        if cartan.cnots % 2 == 0:
            return []
        ops = _exactly(cartan.gates(0, 1), edge, swapped=True)
    else:
        return []
    return [ops] if distance(matrix_of(defined(ops), 2), unitary) < BLOCK_TOLERANCE else []


def _rz(angle: Angle, qubit: int) -> Op:
    return Op("rz", (qubit,), (reduced(angle),))


def _both(name: str, *angles: Angle) -> list[Op]:
    return [Op(name, (qubit,), angles) for qubit in (0, 1)]

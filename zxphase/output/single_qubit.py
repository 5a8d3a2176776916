"""Spelling a run of gates on one qubit in any universal set of rz, rx, ry, sx, x, h, r and u3."""

from collections.abc import Iterable, Iterator

from zxphase.core.angles import Angle, reduced
from zxphase.core.gates import HALF, ONE
from zxphase.core.program import Op
from zxphase.output.euler import EulerChain

# Rotations of the axes, as each one's new name and sign, for the sets that have no `rz`.
_X_UP = {"rx": ("rz", 1), "ry": ("rx", 1), "rz": ("ry", 1)}
_Y_UP = {"ry": ("rz", 1), "rx": ("rx", 1), "rz": ("ry", -1)}


def spelled(run: Iterable[Op], qubit: int, names: frozenset[str], may_round: bool) -> list[Op]:
    """With the fewest pulses, and then the fewest gates. `rx(1/2)` stands for `sx`, and `rx(1)` for `x`."""
    spellings = _spellings(list(run), qubit, names, may_round)
    return min(spellings, key=lambda ops: (sum(op.name != "rz" for op in ops), len(ops)))


def rotations_of(op: Op) -> list[Op]:
    """The gate as rotations about the axes."""
    if op.name == "h":
        return [Op(name, op.qubits, (HALF,)) for name in ("rz", "rx", "rz")]
    if op.name != "u3":
        return [op]
    return [Op(name, op.qubits, (op.angles[slot],)) for name, slot in (("rz", 2), ("ry", 0), ("rz", 1))]


def _spellings(run: list[Op], qubit: int, names: frozenset[str], may_round: bool) -> Iterator[list[Op]]:
    chain = EulerChain(run, may_round)
    if "rz" in names:
        if "sx" in names:
            yield _with_sx(chain, qubit, names)
        yield from (_with_tilts(chain, qubit, tilt) for tilt in ("rx", "ry", "r") if tilt in names)
        if "h" in names and names.isdisjoint(("sx", "rx", "ry", "r")):
            yield _with_hadamards(chain, qubit)
    elif {"rx", "ry"} <= names:
        yield _renamed(
            _with_tilts(EulerChain(_renamed(run, _X_UP), may_round), qubit, "rx"), _X_UP, backwards=True
        )
    elif {"ry", "sx"} <= names:
        yield _renamed(
            _with_sx(EulerChain(_renamed(run, _Y_UP), may_round), qubit, names), _Y_UP, backwards=True
        )
    if names & {"u", "u3"}:
        yield chain.as_u3(qubit)


def _with_sx(chain: EulerChain, qubit: int, names: frozenset[str]) -> list[Op]:
    gates = chain.as_rz_sx(qubit)
    if chain.flipped and "x" not in names:
        gates[-1:] = [Op("rx", (qubit,), (HALF,))] * 2
    return gates


def _with_tilts(chain: EulerChain, qubit: int, tilt: str) -> list[Op]:
    """Rotations about Z, with one about X, Y or any horizontal axis between each two."""
    gates: list[Op] = []
    turn: Angle = 0 * ONE  # about Z, not yet written
    for op in chain.as_u3(qubit):
        theta, phi, lam = op.angles
        turn += lam
        if theta != 0 and tilt == "r":
            gates.append(Op("r", (qubit,), (theta, reduced(HALF - turn))))
        elif theta != 0:
            shift = HALF * (tilt == "rx")
            turn -= shift
            if theta == 1:  # a half turn lets the rotation before it through
                turn, phi = 0 * ONE, phi - turn
            elif reduced(turn) == 1:
                turn, theta, phi = 0 * ONE, -theta, phi + 1
            gates += [*_turn(turn, qubit), Op(tilt, (qubit,), (theta,))]
            turn = shift
        turn = chain.added(turn, phi)
    return gates + _turn(turn, qubit)


def _turn(angle: Angle, qubit: int) -> list[Op]:
    return [Op("rz", (qubit,), (reduced(angle),))] if reduced(angle) != 0 else []


def _with_hadamards(chain: EulerChain, qubit: int) -> list[Op]:
    """An `sx` is an H between two quarter turns back."""
    turns = [*chain.turns, *[0 * ONE] * 2 * chain.flipped]
    inner = [(place > 0) + (place < len(turns) - 1) for place in range(len(turns))]
    gates = [
        [*_turn(turn - HALF * count, qubit), Op("h", (qubit,))]
        for turn, count in zip(turns, inner, strict=True)
    ]
    return [op for part in gates for op in part][:-1]


def _renamed(ops: list[Op], axes: dict[str, tuple[str, int]], backwards: bool = False) -> list[Op]:
    if backwards:
        axes = {new: (old, sign) for old, (new, sign) in axes.items()}
    rotations = (rotation for op in ops for rotation in rotations_of(op))
    return [Op(axes[op.name][0], op.qubits, (op.angles[0] * axes[op.name][1],)) for op in rotations]

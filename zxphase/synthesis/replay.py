"""Following the wires' values through a list of CNOTs. A value is an integer: bit i is input i."""

from collections.abc import Iterable, Iterator

from zxphase.paulis.bit_vectors import bit_matrix, row_values
from zxphase.synthesis.bitsets import Matrix
from zxphase.synthesis.network import Cnots


def target_values(cnots: Cnots, qubits: int) -> Iterator[int]:
    """The value that each gate leaves on its target."""
    wires = [1 << qubit for qubit in range(qubits)]
    for control, target in cnots:
        wires[target] ^= wires[control]
        yield wires[target]


def in_basis_after(cnots: Cnots, matrix: Matrix) -> Matrix:
    """The columns of `matrix`, expressed in the wires' values after `cnots`."""
    rows = row_values(matrix)
    for control, target in cnots:
        rows[control] ^= rows[target]
    return bit_matrix(rows, matrix.shape[1])


def cancel_pairs(cnots: Cnots, qubits: int, parities: Iterable[int]) -> Cnots:
    """Drop pairs of equal gates that commute with all between them, keeping every parity's first visit."""
    wanted = set(parities)
    # Each wire is a stack of runs, in which it is only a control (False) or only a target (True).
    runs: list[list[tuple[bool, set[int]]]] = [[] for _ in range(qubits)]
    partners: dict[tuple[int, int, int, int], int] = {}
    dropped = set()

    def open_run(wire: int, is_target: bool) -> set[int]:
        if not runs[wire] or runs[wire][-1][0] != is_target:
            runs[wire].append((is_target, set()))
        return runs[wire][-1][1]

    for index, ((control, target), value) in enumerate(zip(cnots, target_values(cnots, qubits), strict=True)):
        on_control, on_target = open_run(control, False), open_run(target, True)
        place = (control, target, len(runs[control]), len(runs[target]))
        partner = partners.get(place)
        if partner in on_control and partner in on_target:
            dropped |= {partner, index}
            for wire, run in ((control, on_control), (target, on_target)):
                run.remove(partner)
                if not run:
                    runs[wire].pop()
        else:
            partners[place] = index
            on_control.add(index)
            on_target.add(index)
        if value in wanted:
            wanted.remove(value)
            open_run(target, False).add(-1)  # its rotation, which commutes like a control
    return [gate for index, gate in enumerate(cnots) if index not in dropped]

"""A phase polynomial as a parity table."""

from __future__ import annotations

import html
from collections.abc import Iterable, Mapping
from fractions import Fraction
from numbers import Integral
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from zxphase.core.angles import Angle
from zxphase.errors import OptionError
from zxphase.formats.angles import as_angle

_SHOWN_QUBITS, _SHOWN_PARITIES = 32, 40
_Parity = TypeVar("_Parity")


def binary_matrix(values: ArrayLike, what: str) -> NDArray[np.uint8]:
    """A checked copy of a two-dimensional array of zeros and ones."""
    try:
        array = np.asarray(values)
    except (TypeError, ValueError):
        raise OptionError(f"{what} must be a 0/1 matrix with rows of equal length") from None
    if array.ndim != 2:
        raise OptionError(f"{what} must be a two-dimensional 0/1 matrix, not of shape {array.shape}")
    if array.dtype.kind not in "biuf":
        raise OptionError(f"{what} must hold the numbers 0 and 1, not values of type {array.dtype}")
    if (wrong := (array != 0) & (array != 1)).any():
        row, column = np.argwhere(wrong)[0]
        raise OptionError(f"{what} must hold only 0 and 1, not {array[row, column]} at ({row}, {column})")
    return array.astype(np.uint8, order="C")


def is_whole_turn(angle: Angle) -> bool:
    return isinstance(angle, Fraction) and angle.denominator == 1 and angle.numerator % 2 == 0


def total_angles(terms: Iterable[tuple[_Parity, Angle]]) -> dict[_Parity, Angle]:
    """The sum of the angles on each distinct parity."""
    totals: dict[_Parity, Angle] = {}
    for parity, angle in terms:
        totals[parity] = totals[parity] + angle if parity in totals else angle
    return totals


def _qubits_of(parity: Any) -> list[int]:
    members: list[Any] = list(parity) if isinstance(parity, Iterable) else [None]
    if not all(isinstance(q, Integral) and int(q) >= 0 for q in members) or len(set(members)) < len(members):
        raise OptionError(f"a parity must be a tuple of distinct qubit numbers, not {parity!r}")
    return [int(qubit) for qubit in members]


def _angle_text(angle: Angle) -> str:
    if isinstance(angle, Fraction):
        return str(angle) if angle.denominator <= 1024 else f"{float(angle):.4g}"
    return " + ".join(
        "·".join([_angle_text(factor), *(name if power == 1 else f"{name}^{power}" for name, power in names)])
        for names, factor in angle.terms
    )


class ParityTable:
    """Parities with their angles: a row a qubit, a column a parity.

    Column `y` with angle `a` multiplies the basis state `x` by `exp(i pi a (y . x mod 2))`.
    Without `angles`, every parity has the angle 1/4, a T gate.
    """

    def __init__(self, matrix: ArrayLike, angles: Iterable[Any] | None = None) -> None:
        self.matrix = binary_matrix(matrix, "a parity table")
        self.matrix.flags.writeable = False
        if angles is None:
            angles = [Fraction(1, 4)] * len(self)
        if not isinstance(angles, Iterable):
            raise OptionError(f"angles must be a sequence with one for each parity, not {angles!r}")
        self.angles = tuple(map(as_angle, angles))
        if len(self.angles) != len(self):
            raise OptionError(f"a table of {len(self)} parities needs as many angles, not {len(self.angles)}")

    @property
    def qubits(self) -> int:
        return self.matrix.shape[0]

    def __len__(self) -> int:
        return self.matrix.shape[1]

    def __repr__(self) -> str:
        return f"ParityTable({self.qubits} qubits, {len(self)} parities)"

    def __eq__(self, other: object) -> bool:
        """Whether both list the same columns and angles in the same order."""
        if not isinstance(other, ParityTable):
            return NotImplemented
        return np.array_equal(self.matrix, other.matrix) and self.angles == other.angles

    @classmethod
    def from_mapping(cls, angles: Mapping[Any, Any], qubits: int | None = None) -> ParityTable:
        """From the angle on each parity, given by its qubits. By default the highest one sets the width.

        >>> ParityTable.from_mapping({(0, 2): 0.5, (1,): 0.25}).matrix.tolist()
        [[1, 0], [0, 1], [1, 0]]
        """
        if not isinstance(angles, Mapping):
            raise OptionError(f"expected a mapping from parities to angles, not {type(angles).__name__}")
        return cls._from_terms(angles.items(), qubits)

    def to_mapping(self) -> dict[tuple[int, ...], Angle]:
        """The total angle on each distinct parity, given by its qubits in ascending order."""
        parities = (tuple(np.flatnonzero(column).tolist()) for column in self.matrix.T)
        return total_angles(zip(parities, self.angles, strict=True))

    @classmethod
    def from_phase_poly(cls, poly: Any) -> ParityTable:
        """The phases of a PyZX `PhasePoly`. Its linear map is `[row.parity for row in poly.out_par]`."""
        from zxphase.formats.pyzx.tables import terms_of_phase_poly

        return cls.from_mapping(terms_of_phase_poly(poly), poly.n_qubits)

    def to_phase_poly(self, linear_map: ArrayLike | None = None) -> Any:
        """A PyZX `PhasePoly` whose output i is row i of `linear_map`; None is the identity."""
        from zxphase.formats.pyzx.tables import phase_poly_of

        output = binary_matrix(np.eye(self.qubits) if linear_map is None else linear_map, "a linear map")
        if not self.qubits or output.shape != (self.qubits, self.qubits):
            raise OptionError(
                f"a PhasePoly on {self.qubits} qubits cannot have a map of shape {output.shape}"
            )
        return phase_poly_of(self.to_mapping(), output)

    @classmethod
    def from_graph(cls, graph: Any) -> ParityTable:
        """From a ZX diagram of phase gadgets, Z phases and CZs on straight wires, up to a scalar."""
        from zxphase.formats.pyzx.tables import terms_of_graph

        terms = [(parity, angle) for parity, angle in terms_of_graph(graph) if angle]
        return cls._from_terms(terms, graph.num_inputs())

    def to_graph(self) -> Any:
        """A PyZX graph with one phase gadget for each distinct parity. Its scalar is exact."""
        from zxphase.formats.pyzx.tables import graph_of

        return graph_of(self.to_mapping(), self.qubits)

    @classmethod
    def _from_terms(cls, terms: Iterable[tuple[Any, Any]], qubits: int | None) -> ParityTable:
        columns = [(_qubits_of(parity), angle) for parity, angle in terms]
        needed = max((qubit + 1 for members, _ in columns for qubit in members), default=0)
        if qubits is not None and (not isinstance(qubits, Integral) or qubits < needed):
            raise OptionError(f"these parities need at least {needed} qubits, not {qubits!r}")
        matrix = np.zeros((needed if qubits is None else qubits, len(columns)), dtype=np.uint8)
        for column, (members, _) in enumerate(columns):
            matrix[members, column] = 1
        return cls(matrix, [angle for _, angle in columns])

    def _repr_html_(self) -> str:
        shown = self.matrix[:_SHOWN_QUBITS, :_SHOWN_PARITIES]
        caption = f"{self.qubits} qubits, {len(self)} parities"
        if shown.shape != self.matrix.shape:
            caption += f" (the first {shown.shape[0]} and {shown.shape[1]} are shown)"
        cells = ('<td style="opacity:.3">0</td>', "<td><b>1</b></td>")
        rows = [f"<th>q{qubit}</th>" + "".join(cells[bit] for bit in row) for qubit, row in enumerate(shown)]
        angles = (f"<td>{html.escape(_angle_text(angle))}</td>" for angle in self.angles[:_SHOWN_PARITIES])
        rows.append("<th>angle / π</th>" + "".join(angles))
        return f"<table><caption>{caption}</caption>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"

"""The operators that a few Paulis generate, seen as acting on as few qubits as possible."""

from collections.abc import Iterable

from zxphase.checks.algebra.paulis import anticommute, hermitian_phase, set_bits, sign_of


class Span:
    """The products of some axes, signs ignored."""

    def __init__(self, axes: Iterable[int] = ()) -> None:
        self.basis: list[int] = []
        self._pivots: dict[int, tuple[int, int]] = {}  # by highest bit: a product, and its factors in `basis`
        for axis in axes:
            self.add(axis)

    def add(self, axis: int) -> None:
        rest, factors = self.divide(axis)
        if rest:
            self._pivots[rest.bit_length()] = rest, factors | 1 << len(self.basis)
            self.basis.append(axis)

    def divide(self, axis: int) -> tuple[int, int]:
        """A remainder, zero for a member of the span, and the bit set of basis elements divided out."""
        factors = 0
        while pivot := self._pivots.get(axis.bit_length()):
            axis ^= pivot[0]
            factors ^= pivot[1]
        return axis, factors

    def __contains__(self, axis: int) -> bool:
        return not self.divide(axis)[0]


class Subalgebra:
    """A span, renamed to Paulis on `width` local qubits. The first few of these have a Z but no X."""

    def __init__(self, axes: Iterable[int], qubits: int) -> None:
        self.qubits = qubits
        centre, xs, zs = [], [], []
        rest = Span(axes).basis
        while rest:  # symplectic Gram-Schmidt
            z = rest.pop()
            x = next((axis for axis in rest if anticommute(axis, z, qubits)), 0)
            if not x:
                centre.append(z)
                continue
            rest.remove(x)
            rest = [a ^ x * anticommute(a, z, qubits) ^ z * anticommute(a, x, qubits) for a in rest]
            xs.append(x)
            zs.append(z)
        self.width = len(centre) + len(zs)
        self.span = Span(xs + centre + zs)
        self._missing = len(centre)

    def to_local(self, axis: int) -> tuple[int, int]:
        """The local axis and its sign."""
        local = self.span.divide(axis)[1] << self._missing
        return local, self.to_global(local)[1]

    def to_global(self, local: int) -> tuple[int, int]:
        axis, phase = 0, hermitian_phase(local, self.width)
        for position in set_bits(local >> self._missing):
            factor = self.span.basis[position]
            phase += hermitian_phase(factor, self.qubits) + 2 * (factor >> self.qubits & axis).bit_count()
            axis ^= factor
        return axis, sign_of(axis, phase, self.qubits)

    def has_local(self, local: int) -> bool:
        return not local & (1 << self._missing) - 1

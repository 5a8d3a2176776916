"""The linear algebra behind TOHPE and FastTODD (Vandaele, arXiv:2407.08695).

A table is a set of parities, one word each, of which the first is zero. Adding z to the parities in a
subset y keeps the signature exactly if every polynomial of degree up to 2 on the parities modulo z sums to
zero over y. TOHPE takes the y for which that holds before any quotient, so that they serve every z.
FastTODD finds the others of one z, from what a single elimination leaves of each monomial.
"""

from typing import NamedTuple

from zxphase.runtime.bits import Words, random_word, trailing_zeros, without_lowest
from zxphase.runtime.jit import subkernel
from zxphase.synthesis.bitsets import flip, has, words_for, zeros

MAX_RANK = 56  # residues are hashed to one word, which must have bits to spare


class Dependencies(NamedTuple):
    """An elimination of up to m parities of n bits. A subset of them takes w words."""

    rows: Words  # (m, n + 1 + w) a sum of parities' monomials: n words of products, the constant, the subset
    pivots: Words  # (m,) each row's leading bit; -1 if it is zero, and its subset is then one of TOHPE's
    row_of: Words  # (n, n) the row that a product leads, or -1
    residues: Words  # (n, n) a hash of each product, modulo the rows
    polars: Words  # (m, n) that of each parity's symmetric product with each unit vector
    scratch: Words  # (2, n)
    subsets: Words  # (n, w) FastTODD's, for one z


def new_dependencies(size: int, rank: int) -> Dependencies:
    words = words_for(size)
    return Dependencies(
        rows=zeros(size, rank + 1 + words),
        pivots=zeros(size),
        row_of=zeros(rank, rank),
        residues=zeros(rank, rank),
        polars=zeros(size, rank),
        scratch=zeros(2, rank),
        subsets=zeros(rank, words),
    )


@subkernel
def _add_row(rows: Words, target: int, source: int) -> None:
    into, added = rows[target], rows[source]
    for word in range(len(into)):
        into[word] ^= added[word]


@subkernel
def eliminate(found: Dependencies, parities: Words) -> int:
    """Bring the parities' monomials to reduced echelon form. Returns the dimension of TOHPE's subsets."""
    rows, pivots, rank, nullity = found.rows, found.pivots, len(found.row_of), 0
    for row in range(len(parities)):
        for word in range(rows.shape[1]):
            rows[row, word] = 0
        for bit in range(rank):
            rows[row, bit] = (parities[row] >> bit & 1) * (parities[row] >> bit << bit)
        rows[row, rank] = 1
        flip(rows, row, 64 * (rank + 1) + row)
        for earlier in range(row):
            if pivots[earlier] >= 0 and has(rows, row, pivots[earlier]):
                _add_row(rows, row, earlier)
        pivots[row] = -1
        for word in range(rank + 1):
            if rows[row, word]:
                pivots[row] = 64 * word + trailing_zeros(rows[row, word])
        nullity += pivots[row] < 0
        for earlier in range(row if pivots[row] >= 0 else 0):
            if has(rows, earlier, pivots[row]):
                _add_row(rows, earlier, row)
    return nullity


@subkernel
def _sum_over(values: Words, chosen: int) -> int:
    total = 0
    while chosen:
        total ^= values[trailing_zeros(chosen)]
        chosen = without_lowest(chosen)
    return total


@subkernel
def hash_residues(found: Dependencies, parities: Words, rng: Words) -> None:
    """After `eliminate`, fill `row_of`, `residues` and `polars`."""
    residues, rank = found.residues, len(found.row_of)
    for low in range(rank):
        for high in range(low, rank):
            residues[low, high], found.row_of[low, high] = random_word(rng), -1
    for row in range(len(parities)):
        low, high = found.pivots[row] >> 6, found.pivots[row] & 63
        if 0 <= low < rank:  # the zero parity's row leads with the constant, which no other row then has
            total = 0
            for word in range(rank):
                total ^= _sum_over(residues[word], found.rows[row, word])
            residues[low, high] ^= total
            found.row_of[low, high] = row
    for low in range(rank):
        residues[low, low], found.row_of[low, low] = 0, -1
        for high in range(low):
            residues[low, high], found.row_of[low, high] = residues[high, low], found.row_of[high, low]
    for row in range(len(parities)):
        for bit in range(rank):
            found.polars[row, bit] = _sum_over(residues[bit], parities[row])


@subkernel
def fast_todd_subsets(found: Dependencies, first: int, second: int, shift: int) -> int:
    """Fill `subsets` for z = `shift`, the sum of two parities, and return their number."""
    residues, partners, rank, count = found.scratch[0], found.scratch[1], len(found.row_of), 0
    for bit in range(rank):
        residues[bit], partners[bit] = found.polars[first, bit] ^ found.polars[second, bit], 1 << bit
    skipped = trailing_zeros(shift)  # z itself is always a partner, of the empty subset
    for bit in range(rank):
        residue, partner = residues[bit], partners[bit]
        if bit == skipped:
            continue
        if residue == 0:
            _subset_for(found, shift, partner, count)
            count += 1
            continue
        lead = trailing_zeros(residue)
        for later in range(bit + 1, rank):
            mask = -(residues[later] >> lead & 1)
            residues[later] ^= residue & mask
            partners[later] ^= partner & mask
    return count


@subkernel
def _subset_for(found: Dependencies, shift: int, partner: int, slot: int) -> None:
    """The parities whose monomials sum to the symmetric product of `shift` and `partner`."""
    subset, rank = found.subsets[slot], len(found.row_of)
    for word in range(len(subset)):
        subset[word] = 0
    while shift:
        left = partner
        while left:
            row = found.row_of[trailing_zeros(shift), trailing_zeros(left)]
            for word in range(len(subset) if row >= 0 else 0):
                subset[word] ^= found.rows[row, rank + 1 + word]
            left = without_lowest(left)
        shift = without_lowest(shift)

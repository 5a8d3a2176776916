"""Bit sets and random numbers for kernels.

A bit set is one or more int64 words. They are signed because Numba turns a mix of signed and unsigned
integers into floats; use `shift_right` where the sign bit may be set.

Numba lets LLVM assume that signed `+`, `-` and `*` never overflow. Where they do, results change with the
processor and the build. So hashes use `plus` and `times`, and bit sets use `without_lowest`.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from zxphase.runtime.jit import subkernel

Words = NDArray[np.int64]

_BINARY = types.int64(types.int64, types.int64)


def _instruction(definition: Callable[..., Any]) -> Callable[..., int]:
    """`intrinsic`, typed as kernels call it: without the definition's first argument."""
    return cast(Callable[..., int], intrinsic(definition))


@_instruction
def popcount(_typing: Any, word: Any) -> Any:
    return types.int64(types.int64), lambda _context, builder, _signature, args: builder.ctpop(args[0])


@_instruction
def trailing_zeros(_typing: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], context.get_constant(types.boolean, False))

    return types.int64(types.int64), generate


@_instruction
def shift_right(_typing: Any, word: Any, places: Any) -> Any:
    """Shift zeros in, where `>>` would copy the sign bit."""
    return _BINARY, lambda _context, builder, _signature, args: builder.lshr(*args)


@_instruction
def plus(_typing: Any, first: Any, second: Any) -> Any:
    """A sum modulo 2**64."""
    return _BINARY, lambda _context, builder, _signature, args: builder.add(*args)


@_instruction
def times(_typing: Any, first: Any, second: Any) -> Any:
    """A product modulo 2**64."""
    return _BINARY, lambda _context, builder, _signature, args: builder.mul(*args)


@_instruction
def without_lowest(_typing: Any, word: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.and_(args[0], builder.sub(args[0], args[0].type(1)))

    return types.int64(types.int64), generate


@subkernel
def scramble(word: int) -> int:
    """The SplitMix64 finaliser (Steele, Lea and Flood 2014): a hash of one word."""
    word = times(word ^ shift_right(word, 30), -4658895280553007687)
    word = times(word ^ shift_right(word, 27), -7723592293110705685)
    return word ^ shift_right(word, 31)


@subkernel
def random_word(state: Words) -> int:
    """Advance the generator whose state is `state[0]`."""
    state[0] = plus(state[0], -7046029254386353131)
    return scramble(state[0])


@subkernel
def random_below(state: Words, bound: int) -> int:
    """A number in `range(bound)`, for a bound under 2**31."""
    return shift_right(shift_right(random_word(state), 32) * bound, 32)

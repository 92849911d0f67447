"""Operations on bits and on 64 bytes at once, which numba's compiler would not find by itself.

Each index is a flat one of a contiguous array of bytes. Nothing checks its bounds.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from seisporo.kernels.lanes import address_in, spread

WIDE = 64
"""The bytes that are read or written at once. Arrays need this many to spare at their end."""

_BYTE, _MASK = ir.IntType(8), ir.IntType(WIDE)
_BYTES = ir.VectorType(_BYTE, WIDE)


def _load(context: Any, builder: Any, kinds: Any, values: Any) -> Any:
    return builder.load(address_in(context, builder, kinds, values, _BYTES), align=1)


def _bits_of(typing: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(values[0], ir.IntType(32))

    return types.uint32(types.float32), generate


def _lowest_set(typing: Any, mask: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], ir.IntType(1)(0))

    return types.int64(types.uint64), generate


def _gather_bit(typing: Any, source: Any, start: Any, bit: Any, target: Any, place: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given = _load(context, builder, signature.args, values)
        wanted = spread(builder, builder.shl(_BYTE(1), builder.trunc(values[2], _BYTE)), WIDE)
        is_set = builder.icmp_unsigned("!=", builder.and_(given, wanted), _BYTES(None))
        address = address_in(context, builder, signature.args[3:], values[3:], _MASK)
        builder.store(builder.bitcast(is_set, _MASK), address, align=1)

    return types.none(source, start, types.intp, target, place), generate


def _equal_bytes(typing: Any, array: Any, first: Any, second: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        one, other = (_load(context, builder, signature.args, (values[0], i)) for i in values[1:])
        return builder.bitcast(builder.icmp_unsigned("==", one, other), _MASK)

    return types.uint64(array, types.intp, types.intp), generate


def _copy_bytes(typing: Any, source: Any, start: Any, target: Any, place: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = address_in(context, builder, signature.args[2:], values[2:], _BYTES)
        builder.store(_load(context, builder, signature.args, values), address, align=1)

    return types.none(source, start, target, place), generate


bits_of: Callable[..., Any] = intrinsic(_bits_of)
"""bits_of(float32): as uint32. With `view`, a job would import much of numba's compiler."""
lowest_set: Callable[..., Any] = intrinsic(_lowest_set)
"""lowest_set(uint64): the number of its lowest bit that is set, or 64."""
gather_bit: Callable[..., Any] = intrinsic(_gather_bit)
"""gather_bit(source, start, bit, target, place): that bit of 64 bytes, packed into 8 bytes."""
equal_bytes: Callable[..., Any] = intrinsic(_equal_bytes)
"""equal_bytes(array, first, second): a bit for each of 64 pairs of bytes, set if they agree."""
copy_bytes: Callable[..., Any] = intrinsic(_copy_bytes)
"""copy_bytes(source, start, target, place): 64 of them."""

"""Provide vector and bit instructions that numba's compiler would not find by itself.

This is the only file with raw pointers. Each index is a flat index into a contiguous array, and
nothing checks its bounds.

A value of `Lanes` holds a few floats, and + - * / act on all of them in one instruction. LLVM maps
that onto whatever the processor has. Each lane is rounded as a scalar would be, so no result
depends on which lane it was computed in.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

FLOAT32_LANES, FLOAT64_LANES = 4, 8
PER_CACHE_LINE = 16
"""The number of float32 values in a cache line."""
WIDE = 64
"""The number of bytes read or written at once. Arrays need this much padding at their end."""
_BYTE, _MASK = ir.IntType(8), ir.IntType(WIDE)
_BYTES = ir.VectorType(_BYTE, WIDE)
_INSTRUCTIONS = {
    operator.add: "fadd",
    operator.sub: "fsub",
    operator.mul: "fmul",
    operator.truediv: "fdiv",
}


class Lanes(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any) -> None:
        self.element = element
        self.count = FLOAT32_LANES if element == types.float32 else FLOAT64_LANES
        super().__init__(f"Lanes({element})")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Lanes) -> None:
        element = manager.lookup(kind.element).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, kind.count))


register_model(Lanes)(_LanesModel)


def _address_in(context: Any, builder: Any, kinds: Any, values: Any, held: Any = None) -> Any:
    """Return the address of a flat index into a contiguous array.

    `held` is the LLVM type stored at the address, by default the lanes of the array's dtype.
    """
    data = context.make_array(kinds[0])(context, builder, values[0]).data
    index = context.cast(builder, values[1], kinds[1], types.intp)
    held = held or context.get_value_type(Lanes(kinds[0].dtype))
    return builder.bitcast(builder.gep(data, [index]), held.as_pointer())


def _spread(builder: Any, number: Any, count: int) -> Any:
    """Return a vector with `number` in each lane."""
    vector = ir.VectorType(number.type, count)(ir.Undefined)
    vector = builder.insert_element(vector, number, ir.IntType(32)(0))
    return builder.shuffle_vector(vector, vector, ir.VectorType(ir.IntType(32), count)(None))


def _load(typing: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address_in(context, builder, signature.args, values), align=4)

    return Lanes(array.dtype)(array, index), generate


def _store(typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address_in(context, builder, signature.args, values), align=4)

    return types.none(array, index, Lanes(array.dtype)), generate


def _prefetch(typing: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        word, byte = ir.IntType(32), ir.IntType(8).as_pointer()
        kind = ir.FunctionType(ir.VoidType(), [byte, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [byte], kind)
        address = builder.bitcast(_address_in(context, builder, signature.args, values), byte)
        builder.call(function, [address, word(0), word(3), word(1)])

    return types.none(array, index), generate


def _transposed(typing: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, rows: Any) -> Any:
        def pick(first: int, second: int, order: list[int], among: Any) -> Any:
            mask = ir.Constant(ir.VectorType(ir.IntType(32), 4), order)
            return builder.shuffle_vector(among[first], among[second], mask)

        pairs = [pick(i, i + 1, o, rows) for o in ([0, 4, 1, 5], [2, 6, 3, 7]) for i in (0, 2)]
        columns = [pick(i, i + 1, o, pairs) for i in (0, 2) for o in ([0, 1, 4, 5], [2, 3, 6, 7])]
        return context.make_tuple(builder, signature.return_type, columns)

    four = Lanes(types.float32)
    return types.UniTuple(four, 4)(four, four, four, four), generate


load: Callable[..., Any] = intrinsic(_load)
"""load(array, index) returns the lanes that start at `index`."""
store: Callable[..., Any] = intrinsic(_store)
"""store(array, index, lanes) writes the lanes from `index` on."""
prefetch: Callable[..., Any] = intrinsic(_prefetch)
"""prefetch(array, index) starts to bring an element into the cache. Any index is safe."""
transposed: Callable[..., Any] = intrinsic(_transposed)
"""transposed(a, b, c, d) returns the four columns of four rows of float32."""


def _define(operation: Any, instruction: str) -> None:
    """Define an arithmetic operator between two `Lanes`, and between `Lanes` and a number."""

    def result(left: Any, right: Any) -> Any:
        return next((kind for kind in (left, right) if isinstance(kind, Lanes)), None)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = signature.return_type

        def as_lanes(value: Any, given: Any) -> Any:
            if given == kind:
                return value
            return _spread(builder, context.cast(builder, value, given, kind.element), kind.count)

        return getattr(builder, instruction)(*map(as_lanes, values, signature.args))

    type_callable(operation)(lambda context: result)
    for kinds in (Lanes, Lanes), (Lanes, types.Number), (types.Number, Lanes):
        lower_builtin(operation, *kinds)(generate)


for _operation, _instruction in _INSTRUCTIONS.items():
    _define(_operation, _instruction)


def _load_bytes(context: Any, builder: Any, kinds: Any, values: Any) -> Any:
    return builder.load(_address_in(context, builder, kinds, values, _BYTES), align=1)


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
        given = _load_bytes(context, builder, signature.args, values)
        wanted = _spread(builder, builder.shl(_BYTE(1), builder.trunc(values[2], _BYTE)), WIDE)
        is_set = builder.icmp_unsigned("!=", builder.and_(given, wanted), _BYTES(None))
        address = _address_in(context, builder, signature.args[3:], values[3:], _MASK)
        builder.store(builder.bitcast(is_set, _MASK), address, align=1)

    return types.none(source, start, types.intp, target, place), generate


def _equal_bytes(typing: Any, array: Any, first: Any, second: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        one, other = (
            _load_bytes(context, builder, signature.args, (values[0], i)) for i in values[1:]
        )
        return builder.bitcast(builder.icmp_unsigned("==", one, other), _MASK)

    return types.uint64(array, types.intp, types.intp), generate


def _copy_bytes(typing: Any, source: Any, start: Any, target: Any, place: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address_in(context, builder, signature.args[2:], values[2:], _BYTES)
        builder.store(_load_bytes(context, builder, signature.args, values), address, align=1)

    return types.none(source, start, target, place), generate


bits_of: Callable[..., Any] = intrinsic(_bits_of)
"""bits_of(float32) returns the same bits as a uint32.

Using `view` instead would make a job import much of numba's compiler.
"""
lowest_set: Callable[..., Any] = intrinsic(_lowest_set)
"""lowest_set(uint64) returns the position of the lowest set bit, or 64 if none is set."""
gather_bit: Callable[..., Any] = intrinsic(_gather_bit)
"""gather_bit(source, start, bit, target, place) packs one bit of each of 64 bytes into 8 bytes."""
equal_bytes: Callable[..., Any] = intrinsic(_equal_bytes)
"""equal_bytes(array, first, second) compares 64 pairs of bytes, and sets a bit for each match."""
copy_bytes: Callable[..., Any] = intrinsic(_copy_bytes)
"""copy_bytes(source, start, target, place) copies 64 bytes."""

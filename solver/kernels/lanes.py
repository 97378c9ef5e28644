"""Sixteen single-precision numbers at once, which Numba lacks, and finding a bit in a mask.

They are written as portable LLVM, which picks the vector instructions that the processor has. Each
lane is rounded as a lone number would be, so results are the same on every machine.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from solver.kernels.network import Array

LANES = 16
INDEX, _LANE = ir.IntType(64), ir.IntType(32)
_FLOATS = ir.VectorType(ir.FloatType(), LANES)

# In kernels, these can be added, subtracted and multiplied, with each other or with a number.
Lanes = Any


def aligned(shape: tuple[int, ...], dtype: np.dtype[Any]) -> Array:
    """Zeros that begin at a cache line, so that no vector lies across two."""
    size = math.prod(shape) * dtype.itemsize
    space = np.zeros(size + 64, np.uint8)
    return space[-space.ctypes.data % 64 :][:size].view(dtype).reshape(shape)


class _LanesType(types.Type):  # type: ignore[misc]
    pass


_lanes = _LanesType("lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _FLOATS)


def vector_address(builder: Any, data: Any, element: Any, index: Any) -> Any:
    return builder.gep(builder.bitcast(data, ir.VectorType(element, LANES).as_pointer()), [index])


def in_every_lane(builder: Any, value: Any) -> Any:
    blank = ir.VectorType(value.type, LANES)(ir.Undefined)
    first = builder.insert_element(blank, value, _LANE(0))
    return builder.shuffle_vector(first, blank, ir.VectorType(_LANE, LANES)(None))


def as_mask(builder: Any, truths: Any) -> Any:
    return builder.zext(builder.bitcast(truths, ir.IntType(LANES)), INDEX)


def _lanewise(function: Any, result: Any, generate: Callable[..., Any], arity: int = 2) -> Any:
    """Teach kernels `function`, for lanes followed by lanes or numbers."""

    def typer(one: Any, other: Any) -> Any:
        return result if one == _lanes else None

    def typer_of_three(one: Any, other: Any, third: Any) -> Any:
        return typer(one, other)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = [
            value
            if kind == _lanes
            else in_every_lane(builder, context.cast(builder, value, kind, types.float32))
            for kind, value in zip(signature.args, values, strict=True)
        ]
        return generate(builder, *operands)

    type_callable(function)(lambda _: typer if arity == 2 else typer_of_three)
    lower_builtin(function, _LanesType, *[types.Any] * (arity - 1))(lower)


def larger(one: Lanes, other: Lanes) -> Lanes:
    """Lane by lane, as are the three below. Only kernels can call them."""


def smaller(one: Lanes, other: Lanes) -> Lanes:
    """A lane that is not a number in `one` takes its value from `other`."""


def if_negative(test: Lanes, then: Lanes, otherwise: Lanes) -> Lanes: ...


def at_most(one: Lanes, limit: Lanes) -> Any:
    """As a mask, with a bit for each lane."""


def _smaller(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", one, other), one, other)


_lanewise(operator.add, _lanes, ir.IRBuilder.fadd)
_lanewise(operator.sub, _lanes, ir.IRBuilder.fsub)
_lanewise(operator.mul, _lanes, ir.IRBuilder.fmul)
_lanewise(larger, _lanes, lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))
_lanewise(smaller, _lanes, _smaller)
_lanewise(at_most, types.int64, lambda b, x, y: as_mask(b, b.fcmp_ordered("<=", x, y)))
_lanewise(
    if_negative, _lanes, lambda b, x, y, z: b.select(b.fcmp_ordered("<", x, _FLOATS(None)), y, z), 3
)


def _data(context: Any, builder: Any, signature: Any, values: Any, place: int = 0) -> Any:
    return context.make_array(signature.args[place])(context, builder, values[place]).data


def _load(typing: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = _data(context, builder, signature, values)
        return builder.load(vector_address(builder, data, ir.FloatType(), values[1]), align=4)

    return _lanes(array, types.int64), generate


def _load_from(typing: Any, array: Any, start: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = builder.gep(_data(context, builder, signature, values), [values[1]])
        return builder.load(builder.bitcast(first, _FLOATS.as_pointer()), align=4)

    return _lanes(array, types.int64), generate


def _store(typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = _data(context, builder, signature, values)
        builder.store(values[2], vector_address(builder, data, ir.FloatType(), values[1]), align=4)
        return context.get_dummy_value()

    return types.none(array, types.int64, _lanes), generate


def _gather(typing: Any, array: Any, start: Any, offsets: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        row = builder.gep(_data(context, builder, signature, values), [values[1]])
        first = builder.mul(values[3], INDEX(LANES))
        places = builder.gep(_data(context, builder, signature, values, 2), [first])
        lanes = _FLOATS(ir.Undefined)
        for lane in range(LANES):
            place = builder.zext(builder.load(builder.gep(places, [INDEX(lane)])), INDEX)
            number = builder.load(builder.gep(row, [place]))
            lanes = builder.insert_element(lanes, number, _LANE(lane))
        return lanes

    return _lanes(array, types.int64, offsets, types.int64), generate


def _least(typing: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        folded = values[0]
        for step in (8, 4, 2, 1):
            partners = ir.VectorType(_LANE, LANES)([lane ^ step for lane in range(LANES)])
            folded = _smaller(builder, folded, builder.shuffle_vector(folded, folded, partners))
        return builder.extract_element(folded, _LANE(0))

    return types.float32(_lanes), generate


def _lowest_bit(typing: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], ir.IntType(1)(0))

    return types.int64(types.uint64), generate


load = cast(Callable[[Any, int], Lanes], intrinsic(_load))
"""load(array, index): the index-th sixteen of a contiguous array, whatever its shape."""

load_from = cast(Callable[[Any, int], Lanes], intrinsic(_load_from))
"""load_from(array, start): the sixteen that begin at any place of a contiguous array."""

store = cast(Callable[[Any, int, Lanes], None], intrinsic(_store))

gather = cast(Callable[[Any, int, Any, int], Lanes], intrinsic(_gather))
"""gather(array, start, offsets, index): those at `start` plus the index-th sixteen offsets."""

least = cast(Callable[[Lanes], float], intrinsic(_least))

lowest_bit = cast(Callable[[Any], int], intrinsic(_lowest_bit))

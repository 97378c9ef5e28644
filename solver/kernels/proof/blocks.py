"""Testing a block of sixteen labels at once."""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from solver.kernels.jit import inlined
from solver.kernels.lanes import (
    INDEX,
    LANES,
    Lanes,
    as_mask,
    at_most,
    in_every_lane,
    load,
    smaller,
    vector_address,
)
from solver.kernels.network import Array

COST, RANK, TIME, LOAD = range(4)
# Far more than single precision can lose in a few sums, as a share of their terms.
LEEWAY = 1e-6


def _vector_at(builder: Any, data: Any, element: Any, index: Any) -> Any:
    return builder.load(vector_address(builder, data, element, index), align=4)


def _passing(typing: Any, keys: Any, memories: Any, block: Any, most: Any, banned: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        key_data, memory_data = (
            context.make_array(signature.args[place])(context, builder, values[place]).data
            for place in (0, 1)
        )
        remembered = _vector_at(builder, memory_data, ir.IntType(32), values[2])
        forbidden = in_every_lane(builder, builder.trunc(values[4], ir.IntType(32)))
        clashes = builder.and_(remembered, forbidden)
        passed = builder.icmp_unsigned("==", clashes, clashes.type(None))
        for key in (COST, RANK, TIME, LOAD):
            row = builder.add(builder.mul(values[2], INDEX(4)), INDEX(key))
            limit = builder.fptrunc(builder.extract_value(values[3], key), ir.FloatType())
            lanes = _vector_at(builder, key_data, ir.FloatType(), row)
            within = builder.fcmp_ordered("<=", lanes, in_every_lane(builder, limit))
            passed = builder.and_(passed, within)
        return as_mask(builder, passed)

    limits = types.UniTuple(types.float64, 4)
    return types.int64(keys, memories, types.int64, limits, types.int64), generate


passing = cast(Callable[..., int], intrinsic(_passing))
"""passing(keys, memories, block, most, banned): a bit for each label of the block whose four keys
are at most `most`, and whose ng-memory has no `banned` bit.

Keys are single precision. Rounding keeps order, so a label that should pass always does.
"""


def _look_up(typing: Any, table: Any, start: Any, places: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        row, element = builder.gep(data, [values[1]]), context.get_data_type(table.dtype)
        whole = builder.fptosi(values[2], ir.VectorType(ir.IntType(32), LANES))
        found = ir.VectorType(element, LANES)(ir.Undefined)
        for lane in map(ir.IntType(32), range(LANES)):
            number = builder.load(builder.gep(row, [builder.extract_element(whole, lane)]))
            found = builder.insert_element(found, number, lane)
        return found if table.dtype == types.float32 else builder.fptrunc(found, values[2].type)

    return places(table, types.int64, places), generate


look_up = cast(Callable[[Array, int, Lanes], Lanes], intrinsic(_look_up))
"""look_up(table, start, places): what a contiguous array has at `start` plus each lane's place,
rounded down."""


@inlined
def raised(limit: float) -> float:
    return limit + LEEWAY * (abs(limit) + 1)


@inlined
def may_be_under(keys: Array, block: int, key: int, more: Lanes, limit: float) -> int:
    """As a mask: the labels whose key plus `more` is at most the limit, or nearly."""
    less = smaller(more * (1 - LEEWAY), more * (1 + LEEWAY))
    return int(at_most(load(keys, 4 * block + key) + less, raised(limit)))

"""The inner loop of a pivot, eight numbers at once. Its sums are the same on every machine."""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from solver.kernels.network import Array

WIDTH = 8
_VECTOR, _LANE = ir.VectorType(ir.DoubleType(), WIDTH), ir.IntType(32)


def _eliminate(typing: Any, line: Any, column: Any, squares: Any, factor: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        arrays = [
            context.make_array(signature.args[k])(context, builder, values[k]) for k in range(3)
        ]
        firsts = [builder.bitcast(one.data, _VECTOR.as_pointer()) for one in arrays]
        factors, total = _VECTOR(None), cgutils.alloca_once_value(builder, _VECTOR(None))
        for lane in range(WIDTH):
            factors = builder.insert_element(factors, values[3], _LANE(lane))
        count = builder.udiv(arrays[0].nitems, arrays[0].nitems.type(WIDTH))
        with cgutils.for_range(builder, count) as loop:
            places = [builder.gep(first, [loop.index]) for first in firsts]
            old, other, summed = (builder.load(place, align=8) for place in places)
            new = builder.fsub(old, builder.fmul(factors, other))
            builder.store(new, places[0], align=8)
            builder.store(builder.fadd(summed, builder.fmul(new, new)), places[2], align=8)
            builder.store(builder.fadd(builder.load(total), builder.fmul(old, other)), total)
        folded = builder.load(total)
        for step in (4, 2, 1):
            partners = ir.VectorType(_LANE, WIDTH)([lane ^ step for lane in range(WIDTH)])
            folded = builder.fadd(folded, builder.shuffle_vector(folded, folded, partners))
        return builder.extract_element(folded, _LANE(0))

    return types.float64(line, column, squares, types.float64), generate


eliminate = cast(Callable[[Array, Array, Array, float], float], intrinsic(_eliminate))
"""eliminate(line, column, squares, factor): take `factor` times the column from the line, and add
the new line's squares to `squares`. Returns the old line's product with the column.

All three are contiguous, and their length is a multiple of WIDTH.
"""

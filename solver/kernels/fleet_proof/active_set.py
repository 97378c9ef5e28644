"""Least squares with bounds and a linear term, by the active-set method of Lawson and Hanson
(Solving Least Squares Problems, 1974). No bound on a plan's cost rests on its accuracy."""

import math
from typing import NamedTuple

from solver.kernels.by_reference import by_reference
from solver.kernels.jit import inner, lean
from solver.kernels.network import Array, signed, unsigned

# The factor's diagonal is raised by this share, so that a column may depend on the others.
_RIDGE = 1e-13


@by_reference
class Squares(NamedTuple):
    """The least of `costs · x + |matrix x|² / 2`, for `x` from 0 to `most`.

    The rest is scratch. `free` lists those between their bounds, `gram[j]` has column j's products
    with all columns, and `factor` is the upper Cholesky factor of the free columns' products.
    """

    matrix: Array
    costs: Array
    most: Array
    x: Array
    free: Array
    gram: Array
    factor: Array
    slopes: Array
    step: Array


@inner
def _add_multiple(total: Array, multiple: float, line: Array, first: int, end: int) -> None:
    for place in range(unsigned(first), unsigned(end)):
        total[place] += multiple * line[place]


@inner
def _substitute_forwards(own: Squares, count: int) -> None:
    for place in range(count):
        own.step[place] /= own.factor[place, place]
        _add_multiple(own.step, -own.step[place], own.factor[place], place + 1, count)


@inner
def _set_free(own: Squares, count: int, column: int) -> None:
    """It takes the place after the `count` that are free."""
    products = own.gram[column]
    if products[column] == 0:
        for row in range(len(own.matrix)):
            line = own.matrix[row]
            if line[column] != 0:
                _add_multiple(products, line[column], line, signed(0), len(line))
    for place in range(count):
        own.step[place] = products[own.free[place]]
    _substitute_forwards(own, count)
    rest = products[column]
    for place in range(count):
        own.factor[place, count] = own.step[place]
        rest -= own.step[place] * own.step[place]
    own.factor[count, count] = math.sqrt(max(rest, 0.0) + _RIDGE * products[column])
    own.free[count] = column


@inner
def _fix(own: Squares, count: int, gone: int) -> None:
    """Close the gap at this place. Givens rotations make the factor triangular again."""
    factor = own.factor
    for row in range(count):
        for place in range(unsigned(max(gone, row - 1)), unsigned(count - 1)):
            factor[row, place] = factor[row, place + unsigned(1)]
    for row in range(gone, count - 1):
        upper, lower, own.free[row] = factor[row], factor[row + 1], own.free[row + 1]
        length = math.sqrt(upper[row] * upper[row] + lower[row] * lower[row])
        cos, sin = upper[row] / length, lower[row] / length
        for place in range(unsigned(row), unsigned(count - 1)):
            one, other = upper[place], lower[place]
            upper[place], lower[place] = cos * one + sin * other, cos * other - sin * one


@inner
def _descend(own: Squares, count: int) -> int:
    """Take Newton's step for the free columns. Returns the place of one that stops it, or -1."""
    step, length, stopped = own.step, 1.0, signed(-1)
    for place in range(count):
        step[place] = -own.slopes[own.free[place]]
    _substitute_forwards(own, count)
    for place in range(count - 1, -1, -1):
        move, column = step[place], own.free[place]
        for later in range(unsigned(place + 1), unsigned(count)):
            move -= own.factor[place, later] * step[later]
        step[place] = move = move / own.factor[place, place]
        room = own.most[column] - own.x[column] if move > 0 else own.x[column]
        if room < length * abs(move):
            length, stopped = max(room, 0.0) / abs(move), place
    for place in range(count):
        own.x[own.free[place]] += length * step[place]
        own.slopes[own.free[place]] *= 1 - length
    if stopped >= 0:
        own.x[own.free[stopped]] = own.most[own.free[stopped]] if step[stopped] > 0 else 0.0
    return stopped


@inner
def _steepest(own: Squares, tolerance: float) -> int:
    """Work out all slopes. Returns the column that gains most by moving, or -1."""
    size, best = len(own.x), -1
    for column in range(size):
        own.slopes[column] = own.costs[column]
    for column in range(size):
        if own.x[column] > 0:
            _add_multiple(own.slopes, own.x[column], own.gram[column], signed(0), size)
    for column in range(size):
        slope = own.slopes[column]
        may_move = own.x[column] > 0 if slope > 0 else own.x[column] < own.most[column]
        if may_move and abs(slope) > tolerance:
            best, tolerance = column, abs(slope)
    return best


@lean
def minimise(own: Squares, tolerance: float, most_steps: int) -> None:
    """Improve `x` until no slope passes the tolerance. `gram` must start as zeros."""
    count = signed(0)
    for column in range(len(own.x)):
        if own.x[column] > 0:
            _set_free(own, count, column)
            count += own.x[column] < own.most[column]
    for _ in range(most_steps):
        entering = _steepest(own, tolerance)
        if entering < 0:
            return
        for place in range(count):
            entering = -1 if own.free[place] == entering else entering
        if entering >= 0:
            _set_free(own, count, entering)
            count += 1
        while count:
            stopped = _descend(own, count)
            if stopped < 0:
                break
            _fix(own, count, stopped)
            count -= 1

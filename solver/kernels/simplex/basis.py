"""The state of the simplex method, for min c·x with A x = b and x ≥ 0.

A's entries are small whole numbers, none negative, and its first columns are those of the identity.
The basis's inverse is kept whole. With a few hundred rows its factors would fill in anyway, and
updating it is one vectorised pass.
"""

from typing import NamedTuple

from solver.kernels.by_reference import by_reference
from solver.kernels.jit import branchy, inlined, inner, lean
from solver.kernels.network import Array, unsigned
from solver.kernels.simplex.elimination import eliminate

UNROLLED = 4
_SINGULAR = 1e-7


@by_reference
class Basis(NamedTuple):
    """Column j has a 1 for each time that a row is in `rows[starts[j] : starts[j + 1]]`. The lists
    are padded with one more row than A has, for which `inverse`, `duals` and `pair` are 0.

    Place p of the basis holds the column `members[p]`, at `values[p]`. `inverse[i]` is the basis's
    inverse times the i-th unit vector, and `lengths[p]` is the sum of the squares in
    `inverse[:, p]`. A column that is not `allowed` must end at 0, and `candidates` may enter.

    The last four arrays are scratch. `pair` holds two vectors as one of complex numbers, so that
    one pass over a column multiplies it by both.
    """

    starts: Array
    rows: Array
    costs: Array
    limits: Array
    allowed: Array
    members: Array
    inverse: Array
    lengths: Array
    values: Array
    duals: Array
    reduced: Array
    candidates: Array
    column: Array
    pair: Array
    pivot_row: Array
    weights: Array


@branchy
def list_rows(matrix: Array, starts: Array, rows: Array) -> None:
    """Append the lists of the columns that are the rows of `matrix`, from `starts[0]` on."""
    filled, height = starts[0], matrix.shape[1]
    for column in range(len(matrix)):
        for row in range(height):
            count, rows[unsigned(filled)] = matrix[column, row], row
            for again in range(1, count):
                rows[filled + again] = row
            filled += count
        while filled % UNROLLED:
            rows[filled], filled = height, filled + 1
        starts[column + 1] = filled


@inlined
def product(starts: Array, rows: Array, column: int, vector: Array) -> Array:
    place, end, total = starts[unsigned(column)], starts[unsigned(column + 1)], vector[-1]
    while place < end:
        one = vector[rows[unsigned(place)]] + vector[rows[unsigned(place + 1)]]
        total += one + (vector[rows[unsigned(place + 2)]] + vector[rows[unsigned(place + 3)]])
        place += UNROLLED
    return total


@inner
def express(basis: Basis, column: int) -> None:
    """Put in `basis.column` the inverse times this column."""
    found, rows, inverse = basis.column, basis.rows, basis.inverse
    for place in range(len(found)):
        found[place] = 0.0
    for entry in range(basis.starts[column], basis.starts[column + 1], UNROLLED):
        one, two = inverse[rows[entry]], inverse[rows[entry + 1]]
        three, four = inverse[rows[entry + 2]], inverse[rows[entry + 3]]
        for place in range(len(found)):
            found[place] += (one[place] + two[place]) + (three[place] + four[place])


@inner
def exchange(basis: Basis, place: int, entering: int) -> None:
    """Put in this place the column last expressed.

    `pair` gets the place's row of the old inverse, and the column's products with that inverse.
    """
    column, inverse, lengths, pair = basis.column, basis.inverse, basis.lengths, basis.pair
    over_pivot, leaving, length = 1 / column[place], basis.members[place], 0.0
    for other in range(len(lengths)):
        lengths[other] = 0.0
    for row in range(len(basis.members)):
        entry = inverse[row, place]
        factor = entry * over_pivot if abs(entry) > 1e-14 else 0.0
        pair[row] = complex(entry, eliminate(inverse[row], column, lengths, factor))
        inverse[row, place], length = factor, length + factor * factor
    lengths[place], basis.members[place] = length, entering
    basis.candidates[entering], basis.candidates[leaving] = False, basis.allowed[leaving]


@lean
def invert(basis: Basis, wanted: Array) -> None:
    """From the identity, bring in the `wanted` columns, leaving out any that depend on others."""
    height = len(basis.members)
    for column in range(height, len(wanted)):
        if wanted[column]:
            express(basis, column)
            best, largest = -1, _SINGULAR
            for place in range(height):
                if abs(basis.column[place]) > largest and not wanted[basis.members[place]]:
                    best, largest = place, abs(basis.column[place])
            if best >= 0:
                exchange(basis, best, column)


@branchy
def evaluate(basis: Basis) -> float:
    """Work out all that follows from the inverse. Returns how far it misprices its own columns."""
    height, costs, values, error = len(basis.members), basis.column, basis.values, 0.0
    for place in range(len(costs)):
        values[place] = basis.lengths[place] = 0.0
        costs[place] = basis.costs[basis.members[place]] if place < height else 0.0
    for row in range(height):
        basis.duals[row] = eliminate(basis.inverse[row], costs, basis.lengths, 0.0)
        eliminate(values, basis.inverse[row], basis.weights, -basis.limits[row])
    for column in range(len(basis.costs)):
        earned = product(basis.starts, basis.rows, column, basis.duals)
        basis.reduced[column] = basis.costs[column] - earned
        basis.candidates[column] = basis.allowed[column]
    for member in basis.members:
        error += abs(basis.reduced[member])
        basis.reduced[member], basis.candidates[member] = 0.0, False
    return error / height

"""Primal and dual pivots, by steepest edge (Forrest and Goldfarb, 1992).

Both ratio tests take the largest pivot among those that nearly tie (Harris, 1973).
"""

import numpy as np

from solver.kernels.jit import inner, lean
from solver.kernels.simplex.basis import Basis, exchange, express, product
from solver.kernels.simplex.elimination import eliminate

OPTIMAL, UNFINISHED, TROUBLE = range(3)
# A value or a reduced cost this far below 0 counts as negative.
PRIMAL_TOLERANCE, DUAL_TOLERANCE = 1e-9, 1e-7
_LEAST_PIVOT = 1e-7


@inner
def _edge_weight(basis: Basis) -> float:
    """The squared length of the edge along which the expressed column would enter."""
    return 1 + eliminate(basis.column, basis.column, basis.lengths, 0.0)


@inner
def _pivot(basis: Basis, place: int, entering: int, step: float) -> float:
    """The entering column, which has been expressed, rises by `step`. Returns by how many times the
    pivot row the candidates' reduced costs are still to fall."""
    ratio = basis.reduced[entering] / basis.column[place]
    basis.reduced[entering], basis.reduced[basis.members[place]] = 0.0, 0.0
    eliminate(basis.values, basis.column, basis.lengths, step)
    basis.values[place] = step
    exchange(basis, place, entering)
    return float(ratio)


@inner
def _leaving_place(basis: Basis) -> int:
    """The first to reach 0 as the expressed column enters, or -1."""
    column, values, members, allowed = basis.column, basis.values, basis.members, basis.allowed
    longest, best, largest = np.inf, -1, _LEAST_PIVOT
    for choosing in range(2):
        for place in range(len(members)):
            fall, value = column[place], max(values[place], 0.0)
            if not allowed[members[place]]:
                fall, value = abs(fall), 0.0
            if (fall > largest) & (value < longest * fall):
                if choosing:
                    best, largest = place, fall
                else:
                    longest = min(longest, (value + PRIMAL_TOLERANCE) / fall)
    return best


@lean
def primal_pivots(basis: Basis, most: int) -> int:
    """From values that are feasible."""
    starts, rows, pair = basis.starts, basis.rows, basis.pair
    weights, reduced, candidates = basis.weights, basis.reduced, basis.candidates
    for column in range(len(reduced)):
        if candidates[column]:
            express(basis, column)
            weights[column] = _edge_weight(basis)
    for _ in range(most):
        entering, steepest = -1, 0.0
        for column in range(len(reduced)):
            fall = min(reduced[column] + DUAL_TOLERANCE, 0.0)
            if (fall * fall > steepest * weights[column]) & candidates[column]:
                entering, steepest = column, fall * fall / weights[column]
        if entering < 0:
            return OPTIMAL
        express(basis, entering)
        place = _leaving_place(basis)
        if place < 0:
            return TROUBLE
        over_pivot, leaving = 1 / basis.column[place], basis.members[place]
        weight = _edge_weight(basis)
        step = max(basis.values[place], 0.0) * over_pivot if basis.allowed[leaving] else 0.0
        ratio = _pivot(basis, place, entering, step)
        for column in range(len(reduced)):
            if candidates[column]:
                both = product(starts, rows, column, pair)
                share = both.real * over_pivot
                reduced[column] -= ratio * both.real
                weights[column] = max(weights[column] + share * (share * weight - 2 * both.imag), 1)
        weights[leaving] = weight * over_pivot * over_pivot
    return UNFINISHED


@inner
def _worst_place(basis: Basis) -> int:
    """The one whose value is furthest out of bounds for the length of its edge, or -1."""
    worst, steepest = -1, 0.0
    for place in range(len(basis.members)):
        value = basis.values[place]
        miss = -value if basis.allowed[basis.members[place]] else abs(value)
        if (miss > PRIMAL_TOLERANCE) & (miss * miss > steepest * basis.lengths[place]):
            worst, steepest = place, miss * miss / basis.lengths[place]
    return worst


@lean
def dual_pivots(basis: Basis, most: int) -> int:
    """From reduced costs that are not negative. `duals` is overwritten."""
    starts, rows, line, entries = basis.starts, basis.rows, basis.duals, basis.pivot_row
    reduced, candidates = basis.reduced, basis.candidates
    for _ in range(most):
        place = _worst_place(basis)
        if place < 0:
            return OPTIMAL
        for row in range(len(basis.members)):
            line[row] = basis.inverse[row, place]
        for column in range(len(reduced)):
            entries[column] = product(starts, rows, column, line) if candidates[column] else 0.0
        sign = 1.0 if basis.values[place] > 0 else -1.0
        longest, entering, largest = np.inf, -1, _LEAST_PIVOT
        for choosing in range(2):
            for column in range(len(reduced)):
                fall, cost = sign * entries[column], max(reduced[column], 0.0)
                if (fall > largest) & (cost < longest * fall):
                    if choosing:
                        entering, largest = column, fall
                    else:
                        longest = min(longest, (cost + DUAL_TOLERANCE) / fall)
        if entering < 0:
            return TROUBLE
        express(basis, entering)
        entries[basis.members[place]], entries[entering] = 1.0, 0.0
        reduced[entering] = max(reduced[entering], 0.0)
        ratio = _pivot(basis, place, entering, basis.values[place] / basis.column[place])
        for column in range(len(reduced)):
            reduced[column] -= ratio * entries[column]
    return UNFINISHED

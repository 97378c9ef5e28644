"""A linear program that is changed and solved again hundreds of times a second.

It is min c·x with A x + s = b, where x, s, A and b are not negative, so it is always feasible.
A general solver spends most of its time here on sparse factors that are not sparse. No bound rests
on this one's accuracy.
"""

import copy
from typing import Self

import numpy as np

from solver.kernels.lanes import aligned
from solver.kernels.network import Array
from solver.kernels.simplex.basis import UNROLLED, Basis, evaluate, invert, list_rows
from solver.kernels.simplex.elimination import WIDTH
from solver.kernels.simplex.pivoting import (
    DUAL_TOLERANCE,
    OPTIMAL,
    PRIMAL_TOLERANCE,
    TROUBLE,
    dual_pivots,
    primal_pivots,
)

_PIVOTS_A_SLICE, _MOST_SLICES = 400, 2000
# Ties are broken by raising values or reduced costs at random by about this much, for a time.
_VALUE_SHIFT, _COST_SHIFT = 1e-6, 1e-4
# The inverse is worked out afresh once it misprices its own columns by this much.
_WORN = 5e-9
# A slice of pivots looks at the columns of negative reduced cost, and so many others for each row.
_OTHERS_A_ROW = 3


class Simplex:
    """Its columns are first the rows' slacks, and then those of A. `costs`, `limits` and `allowed`
    may be replaced between solves; like its other arrays, they are never changed in place."""

    def __init__(self, limits: Array, slack_costs: Array) -> None:
        self.limits, self.costs = limits, slack_costs
        self.allowed = self.basic = np.ones(len(limits), np.bool_)
        self._matrix = np.zeros((0, len(limits)), np.int16)
        self._lists: tuple[Array, Array] | None = None
        self._factors: tuple[Array, Array] | None = None

    def release(self) -> None:
        """Free most of its memory, until it is next used."""
        self._lists = self._factors = None

    def copy(self) -> Self:
        twin = copy.copy(self)
        if self._factors:
            members, inverse = self._factors
            twin._factors = members.copy(), aligned(inverse.shape, inverse.dtype)
            twin._factors[1][:] = inverse
        return twin

    def add_columns(self, columns: Array, costs: Array) -> None:
        """Each row of `columns` is one."""
        columns, new = columns.astype(np.int16), np.ones(len(costs), np.bool_)
        self._matrix, self.costs = np.vstack([self._matrix, columns]), np.append(self.costs, costs)
        self.allowed, self.basic = np.append(self.allowed, new), np.append(self.basic, ~new)
        self._lists = self._lists and _extended(*self._lists, columns)

    def keep_columns(self, kept: Array) -> None:
        """Of A's. Those in the basis must be among them."""
        self._matrix, self._lists = self._matrix[kept], None
        kept = np.append(np.ones(len(self.limits), np.bool_), kept)
        self.costs, self.allowed, self.basic = (
            one[kept] for one in (self.costs, self.allowed, self.basic)
        )
        if self._factors:
            self._factors = np.cumsum(kept)[self._factors[0]] - 1, self._factors[1]

    def add_rows(self, entries: Array, limits: Array) -> None:
        """`entries` has a row for each of A's columns. The new slacks cost nothing."""
        places = [len(self.limits)] * len(limits)
        self._matrix = np.hstack([self._matrix, entries.astype(np.int16)])
        self.limits, self.costs = np.append(self.limits, limits), np.insert(self.costs, places, 0)
        self.allowed, self.basic = (
            np.insert(one, places, True) for one in (self.allowed, self.basic)
        )
        self.release()

    def keep_rows(self, kept: Array) -> None:
        self._matrix, self.limits = np.ascontiguousarray(self._matrix[:, kept]), self.limits[kept]
        kept = np.append(kept, np.ones(len(self._matrix), np.bool_))
        self.costs, self.allowed, self.basic = (
            one[kept] for one in (self.costs, self.allowed, self.basic)
        )
        self.release()

    def solve(self, halt: Array) -> tuple[Array, Array] | None:
        """The columns' values and the rows' duals; or None if halted or in numerical trouble."""
        random, status, fresh = np.random.default_rng(0), OPTIMAL, not self._factors
        basis = self._basis()
        for _ in range(_MOST_SLICES):
            if status == TROUBLE or (not (evaluate(basis) < _WORN or fresh)):
                if status == TROUBLE and fresh:
                    self.basic = np.arange(len(self.costs)) < len(self.limits)
                self._factors = None
                basis, status, fresh = self._basis(), OPTIMAL, True
                continue
            if halt[0]:
                return None
            allowed, values = self.allowed[basis.members], basis.values[: len(self.limits)]
            if np.where(allowed, -values, np.abs(values)).max() > 10 * PRIMAL_TOLERANCE:
                status = self._dual(basis, random, _PIVOTS_A_SLICE)
            elif basis.reduced[basis.candidates].min(initial=0) < -2 * DUAL_TOLERANCE:
                values[allowed] += _VALUE_SHIFT * random.uniform(1, 2, allowed.sum())
                _sift(basis)
                status = primal_pivots(basis, _PIVOTS_A_SLICE)
            else:
                every = np.zeros(len(self.costs))
                every[basis.members] = values
                return every, basis.duals[:-1]
            fresh &= status == TROUBLE
            self._note_members(basis)
        return None

    def estimate(self, pivots: int) -> float:
        """Its value after so many dual pivots, which leave it of no further use."""
        basis = self._basis()
        evaluate(basis)
        self._dual(basis, np.random.default_rng(0), pivots)
        return float((self.costs[basis.members] * basis.values[: len(self.limits)]).sum())

    @staticmethod
    def _dual(basis: Basis, random: np.random.Generator, pivots: int) -> int:
        shifts = _COST_SHIFT * random.uniform(1, 2, len(basis.reduced))
        basis.reduced[:] = np.where(basis.candidates, np.maximum(basis.reduced, 0) + shifts, 0)
        _sift(basis)
        return dual_pivots(basis, pivots)

    def _note_members(self, basis: Basis) -> None:
        self.basic = np.zeros(len(self.costs), np.bool_)
        self.basic[basis.members] = True

    def _basis(self) -> Basis:
        height, width, known = len(self.limits), len(self.costs), bool(self._factors)
        if not self._lists:
            columns = np.vstack([np.eye(height, dtype=np.int16), self._matrix])
            self._lists = _extended(np.zeros(1, np.int64), np.zeros(0, np.uint16), columns)
        self._factors = self._factors or (np.arange(height), _identity(height))
        (starts, rows), (members, inverse) = self._lists, self._factors
        lengths, values, column = aligned((3, inverse.shape[1]), np.dtype(np.float64))
        basis = Basis(
            starts,
            rows,
            self.costs,
            self.limits,
            self.allowed,
            members,
            inverse,
            lengths=lengths,
            values=values,
            duals=np.zeros(height + 1),
            reduced=np.empty(width),
            candidates=np.empty(width, np.bool_),
            column=column,
            pair=np.zeros(height + 1, np.complex128),
            pivot_row=np.empty(width),
            weights=np.zeros(width + WIDTH),
        )
        if not known:
            invert(basis, self.basic)
            self._note_members(basis)
        return basis


def _identity(height: int) -> Array:
    """With rows that begin at a cache line and fill whole vectors, and a last row of zeros."""
    inverse = aligned((height + 1, height + -height % WIDTH), np.dtype(np.float64))
    np.fill_diagonal(inverse[:height], 1)
    return inverse


def _sift(basis: Basis) -> None:
    reduced = np.where(basis.candidates, basis.reduced, np.inf)
    most = _OTHERS_A_ROW * len(basis.members) + np.count_nonzero(reduced < 0)
    if most < len(reduced):
        basis.candidates[reduced > np.partition(reduced, most)[most]] = False


def _extended(starts: Array, rows: Array, columns: Array) -> tuple[Array, Array]:
    """The lists of a `Basis`, with these columns after the others."""
    room = int(columns.sum()) + UNROLLED * len(columns)
    starts = np.append(starts, np.zeros(len(columns), np.int64))
    rows = np.append(rows, np.zeros(room, np.uint16))
    list_rows(columns, starts[-len(columns) - 1 :], rows)
    return starts, rows[: starts[-1]]

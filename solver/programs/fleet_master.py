"""The master LP of the proof for fleets. It only suggests duals: no bound rests on its accuracy."""

import math
from typing import NamedTuple

import numpy as np

from solver.kernels.network import Array
from solver.programs.highs import SCALED_COST, quiet_highs, solve_lp

_PIVOTS_A_SLICE = 1500


class MasterSolution(NamedTuple):
    """`shares` are by column, in the order added, and `unmet` is what each row lacks."""

    value: float
    duals: Array
    shares: Array
    unmet: Array


class FleetMaster:
    """Rows with these ranges, whose duals stay in a box. `total` is the order of the objective.

    Each of the box's `pieces` can make up so much of a row, and the last has no limit.
    """

    def __init__(self, lower: Array, upper: Array, total: float, pieces: Array) -> None:
        self._highs = quiet_highs(
            presolve="off", simplex_strategy=4, simplex_scale_strategy=0, simplex_update_limit=40
        )
        self._scale, self._rows = total / SCALED_COST, len(lower)
        self._highs.addRows(self._rows, lower, upper, 0, np.zeros(self._rows, np.int32), [], [])
        # What a row lacks or has over is made up at the price of that side of the box.
        self._slacks = 2 * self._rows * len(pieces)
        sides = np.vstack([np.eye(self._rows), -np.eye(self._rows)] * len(pieces))
        self.add(np.zeros(self._slacks), sides, np.repeat(pieces, 2 * self._rows))

    def add(self, costs: Array, entries: Array, most: Array | float = np.inf) -> None:
        """`entries` has a line for each new column, with its coefficient in every row."""
        columns, rows = np.nonzero(np.abs(entries) > 1e-9)
        count = len(costs)
        starts = np.searchsorted(columns, np.arange(count))
        bounds = np.zeros(count), np.full(count, most)
        self._highs.addCols(
            count, costs / self._scale, *bounds, len(rows), starts, rows, entries[columns, rows]
        )

    def drop(self, columns: Array) -> None:
        self._highs.deleteCols(len(columns), columns + self._slacks)

    def solve(self, box: tuple[Array, Array], halt: Array) -> MasterSolution | None:
        """With each dual between the box's least and most, by piece. None if halted."""
        sides = np.hstack([box[1], -box[0]]).ravel() / self._scale
        self._highs.changeColsCost(len(sides), np.arange(len(sides)), sides)
        if halt[0] or not solve_lp(self._highs, math.inf, lambda: bool(halt[0]), _PIVOTS_A_SLICE):
            return None
        found = self._highs.getSolution()
        slacks, shares = np.split(found.col_value, [self._slacks])
        lacking, over = slacks.reshape(-1, 2, self._rows).sum(axis=0)
        value = self._scale * self._highs.getObjectiveValue()
        return MasterSolution(value, self._scale * np.array(found.row_dual), shares, lacking - over)

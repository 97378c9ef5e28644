"""The proximal bundle method (Kiwiel, Mathematical Programming 46, 1990).

With a few long routes the LP has a great many optimal duals, and most are far from the final ones.
So they pay for the square of their distance from the best duals so far. Some moves are cheap,
because the bound often rises along them for a long way: when a branch takes a vehicle away, for
example, every customer's dual rises by its load.
"""

import numpy as np

from solver.kernels.network import Array
from solver.methods.proof.fleet import tuning
from solver.methods.proof.fleet.rows import Rows
from solver.methods.proof.fleet.vehicle_type import TypeNetwork
from solver.programs.fleet_master import Metric

_WIDEST = 100  # times the plan's cost


def common_moves(types: list[TypeNetwork], duals: Array) -> Array:
    """A line for each way in which the customers' duals tend to move together."""
    customers = types[0].customers
    loads, opens = np.maximum(customers["demand"], customers["pickup"]), customers["opens"]
    groups = [opens >= time for time in np.quantile(opens[1:], tuning.TIMES_OF_DAY)]
    barred = [~own.serves for own in types]
    amounts = [loads, customers["volume"], customers["service"], duals[: len(loads)]]
    moves = np.array([*amounts, *groups, *barred, *(one * loads for one in barred)], float)
    moves[:, 0] = 0
    moves = moves[moves.any(axis=1)]
    moves /= np.abs(moves).max(axis=1, keepdims=True)
    return moves / np.sqrt((moves**2).sum(axis=1) / np.count_nonzero(moves, axis=1))[:, None]


class Proximity:
    """An unserved customer's dual moves by `width`. `total` is the cost of a plan."""

    def __init__(self, rows: Rows, moves: Array, total: float) -> None:
        self._rows, self._total, self.width = rows, total, tuning.WIDTH * total / rows.sites
        self._widths = np.ones(rows.size)
        self._widths[rows.trips] = tuning.WIDTH_FOR_TRIPS
        self._widths[rows.first_limit : rows.first_cut] = tuning.WIDTH_FOR_LIMITS
        self._moves = np.zeros((rows.size, len(moves)))
        self._moves[: rows.sites] = moves.T * np.sqrt(tuning.WIDTH_TOGETHER)

    @property
    def metric(self) -> Metric:
        """The counts of routes have all the room that they can use."""
        widths = np.minimum(self.width * self._widths, _WIDEST * self._total)
        widths[self._rows.routes] = _WIDEST * self._total
        return Metric(np.sqrt(widths), np.sqrt(self.width) * self._moves)

    def follow(self, gained: float, promised: float) -> None:
        """After a step: it widens if the bound rose by much of what the LP promised."""
        if gained > tuning.GOOD_STEP * promised:
            self.width = min(self.width * tuning.STRETCH, _WIDEST * self._total)
        elif gained <= 0:
            self.width *= tuning.SHRINK

    def widen(self) -> bool:
        self.width *= tuning.WIDENING
        return self.width < _WIDEST * self._total

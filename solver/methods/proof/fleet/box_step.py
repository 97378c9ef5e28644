"""The boxstep method (Marsten, Hogan and Blankenship, Operations Research 23(3), 1975).

With a few long routes the LP has a great many optimal duals, and most are far from the final ones.
So they are held in a box round the best duals so far, which moves with them. Smaller boxes
inside it give way to a slight push, so that a dual that need not move stays near the centre
(du Merle, Villeneuve, Desrosiers and Hansen, Discrete Mathematics 194, 1999).
"""

import numpy as np

from solver.kernels.network import Array
from solver.methods.proof.fleet import tuning
from solver.methods.proof.fleet.rows import Rows

_WIDEST = 100  # times the plan's cost


class Box:
    """`width` is how far a customer's dual may move."""

    def __init__(self, rows: Rows, skip_costs: Array, total: float, width: float) -> None:
        self._rows, self._total, self.width = rows, total, width
        self._scales, self._most = np.ones(rows.size), np.full(rows.size, np.inf)
        self._scales[rows.trips] = tuning.BOX_FOR_TRIPS
        self._scales[rows.first_limit : rows.first_cut] = tuning.BOX_FOR_LIMITS
        self._most[1 : rows.sites] = skip_costs[1:]
        self._stretch, self._pushed = np.ones(rows.size), np.zeros(rows.size)

    def round(self, centre: Array) -> tuple[Array, Array]:
        """The least and most of each dual, with a line for each piece of the box.

        The counts of routes have all the room that they can use.
        """
        rows, reach, centre = (
            self._rows,
            self.width * self._scales * self._stretch,
            np.minimum(centre, self._most),
        )
        routes = [0, *range(rows.sites, rows.trips.start)]
        centre[routes], reach = 0, np.outer(tuning.BOX_REACHES, reach)
        reach[:, routes] = 2 * (self._total + np.abs(centre).sum() + reach[-1].sum())
        return centre - reach, np.minimum(centre + reach, self._most)

    def strain(self, duals: Array, unmet: Array) -> float:
        """How much of the rows the LP leaves unmet, other than by skipping customers."""
        skipped = (unmet > 0) & (duals >= self._most - 1e-9 * self._total)
        return float(np.abs(unmet * self._scales)[~skipped].sum())

    def follow(self, unmet: Array) -> None:
        """After a step: a dual that presses on the same side as before gets more room."""
        pushed = np.sign(unmet) * (np.abs(unmet) > 1e-6)
        change = np.where(pushed * self._pushed > 0, tuning.BOX_STRETCH, tuning.BOX_SHRINK)
        self._stretch, self._pushed = (
            np.clip(self._stretch * change, 1, tuning.MOST_STRETCH),
            pushed,
        )

    def widen(self) -> bool:
        self.width *= tuning.BOX_GROWTH
        return self.width < _WIDEST * self._total

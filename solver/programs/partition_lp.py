"""The LP relaxation of set partitioning, with a range of fleet sizes and subset-row cuts.

It is the relaxation of `partition.partition_model`, and is tested against it. It changes hundreds
of times a second, where stating its columns through Pyomo takes longer than solving it, so HiGHS is
driven directly.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.cuts import Cut, Duals, coefficients, pack_duals, reduced_costs
from solver.kernels.network import Array
from solver.kernels.route_pool import Routes, select
from solver.programs.highs import quiet_highs, solve_lp

_PRIMAL_SIMPLEX, _DUAL_SIMPLEX = 4, 1
# Costs are scaled to make a typical route this large, far above HiGHS's tolerances.
_SCALED_ROUTE_COST = 1000.0
_PIVOTS_A_SLICE = 1500


class Solution(NamedTuple):
    """A route's reduced cost under `duals` is at least `vehicle_price` if it is in the LP.

    `shortfall` is how much of the rows' needs is met by artificial columns.
    """

    value: float
    duals: Duals
    vehicle_price: float
    weights: Array
    shortfall: float


class PartitionLp:
    """Row 0 counts vehicles, row i serves customer i, and the cuts follow."""

    def __init__(self, sites: int, fleet: range, route_cost: float, shortfall_cost: float) -> None:
        self.sites, self.cuts = sites, list[Cut]()
        self.routes = Routes(np.zeros(0, np.int64), np.zeros(1, np.int64), np.zeros(0))
        self._scale = route_cost / _SCALED_ROUTE_COST
        self.tolerance = 2e-7 * self._scale
        self._highs = quiet_highs(presolve="off", simplex_scale_strategy=0)
        self._simplex = _DUAL_SIMPLEX
        lower, upper = np.ones((2, sites))
        lower[0], upper[0] = fleet[0], fleet[-1]
        self._highs.addRows(sites, lower, upper, 0, np.zeros(sites, np.int32), [], [])
        # Artificial columns keep the LP feasible: one for each row.
        self._add_columns(np.eye(sites), np.zeros(sites))
        self.price_shortfall(shortfall_cost)

    def price_shortfall(self, cost: float) -> None:
        self.shortfall_cost = cost
        costs = np.full(self.sites, cost / self._scale)
        self._highs.changeColsCost(self.sites, np.arange(self.sites), costs)

    def set_fleet(self, fleet: range) -> None:
        self._highs.changeRowBounds(0, fleet[0], fleet[-1])
        self._simplex = _DUAL_SIMPLEX

    def add_routes(self, new: Routes) -> None:
        self._add_columns(self._coefficients(new, self.cuts), new.costs)
        old = self.routes
        self.routes = Routes(
            np.concatenate([old.stops, new.stops]),
            np.concatenate([old.starts, old.starts[-1] + new.starts[1:]]),
            np.concatenate([old.costs, new.costs]),
        )

    def keep_routes(self, kept: Array) -> None:
        dropped = np.flatnonzero(~kept)
        self._highs.deleteCols(len(dropped), dropped + self.sites)
        self.routes = select(self.routes, np.flatnonzero(kept))

    def trim(self, solution: Solution, most: int) -> None:
        """Drop all but the routes of least reduced cost."""
        reduced = reduced_costs(self.routes, solution.duals)
        reduced[: len(solution.weights)][solution.weights > 0] = -np.inf
        if len(reduced) > most:
            self.keep_routes(reduced <= np.partition(reduced, most)[most])

    def add_cuts(self, cuts: list[Cut]) -> None:
        starts, columns, values = _sparse(self._coefficients(self.routes, cuts)[:, self.sites :].T)
        lower, upper = np.full(len(cuts), -np.inf), np.ones(len(cuts))
        self._highs.addRows(
            len(cuts), lower, upper, len(values), starts, columns + self.sites, values
        )
        self.cuts = self.cuts + cuts
        self._simplex = _DUAL_SIMPLEX

    def drop_idle_cuts(self) -> None:
        """Those that the last solution did not need."""
        idle = np.flatnonzero(np.array(self._highs.getSolution().row_dual[self.sites :]) > -1e-9)
        self._highs.deleteRows(len(idle), idle + self.sites)
        self.cuts = [cut for index, cut in enumerate(self.cuts) if index not in idle]

    def solve(self, halt: Array) -> Solution | None:
        self._highs.setOptionValue("simplex_strategy", self._simplex)
        self._simplex = _PRIMAL_SIMPLEX
        if halt[0] or not solve_lp(self._highs, np.inf, lambda: bool(halt[0]), _PIVOTS_A_SLICE):
            return None
        found = self._highs.getSolution()
        prices, weights = self._scale * np.array(found.row_dual), np.array(found.col_value)
        vehicle_price, prices[0] = float(prices[0]), 0.0
        charging = np.flatnonzero(prices[self.sites :] < 0)
        return Solution(
            self._scale * self._highs.getInfo().objective_function_value,
            pack_duals(
                prices[: self.sites],
                [self.cuts[index] for index in charging],
                -prices[self.sites + charging],
            ),
            vehicle_price,
            np.where(weights[self.sites :] > 1e-9, weights[self.sites :], 0),
            float(weights[: self.sites].sum()),
        )

    def _coefficients(self, routes: Routes, cuts: list[Cut]) -> Array:
        return coefficients(routes, pack_duals(np.zeros(self.sites), cuts, np.zeros(len(cuts))))

    def _add_columns(self, columns: Array, costs: Array) -> None:
        starts, rows, values = _sparse(columns)
        bounds = np.zeros(len(costs)), np.full(len(costs), np.inf)
        self._highs.addCols(
            len(costs), costs / self._scale, *bounds, len(values), starts, rows, values
        )


def _sparse(dense: Array) -> tuple[Array, Array, Array]:
    """Where each row starts, and the columns and values of the entries that are not zero."""
    rows, columns = np.nonzero(dense)
    return np.searchsorted(rows, np.arange(len(dense))), columns, dense[rows, columns].astype(float)

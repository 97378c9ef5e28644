"""The LP relaxation of set partitioning, with a range of fleet sizes, for the search.

It is the relaxation of `partition.partition_model`, and is tested against it. Stating its columns
through Pyomo takes longer than solving it, so HiGHS is driven directly.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.network import Array
from solver.kernels.route_pool import Routes, joined, routes_from
from solver.model.route import Tour
from solver.programs.duals import Duals
from solver.programs.highs import quiet_highs, solve_lp

_PRIMAL_SIMPLEX, _DUAL_SIMPLEX = 4, 1
# Costs are scaled to make a typical route this large, far above an LP solver's tolerances.
SCALED_ROUTE_COST = 1000.0
_PIVOTS_A_SLICE = 1500


class Solution(NamedTuple):
    """A route's reduced cost under `duals` is at least `vehicle_price` if the LP may use it.

    `artificial` is how much of the rows' needs is met by artificial variables.
    """

    value: float
    duals: Duals
    vehicle_price: float
    weights: Array
    artificial: float


class PartitionLp:
    """Row 0 counts vehicles, and row i serves customer i. Artificial variables keep it feasible."""

    def __init__(
        self, sites: int, fleet: range, route_cost: float, artificial_costs: float
    ) -> None:
        self.sites = sites
        self.routes = routes_from({})
        self._scale = route_cost / SCALED_ROUTE_COST
        self.tolerance = 2e-7 * self._scale
        self._highs = quiet_highs(
            presolve="off", simplex_scale_strategy=0, simplex_strategy=_DUAL_SIMPLEX
        )
        lower, upper = np.ones((2, sites))
        lower[0], upper[0] = fleet[0], fleet[-1]
        self._highs.addRows(sites, lower, upper, 0, np.zeros(sites, np.int32), [], [])
        self._add_columns(np.eye(sites), np.full(sites, artificial_costs))

    def add_routes(self, new: Routes) -> None:
        visits = visits_of(new, self.sites)
        visits[:, 0] = 1
        self._add_columns(visits, new.costs)
        self.routes = joined(self.routes, new)

    def solve(self, halt: Array) -> Solution | None:
        if halt[0] or not solve_lp(self._highs, np.inf, lambda: bool(halt[0]), _PIVOTS_A_SLICE):
            return None
        # New columns leave its solution feasible.
        self._highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        found = self._highs.getSolution()
        prices, weights = self._scale * np.array(found.row_dual), np.array(found.col_value)
        vehicle_price, prices[0] = float(prices[0]), 0.0
        return Solution(
            self._scale * self._highs.getObjectiveValue(),
            Duals(prices),
            vehicle_price,
            np.where(weights[self.sites :] > 1e-9, weights[self.sites :], 0),
            float(weights[: self.sites].sum()),
        )

    def shares(self, solution: Solution) -> dict[Tour, float]:
        used = np.flatnonzero(solution.weights).tolist()
        return {self.routes.tour(route): float(solution.weights[route]) for route in used}

    def _add_columns(self, columns: Array, costs: Array) -> None:
        starts, rows, values = _sparse(columns)
        bounds = np.zeros(len(costs)), np.full(len(costs), np.inf)
        self._highs.addCols(
            len(costs), costs / self._scale, *bounds, len(values), starts, rows, values
        )


def visits_of(routes: Routes, sites: int) -> Array:
    """How often each route (a row) visits each site."""
    count = len(routes.costs)
    cells = np.repeat(sites * np.arange(count), np.diff(routes.starts)) + routes.stops
    return np.bincount(cells, minlength=count * sites).reshape(count, sites)


def _sparse(dense: Array) -> tuple[Array, Array, Array]:
    """Where each row starts, and the columns and values of the entries that are not zero."""
    rows, columns = np.nonzero(dense)
    return np.searchsorted(rows, np.arange(len(dense))), columns, dense[rows, columns].astype(float)

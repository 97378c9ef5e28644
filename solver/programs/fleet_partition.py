"""Set partitioning for a fleet: routes of several types, and customers who may be skipped.

The LP over all known routes is solved by sifting, and the integer program over the few of least
reduced cost (Subramanian, Penna, Uchoa and Ochi, European Journal of Operational Research 221(2),
2012). It is a heuristic, and proves nothing.
"""

import math
import time
from typing import Any

import highspy
import numpy as np

from solver.kernels.network import Array
from solver.kernels.route_pool import Routes, joined, select
from solver.model.problem import COST_TOLERANCE
from solver.model.route import Tour
from solver.programs.highs import SCALED_COST, quiet_highs, solve_lp, unexpected

_ROUTES_A_ROUND = 300
_PIVOTS_A_SLICE = 1500
_MOST_NODES = 30
_STATUS = highspy.HighsModelStatus
_ENDINGS = (_STATUS.kOptimal, _STATUS.kSolutionLimit, _STATUS.kTimeLimit, _STATUS.kInterrupt)


class FleetPartition:
    """A route's stops are its rows: customers, then its type after the sites; a reload is 0.

    Row 0 counts all routes. `plan` is the plan to beat, and costs `ceiling` with its skip costs.
    """

    def __init__(
        self,
        plan: Routes,
        pool: Routes,
        skip_costs: Array,
        counts: Array,
        most: int,
        ceiling: float,
    ) -> None:
        self.routes = joined(plan, pool)
        self.known, self.ceiling, self.scale = len(plan.costs), ceiling, ceiling / SCALED_COST
        self.skip_costs, sites = skip_costs, len(skip_costs)
        self.pivots = 0.0
        """How much work the integer program took."""
        self.optional = np.flatnonzero(skip_costs[1:] < np.inf) + 1
        self.lower = np.concatenate([[0], np.ones(sites - 1), np.zeros(len(counts))])
        self.upper = np.concatenate([[most], np.ones(sites - 1), counts])

    def improve(
        self, most_routes: int, halt: Array, deadline: float
    ) -> tuple[list[Tour], float] | None:
        """A cheaper plan and its cost, if one is found."""
        relaxed = self._reduced_costs(halt)
        if relaxed is None:
            return None
        reduced, room = relaxed[0], self.ceiling * (1 - COST_TOLERANCE) - relaxed[1]
        reduced[: self.known] = -np.inf
        kept = np.argsort(reduced, kind="stable")[:most_routes]
        kept = kept[reduced[kept] < room]
        if room <= 0 or len(kept) <= self.known:
            return None
        highs = self._program(
            mip_max_nodes=_MOST_NODES,
            mip_rel_gap=1e-6,
            mip_pscost_minreliable=0,
            mip_allow_restart=False,
        )
        self._add(highs, kept)
        columns = len(self.optional) + len(kept)
        whole = np.full(columns, highspy.HighsVarType.kInteger)
        highs.changeColsIntegrality(columns, np.arange(columns), whole)
        served = self.routes.stops[: self.routes.starts[self.known]]
        start = np.concatenate([~np.isin(self.optional, served), kept < self.known])
        highs.setSolution(columns, np.arange(columns), start.astype(float))
        if deadline < math.inf:
            highs.setOptionValue("time_limit", max(0.01, deadline - time.perf_counter()))
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt() if halt[0] else None)
        if (status := highs.run()) not in _ENDINGS:
            raise unexpected(highs, status)
        found, self.pivots = highs.getSolution(), highs.getInfo().simplex_iteration_count
        if status == _STATUS.kTimeLimit:
            self.pivots = math.inf
        if not found.value_valid:
            return None
        used = np.array(found.col_value) > 0.5
        skipped, chosen = (
            self.optional[used[: len(self.optional)]],
            kept[used[len(self.optional) :]],
        )
        cost = float(self.routes.costs[chosen].sum() + self.skip_costs[skipped].sum())
        if cost >= self.ceiling * (1 - COST_TOLERANCE):
            return None
        return [self.routes.tour(route) for route in chosen], cost

    def _reduced_costs(self, halt: Array) -> tuple[Array, float] | None:
        """Of every route, and the LP's value. Only the routes that it needs are loaded."""
        highs, (stops, starts, costs) = (
            self._program(presolve="off", simplex_strategy=4),
            self.routes,
        )
        loaded, wanted = np.zeros(len(costs), np.bool_), np.arange(self.known)
        while True:
            loaded[wanted] = True
            self._add(highs, wanted)
            if halt[0] or not solve_lp(highs, math.inf, lambda: bool(halt[0]), _PIVOTS_A_SLICE):
                return None
            duals = self.scale * np.array(highs.getSolution().row_dual)
            for_any_route, duals[0] = duals[0], 0.0
            reduced = costs - for_any_route - np.add.reduceat(duals[stops], starts[:-1])
            wanted = np.flatnonzero((reduced < -1e-6 * self.scale) & ~loaded)
            if not len(wanted):
                return reduced, self.scale * highs.getInfo().objective_function_value
            if len(wanted) > _ROUTES_A_ROUND:
                wanted = wanted[np.argpartition(reduced[wanted], _ROUTES_A_ROUND)[:_ROUTES_A_ROUND]]

    def _program(self, **options: object) -> Any:
        """With its rows, and a column for skipping each customer who may be skipped."""
        highs, rows, count = quiet_highs(**options), len(self.lower), len(self.optional)
        highs.addRows(rows, self.lower, self.upper, 0, np.zeros(rows, np.int32), [], [])
        costs, ones = self.skip_costs[self.optional] / self.scale, np.ones(count)
        highs.addCols(
            count, costs, 0 * ones, np.inf * ones, count, np.arange(count), self.optional, ones
        )
        return highs

    def _add(self, highs: Any, chosen: Array) -> None:
        stops, starts, costs = select(self.routes, chosen)
        starts = np.concatenate([[0], np.cumsum(stops > 0)])[starts[:-1]]
        rows, count = np.insert(stops[stops > 0], starts, 0), len(costs)
        bounds, starts = (np.zeros(count), np.full(count, np.inf)), starts + np.arange(count)
        highs.addCols(
            count, costs / self.scale, *bounds, len(rows), starts, rows, np.ones(len(rows))
        )

"""The proof's LP: the relaxation of set partitioning, with a range of fleets and rank-1 cuts.

It is the relaxation of `partition.partition_model`, and is tested against it.
"""

import copy
from collections.abc import Sequence
from typing import Self

import numpy as np

from solver.kernels.network import Array
from solver.kernels.proof.cut_states import PackedCuts
from solver.kernels.route_pool import Routes, joined, routes_from, select
from solver.programs.duals import Cut, Duals, cut_coefficients, pack_cuts
from solver.programs.partition_lp import SCALED_ROUTE_COST, Solution, visits_of
from solver.programs.simplex import Simplex


class CutLp:
    """Row 0 counts vehicles, row i serves customer i, the next limits the vehicles left unused, and
    the cuts follow. The slacks of the first rows are artificial variables, which keep it feasible.

    The simplex's first column is the vehicles left unused, and the routes follow. Arrays and lists
    are replaced and never changed, so copies can share them.
    """

    def __init__(
        self, sites: int, fleet: range, route_cost: float, artificial_costs: float | Array
    ) -> None:
        self.sites, self.cuts = sites, list[Cut]()
        self.routes = routes_from({})
        self._scale = route_cost / SCALED_ROUTE_COST
        self.tolerance = 2e-7 * self._scale
        self._simplex = Simplex(np.ones(sites + 1), np.zeros(sites + 1))
        self._simplex.add_columns(np.isin([np.arange(sites + 1)], [0, sites]), np.zeros(1))
        self._packed: PackedCuts | None = None
        self.set_artificial_costs(np.zeros(sites) + artificial_costs)
        self.set_fleet(fleet)

    @property
    def _first_route(self) -> int:
        return self.sites + len(self.cuts) + 2

    @property
    def allowed(self) -> Array:
        return self._simplex.allowed[self._first_route :]

    def release(self) -> None:
        """Free most of its memory, until it is next used."""
        self._simplex.release()
        self._packed = None

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin._simplex = self._simplex.copy()
        return twin

    def set_artificial_costs(self, costs: Array) -> None:
        self.artificial_costs = costs
        self._simplex.costs = np.append(costs / self._scale, self._simplex.costs[self.sites :])

    def set_fleet(self, fleet: range) -> None:
        self.fleet, self._simplex.limits = fleet, self._simplex.limits.copy()
        self._simplex.limits[[0, self.sites]] = fleet[-1], len(fleet) - 1

    def add_routes(self, new: Routes) -> None:
        self._packed = self._packed or pack_cuts(self.sites, dict.fromkeys(self.cuts, 1.0))
        visits = visits_of(new, self.sites + 1)
        visits[:, 0] = 1
        columns = np.hstack([visits, cut_coefficients(new, self._packed)])
        self._simplex.add_columns(columns, new.costs / self._scale)
        self.routes = joined(self.routes, new)

    def forbid(self, routes: Array) -> None:
        """Hold these at 0. Deleting them at once would lose the basis."""
        others = np.ones(self._first_route, np.bool_)
        self._simplex.allowed = np.append(others, self.allowed & ~routes)

    def trim(self, solution: Solution, most: int) -> Solution:
        """Drop the forbidden routes, and all but so many of least reduced cost."""
        reduced = solution.duals.reduced_costs(self.routes)
        reduced[~self.allowed] = np.inf
        dearest = np.partition(reduced, most)[most] if len(reduced) > most else np.inf
        kept = self._simplex.basic[self._first_route :] | (reduced < dearest)
        self._simplex.keep_columns(np.append(True, kept))
        self.routes = select(self.routes, np.flatnonzero(kept))
        return solution._replace(weights=solution.weights[kept])

    def add_cuts(self, cuts: Sequence[Cut]) -> None:
        packed = pack_cuts(self.sites, dict.fromkeys(cuts, 1.0))
        entries = np.pad(cut_coefficients(self.routes, packed), ((1, 0), (0, 0)))
        self._simplex.add_rows(entries, np.array([cut.limit for cut in cuts], np.float64))
        self.cuts, self._packed = [*self.cuts, *cuts], None

    def keep_cuts(self, kept: Sequence[Cut]) -> None:
        wanted = set(kept)
        rows = [*[True] * (self.sites + 1), *(cut in wanted for cut in self.cuts)]
        self._simplex.keep_rows(np.array(rows))
        self.cuts, self._packed = [cut for cut in self.cuts if cut in wanted], None

    def solve(self, halt: Array) -> Solution | None:
        if (found := self._simplex.solve(halt)) is None:
            return None
        values, prices = found[0], self._scale * found[1]
        vehicle_price, prices[0], weights = float(prices[0]), 0.0, values[self._first_route :]
        charges = zip(self.cuts, (-prices[self.sites + 1 :]).tolist(), strict=True)
        noise = self.tolerance / 100
        return Solution(
            self._scale * float((values * self._simplex.costs).sum()),
            Duals(prices[: self.sites], {cut: one for cut, one in charges if one > noise}),
            vehicle_price,
            np.where(weights > 1e-8, weights, 0),
            float(values[: self.sites].sum()),
        )

    def used(self, solution: Solution) -> Routes:
        """The routes of a solution, with their shares in place of costs."""
        used = np.flatnonzero(solution.weights)
        return select(self.routes, used)._replace(costs=solution.weights[used])

    def value_without(self, routes: Array, pivots: int) -> float:
        """An estimate, from so many dual pivots, of its value if these routes were forbidden."""
        twin = self.copy()
        twin.forbid(routes)
        return self._scale * twin._simplex.estimate(pivots)

"""The end of a proof: every route that could be in a cheaper plan has been listed.

Pricing is now a look through the list, so cuts need not limit their memory. They raise the bound,
which strikes routes off the list, until it is short enough to search. Where cuts stall, the list is
split on whether two customers share a route.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Self

import numpy as np

from solver.kernels.network import Array
from solver.kernels.route_pool import Routes, select
from solver.methods.partitioning import best_partition, solve_by_sifting
from solver.methods.proof import tuning
from solver.methods.proof.branching import Pair, apart_and_together, strongest, unsettled_pairs
from solver.methods.proof.node import Node, Shared, StuckError, tours_of
from solver.methods.separation import Memory
from solver.model.problem import COST_TOLERANCE
from solver.programs.cut_lp import CutLp
from solver.programs.duals import Cut, Duals
from solver.programs.partition import solve_partition
from solver.programs.partition_lp import Solution

# The LP is solved over this many of the likeliest routes before it is shown the rest.
_SHORT_LIST = 8000


class Listed(Node):
    """Its routes are those of `_all` at `_kept`, by rising reduced cost. Nodes share `_all`.

    Plans that cost `cutoff` or more are left to another node.
    """

    def __init__(
        self, shared: Shared, lp: CutLp, bound: float, routes: Routes, kept: Array, cutoff: float
    ) -> None:
        super().__init__(shared, lp, bound)
        self._all, self._kept, self._cutoff = routes, kept.astype(np.int32), cutoff
        self._list_when_searched = np.inf

    @classmethod
    def after(cls, node: Node, routes: Routes, duals: Duals, cutoff: float = math.inf) -> Self:
        """With the node's fleet and bound, and the cuts that these duals charge."""
        shared, order = node.shared, np.argsort(duals.reduced_costs(routes), kind="stable")
        route_cost = shared.plan.cost.total / shared.plan.vehicles
        lp = CutLp(node.lp.sites, node.fleet, route_cost, node.lp.artificial_costs)
        lp.add_cuts(_with_full_memory(duals.charges))
        lp.add_routes(select(routes, order[: tuning.LP_ROUTES_A_SITE * lp.sites]))
        return cls(shared, lp, node.bound, routes, order, cutoff)

    def _routes(self, most: int | None = None) -> Routes:
        return select(self._all, self._kept[:most].astype(np.int64))

    def advance(self, others: list[Node]) -> list[Node]:
        shared, lp, routes = self.shared, self.lp, self._routes()
        if not len(self._kept):
            return []
        if len(self._kept) > 2 * _SHORT_LIST:
            solve_by_sifting(lp, self._routes(_SHORT_LIST), shared.halt)
        solution = self.solved(solve_by_sifting(lp, routes, shared.halt))
        reduced = solution.duals.reduced_costs(routes)
        floor = solution.duals.lagrangian_bound(reduced.min(), self.fleet)
        self.bound, used = max(self.bound, floor), self.lp.used(solution)
        self.pass_on(solution)
        if self._list_when_searched == np.inf and self._cutoff < shared.ceiling:
            # The whole list may hold a good plan, even if it is above the cutoff.
            cost, work = shared.plan.cost.total, tuning.PLAN_SEARCH_WORK
            shared.offer(
                best_partition(routes, solution.duals, self.fleet, cost, work, shared.halt).tours
            )
        ceiling = min(shared.ceiling, self._cutoff)
        if self.bound >= ceiling:
            return []
        if self.raise_artificial_costs(solution):
            return [self]
        useful = np.flatnonzero(reduced - reduced.min() < ceiling - floor)
        self._kept = self._kept[useful[np.argsort(reduced[useful], kind="stable")]]
        stalled = self.cuts_have_stalled(solution)
        short = len(useful) < tuning.MOST_SEARCHED
        if (short and stalled) or len(useful) < 0.7 * self._list_when_searched:
            self._list_when_searched = len(useful)
            below = min(shared.plan.cost.total, self._cutoff * (1 + 2 * COST_TOLERANCE))
            if self.search(self._routes(), solution.duals, below):
                return []
        solution = lp.trim(solution, tuning.LP_ROUTES_A_SITE * lp.sites)
        if not stalled and self.add_cuts(solution, used, Memory.FULL):
            return [self]
        if len(useful) > tuning.MIP_ROUTES and (pairs := unsettled_pairs(used, lp.sites)):
            return self._split(solution, pairs)
        return self._last_mip()

    def _split(self, solution: Solution, pairs: list[Pair]) -> list[Node]:
        shared, lp = self.shared, self.lp
        in_the_lp = partial(apart_and_together, lp.routes)
        pair = strongest(lp, solution, pairs, in_the_lp, shared.halt)
        sides = apart_and_together(self._routes(), pair)
        if not all(side.any() for side in sides):
            return self._last_mip()
        children = list[Node]()
        for side, columns in zip(sides, in_the_lp(pair), strict=True):
            child = Listed(
                shared, lp.copy(), self.bound, self._all, self._kept[~side], self._cutoff
            )
            child.lp.forbid(columns)
            child._stalls, child._list_when_searched = tuning.STALLS - 1, self._list_when_searched
            children.append(child)
        return children

    def _last_mip(self) -> list[Node]:
        shared, routes = self.shared, self._routes()
        costs = dict(zip(tours_of(routes), routes.costs.tolist(), strict=True))
        triples = [frozenset(cut.customers) for cut in self.lp.cuts if len(cut.customers) == 3]
        tours, bound = solve_partition(
            costs, self.lp.sites, self.fleet, triples, shared.ceiling, shared.halt
        )
        shared.offer(tours)
        self.bound = max(self.bound, bound)
        if self.bound < shared.ceiling:
            raise StuckError("the last integer program was not solved")
        return []


def _with_full_memory(cuts: Iterable[Cut]) -> list[Cut]:
    distinct = {
        frozenset(zip(c.customers, c.numerators, [c.denominator] * 5, strict=False)): c
        for c in cuts
    }
    return [replace(cut, memory=None) for cut in distinct.values()]

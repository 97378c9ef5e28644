"""Raising the bound for one range of fleet sizes.

First by column generation, tightened with cuts. Once the routes that could be part of a cheaper
plan are few enough to list, by cuts and search over that list.
"""

import math
from dataclasses import dataclass

import numpy as np

from solver.kernels.cuts import Cut, reduced_costs
from solver.kernels.network import Array
from solver.kernels.route_pool import Routes, routes_from, select
from solver.methods.partitioning import best_partition, floor_under, sift
from solver.methods.proof.pricing import LABEL_MEGABYTES, Effort, Pricer
from solver.methods.proof.separation import add_violated_cuts
from solver.model.errors import InputError
from solver.model.plan import Plan, Tour, price_plan
from solver.model.problem import COST_TOLERANCE, Problem
from solver.programs.partition import solve_partition
from solver.programs.partition_lp import PartitionLp, Solution

_LP_ROUTES_A_SITE = 12
_LISTING_STEPS, _LAST_LISTING_STEPS = 150_000, 20_000_000
_SEARCH_WORK = 30_000_000
_MOST_MIP_ROUTES = 20_000


@dataclass
class Shared:
    """What all branches work against. `plan` has always been checked by the model."""

    problem: Problem
    plan: Plan
    pricer: Pricer
    halt: Array

    @property
    def ceiling(self) -> float:
        """A branch whose bound reaches this holds no cheaper plan."""
        return self.plan.cost.total * (1 - COST_TOLERANCE)

    def offer(self, tours: list[Tour]) -> bool:
        """Returns whether the routes make a plan."""
        try:
            plan = price_plan(self.problem, tours)
        except InputError:
            return False
        self.plan = min(self.plan, plan, key=lambda one: one.cost.total)
        return True


class StuckError(Exception):
    """A branch can get no further. The message completes "The proof ended because ..."."""


class Branch:
    """No plan with a fleet in this range costs less than the lower of `bound` and the ceiling."""

    def __init__(self, shared: Shared, fleet: range, bound: float, seeds: Routes) -> None:
        self.shared, self.fleet, self.bound = shared, fleet, bound
        self._seeds: Routes | None = seeds
        self._listed: Routes | None = None
        self._lp = self._new_lp()
        self._loaded: set[Tour] = set()
        self._gap_when_listing_failed = math.inf
        self._stalls = 0

    def _new_lp(self) -> PartitionLp:
        plan = self.shared.plan
        route_cost = plan.cost.total / plan.vehicles
        return PartitionLp(len(self.shared.pricer.net.sites), self.fleet, route_cost, 2 * route_cost)

    def advance(self, others: list["Branch"]) -> None:
        """Do one step of work. It may raise the bounds of `others`, or add to them."""
        if self._listed is not None:
            return self._work_on_list(self._listed)
        if self._seeds is not None:
            sift(self._lp, self._seeds, self.shared.halt)
            self._seeds = None
        solution = self._solved(self._lp.solve(self.shared.halt))
        for effort in Effort:
            priced = self.shared.pricer.price(
                solution.duals, solution.vehicle_price - self._lp.tolerance, effort
            )
            if priced is None:
                raise StuckError(f"labelling reached its memory cap of {LABEL_MEGABYTES} MB")
            if effort is Effort.EXACT:
                for branch in (self, *others):
                    floor = floor_under(solution.duals, priced.least, branch.fleet)
                    branch.bound = max(branch.bound, floor)
            elif floor_under(solution.duals, priced.least, self.fleet) > self.shared.ceiling:
                continue  # These duals may already close the branch: only exact pricing can tell.
            new = {tour: cost for tour, cost in priced.routes.items() if tour not in self._loaded}
            if len(new) > (0 if effort is Effort.EXACT else 5):
                return self._load(new, solution)
        if self.bound < self.shared.ceiling:
            self._tighten(solution, priced.least, others)
        return None

    def _solved(self, solution: Solution | None) -> Solution:
        if solution is None:
            raise StuckError("the LP solver met numerical trouble")
        return solution

    def _load(self, routes: dict[Tour, float], solution: Solution) -> None:
        if len(self._lp.routes.costs) > 2 * _LP_ROUTES_A_SITE * self._lp.sites:
            self._lp.trim(solution, _LP_ROUTES_A_SITE * self._lp.sites)
            self._loaded.clear()
        self._lp.add_routes(routes_from(routes))
        self._loaded.update(routes)

    def _used(self, solution: Solution) -> dict[Tour, float]:
        used = np.flatnonzero(solution.weights)
        return {self._lp.routes.tour(route): solution.weights[route] for route in used}

    def _raise_shortfall_cost(self, solution: Solution) -> bool:
        lp = self._lp
        raised = solution.shortfall > 1e-6 and lp.shortfall_cost < 1000 * self.shared.ceiling
        if raised:
            lp.price_shortfall(4 * lp.shortfall_cost)
        return raised

    def _tighten(self, solution: Solution, least: float, others: list["Branch"]) -> None:
        """Column generation has converged below the ceiling: try the cheapest remedy first."""
        shared, lp, pricer, used = self.shared, self._lp, self.shared.pricer, self._used(solution)
        shared.offer(list(used))
        vehicles = sum(used.values())
        if self.bound >= shared.ceiling or self._raise_shortfall_cost(solution):
            return
        if self.fleet[0] + 0.01 < vehicles < self.fleet[-1] - 0.01:
            cut_at = min(int(vehicles) + 1, self.fleet[-1])
            others.append(Branch(shared, range(cut_at, self.fleet.stop), self.bound, lp.routes))
            self.fleet = range(self.fleet.start, cut_at)
            lp.set_fleet(self.fleet)
            return
        gap = shared.ceiling - floor_under(solution.duals, least, self.fleet)
        if gap < 0.75 * self._gap_when_listing_failed:
            if self._list(solution, least + gap, _LISTING_STEPS):
                return
            self._gap_when_listing_failed = gap
        count_load = not pricer.count_load and any(map(pricer.overloaded, used))
        pricer.count_load |= count_load
        tightened = pricer.forbid_loops(list(used)) or not all(map(pricer.allows, used))
        if tightened:
            tours = map(lp.routes.tour, range(len(lp.routes.costs)))
            lp.keep_routes(np.array([pricer.allows(tour) for tour in tours]))
        elif not (
            add_violated_cuts(lp, used, full_memory=False)
            or self._list(solution, least + gap, _LAST_LISTING_STEPS)
        ):
            raise StuckError("the routes that could still matter are too many to list")

    def _list(self, solution: Solution, limit: float, steps: int) -> bool:
        self._listed = self.shared.pricer.list_below(solution.duals, limit, steps)
        if self._listed is not None:
            everywhere, old = frozenset(range(1, self._lp.sites)), self._lp
            self._lp = self._new_lp()
            triples = dict.fromkeys(cut.customers for cut in old.cuts)
            self._lp.add_cuts([Cut(triple, everywhere) for triple in triples])
        return self._listed is not None

    def _work_on_list(self, routes: Routes) -> None:
        shared, lp, before = self.shared, self._lp, self.bound
        if not len(routes.costs):
            self.bound = math.inf
            return
        solution = self._solved(sift(lp, routes, shared.halt))
        reduced, used = reduced_costs(routes, solution.duals), self._used(solution)
        floor = floor_under(solution.duals, reduced.min(), self.fleet)
        self.bound = max(self.bound, floor)
        if self.bound >= shared.ceiling or self._raise_shortfall_cost(solution):
            return
        useful = np.flatnonzero(reduced - reduced.min() < shared.ceiling - floor)
        self._listed = routes = select(routes, useful)
        if self._search(routes, solution, _SEARCH_WORK):
            return
        self._stalls = self._stalls + 1 if self.bound - before < 0.01 * (shared.ceiling - floor) else 0
        if self._stalls < 4 and add_violated_cuts(lp, used, full_memory=True):
            lp.trim(solution, _LP_ROUTES_A_SITE * lp.sites)
        elif not self._search(routes, solution, 30 * _SEARCH_WORK):
            self._last_mip(routes)

    def _search(self, routes: Routes, solution: Solution, work: int) -> bool:
        shared = self.shared
        cost = shared.plan.cost.total
        found = best_partition(routes, solution.duals, self.fleet, cost, work, shared.halt)
        if (not found.tours or shared.offer(found.tours)) and found.exhaustive:
            self.bound = math.inf
        return self.bound == math.inf

    def _last_mip(self, routes: Routes) -> None:
        shared = self.shared
        if len(routes.costs) <= _MOST_MIP_ROUTES and not shared.halt[0]:
            costs = {routes.tour(route): cost for route, cost in enumerate(routes.costs.tolist())}
            triples = [cut.customers for cut in self._lp.cuts]
            tours, bound = solve_partition(
                costs, self._lp.sites, self.fleet, triples, shared.ceiling, shared.halt
            )
            shared.offer(tours)
            self.bound = max(self.bound, bound)
        if self.bound < shared.ceiling:
            raise StuckError("too many routes are left for the last integer program")

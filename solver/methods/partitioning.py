"""Set partitioning over a long list of routes, for the search and for the proof."""

import math
from typing import NamedTuple

import numpy as np

from solver.kernels.exact_cover import Cover, cheapest_cover
from solver.kernels.network import Array
from solver.kernels.route_pool import Routes, select
from solver.model.problem import COST_TOLERANCE
from solver.model.route import Tour
from solver.programs.cut_lp import CutLp
from solver.programs.duals import Duals
from solver.programs.partition_lp import PartitionLp, Solution

_ROUTES_A_ROUND = 200
_FIRST_LIST = 500


def solve_by_sifting(lp: PartitionLp | CutLp, routes: Routes, halt: Array) -> Solution | None:
    """Solve the LP over all these routes, loading only those that it turns out to need."""
    loaded = np.zeros(len(routes.costs), np.bool_)
    while (solution := lp.solve(halt)) is not None:
        reduced = solution.duals.reduced_costs(routes) - solution.vehicle_price
        wanted = np.flatnonzero((reduced < -lp.tolerance) & ~loaded)
        if not len(wanted):
            break
        if len(wanted) > _ROUTES_A_ROUND:
            wanted = wanted[np.argpartition(reduced[wanted], _ROUTES_A_ROUND)[:_ROUTES_A_ROUND]]
        loaded[wanted] = True
        lp.add_routes(select(routes, wanted))
    return solution


class Partition(NamedTuple):
    """`tours` is empty if nothing cheaper was found. `exhaustive`: nothing else is cheaper."""

    tours: list[Tour]
    cost: float
    exhaustive: bool


def best_partition(
    routes: Routes, duals: Duals, fleet: range, ceiling: float, work: int, halt: Array
) -> Partition:
    """Search for the cheapest plan below `ceiling`, among ever more routes of low reduced cost.

    A short list is searched quickly, and what it yields prunes the search of a longer one.
    """
    reduced = duals.reduced_costs(routes)
    least = reduced.min(initial=math.inf)
    best = Partition([], math.inf, exhaustive=least == math.inf)
    floor, excess = duals.lagrangian_bound(least, fleet), reduced - least
    order, count = np.argsort(excess, kind="stable"), _FIRST_LIST
    while not best.exhaustive:
        ceiling = min(ceiling, best.cost)
        wanted = ceiling * (1 - COST_TOLERANCE)
        useful = int(np.count_nonzero(excess < wanted - floor))
        kept = order[: min(count, useful)]
        cover = Cover(select(routes, kept), excess[kept], floor, fleet[-1], len(duals.customers))
        chosen, finished = cheapest_cover(cover, wanted, work, halt)
        if len(chosen):
            tours = [cover.routes.tour(route) for route in chosen]
            best = Partition(tours, float(cover.routes.costs[chosen].sum()), False)
        if not finished:
            break
        best, count = best._replace(exhaustive=count >= useful), count * 3 // 2
    return best

"""Bringing a solution's times and sums up to date with its links, for either kind of network."""

from collections.abc import Sequence

import numpy as np

from solver.kernels.fleet_network import FleetNetwork
from solver.kernels.jit import branchy, inlined, specialised
from solver.kernels.network import Array
from solver.kernels.search import paper_routes
from solver.kernels.search.fleet import retiming, skipping
from solver.kernels.search.solution import FLEET, AnyNetwork, Solution, count_route, linked
from solver.model.route import Itinerary


@inlined
def _nothing(net: AnyNetwork, solution: Solution) -> None:
    return


retime = specialised(paper_routes.retime, retiming.retime)
_time_afresh = specialised(paper_routes.retime, retiming.time_afresh)
settle_departures = specialised(_nothing, retiming.settle_departures)
_count_skipped = specialised(_nothing, skipping.count_skipped)


def fleet_of(net: AnyNetwork) -> Array:
    """All the vehicles that there are, each charged at its fixed cost."""
    if isinstance(net, FleetNetwork):
        counts, costs = net.vehicles["count"], net.vehicles["fixed_cost"]
    else:
        counts, costs = [net.fleet_limit], [net.fixed_cost]
    fleet = np.zeros(len(counts), FLEET)
    fleet["count"], fleet["charge"], fleet["fixed_cost"] = counts, costs, costs
    return fleet


def new_solution(net: AnyNetwork, plan: Sequence[Itinerary], fleet: Array, slots: int) -> Solution:
    """With room for `slots` routes. Customers in none are unrouted, and not yet skipped."""
    sites = len(net.sites)
    if isinstance(net, FleetNetwork):
        reloads = min(sites, slots * (int(net.vehicles["trips"].max()) - 1))
        reloads = max(reloads, sum(len(one.trips) - 1 for one in plan))
        solution = linked(retiming.NODE, sites, plan, slots, reloads)
    else:
        solution = linked(paper_routes.NODE, sites, plan, slots, 0)
    solution = solution._replace(fleet=fleet.copy())
    recount(net, solution, False)
    return solution


@branchy
def recount(net: AnyNetwork, solution: Solution, whole: bool) -> None:
    """Time every route afresh, which also clears the rounding error that the tally gathers.

    In a `whole` solution, unrouted customers are skipped rather than waiting to be inserted.
    """
    for route in range(len(solution.routes)):
        start = len(net.sites) + route
        if not whole:
            _time_afresh(net, solution, route)
        elif solution.nodes[start].next != start:
            retime(net, solution, route)
    tally = solution.tally[0]
    tally.cost = tally.charges = tally.fixed_costs = tally.overrun = tally.overload = 0.0
    tally.used = tally.trips = tally.stops = tally.broken = tally.missing = 0
    for kind in range(len(solution.fleet)):
        solution.fleet[kind].in_use = 0
    for route in range(len(solution.routes)):
        count_route(solution, solution.routes[route], 1)
    if whole:
        _count_skipped(net, solution)

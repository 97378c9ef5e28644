"""Making a better plan out of routes from many plans, by set partitioning."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.kernels.fleet_network import FleetNetwork
from solver.kernels.network import Array, Network
from solver.kernels.route_pool import Routes, routes_from
from solver.kernels.search.annealing import RELOAD
from solver.kernels.search.solution import AnyNetwork
from solver.kernels.search.timing import fleet_of, new_solution
from solver.methods.best import tuning
from solver.methods.best.walk import Found
from solver.methods.partitioning import best_partition, solve_by_sifting
from solver.model.route import Itinerary, Tour
from solver.programs.fleet_partition import FleetPartition
from solver.programs.partition_lp import PartitionLp

_WORK = 10_000_000


class Recombined(NamedTuple):
    """A plan that beats the leader, if one was found.

    `most_routes` is the next size of a fleet's integer program, which grows while that is easy.
    """

    found: Found | None
    most_routes: int


def sound_routes(net: AnyNetwork, routes: Sequence[Itinerary]) -> Routes:
    """Those that keep the rules, with their costs, in the form that a pool holds."""
    fleet = fleet_of(net)
    timed = new_solution(net, routes, fleet, len(routes)).routes
    return routes_from(
        {
            _packed(net, one): float(sums["cost"] + fleet["fixed_cost"][one.vehicle])
            for one, sums in zip(routes, timed, strict=True)
            if sums["overrun"] == sums["overload"] == 0
        }
    )


def _packed(net: AnyNetwork, route: Itinerary) -> Tour:
    stops = tuple(stop for trip in route.trips for stop in (RELOAD, *trip))[1:]
    return (*stops, len(net.sites) + route.vehicle) if isinstance(net, FleetNetwork) else stops


def unpacked(net: FleetNetwork, stops: Tour) -> Itinerary:
    trips: list[list[int]] = [[]]
    for stop in stops[:-1]:
        if stop == RELOAD:
            trips.append([])
        else:
            trips[-1].append(stop)
    return Itinerary(stops[-1] - len(net.sites), tuple(map(tuple, trips)))


def recombine(
    net: AnyNetwork,
    routes: Routes,
    leader: Found,
    sizes: range,
    most_routes: int,
    halt: Array,
    deadline: float,
) -> Recombined:
    """In the paper's problem, the plan has a number of vehicles in `sizes`."""
    if not isinstance(net, FleetNetwork):
        return Recombined(_recombine_alike(net, routes, leader, sizes, halt), most_routes)
    own, counts = sound_routes(net, leader.routes), net.vehicles["count"]
    if len(own.costs) < len(leader.routes):
        # It meets a limit to the last digit, which this timing missed.
        return Recombined(None, most_routes)
    program = FleetPartition(
        own, routes, net.orders["skip_cost"], counts, net.fleet_limit, leader.cost
    )
    better = program.improve(most_routes, halt, deadline)
    growth = (tuning.RECOMBINATION_PIVOTS / max(program.pivots, 1)) ** 0.3
    most_routes = int(np.clip(most_routes * np.clip(growth, 0.6, 1.6), *tuning.RECOMBINED_RANGE))
    found = better and Found([unpacked(net, one) for one in better[0]], better[1])
    return Recombined(found, most_routes)


def empty_lp(net: AnyNetwork, leader: Found, sizes: range) -> PartitionLp:
    return PartitionLp(len(net.sites), sizes, leader.cost / len(leader.routes), leader.cost)


def _recombine_alike(
    net: Network, routes: Routes, leader: Found, sizes: range, halt: Array
) -> Found | None:
    solution = solve_by_sifting(empty_lp(net, leader, sizes), routes, halt)
    if solution is None:
        return None
    best = best_partition(routes, solution.duals, sizes, leader.cost, _WORK, halt)
    return Found([Itinerary(0, (one,)) for one in best.tours], best.cost) if best.tours else None

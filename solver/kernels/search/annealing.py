"""Ruin and recreate under simulated annealing."""

import math
from typing import NamedTuple

import numpy as np

from solver.kernels.jit import branchy, inlined, specialised
from solver.kernels.network import Array, flag, signed
from solver.kernels.rng import below, uniform
from solver.kernels.route_pool import RoutePool, remember
from solver.kernels.search.fleet import moves, skipping
from solver.kernels.search.neighbours import Neighbours
from solver.kernels.search.recreate import choose_order, reinsert
from solver.kernels.search.ruin import remove_strings, swap_tails
from solver.kernels.search.solution import UNROUTED, AnyNetwork, Solution, begin, objective, undo
from solver.kernels.search.timing import recount, settle_departures

_BREACH_FOCUS = 0.3
# Customers go back one by one, so waiting that one causes may be filled by the next, and a detour
# that fills waiting is not really free. So insertions overlook at least this share of its price.
_LEAST_WAITING_DISCOUNT = 0.4
RELOAD = 0


class Stretch(NamedTuple):
    """Some iterations at one temperature. Routes are pooled from solutions below `pool_below`."""

    iterations: int
    temperature: float
    mean_removed: float
    tail_swap_chance: float
    discounts_waiting: bool
    pool_below: float


class Record(NamedTuple):
    """The cheapest plan that kept every rule: `cost[0]`, each node's next, each route's type."""

    cost: Array
    successors: Array
    vehicles: Array


@inlined
def _remove_none(
    net: AnyNetwork, near: Neighbours, solution: Solution, centre: int, removed: Array, rng: Array
) -> int:
    return 0


_reshape_fleet = specialised(_remove_none, moves.reshape_fleet)
_recall_skipped = specialised(_remove_none, skipping.recall_skipped)


@branchy
def anneal(
    net: AnyNetwork,
    near: Neighbours,
    solution: Solution,
    stretch: Stretch,
    record: Record,
    pool: RoutePool,
    scratch: Array,
    rng: Array,
) -> tuple[float, float]:
    """Returns the shares of iterations that ended with overrun, and with overload."""
    tally, overrun, overloaded = solution.tally[0], 0, 0
    recount(net, solution, flag(True))
    _keep_if_best(solution, record)
    # A stretch keeps to one area of a large problem, whose legs then stay in the processor's cache.
    local, area = near.after.shape[1] > 0, near.nearby[_focus(net, solution, rng)]
    for _ in range(stretch.iterations):
        centre = area[below(rng, len(area))] if local else 1 + below(rng, len(net.sites) - 1)
        if stretch.discounts_waiting:
            tally.waiting_discount = 1 - (1 - _LEAST_WAITING_DISCOUNT) * uniform(rng)
        begin(solution)
        before = objective(solution)
        limit = before - stretch.temperature * math.log(1 - uniform(rng))
        whole = _change(net, near, solution, stretch, centre, limit, scratch, rng)
        if whole and objective(solution) < limit:
            if abs(objective(solution) - before) > 1e-12 * before:
                settle_departures(net, solution)
                _keep_if_best(solution, record)
                if objective(solution) < stretch.pool_below:
                    _pool_touched(net, solution, pool, scratch)
        else:
            undo(solution)
        overrun += tally.broken > 0 and tally.overrun > 1e-9
        overloaded += tally.broken > 0 and tally.overload * tally.overload_price > 1e-10 * before
    return overrun / stretch.iterations, overloaded / stretch.iterations


@inlined
def _focus(net: AnyNetwork, solution: Solution, rng: Array) -> int:
    """A random customer; now and then one on a route that breaks a rule, which is easily missed."""
    sites = len(net.sites)
    for _ in range(sites if uniform(rng) < _BREACH_FOCUS else 0):
        customer = 1 + below(rng, sites - 1)
        index = solution.nodes[customer].route
        route = solution.routes[index]
        if index != UNROUTED and (route.overrun > 0 or route.overload > 0):
            return customer
    return 1 + below(rng, sites - 1)


@inlined
def _change(
    net: AnyNetwork,
    near: Neighbours,
    solution: Solution,
    stretch: Stretch,
    centre: int,
    limit: float,
    removed: Array,
    rng: Array,
) -> bool:
    nodes, tally = solution.nodes, solution.tally[0]
    count = _recall_skipped(net, near, solution, centre, removed, rng)
    if near.before.shape[1] and uniform(rng) < stretch.tail_swap_chance:
        other = near.before[centre, below(rng, min(10, near.before.shape[1]))]
        routes = nodes[other].route, nodes[centre].route
        if routes[0] != routes[1] and routes[0] != UNROUTED and routes[1] != UNROUTED:
            swap_tails(net, solution, signed(other), signed(nodes[centre].previous))
    count += _reshape_fleet(net, near, solution, centre, removed[count:], rng)
    if count == 0 and tally.saved_routes and objective(solution) < limit:
        return True
    count += remove_strings(net, near, solution, centre, stretch.mean_removed, removed[count:], rng)
    choose_order(net, near, removed[:count], rng)
    # An insertion can pay for itself only by filling time spent waiting.
    for saved in range(tally.saved_routes):
        index = solution.saved_routes[saved]
        route, old = solution.routes[index], solution.old_routes[index]
        limit += route.idle_cost + tally.overrun_price * max(0.0, route.overrun - old.overrun)
    whole: bool = reinsert(net, near, solution, removed[:count], limit, rng)
    return whole


@inlined
def _keep_if_best(solution: Solution, record: Record) -> None:
    tally = solution.tally[0]
    cost = tally.cost + tally.fixed_costs
    if tally.broken == 0 and tally.missing == 0 and cost < record.cost[0] * (1 - 1e-12):
        record.cost[0] = max(0.0, cost)
        for node in range(len(solution.nodes)):
            record.successors[node] = solution.nodes[node].next
        for route in range(len(solution.routes)):
            record.vehicles[route] = solution.routes[route].vehicle


@inlined
def _pool_touched(net: AnyNetwork, solution: Solution, pool: RoutePool, stops: Array) -> None:
    """In a pool with keys beyond the sites, a route ends with the one that stands for its type."""
    sites = len(net.sites)
    for saved in range(solution.tally[0].saved_routes):
        index = solution.saved_routes[saved]
        route = solution.routes[index]
        if route.size and route.overrun == 0 and route.overload == 0:
            node, length = sites + index, route.size + route.trips - 1
            for place in range(length):
                node = solution.nodes[node].next
                stops[place] = node if node < sites else RELOAD
            stops[length] = sites + route.vehicle
            length += len(pool.keys) > sites
            remember(pool, stops[:length], route.cost + solution.fleet[route.vehicle].fixed_cost)


def new_record(solution: Solution) -> Record:
    return Record(
        np.full(1, np.inf), solution.nodes["next"].copy(), solution.routes["vehicle"].copy()
    )

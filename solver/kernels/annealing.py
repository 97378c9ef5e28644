"""Ruin and recreate under simulated annealing."""

import math
from typing import NamedTuple

import numpy as np

from solver.kernels.dice import below, uniform
from solver.kernels.draft import Draft, begin, objective, recount, undo
from solver.kernels.jit import inlined, lean
from solver.kernels.neighbours import Neighbours
from solver.kernels.network import Array, Network
from solver.kernels.recreate import choose_order, insert_all
from solver.kernels.route_pool import RoutePool, remember
from solver.kernels.ruin import remove_strings, swap_tails

_BREACH_FOCUS = 0.3


class Stretch(NamedTuple):
    """Some iterations at one temperature. Routes are pooled from drafts below `pool_below`."""

    iterations: int
    temperature: float
    mean_removed: float
    tail_swap_chance: float
    pool_below: float


class Record(NamedTuple):
    """The cheapest plan that kept every rule: `cost[0]`, and each node's next node."""

    cost: Array
    successors: Array


@lean
def anneal(
    net: Network,
    near: Neighbours,
    draft: Draft,
    stretch: Stretch,
    record: Record,
    pool: RoutePool,
    scratch: Array,
    dice: Array,
) -> tuple[float, float]:
    """Returns the shares of iterations that ended with overrun, and with overload."""
    tally, overrun, overloaded = draft.tally[0], 0, 0
    recount(net, draft)
    _keep_if_best(net, draft, record)
    # A stretch keeps to one area of a large problem, whose legs then stay in the processor's cache.
    local, area = near.after.shape[1] > 0, near.nearby[_focus(net, draft, dice)]
    for _ in range(stretch.iterations):
        centre = area[below(dice, len(area))] if local else 1 + below(dice, len(net.sites) - 1)
        begin(draft)
        before = objective(draft)
        limit = before - stretch.temperature * math.log(1 - uniform(dice))
        whole = _change(net, near, draft, stretch, centre, limit, scratch, dice)
        if whole and objective(draft) < limit:
            _keep_if_best(net, draft, record)
            if objective(draft) != before and objective(draft) < stretch.pool_below:
                _pool_touched(net, draft, pool, scratch)
        else:
            undo(draft)
        overrun += tally.broken > 0 and tally.overrun > 1e-9
        overloaded += tally.broken > 0 and tally.overload > 1e-9 * net.capacity
    return overrun / stretch.iterations, overloaded / stretch.iterations


@inlined
def _focus(net: Network, draft: Draft, dice: Array) -> int:
    """A random customer; now and then one on a route that breaks a rule, which is easily missed."""
    sites = len(net.sites)
    for _ in range(sites if uniform(dice) < _BREACH_FOCUS else 0):
        customer = 1 + below(dice, sites - 1)
        route = draft.routes[draft.nodes[customer].route]
        if route.overrun > 0 or route.load > net.capacity:
            return customer
    return 1 + below(dice, sites - 1)


@inlined
def _change(
    net: Network,
    near: Neighbours,
    draft: Draft,
    stretch: Stretch,
    centre: int,
    limit: float,
    removed: Array,
    dice: Array,
) -> bool:
    nodes = draft.nodes
    if near.before.shape[1] and uniform(dice) < stretch.tail_swap_chance:
        other = near.before[centre, below(dice, min(10, near.before.shape[1]))]
        if nodes[other].route != nodes[centre].route:
            swap_tails(net, draft, other, nodes[centre].previous)
            if objective(draft) < limit:
                return True
    count = remove_strings(net, near, draft, centre, stretch.mean_removed, removed, dice)
    choose_order(net, removed[:count], dice)
    # An insertion can pay for itself only by filling time spent waiting.
    for route in draft.saved_routes[: draft.tally[0].saved_routes]:
        first = nodes[nodes[len(net.sites) + route].next]
        limit += net.early_rate * first.waiting
        limit += draft.tally[0].overrun_price * max(
            0.0, first.overrun - draft.old_routes[route].overrun
        )
    return insert_all(net, near, draft, removed[:count], limit, dice)


@inlined
def _keep_if_best(net: Network, draft: Draft, record: Record) -> None:
    tally = draft.tally[0]
    cost = tally.cost + net.fixed_cost * tally.used
    if tally.broken == 0 and cost < record.cost[0] * (1 - 1e-12):
        record.cost[0] = cost
        for node in range(len(draft.nodes)):
            record.successors[node] = draft.nodes[node].next


@inlined
def _pool_touched(net: Network, draft: Draft, pool: RoutePool, tour: Array) -> None:
    for index in draft.saved_routes[: draft.tally[0].saved_routes]:
        route = draft.routes[index]
        if route.size and route.overrun == 0 and route.load <= net.capacity:
            node = len(net.sites) + index
            for place in range(route.size):
                tour[place] = node = draft.nodes[node].next
            remember(pool, tour[: route.size], route.cost + net.fixed_cost)


def new_record(draft: Draft) -> Record:
    return Record(np.full(1, np.inf), draft.nodes["next"].copy())

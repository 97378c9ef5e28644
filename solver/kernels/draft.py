"""A plan under search: linked routes that may break rules, and changes that can be undone.

A draft may overload a vehicle or overrun a time limit, at a price. A vehicle that arrives after b'
carries on as if it had arrived at b', so one late stop is not charged again at every later one.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.kernels.jit import inlined, lean
from solver.kernels.network import Array, Network, arrival_at
from solver.model.plan import Tour

UNROUTED = -1

# Nodes 1..n are the customers. Node n + 1 + r is the depot, where route r starts and ends.
NODE = np.dtype(
    [(name, np.int32) for name in ("next", "previous", "route", "site")]
    + [
        (name, np.float64)
        for name in (
            "departure",
            "leg_cost",  # to the next node
            "arrival",
            # The rest sum up the route from this node on.
            "waiting",  # minutes
            "free_push",  # how much later it can arrive before any lateness grows
            "slack",  # ... and before any overrun grows
            "penalties",
            "overrun",  # minutes outside [a', b']
        )
    ]
)
ROUTE = np.dtype(
    [("size", np.int32), ("touched", np.int32)]
    + [(name, np.float64) for name in ("load", "cost", "overrun")]
)
# Sums over all routes, the prices of breaking rules, and the lengths of the undo lists.
TALLY = np.dtype(
    [
        (name, np.float64)
        for name in ("cost", "overrun", "overload", "overrun_price", "overload_price", "fixed_cost")
    ]
    + [(name, np.int32) for name in ("used", "broken", "saved_nodes", "saved_routes")]
)


class Draft(NamedTuple):
    """`tally[0]` is current and `tally[1]` is as of `begin`. Costs leave out the fixed cost."""

    nodes: Array
    routes: Array
    tally: Array
    old_nodes: Array
    old_routes: Array
    saved_nodes: Array
    saved_routes: Array


def new_draft(net: Network, tours: Sequence[Tour], slots: int) -> Draft:
    """With room for `slots` routes. Customers that no tour has are unrouted."""
    sites = len(net.sites)
    nodes, routes = np.zeros(sites + slots, NODE), np.zeros(slots, ROUTE)
    nodes["site"][:sites], nodes["route"] = np.arange(sites), UNROUTED
    draft = Draft(
        nodes,
        routes,
        np.zeros(2, TALLY),
        nodes.copy(),
        routes.copy(),
        np.zeros(len(nodes), np.int32),
        np.zeros(slots, np.int32),
    )
    rings = [(sites + route, *tour) for route, tour in enumerate(tours)]
    rings += [(sites + route,) for route in range(len(tours), slots)]
    here = [node for ring in rings for node in ring]
    following = [node for ring in rings for node in (*ring[1:], ring[0])]
    nodes["next"][here], nodes["previous"][following] = following, here
    recount(net, draft)
    return draft


def tours_of(successors: Array, sites: int) -> list[Tour]:
    """The routes in use, from each node's next node."""
    following, tours = successors.tolist(), []
    for node in following[sites:]:
        tour = []
        while node < sites:
            tour.append(node)
            node = following[node]
        tours.append(tuple(tour))
    return [tour for tour in tours if tour]


@inlined
def objective(draft: Draft) -> float:
    tally = draft.tally[0]
    broken: float = tally.overrun_price * tally.overrun + tally.overload_price * tally.overload
    return float(tally.cost + tally.fixed_cost * tally.used + broken)


@inlined
def visit(net: Network, site_index: int, arrival: float) -> tuple[float, float, float]:
    """The penalty, the overrun and the departure time that follow from an arrival."""
    site = net.sites[site_index]
    waiting = net.early_rate * max(0.0, site.opens - arrival)
    lateness = site.late_rate * max(0.0, arrival - site.closes)
    overrun = max(0.0, arrival - site.latest) + max(0.0, site.earliest - arrival)
    return waiting + lateness, overrun, max(min(arrival, site.latest), site.opens) + site.service


@inlined
def _count(net: Network, draft: Draft, route_index: int, sign: int) -> None:
    route, tally = draft.routes[route_index], draft.tally[0]
    overload = max(0.0, route.load - net.capacity)
    tally.cost += sign * route.cost
    tally.overrun += sign * route.overrun
    tally.overload += sign * overload
    tally.used += sign * (route.size > 0)
    tally.broken += sign * (route.overrun > 0 or overload > 0)


@lean
def retime(net: Network, draft: Draft, route_index: int) -> None:
    """Bring a route's times, sums and the tally up to date with its links."""
    nodes, route, depot = draft.nodes, draft.routes[route_index], len(net.sites) + route_index
    _count(net, draft, route_index, -1)
    here = nodes[depot]
    here.departure = clock = net.sites[0].opens
    size, load, driving = 0, 0.0, 0.0
    while True:
        index = here.next
        there = nodes[index]
        here.leg_cost = net.cost[here.site, there.site] if here.site or there.site else 0.0
        driving += here.leg_cost
        there.route, there.arrival = route_index, arrival_at(net, here.site, clock, there.site)
        there.penalties, there.overrun, clock = visit(net, there.site, there.arrival)
        if index == depot:
            break
        there.departure = clock
        size, load, here = size + 1, load + net.sites[index].demand, there
    there.waiting, there.free_push = 0.0, np.inf
    there.slack = max(0.0, net.sites[0].latest - there.arrival)
    while there.previous != depot:
        here = nodes[there.previous]
        site = net.sites[here.site]
        wait = max(0.0, site.opens - here.arrival)
        here.waiting = wait + there.waiting
        here.free_push = min(max(0.0, site.closes - here.arrival), wait + there.free_push)
        here.slack = min(max(0.0, site.latest - here.arrival), wait + there.slack)
        here.penalties += there.penalties
        here.overrun += there.overrun
        there = here
    route.size, route.load = size, load
    route.cost, route.overrun = driving + there.penalties, there.overrun if size else 0.0
    _count(net, draft, route_index, 1)


@lean
def recount(net: Network, draft: Draft) -> None:
    """Time every route afresh, which also clears the rounding error that the tally gathers."""
    for route in range(len(draft.routes)):
        retime(net, draft, route)
    tally = draft.tally[0]
    tally.cost = tally.overrun = tally.overload = 0.0
    tally.used = tally.broken = 0
    for route in range(len(draft.routes)):
        _count(net, draft, route, 1)


@inlined
def link(draft: Draft, one: int, other: int) -> None:
    draft.nodes[one].next, draft.nodes[other].previous = other, one


@inlined
def begin(draft: Draft) -> None:
    """Keep the changes so far, and start recording new ones."""
    tally = draft.tally[0]
    for route in draft.saved_routes[: tally.saved_routes]:
        draft.routes[route].touched = 0
    tally.saved_nodes = tally.saved_routes = 0
    draft.tally[1] = tally


@inlined
def touch(net: Network, draft: Draft, route: int) -> None:
    """Call before changing a route, so that `undo` can put it back."""
    if draft.routes[route].touched:
        return
    tally = draft.tally[0]
    draft.old_routes[route] = draft.routes[route]
    draft.routes[route].touched = 1
    draft.saved_routes[tally.saved_routes] = route
    tally.saved_routes += 1
    node = len(net.sites) + route
    for _ in range(draft.routes[route].size + 1):
        draft.old_nodes[node] = draft.nodes[node]
        draft.saved_nodes[tally.saved_nodes] = node
        tally.saved_nodes += 1
        node = draft.nodes[node].next


@inlined
def undo(draft: Draft) -> None:
    tally = draft.tally[0]
    for node in draft.saved_nodes[: tally.saved_nodes]:
        draft.nodes[node] = draft.old_nodes[node]
    for route in draft.saved_routes[: tally.saved_routes]:
        draft.routes[route] = draft.old_routes[route]
    draft.tally[0] = draft.tally[1]

"""A plan under search: linked routes that may break rules, and changes that can be undone.

A solution may overload a vehicle or overrun a time limit, at a price. A vehicle that arrives after
b' carries on as if it had arrived at b' (time warp), so one late stop is not charged again at every
later one.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from solver.kernels.by_reference import by_reference
from solver.kernels.jit import inlined
from solver.kernels.network import Array, unsigned
from solver.kernels.search.screening import Screen, new_screen
from solver.model.route import Itinerary

# A Network or a FleetNetwork. Numba compiles whatever takes one for each kind that it meets.
AnyNetwork = Any
UNROUTED = -1

# Nodes 1..n are the customers. Node n + 1 + r is where route r starts and ends. Any further nodes
# are reloads, free for any route to take.
LINKS = [("route", np.int32)] + [
    (name, np.uint32)
    for name in (
        *("next", "previous", "site"),
        "trip",  # the node at which its trip starts
        "ruined",  # of such a node: the last change that took a string from its trip
    )
]
ROUTE = np.dtype(
    [(name, np.int32) for name in ("size", "trips", "touched", "barred", "screened")]
    + [("vehicle", np.uint32)]
    + [
        (name, np.float64)
        for name in (
            *("load", "cost", "overrun", "overload"),
            "idle_cost",  # the most that more stops could save, by filling time spent waiting
            "driving",  # its cost in the paper's problem, and its minutes for fleets
            # The rest are kept for fleets only.
            *("departure", "distance"),
            "busy",  # minutes of driving, service and loading
            "idle",  # minutes of waiting that a later departure cannot remove for free
        )
    ],
    align=True,
)
# For each vehicle type: how many this search may use, what it pays for one, and what one costs.
FLEET = np.dtype(
    [("count", np.int32), ("in_use", np.int32), ("charge", np.float64), ("fixed_cost", np.float64)]
)
# Sums over all routes, the prices of breaking rules, and the lengths of the undo lists.
TALLY = np.dtype(
    [(name, np.float64) for name in ("cost", "charges", "fixed_costs", "overrun", "overload")]
    + [(name, np.float64) for name in ("overrun_price", "overload_price", "missing_price")]
    + [("waiting_discount", np.float64)]  # the share of its price that an insertion overlooks
    + [(name, np.int32) for name in ("used", "trips", "stops", "broken", "missing")]
    + [(name, np.int32) for name in ("saved_nodes", "saved_routes")]
    + [("change", np.uint32)]
)


@by_reference
class Solution(NamedTuple):
    """`tally[0]` is current and `tally[1]` is as of `begin`.

    Its `cost` has the skip costs but no fixed costs, and `missing` counts the customers who must be
    served and are not. `places` is room for a list of nodes.
    """

    nodes: Array
    routes: Array
    fleet: Array
    tally: Array
    old_nodes: Array
    old_routes: Array
    saved_nodes: Array
    saved_routes: Array
    places: Array
    screen: Screen


def linked(
    node: np.dtype[Any], sites: int, plan: Sequence[Itinerary], slots: int, reloads: int
) -> Solution:
    """With room for `slots` routes, and not yet timed. Customers in no route are unrouted."""
    nodes, routes = np.zeros(sites + slots + reloads, node), np.zeros(slots, ROUTE)
    nodes["site"][:sites], nodes["route"] = np.arange(sites), UNROUTED
    spare, rings = iter(range(sites + slots, len(nodes))), [[sites + r] for r in range(slots)]
    for route, (vehicle, trips) in enumerate(plan):
        routes["vehicle"][route] = vehicle
        for number, trip in enumerate(trips):
            rings[route] += [next(spare), *trip] if number else trip
    here = [one for ring in rings for one in ring]
    following = [one for ring in rings for one in (*ring[1:], ring[0])]
    nodes["next"][here], nodes["previous"][following] = following, here
    # A change saves each node as it was, and once more each that it brings into a route.
    log = 3 * len(nodes)
    return Solution(
        nodes,
        routes,
        np.zeros(0, FLEET),
        np.zeros(2, TALLY),
        np.zeros(log, node),
        routes.copy(),
        np.zeros(log, np.uint32),
        np.zeros(slots, np.uint32),
        np.zeros(len(nodes) + 128, np.uint32),
        new_screen(sites + slots),
    )


def itineraries_of(successors: Array, vehicles: Array, sites: int) -> list[Itinerary]:
    """The routes in use, from each node's next node and each route's vehicle type."""
    following, plan = successors.tolist(), []
    for start, vehicle in enumerate(vehicles.tolist(), start=sites):
        trips: list[list[int]] = [[]]
        node = following[start]
        while node != start:
            if node < sites:
                trips[-1].append(node)
            else:
                trips.append([])
            node = following[node]
        if trips[0]:
            plan.append(Itinerary(vehicle, tuple(map(tuple, trips))))
    return plan


@inlined
def objective(solution: Solution) -> float:
    tally = solution.tally[0]
    broken: float = tally.overrun_price * tally.overrun + tally.overload_price * tally.overload
    return float(tally.cost + tally.charges + broken + tally.missing_price * tally.missing)


@inlined
def count_route(solution: Solution, route: Array, sign: int) -> None:
    """Add a route to the tally, or with a sign of -1 take it out."""
    if route.size:
        tally, kind = solution.tally[0], solution.fleet[route.vehicle]
        tally.cost += sign * route.cost
        tally.charges += sign * kind.charge
        tally.fixed_costs += sign * kind.fixed_cost
        tally.overrun += sign * route.overrun
        tally.overload += sign * route.overload
        tally.used += sign
        tally.trips += sign * route.trips
        tally.stops += sign * route.size
        tally.broken += sign * (route.overrun > 0 or route.overload > 0)
        kind.in_use += sign


@inlined
def link(solution: Solution, one: int, other: int) -> None:
    solution.nodes[one].next, solution.nodes[other].previous = other, one


@inlined
def put_after(solution: Solution, after: int, node: int) -> None:
    link(solution, node, solution.nodes[after].next)
    link(solution, after, node)


@inlined
def take_out(solution: Solution, node: int) -> None:
    """The node still knows its neighbours."""
    link(solution, solution.nodes[node].previous, solution.nodes[node].next)
    solution.nodes[node].route = UNROUTED


@inlined
def begin(solution: Solution) -> None:
    """Keep the changes so far, and start recording new ones."""
    tally = solution.tally[0]
    for saved in range(tally.saved_routes):
        solution.routes[solution.saved_routes[saved]].touched = 0
    tally.saved_nodes = tally.saved_routes = 0
    tally.change += 1
    solution.tally[1] = tally


@inlined
def save_node(solution: Solution, node: int) -> None:
    tally = solution.tally[0]
    solution.old_nodes[tally.saved_nodes] = solution.nodes[node]
    solution.saved_nodes[tally.saved_nodes] = node
    tally.saved_nodes += 1


@inlined
def touch(net: AnyNetwork, solution: Solution, route: int) -> None:
    """Call before changing a route, so that `undo` can put it back."""
    if solution.routes[route].touched:
        return
    tally = solution.tally[0]
    solution.old_routes[route] = solution.routes[route]
    solution.routes[route].touched = 1
    solution.saved_routes[tally.saved_routes] = route
    tally.saved_routes += 1
    node = start = unsigned(len(net.sites) + route)
    while True:
        save_node(solution, node)
        node = solution.nodes[node].next
        if node == start:
            break


@inlined
def undo(solution: Solution) -> None:
    tally = solution.tally[0]
    for saved in range(tally.saved_nodes - 1, -1, -1):
        solution.nodes[solution.saved_nodes[saved]] = solution.old_nodes[saved]
    for saved in range(tally.saved_routes):
        route = solution.saved_routes[saved]
        now, old = solution.routes[route], solution.old_routes[route]
        solution.fleet[now.vehicle].in_use -= now.size > 0
        solution.fleet[old.vehicle].in_use += old.size > 0
        solution.routes[route] = old
        solution.routes[route].screened = 0
    solution.tally[0] = solution.tally[1]

"""Finding a customer's cheapest place in the paper's problem."""

import numpy as np

from solver.kernels.jit import inlined, inner
from solver.kernels.network import Array, Network, signed
from solver.kernels.rng import below, uniform
from solver.kernels.search.neighbours import BLINK_CHANCE, Neighbours
from solver.kernels.search.paper_routes import retime_around, visit
from solver.kernels.search.screening import close_place, copy_route, estimate_all, take_likeliest
from solver.kernels.search.solution import UNROUTED, Solution, objective, put_after, touch

_ROUTE_STARTS_TRIED = 6
# Single precision is out by less than this share of a time or a load.
_ROUNDING = 1e-6


@inlined
def _burden(tally: Array, node: Array) -> float:
    """The penalties from a node on, as an insertion sees them."""
    overlooked: float = tally.waiting_discount * node.idle_cost
    return float(node.penalties - overlooked + tally.overrun_price * node.overrun)


@inlined
def added_cost(
    net: Network, near: Neighbours, solution: Solution, customer: int, after: int, ceiling: float
) -> float:
    """What the objective gains with `customer` behind node `after`, but for the waiting discount.

    May return infinity instead of a cost that is above `ceiling`.
    """
    nodes, tally = solution.nodes, solution.tally[0]
    before = nodes[after]
    following = nodes[before.next]
    detour = near.cost_into[customer, before.site] + net.cost[customer, following.site]
    added: float = detour - before.leg_cost
    savable, heeded = _burden(tally, following), 1 - tally.waiting_discount
    early_rate = heeded * net.early_rate
    if added - savable >= ceiling:
        return np.inf
    arrival = before.departure + near.time_into[customer, before.site]
    site = net.sites[customer]
    if before.site == 0:
        arrival = max(arrival, site.opens)
        added += solution.fleet[0].charge if following.site == 0 else 0.0
    penalty, overrun, clock = visit(site, early_rate, arrival)
    arrival = clock + net.time[customer, following.site]
    push = arrival - following.arrival
    added += penalty + tally.overrun_price * overrun
    # Exact while the push makes no stop later than its window; otherwise an estimate from below.
    estimate: float = (
        added
        - min(early_rate * push, heeded * following.idle_cost)
        + near.least_late_rate * max(0.0, min(push, following.slack) - following.free_push)
        + tally.overrun_price * (max(0.0, push - following.slack) - min(push, following.too_early))
    )
    if push < 0:
        estimate = added - savable
    if estimate >= ceiling:
        return np.inf
    room = net.capacity - solution.routes[before.route].load
    overload: float = tally.overload_price * max(0.0, site.demand - max(0.0, room))
    if estimate + overload >= ceiling:
        return np.inf
    if 0 <= push <= min(following.free_push, following.slack) and following.too_early == 0:
        return estimate + overload
    added += overload - savable
    while True:
        penalty, overrun, clock = visit(net.sites[following.site], early_rate, arrival)
        added += penalty + tally.overrun_price * overrun
        if following.site == 0:
            return added
        later = nodes[following.next]
        if clock == following.departure:
            return float(added + _burden(tally, later))
        arrival, following = clock + following.leg_time, later


@inlined
def _list_places(near: Neighbours, solution: Solution, customer: int, rng: Array) -> int:
    """Put the likely ones in `solution.places`, and return how many they are."""
    nodes, places, sites, slots = (
        solution.nodes,
        solution.places,
        len(near.before),
        len(solution.routes),
    )
    count = 0
    for step in range(near.before.shape[1]):
        places[count] = node = near.before[customer, step]
        count += nodes[node].route != UNROUTED
    for step in range(near.after.shape[1]):
        successor = nodes[near.after[customer, step]]
        places[count] = successor.previous
        count += successor.route != UNROUTED
    route = below(rng, slots)
    for _ in range(min(slots, _ROUTE_STARTS_TRIED) if near.after.shape[1] else slots):
        places[count] = sites + route
        count += solution.routes[route].size > 0
        route = route + 1 if route + 1 < slots else 0
    return count


@inlined
def _update_screen(net: Network, solution: Solution) -> int:
    """Returns how many of its blocks hold places."""
    sites, last, price = len(net.sites), 0, solution.tally[0].overrun_price
    for index in range(len(solution.routes)):
        route = solution.routes[index]
        last = index if route.size else last
        if route.screened:
            continue
        route.screened = 1
        if route.size:
            room = max(0.0, net.capacity * (1 + _ROUNDING) - route.load)
            leeway = _ROUNDING * solution.nodes[sites + index].arrival
            copy_route(solution.screen, solution.nodes, sites + index, room, price, leeway)
        else:
            close_place(solution.screen, sites + index)
    return ((sites + last) >> 4) + 1


@inlined
def cheapest_place(
    net: Network, near: Neighbours, solution: Solution, customer: int, ceiling: float, rng: Array
) -> int:
    """The node to insert behind, or -1 if no place tried costs less than `ceiling`.

    With no ceiling, a plan is being completed rather than varied, and no place is passed over.
    """
    tally, best, listed, blocks = solution.tally[0], -1, 0, 0
    blink_chance = BLINK_CHANCE if ceiling < np.inf else 0.0
    if len(near.screened_legs) and ceiling < np.inf:
        blocks = _update_screen(net, solution)
        legs, late_rate = near.screened_legs, near.least_late_rate
        estimate_all(net, legs, late_rate, solution.screen, tally, customer, blocks)
    else:
        listed = _list_places(near, solution, customer, rng)
    step, may_open = 0, tally.used < len(solution.routes)
    while True:
        after = take_likeliest(solution.screen, blocks, ceiling) if blocks else -1
        if step < listed:
            after, step = signed(solution.places[step]), step + 1
        elif after < 0:
            if not may_open or solution.fleet[0].charge >= ceiling:
                return best
            after, blocks, may_open = len(net.sites), 0, False
            while solution.nodes[after].next != after:
                after += 1
        added = added_cost(net, near, solution, customer, after, ceiling)
        if added < ceiling and uniform(rng) >= blink_chance:
            ceiling, best = added, after


@inner
def insert_all(
    net: Network, near: Neighbours, solution: Solution, customers: Array, limit: float, rng: Array
) -> bool:
    """Insert in the order given. Gives up, returning False, once the objective passes `limit`."""
    for customer in customers:
        close_place(solution.screen, signed(customer))
    for customer in customers:
        after = cheapest_place(net, near, solution, customer, limit - objective(solution), rng)
        if after < 0:
            return False
        touch(net, solution, signed(solution.nodes[after].route))
        put_after(solution, after, customer)
        retime_around(net, solution, customer)
    return True

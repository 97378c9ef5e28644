"""Timing routes in the paper's problem: one type, one depot, one trip, no traffic."""

import numpy as np

from solver.kernels.jit import inlined, inner
from solver.kernels.network import Array, Network
from solver.kernels.search.solution import LINKS, Solution, count_route

NODE = np.dtype(
    [
        *LINKS,
        ("leg_to", np.int64),  # 1 + the site that the leg's figures are for
    ]
    + [
        (name, np.float64)
        for name in (
            "departure",
            *("leg_cost", "leg_time"),  # to the next node
            "arrival",
            # The rest sum up the route from this node on.
            "idle_cost",  # the price of waiting
            "free_push",  # how much later it can arrive before any priced lateness grows
            "slack",  # ... and before any overrun grows
            "penalties",
            "overrun",  # minutes outside [a', b']
            "too_early",  # those of them before a'
        )
    ]
)


@inlined
def visit(site: Array, early_rate: float, arrival: float) -> tuple[float, float, float]:
    """The penalty, the overrun and the departure time that follow from an arrival."""
    waiting = early_rate * max(0.0, site.opens - arrival)
    lateness = site.late_rate * max(0.0, arrival - site.closes)
    overrun = max(0.0, arrival - site.latest) + max(0.0, site.earliest - arrival)
    return waiting + lateness, overrun, max(min(arrival, site.latest), site.opens) + site.service


@inlined
def _drive(net: Network, here: Array, there: Array) -> float:
    """Set the arrival `there`, and return the departure that follows."""
    # A large matrix does not fit in the processor's cache, so only new legs are looked up.
    if here.leg_to != there.site + 1:
        here.leg_to, here.leg_time = there.site + 1, net.time[here.site, there.site]
        here.leg_cost = net.cost[here.site, there.site] if here.site or there.site else 0.0
    arrival, site = here.departure + here.leg_time, net.sites[there.site]
    there.arrival = arrival = arrival if here.site else max(arrival, site.opens)
    return float(max(min(arrival, site.latest), site.opens) + site.service)


@inlined
def _come_home(net: Network, depot: Array) -> None:
    depot.penalties, depot.overrun, _ = visit(net.sites[depot.site], net.early_rate, depot.arrival)
    depot.idle_cost, depot.too_early, depot.free_push = 0.0, 0.0, np.inf
    depot.slack = max(0.0, net.sites[0].latest - depot.arrival)


@inlined
def _sum_up(net: Network, here: Array, there: Array) -> bool:
    """From `here` on, given the sums from the next node on. Returns whether any has changed."""
    site = net.sites[here.site]
    penalty, overrun, _ = visit(site, net.early_rate, here.arrival)
    wait = max(0.0, site.opens - here.arrival)
    idle_cost = there.idle_cost + net.early_rate * wait
    on_time = max(0.0, site.closes - here.arrival) if site.late_rate > 0 else np.inf
    free_push = min(on_time, wait + there.free_push)
    slack = min(max(0.0, site.latest - here.arrival), wait + there.slack)
    penalty, overrun = penalty + there.penalties, overrun + there.overrun
    changed = (slack != here.slack) | (free_push != here.free_push) | (overrun != here.overrun)
    changed |= (penalty != here.penalties) | (idle_cost != here.idle_cost)
    too_early = there.too_early + max(0.0, site.earliest - here.arrival)
    changed |= too_early != here.too_early
    here.idle_cost, here.free_push, here.slack = idle_cost, free_push, slack
    here.penalties, here.overrun, here.too_early = penalty, overrun, too_early
    return bool(changed)


@inlined
def _total(net: Network, solution: Solution, route: Array, first: Array) -> None:
    route.overload, route.idle_cost = max(0.0, route.load - net.capacity), first.idle_cost
    route.cost, route.overrun = (
        route.driving + first.penalties,
        first.overrun if route.size else 0.0,
    )
    route.trips, route.screened = 1, 0
    count_route(solution, route, 1)


@inner
def retime(net: Network, solution: Solution, route_index: int) -> None:
    """Bring a route's times, sums and the tally up to date with its links."""
    nodes, route, depot = solution.nodes, solution.routes[route_index], len(net.sites) + route_index
    count_route(solution, route, -1)
    here = nodes[depot]
    here.departure = net.sites[0].opens
    size, load, driving = 0, 0.0, 0.0
    while True:
        there = nodes[here.next]
        departure = _drive(net, here, there)
        driving += here.leg_cost
        there.route, there.trip = route_index, depot
        if not there.site:
            break
        there.departure = departure
        size, load, here = size + 1, load + net.sites[there.site].demand, there
    _come_home(net, there)
    while here.site:
        _sum_up(net, here, there)
        here, there = nodes[here.previous], here
    route.size, route.load, route.driving = size, load, driving
    _total(net, solution, route, there)


@inlined
def retime_around(net: Network, solution: Solution, customer: int) -> None:
    """As `retime` for one new stop, going only as far each way as anything changes."""
    nodes, new = solution.nodes, solution.nodes[customer]
    here = before = nodes[new.previous]
    route, old_leg = solution.routes[before.route], before.leg_cost
    count_route(solution, route, -1)
    new.route, new.trip, new.departure, steps = before.route, before.trip, np.nan, 0
    while True:
        there = nodes[here.next]
        departure = _drive(net, here, there)
        if not there.site or departure == there.departure:
            break
        there.departure, here, steps = departure, there, steps + 1
    if there.site:
        here, there, steps = there, nodes[there.next], steps + 1
    else:
        _come_home(net, there)
    while here.site and (_sum_up(net, here, there) or steps > 0):
        here, there, steps = nodes[here.previous], here, steps - 1
    route.size, route.load = route.size + 1, route.load + net.sites[customer].demand
    route.driving += before.leg_cost + new.leg_cost - old_leg
    _total(net, solution, route, nodes[nodes[new.trip].next])

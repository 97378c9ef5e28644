"""Walks for a fleet limit so tight that ordinary ones find no plan.

Its plans make many customers late, so an ordinary walk would rather break a rule by a little. A
lenient walk first looks for a plan with waiting and lateness marked down, and then pays for them.
"""

import time
from collections.abc import Callable
from dataclasses import replace

from solver.kernels.fleet_network import FleetNetwork
from solver.kernels.network import Array
from solver.kernels.search.neighbours import Neighbours
from solver.kernels.search.solution import AnyNetwork
from solver.kernels.search.timing import new_solution, recount
from solver.methods.best import tuning
from solver.methods.best.scales import Scales
from solver.methods.best.walk import Found, Walk, Walked, as_found
from solver.model.problem import TIME_TOLERANCE


def prices_lateness(net: AnyNetwork) -> bool:
    customers = net.sites[1:]
    may_be_late = customers["latest"] > customers["closes"] + 2 * TIME_TOLERANCE
    return bool(customers["late_rate"][may_be_late].any())


def run_leniently(
    walk: Walk,
    share: float,
    net: AnyNetwork,
    near: Neighbours,
    halt: Array,
    tell: Callable[[Found], None],
) -> Walked:
    """As `walk.run`, but at first waiting and lateness cost only this share of their prices."""
    now = time.perf_counter()
    first = replace(
        walk,
        schedule=tuning.LENIENT,
        iterations=max(1, int(tuning.LENIENT_ENDS * walk.iterations)),
        deadline=now + tuning.LENIENT_ENDS * (walk.deadline - now),
        scales=_with_breaches_dearer(walk.scales, 1 + tuning.STRICTNESS * share),
        pool_below=0,
    ).run(*_marked_down(net, near, share), halt, lambda _: None)
    routes = first.found[-1].routes
    solution = new_solution(net, routes, walk.fleet, walk.slots)
    recount(net, solution, True)
    halfway = as_found(net, solution)
    if halfway.feasible:
        tell(halfway)
    second = replace(
        walk,
        start=routes,
        guide=None,
        schedule=tuning.STRICT,
        iterations=max(1, walk.iterations - first.iterations),
        scales=_with_breaches_dearer(walk.scales, 1 + tuning.STRICTNESS),
    ).run(net, near, halt, tell)
    return Walked([halfway, *second.found], second.routes, first.iterations + second.iterations)


def _with_breaches_dearer(scales: Scales, times: float) -> Scales:
    return Scales(scales.leg, times * scales.overrun, times * scales.overload)


def _marked_down(net: AnyNetwork, near: Neighbours, share: float) -> tuple[AnyNetwork, Neighbours]:
    sites = net.sites.copy()
    sites["late_rate"] *= share
    net = net._replace(sites=sites, early_rate=share * net.early_rate)
    if isinstance(net, FleetNetwork):
        net = net._replace(least_late_rate=share * net.least_late_rate)
    return net, near._replace(least_late_rate=share * near.least_late_rate)

"""A backward label's cost as a function of when service starts (Liberatore et al., 2011).

Waiting and lateness make it convex and piecewise linear. From `first_start` it begins at `rank`
and rises by `slope`. At each hinge, a row (time, rate), the slope grows by that rate.
"""

import numpy as np

from solver.kernels.jit import inlined
from solver.kernels.network import Array
from solver.kernels.proof.buckets import Labels
from solver.kernels.proof.labels import Graph

# Hinges beyond these are dropped, which can only lower a cost.
MOST_HINGES = 32
AT, RATE = range(2)


@inlined
def first_start(graph: Graph, backward: Labels, site: int) -> float:
    return float(max(backward.midpoint, graph.net.sites[site].opens))


@inlined
def cost_at(label: Array, hinges: Array, first: float, start: float) -> float:
    cost: float = label.rank + label.slope * (start - first)
    for hinge in range(label.first_hinge, label.first_hinge + label.hinges):
        if hinges[hinge, AT] >= start:
            break
        cost += hinges[hinge, RATE] * (start - hinges[hinge, AT])
    return cost


@inlined
def never_above(
    old: Array, old_hinges: Array, extra: float, new: Array, new_hinges: Array, first: float
) -> bool:
    """Whether `old`, with `extra`, costs no more than `new` at any start that `new` allows.

    Between the hinges of `new` the difference is convex, so it is greatest at one of them.
    """
    cost, slope, time = new.rank - extra, new.slope, first
    if old.rank > cost:
        return False
    for hinge in range(new.first_hinge, new.first_hinge + new.hinges):
        cost, time = cost + slope * (new_hinges[hinge, AT] - time), new_hinges[hinge, AT]
        if cost_at(old, old_hinges, first, time) > cost:
            return False
        slope += new_hinges[hinge, RATE]
    return bool(cost_at(old, old_hinges, first, -new.time) <= cost + slope * (-new.time - time))


@inlined
def _add_hinge(new: Array, hinges: Array, first: float, time: float, rate: float) -> None:
    if time <= first:
        new.rank += rate * (first - time)
        new.slope += rate
    elif rate > 0 and time < -new.time:
        place = new.first_hinge + new.hinges
        while place > new.first_hinge and hinges[place - 1, AT] > time:
            hinges[place, AT], hinges[place, RATE] = hinges[place - 1, AT], hinges[place - 1, RATE]
            place -= 1
        hinges[place, AT], hinges[place, RATE] = time, rate
        new.hinges = min(new.hinges + 1, MOST_HINGES - 1)


@inlined
def _end_where_it_reaches(new: Array, hinges: Array, first: float, level: float) -> None:
    """Give up the starts from which the cost is at `level` or above for good."""
    cost, slope, time = new.rank, new.slope, first
    for count in range(new.hinges + 1):
        hinge = new.first_hinge + count
        until = hinges[hinge, AT] if count < new.hinges else -new.time
        if slope > 0 and cost + slope * (until - time) > level:
            new.time, new.hinges = -min(until, time + max(0.0, level - cost) / slope), count
            return
        if count < new.hinges:
            cost, slope, time = cost + slope * (until - time), slope + hinges[hinge, RATE], until


@inlined
def _least(new: Array, hinges: Array, first: float) -> float:
    cost, slope, time = new.rank, new.slope, first
    for hinge in range(new.first_hinge, new.first_hinge + new.hinges):
        if slope >= 0:
            break
        cost, time = cost + slope * (hinges[hinge, AT] - time), hinges[hinge, AT]
        slope += hinges[hinge, RATE]
    return float(cost + min(slope, 0.0) * (-new.time - time))


@inlined
def latest_start(graph: Graph, old: Array, site: int) -> float:
    """At `site`, of a path that goes on as `old` does."""
    here = graph.net.sites[site]
    in_time = -old.time - here.service - graph.net.time[site, old.site]
    return float(min(max(here.latest, here.opens), in_time))


@inlined
def put_in_front(
    graph: Graph, store: Labels, old: Array, charge: float, new: Array, hinges: Array
) -> None:
    """Work out the cost function of `new`, which serves its site and goes on as `old`."""
    net, site, source = graph.net, new.site, old.site
    here, first = net.sites[site], first_start(graph, store, site)
    delay, first_there = here.service + net.time[site, source], first_start(graph, store, source)
    new.time, new.hinges = -latest_start(graph, old, site), 0
    # Arriving before `first_there` means waiting, since no start is before the midpoint.
    early = first_there - delay - first
    new.rank = old.rank + net.cost[site, source]
    if early > 0:
        new.rank += net.early_rate * early
        new.slope = -net.early_rate
        _add_hinge(new, hinges, first, first_there - delay, old.slope + net.early_rate)
    else:
        new.rank -= old.slope * early
        new.slope = old.slope
    for hinge in range(old.first_hinge, old.first_hinge + old.hinges):
        _add_hinge(new, hinges, first, store.hinges[hinge, AT] - delay, store.hinges[hinge, RATE])
    # Where it is no cheaper than driving straight home, the label for that dominates it.
    home_in_time = here.service + net.time[site, 0] - new.time <= net.sites[0].latest
    if source and home_in_time and net.cost[site, 0] < np.inf:
        _end_where_it_reaches(new, hinges, first, net.cost[site, 0])
    _add_hinge(new, hinges, first, here.closes, here.late_rate)
    new.rank += charge - graph.earnings[site]
    new.cost = _least(new, hinges, first)

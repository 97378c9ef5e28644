"""Which customers are near each other, so that a search step need not look at them all."""

from typing import NamedTuple

import numpy as np

from solver.kernels.by_reference import by_reference
from solver.kernels.fleet_network import FleetNetwork, transposed
from solver.kernels.jit import branchy
from solver.kernels.network import Array, Network, frozen
from solver.kernels.search.screening import screened_legs

_NEARBY = 64
# An order this many times the usual is bulky: where it fits matters more than what is near.
_BULKY = 2.5
# In choosing likely neighbours, a minute of waiting counts as this much of a minute's drive.
_WAITING_WEIGHT = 0.3
# A place that would be the best so far is passed over this often, so repeats differ.
BLINK_CHANCE = 0.02


@by_reference
class Neighbours(NamedTuple):
    """Rows are by site, nearest first.

    `nearby` goes by travel time. `before` and `after` are the likeliest stops before and after a
    customer, windows included; if `before` has every customer, `after` is empty. `time_into` and
    `cost_into` are the transposed matrices, so that legs into one site lie together in memory.
    `screened_legs` is empty unless every place is tried in the paper's problem.
    """

    nearby: Array
    before: Array
    after: Array
    time_into: Array
    cost_into: Array
    bulky: Array
    screened_legs: Array
    least_late_rate: float  # of those above 0


def find_neighbours(
    net: Network | FleetNetwork, all_places: int = 130, likely: int = 20
) -> Neighbours:
    """Up to `all_places` customers every place is tried, and above it only the `likely` ones."""
    others = len(net.sites) - 2
    if isinstance(net, FleetNetwork):
        time = _outline(net)
        time_into = cost_into = transposed(time)
    else:
        time, time_into, cost_into = net.time, transposed(net.time), transposed(net.cost)
    before, after = (others, 0) if others < all_places else (min(likely, others),) * 2
    lists = [
        np.zeros((len(time), size), np.int32) for size in (min(others, _NEARBY), before, after)
    ]
    for kind, nearest in enumerate(lists):
        _find_nearest(net.sites, time, time_into, kind, nearest, np.empty(nearest.shape[1] + 1))
    rates = net.sites["late_rate"]
    least_rate = float(rates[rates > 0].min(initial=rates.max()))
    legs = np.zeros((0, 0, 0), np.float32)
    if not (after or isinstance(net, FleetNetwork)):
        legs = screened_legs(net)
    return Neighbours(
        lists[0], lists[1], lists[2], time_into, cost_into, _bulky(net), legs, least_rate
    )


def _bulky(net: Network | FleetNetwork) -> Array:
    loads = [net.sites["demand"]]
    if isinstance(net, FleetNetwork):
        loads += [net.orders["volume"], net.orders["pickup"]]
    usual = [one[one > 0].mean() if one.any() else 0 for one in loads]
    return np.any([one > _BULKY * mean for one, mean in zip(loads, usual, strict=True)], axis=0)


def _outline(net: FleetNetwork) -> Array:
    """Minutes on the quickest network, with the nearest depot as site 0."""
    size, depots = len(net.sites), np.unique(net.vehicles["depot"])
    quickest = net.time[np.unique(net.vehicles["layer"])].min(axis=0)
    time = quickest[:size, :size].copy()
    time[0], time[:, 0] = quickest[depots, :size].min(axis=0), quickest[:size, depots].min(axis=1)
    return frozen(time)


@branchy
def _find_nearest(
    sites: Array, time: Array, time_into: Array, kind: int, lists: Array, distances: Array
) -> None:
    """`kind` is 0 for `nearby`, 1 for `before` and 2 for `after`."""
    count = len(sites)
    for customer in range(1, count):
        nearest, kept = lists[customer], 0
        for other in range(1, count if len(nearest) else 0):
            if kind == 0:
                distance = time[customer, other] + time_into[customer, other]
            else:
                first, second = (other, customer) if kind == 1 else (customer, other)
                drive = time_into[customer, other] if kind == 1 else time[customer, other]
                one, two = sites[first], sites[second]
                wait = two.opens - (one.closes + one.service + drive)
                late = one.opens + one.service + drive - two.closes
                distance = drive + _WAITING_WEIGHT * max(0.0, wait) + max(0.0, late)
            if other == customer or (kept == len(nearest) and distance >= distances[kept - 1]):
                continue
            kept = min(kept + 1, len(nearest))
            place = kept - 1
            while place and distances[place - 1] > distance:
                distances[place], nearest[place] = distances[place - 1], nearest[place - 1]
                place -= 1
            distances[place], nearest[place] = distance, other

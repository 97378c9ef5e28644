"""Pricing by beam search, for the search's LP. It is quick, may miss routes, and proves nothing.

The day is cut into slices. Each customer has a bucket for each slice, which keeps the few cheapest
paths that leave the customer then. No path visits a customer twice.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.by_reference import by_reference
from solver.kernels.jit import branchy, inlined
from solver.kernels.network import (
    Array,
    Network,
    arrival_at,
    departure_from,
    homeward_cost,
    penalty_at,
    signed,
)
from solver.kernels.proof.cut_states import PackedCuts, step_cuts
from solver.kernels.route_pool import RoutePool, remember

_PATH = np.dtype(
    [(name, np.float64) for name in ("cost", "reduced", "clock", "load")]
    + [("rank", np.float64)]  # its reduced cost, plus the price of the time that it has used
    + [("key", np.int64)]  # the same for paths with the same customers
    + [("parent", np.uint32), ("site", np.uint32)]
)


@by_reference
class Beam(NamedTuple):
    """Bucket b is for site b % sites in slice b // sites. It has `counts[b]` paths by rising rank,
    from `paths[b * width]` on, and takes no rank of `worst[b]` or more. Path 0 is at the depot.

    A path gets its rows of `visited` (bits) and `states` (of the cuts) when it is extended.
    """

    earnings: Array
    cuts: PackedCuts
    time_price: float
    slice_minutes: float
    slices: int
    width: int
    paths: Array
    counts: Array
    worst: Array
    visited: Array
    states: Array
    tour: Array


def new_beam(
    net: Network, earnings: Array, cuts: PackedCuts, vehicle_price: float, slices: int, width: int
) -> Beam:
    """For one search, in which reduced costs are net of `vehicle_price`."""
    sites, depot = len(net.sites), net.sites[0]
    day, buckets = float(depot["latest"] - depot["opens"]) or 1.0, sites * slices
    paths = np.zeros(buckets * width, _PATH)
    paths[0] = net.fixed_cost, net.fixed_cost - vehicle_price, depot["opens"], 0, 0, 0, 0, 0
    return Beam(
        earnings,
        cuts,
        # What a route of the LP gains in its day just pays for its vehicle.
        time_price=max(0.0, net.fixed_cost - vehicle_price) / day,
        slice_minutes=day / slices,
        slices=slices,
        width=width,
        paths=paths,
        counts=(np.arange(buckets) == 0).astype(np.int64),
        worst=np.full(buckets, np.inf),
        visited=np.zeros((len(paths), (sites + 63) // 64), np.int64),
        states=np.zeros((len(paths) + 1, cuts.weights.shape[1]), np.uint64),
        tour=np.zeros(sites, np.int64),
    )


@branchy
def find_routes(net: Network, beam: Beam, below: float, pool: RoutePool) -> None:
    """Add to the pool the routes met whose reduced cost is `below` this."""
    sites = len(net.sites)
    for bucket in range(len(beam.counts)):
        first = bucket * beam.width
        end = first + beam.counts[bucket]
        while end > first and beam.paths[end - 1].rank > beam.worst[bucket]:
            end -= 1
        for index in range(first, end if bucket else 0):
            _settle(beam, index)
            _go_home(net, beam, index, below, pool)
        next_slice = bucket // sites + 1
        for site in range(1, sites if end > first and next_slice < beam.slices else 0):
            for index in range(first, end):
                if not _extend(net, beam, index, site, next_slice, pool.keys[site]):
                    break


@inlined
def _settle(beam: Beam, index: int) -> None:
    parent, site = signed(beam.paths[index].parent), signed(beam.paths[index].site)
    for word in range(beam.visited.shape[1]):
        beam.visited[index, word] = beam.visited[parent, word]
    beam.visited[index, site >> 6] |= 1 << (site & 63)
    source = signed(beam.paths[parent].site)
    step_cuts(beam.cuts, beam.states[parent], source, site, beam.states[index])


@inlined
def _go_home(net: Network, beam: Beam, index: int, below: float, pool: RoutePool) -> None:
    path = beam.paths[index]
    home = homeward_cost(net, signed(path.site), path.clock)
    if path.reduced + home < below:
        place, stop = len(beam.tour), path
        while stop.site:
            place -= 1
            beam.tour[place], stop = stop.site, beam.paths[stop.parent]
        remember(pool, beam.tour[place:], path.cost + home)


@inlined
def _extend(net: Network, beam: Beam, index: int, site: int, next_slice: int, key: int) -> bool:
    """Returns whether the bucket's later paths, which rank worse, are still worth trying."""
    path, there = beam.paths[index], net.sites[site]
    here = signed(path.site)
    arrival = arrival_at(net, here, path.clock, site)
    if arrival > there.latest or arrival < there.earliest:
        return bool(arrival < there.latest + beam.slice_minutes)
    cost, clock = net.cost[here, site], departure_from(net, site, arrival)
    cost += penalty_at(net, site, arrival)
    reduced = path.reduced + cost - beam.earnings[site]
    due = int((clock - net.sites[0].opens) / beam.slice_minutes)
    bucket = min(max(next_slice, due), beam.slices - 1) * len(net.sites) + site
    rank, load = reduced + beam.time_price * clock, path.load + there.demand
    if rank >= beam.worst[bucket]:
        return False
    if beam.visited[index, site >> 6] >> (site & 63) & 1 or load > net.capacity:
        return True
    charge = step_cuts(beam.cuts, beam.states[index], here, site, beam.states[len(beam.paths)])
    place = _make_room(beam, bucket, rank + charge, path.key + key)
    if place >= 0:
        new = beam.paths[place]
        new.cost, new.reduced, new.rank = path.cost + cost, reduced + charge, rank + charge
        new.clock, new.load, new.key = clock, load, path.key + key
        new.parent, new.site = index, site
        if beam.counts[bucket] == beam.width:
            _lower_worst(net, beam, bucket)
    return True


@inlined
def _make_room(beam: Beam, bucket: int, rank: float, key: int) -> int:
    """The place for a new path, or -1. It ousts one with the same customers, or else the last."""
    if rank >= beam.worst[bucket]:
        return -1
    paths, first = beam.paths, bucket * beam.width
    place, end = first, first + beam.counts[bucket]
    while place < end and paths[place].key != key:
        place += 1
    if place < end:
        if paths[place].rank <= rank:
            return -1
    elif beam.counts[bucket] == beam.width:
        place -= 1
    else:
        beam.counts[bucket] += 1
    while place > first and paths[place - 1].rank > rank:
        paths[place] = paths[place - 1]
        place -= 1
    return signed(place)


@inlined
def _lower_worst(net: Network, beam: Beam, bucket: int) -> None:
    """A later path must also beat this full bucket's paths, were they to wait for it."""
    worst = beam.paths[(bucket + 1) * beam.width - 1].rank
    while bucket < len(beam.worst) and worst < beam.worst[bucket]:
        beam.worst[bucket] = worst
        worst += (beam.time_price + net.early_rate) * beam.slice_minutes
        bucket += len(net.sites)

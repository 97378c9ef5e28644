"""Choosing the labels that are worth extending to a site. Few are, so a block is screened first."""

import numpy as np

from solver.kernels.jit import inlined
from solver.kernels.lanes import LANES, at_most, load, lowest_bit, smaller
from solver.kernels.network import Array, arrival_at, departure_from, signed, unsigned
from solver.kernels.proof.blocks import (
    COST,
    LEEWAY,
    LOAD,
    RANK,
    TIME,
    look_up,
    may_be_under,
    passing,
    raised,
)
from solver.kernels.proof.buckets import WORK, Labels
from solver.kernels.proof.completion import ROUNDING, may_be_completed
from solver.kernels.proof.cost_functions import first_start, latest_start
from solver.kernels.proof.dominance import LOAD_STEPS
from solver.kernels.proof.labels import Graph, relaxed_penalty
from solver.kernels.proof.sweep import BATCH, Scratch, Sweep


@inlined
def _may_be_of_use(
    graph: Graph, store: Labels, sweep: Sweep, scratch: Scratch, old: Array, site: int
) -> bool:
    """Whether it reaches `site` in time, with room, and under the threshold there."""
    net, source, here = graph.net, unsigned(old.site), graph.net.sites[site]
    if sweep.forward:
        arrival = arrival_at(net, source, old.time, site)
        time, start = departure_from(net, site, arrival), max(arrival, here.opens)
        in_time = arrival <= max(here.latest, here.opens) and start <= store.midpoint
        rank = old.cost + net.cost[source, site] + relaxed_penalty(net, site, arrival)
        rank -= net.early_rate * min(time, graph.last_opening)
    else:
        time, rank = -latest_start(graph, old, site), old.cost + net.cost[site, source]
        in_time = first_start(graph, store, site) <= ROUNDING - time
    weight = old.load + graph.demands[site]
    if not in_time or weight > net.capacity:
        return False
    threshold = scratch.thresholds[site, unsigned(weight * (LOAD_STEPS / net.capacity))]
    return bool(time < scratch.settled[site] or rank - graph.earnings[site] < threshold)


@inlined
def _near_the_threshold(
    graph: Graph, store: Labels, sweep: Sweep, scratch: Scratch, block: int, source: int, site: int
) -> int:
    """As a mask: the labels of a block whose rank at `site` may be under its threshold."""
    net, keys = graph.net, store.keys
    weights = load(keys, 4 * block + LOAD) + graph.demands[site]
    steps = smaller(weights * ((1 - LEEWAY) * LOAD_STEPS / net.capacity), LOAD_STEPS)
    less = look_up(scratch.thresholds, site * (LOAD_STEPS + 2), steps) * -1.0
    if not sweep.forward:
        return may_be_under(keys, block, COST, less, graph.earnings[site] - net.cost[site, source])
    gain, minutes = graph.earnings[site] - net.cost[source, site], net.time[source, site]
    minutes += net.sites[site].service
    by_cost = may_be_under(keys, block, COST, less, gain + net.early_rate * graph.last_opening)
    if not source:  # nobody waits at a first stop
        return by_cost
    return by_cost & may_be_under(keys, block, RANK, less, gain + net.early_rate * minutes)


@inlined
def _near_the_limit(
    graph: Graph, store: Labels, other: Labels, sweep: Sweep, block: int, source: int, site: int
) -> int:
    """As a mask: the labels of a block whose way on to `site` the limit may allow."""
    arc = (signed(source), site) if sweep.forward else (site, signed(source))
    lanes = may_be_completed(graph, store, other, block, arc, sweep.forward, sweep.limit)
    if sweep.forward and graph.net.sites[site].opens <= other.midpoint:
        # Nothing is known of the ways home from before the midpoint.
        last = raised(other.midpoint - graph.net.time[source, site])
        lanes |= at_most(load(store.keys, 4 * block + TIME), last)
    return lanes


@inlined
def draw(
    graph: Graph, store: Labels, other: Labels, sweep: Sweep, scratch: Scratch, site: int, step: int
) -> int:
    """Fill the batch with labels that can reach `site` in this slice and may be of use there."""
    net, count, work = graph.net, 0, 0
    until = store.first_time + step * sweep.width if step < sweep.slices else np.inf
    while step <= sweep.slices and scratch.put_off[step, site] and count < BATCH:
        link = scratch.put_off[step, site]
        scratch.batch[count] = scratch.links[link, 0]
        scratch.put_off[step, site], count = scratch.links[link, 1], count + 1
    here = net.sites[site]
    latest, room = max(here.latest, here.opens), net.capacity - graph.demands[site]
    # The first and last times that a label at this site can have.
    soonest, last = -latest, ROUNDING - first_start(graph, store, site)
    if sweep.forward:
        soonest, last = here.opens + here.service, min(latest, store.midpoint) + here.service
    if soonest > until or soonest > raised(last):
        return count
    settled = scratch.settled[site] if soonest < scratch.settled[site] else -1e30
    for arc in range(sweep.starts[site], sweep.starts[site + 1]):
        source, slot = unsigned(sweep.sources[arc]), scratch.drawn[arc]
        end = store.ends[source]
        if slot == end:
            continue
        shift = here.service + (net.time[source, site] if sweep.forward else net.time[site, source])
        most = (np.inf, np.inf, raised(last - shift), raised(room))
        while slot != end and count < BATCH:
            block, work = slot >> 4, work + 2
            lanes = passing(store.keys, store.memories, block, most, graph.bit_of[source, site])
            lanes &= -1 << (slot & 15)
            times = load(store.keys, 4 * block + TIME)
            later = lanes & ~at_most(times, until - shift)
            lanes &= ~later & (later - 1)
            if lanes and sweep.limit < np.inf:
                lanes, work = (
                    lanes & _near_the_limit(graph, store, other, sweep, block, source, site),
                    work + 3,
                )
            if lanes and sweep.by_rank:
                near = _near_the_threshold(graph, store, sweep, scratch, block, source, site)
                lanes, work = lanes & (near | at_most(times, raised(settled - shift))), work + 2
            while lanes:
                index, lanes = store.members[block * LANES + lowest_bit(lanes)], lanes & (lanes - 1)
                scratch.batch[unsigned(count)], work = index, work + 2
                count += _may_be_of_use(graph, store, sweep, scratch, store.labels[index], site)
            if later:
                slot = block * LANES + lowest_bit(later)
                break
            slot = end if block == end >> 4 else LANES * store.blocks[block].link
        scratch.drawn[arc] = slot
    store.used[WORK] += work + sweep.starts[site + 1] - sweep.starts[site] + 20 * count
    return count

"""Completion bounds: the best that the labels of the other direction can make of a path.

A path that none of them completes below some limit is in no route below it.
"""

from solver.kernels.jit import inlined
from solver.kernels.lanes import LANES, larger, least, load, lowest_bit, smaller
from solver.kernels.network import Array, arrival_at, signed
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
from solver.kernels.proof.buckets import (
    TIME_BUCKETS,
    WORK,
    Labels,
    bin_of,
    bucket_of,
    hopeful_bins,
)
from solver.kernels.proof.cost_functions import cost_at, first_start
from solver.kernels.proof.cut_states import joining_charge
from solver.kernels.proof.labels import Graph, memory_at

# Times are summed in another order going backward, so they are given this much leeway.
ROUNDING = 1e-9

Arc = tuple[int, int]


@inlined
def least_completion(backward: Labels, head: int, start: float, room: float) -> float:
    """A quick bound on the cost of any backward label that can start at `head` then, and fits."""
    bucket = bucket_of(backward, ROUNDING - start)
    cost = float(backward.least[head, bucket, COST, bin_of(backward, room)])
    return min(cost * (1 - LEEWAY), cost * (1 + LEEWAY))


@inlined
def best_completion(
    graph: Graph,
    backward: Labels,
    path: Array,
    state: Array,
    head: int,
    banned: int,
    below: float,
    any_will_do: bool,
) -> tuple[float, int]:
    """The least reduced cost under `below` of the forward `path` with a backward label at `head`,
    and that label; or -1. `banned` is what the path remembers there."""
    net, tail = graph.net, path.site
    arrival = arrival_at(net, tail, path.time, head)
    start, first = max(arrival, net.sites[head].opens), first_start(graph, backward, head)
    spent = path.cost + net.cost[tail, head] + net.early_rate * (start - arrival)
    # A later start saves at most the waiting.
    saved = net.early_rate * max(0.0, min(start, graph.last_opening) - first)
    time, room, best, work = ROUNDING - start, net.capacity - path.load, -1, 8
    bucket, block = bucket_of(backward, time), signed(0)
    most = (below - spent, below - spent + saved, time, room)
    bins = hopeful_bins(backward, backward.least, head * TIME_BUCKETS + bucket, most)
    while block or bins:
        if not block:
            block, bins = backward.reach[head, bucket, lowest_bit(bins)], bins & (bins - 1)
        here, slots, work = backward.blocks[block], block * LANES, work + 1
        most = (below - spent, below - spent + saved, time, room)
        if not block or here.cost > most[COST] or here.rank > most[RANK]:
            block = 0
            continue
        lanes, block = passing(backward.keys, backward.memories, block, most, banned), here.link
        while lanes:
            index = backward.members[slots + lowest_bit(lanes)]
            label, lanes, work = backward.labels[index], lanes & (lanes - 1), work + 4
            cost = spent + cost_at(label, backward.hinges, first, start)
            if cost < below and label.time <= time and label.load <= room:
                cost += joining_charge(graph.cuts, state, tail, head, backward.states[index])
                if cost < below:
                    below, best = cost, index
                    if any_will_do:
                        lanes = block = bins = 0
    backward.used[WORK] += work
    return below, best


@inlined
def can_begin(
    graph: Graph, forward: Labels, tail: int, backward: Labels, index: int, below: float
) -> bool:
    """Whether a forward label at the customer `tail` brings this backward one under `below`."""
    net, path = graph.net, backward.labels[index]
    head, below = path.site, below - net.cost[tail, path.site]
    first, leg = first_start(graph, backward, head), net.time[tail, head]
    rank = path.rank + net.early_rate * (min(first, graph.last_opening) - leg)
    most = (below - path.cost, below - rank, ROUNDING - path.time - leg, net.capacity - path.load)
    bucket, block, work, found = bucket_of(forward, most[TIME]), signed(0), 4, False
    bins = hopeful_bins(forward, forward.least, tail * TIME_BUCKETS + bucket, most)
    banned = memory_at(graph, head, path.memory, tail) if bins else 0
    while (block or bins) and not found:
        if not block:
            block, bins = forward.reach[tail, bucket, lowest_bit(bins)], bins & (bins - 1)
        here, slots, work = forward.blocks[block], block * LANES, work + 1
        if not block or here.cost > most[COST] or here.rank > most[RANK]:
            block = 0
            continue
        lanes, block = passing(forward.keys, forward.memories, block, most, banned), here.link
        while lanes and not found:
            other = forward.members[slots + lowest_bit(lanes)]
            label, lanes, work = forward.labels[other], lanes & (lanes - 1), work + 4
            start = max(label.time + leg, first)
            cost = label.cost + net.early_rate * (start - label.time - leg)
            cost += cost_at(path, backward.hinges, first, start)
            if cost < below and label.time <= most[2] and label.load <= most[3]:
                states = forward.states[other], backward.states[index]
                found = cost + joining_charge(graph.cuts, states[0], tail, head, states[1]) < below
    backward.used[WORK] += work
    return found


@inlined
def may_be_completed(
    graph: Graph, store: Labels, other: Labels, block: int, arc: Arc, forward: bool, below: float
) -> int:
    """As a mask: the labels of a block at one end of the arc, that a label of the other direction
    at its other end may bring under `below`."""
    net, keys, (tail, head) = graph.net, store.keys, arc
    leg, first = net.time[tail, head], first_start(graph, other if forward else store, head)
    time = leg - raised(-least(smaller(load(keys, 4 * block + TIME), 1e30)))
    time = max(time, first) if forward and head else time
    row = (head if forward else tail) * TIME_BUCKETS + bucket_of(other, ROUNDING - time)
    # A load leaves room for the other direction's bins from this one on.
    bins = smaller(larger(load(keys, 4 * block + LOAD) * store.bins_a_unit - 1e-4, 0.0), LANES - 1)
    below -= net.cost[tail, head]
    lanes = may_be_under(keys, block, COST, look_up(other.least, 2 * row * LANES, bins), below)
    # Nobody waits at a first stop, so ranks say nothing of the depot's arcs.
    if lanes and tail and head:
        below -= net.early_rate * (min(first, graph.last_opening) - leg)
        ranks = look_up(other.least, (2 * row + 1) * LANES, bins)
        lanes &= may_be_under(keys, block, RANK, ranks, below)
    return lanes

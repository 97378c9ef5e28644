"""Joining forward and backward labels across an arc (Righini and Salani, 2006)."""

import numpy as np

from solver.kernels.jit import inlined, kernel, lean
from solver.kernels.lanes import LANES, at_most, load, lowest_bit
from solver.kernels.network import Array, Network, arrival_at, departure_from, flag, signed
from solver.kernels.proof.blocks import (
    TIME,
    raised,
)
from solver.kernels.proof.buckets import (
    WORK,
    Labels,
)
from solver.kernels.proof.completion import best_completion, may_be_completed
from solver.kernels.proof.labels import Graph, memory_at, relaxed_penalty
from solver.kernels.route_pool import Routes

JOIN = np.dtype([("cost", np.float64), ("forward", np.int64), ("backward", np.int64)])


@inlined
def _may_join(
    graph: Graph, forward: Labels, backward: Labels, block: int, tail: int, head: int, below: float
) -> int:
    """As a mask: the forward labels of a block that may pass the midpoint on the way to `head`, and
    be completed there under `below`."""
    lanes = -1
    if head and graph.net.sites[head].opens <= forward.midpoint:
        times, leg = load(forward.keys, 4 * block + TIME), graph.net.time[tail, head]
        lanes = at_most(times * -1.0, raised(leg - forward.midpoint))
    if lanes:
        lanes &= may_be_completed(graph, forward, backward, block, (tail, head), flag(True), below)
    return lanes


@inlined
def _insert(joins: Array, cost: float, forward: int, backward: int) -> None:
    """In order of cost, pushing the last one out."""
    place = len(joins) - 1
    while place and joins[place - 1].cost > cost:
        joins[place] = joins[place - 1]
        place -= 1
    joins[place].cost, joins[place].forward, joins[place].backward = cost, forward, backward


@lean
def concatenate(graph: Graph, forward: Labels, backward: Labels, joins: Array, halt: Array) -> None:
    """Fill `joins`, whose costs begin infinite, with the best routes by the arc that joins them.

    Row `head` has those that pass the midpoint on the way to `head`, and row `-tail` those that
    go home from `tail` before it.
    """
    net, last = graph.net, joins.shape[1] - 1
    for head in range(len(net.sites)):
        for tail in range(0 if head else 1, len(net.sites)):
            row = joins[head if head else -tail]
            block = signed(-1 if net.cost[tail, head] == np.inf or halt[0] else tail)
            while block >= 0:
                below, slots = row[last].cost, block * LANES
                lanes = _may_join(graph, forward, backward, block, tail, head, below)
                block = -1 if block == forward.ends[tail] >> 4 else forward.blocks[block].link
                backward.used[WORK] += 3
                while lanes:
                    index, lanes = forward.members[slots + lowest_bit(lanes)], lanes & (lanes - 1)
                    path, state = forward.labels[index], forward.states[index]
                    start = max(path.time + net.time[tail, head], net.sites[head].opens)
                    if (head and start <= forward.midpoint) or path.memory & graph.bit_of[
                        tail, head
                    ]:
                        continue
                    banned = memory_at(graph, tail, path.memory, head)
                    cost, other = best_completion(
                        graph, backward, path, state, head, banned, row[last].cost, flag(False)
                    )
                    if other >= 0:
                        _insert(row, cost, index, other)


@inlined
def _stops_to_depot(labels: Array, index: int) -> int:
    count = 0
    while labels[index].site:
        count, index = count + 1, labels[index].parent
    return count


@kernel
def joined_routes(net: Network, forward: Array, backward: Array, joins: Array) -> Routes:
    """With their costs as the relaxation sees them."""
    starts, costs = np.empty(len(joins) + 1, np.int64), np.empty(len(joins), np.float64)
    starts[0] = 0
    for route in range(len(joins)):
        before = _stops_to_depot(forward, joins[route].forward)
        after = _stops_to_depot(backward, joins[route].backward)
        starts[route + 1] = starts[route] + before + after
    stops = np.empty(starts[-1], np.int64)
    for route in range(len(joins)):
        early, late = joins[route].forward, joins[route].backward
        middle = starts[route] + _stops_to_depot(forward, early)
        for place in range(middle - 1, starts[route] - 1, -1):
            stops[place], early = forward[early].site, forward[early].parent
        for place in range(middle, starts[route + 1]):
            stops[place], late = backward[late].site, backward[late].parent
        cost, clock, here = net.fixed_cost, net.sites[0].opens, signed(0)
        for place in range(starts[route], starts[route + 1]):
            there = stops[place]
            arrival = arrival_at(net, here, clock, there)
            cost += net.cost[here, there] + relaxed_penalty(net, there, arrival)
            clock, here = departure_from(net, there, arrival), there
        costs[route] = cost + net.cost[here, 0]
    return Routes(stops, starts, costs)

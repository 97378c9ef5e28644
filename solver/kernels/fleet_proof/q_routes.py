"""The least that the rest of a route can cost, by ng-memory and room for load, with no clock.

These are the q-routes of Christofides, Mingozzi and Toth, Mathematical Programming 20, 1981.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.by_reference import by_reference
from solver.kernels.jit import branchy, lean
from solver.kernels.network import Array


@by_reference
class LoadGraph(NamedTuple):
    """`into[j, i]` is the cost of going from customer i on to j, and `home[i]` that of ending.

    `plain` is as `into`, but infinite for the legs that mind memory. Those from customer i go to
    `minding[starts[i] : starts[i + 1]]`. Each order's `weights` are at least 1. `offsets` and
    `onward` number the states as for buckets of time.
    """

    into: Array
    home: Array
    plain: Array
    starts: Array
    minding: Array
    weights: Array
    offsets: Array
    onward: Array


@lean
def fill_by_room(graph: LoadGraph, to_go: Array, best: Array) -> None:
    """`to_go[room, state]` starts infinite, and becomes the cost of going on from a visit."""
    size, offsets, weights = len(graph.home), graph.offsets, graph.weights
    for room in range(len(to_go)):
        for node in range(size):
            best[node] = graph.home[node]
        for following in range(1, size):
            if weights[following] <= room:
                rest, legs = (
                    to_go[room - weights[following], offsets[following]],
                    graph.plain[following],
                )
                for node in range(size):
                    best[node] = min(best[node], legs[node] + rest)
        for node in range(1, size):
            own = to_go[room, offsets[node] : offsets[node + 1]]
            for state in range(len(own)):
                own[state] = best[node]
            for following in graph.minding[graph.starts[node] : graph.starts[node + 1]]:
                if weights[following] <= room:
                    later, cost = to_go[room - weights[following]], graph.into[following, node]
                    if cost + later[offsets[following]] < best[node]:
                        onward = graph.onward[following, offsets[node] :]
                        for state in range(len(own)):
                            own[state] = min(own[state], cost + later[onward[state]])


@branchy
def trace_by_room(graph: LoadGraph, to_go: Array, tours: Array) -> None:
    """Each line starts with a route's first customer. Its zeros become the cheapest way on."""
    for line in range(len(tours)):
        node, place, room = tours[line, 0], 1, len(to_go) - 1
        state = np.int64(graph.offsets[node])
        while node:
            room, best, chosen = room - graph.weights[node], graph.home[node], 0
            for following in range(1, len(graph.home)):
                if graph.weights[following] <= room:
                    rest = to_go[room - graph.weights[following], graph.onward[following, state]]
                    if graph.into[following, node] + rest < best:
                        best, chosen = graph.into[following, node] + rest, following
            node, state = chosen, np.int64(graph.onward[chosen, state])
            tours[line, place], place = node, place + 1

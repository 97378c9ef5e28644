"""Route enumeration (Baldacci, Christofides and Mingozzi, 2008): all routes below a limit.

Paths grow forward under the true rules, the shortest first. Backward labels for the whole day are
the completion bounds. Of two paths through the same customers to the same last one, one is dropped
if the other does as well in true cost, whatever follows.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.by_reference import by_reference
from solver.kernels.jit import inlined, lean
from solver.kernels.network import (
    Array,
    arrival_at,
    departure_from,
    flag,
    homeward_cost,
    penalty_at,
    signed,
)
from solver.kernels.proof.buckets import WORK, Labels
from solver.kernels.proof.completion import best_completion, least_completion
from solver.kernels.proof.cut_states import step_cuts
from solver.kernels.proof.labels import COMPLETE, HALTED, OUT_OF_ROOM, Graph
from solver.kernels.route_pool import RoutePool, remember


@by_reference
class Paths(NamedTuple):
    """Forward labels whose `rank` is their true cost, or infinite once they are dominated, and
    whose `memory` is a hash of their customers. `table` and `next` chain those of like hash.

    No arrival after `last_earliest` is too early. `tour` is scratch.
    """

    labels: Array
    states: Array
    visited: Array
    table: Array
    next: Array
    count: Array
    last_earliest: float
    tour: Array


@inlined
def _does_as_well(graph: Graph, paths: Paths, one: Array, other: Array) -> bool:
    if one.time > other.time or one.time < min(other.time, paths.last_earliest):
        return False
    waiting = min(other.time, graph.last_opening) - min(one.time, graph.last_opening)
    return bool(one.rank + graph.net.early_rate * waiting <= other.rank)


@inlined
def _file(graph: Graph, paths: Paths, index: int) -> None:
    """Count the newest path in, unless it is dominated."""
    new = paths.labels[index]
    slot = (new.memory + 40503 * new.site) & (len(paths.table) - 1)
    rival = paths.table[slot]
    while rival:
        old = paths.labels[rival]
        alike = old.memory == new.memory and old.site == new.site
        for word in range(paths.visited.shape[1] if alike else 0):
            alike = alike and paths.visited[rival, word] == paths.visited[index, word]
        if alike and _does_as_well(graph, paths, old, new):
            return
        if alike and _does_as_well(graph, paths, new, old):
            old.rank = np.inf
        rival = paths.next[rival]
    paths.next[index], paths.table[slot] = paths.table[slot], index
    paths.count[0] += 1


@inlined
def _tour_of(paths: Paths, index: int) -> int:
    """Write a path's stops at the end of `tour`, and return where they begin."""
    first = len(paths.tour)
    while index:
        first -= 1
        paths.tour[first], index = paths.labels[index].site, paths.labels[index].parent
    return first


@lean
def enumerate_routes(
    graph: Graph, backward: Labels, limit: float, paths: Paths, pool: RoutePool, halt: Array
) -> int:
    """Put in `pool` the cheapest order of each set of customers, if its reduced cost is below
    `limit`. `paths` begins with the depot's label."""
    net, index = graph.net, signed(-1)
    while index + 1 < paths.count[0]:
        index += 1
        old, state = paths.labels[index], paths.states[index]
        if halt[0]:
            return HALTED
        if old.rank == np.inf:
            continue
        tail, tour = signed(old.site), paths.tour[_tour_of(paths, index) :]
        home = homeward_cost(net, tail, old.time)
        if tail and old.cost + home < limit and not remember(pool, tour, old.rank + home):
            return OUT_OF_ROOM
        backward.used[WORK] += 100 + len(net.sites)
        for site in range(1, len(net.sites)):
            if net.cost[tail, site] == np.inf or paths.visited[index, site >> 6] >> (site & 63) & 1:
                continue
            arrival = arrival_at(net, tail, old.time, site)
            start = max(arrival, net.sites[site].opens)
            rest = least_completion(backward, site, start, net.capacity - old.load)
            if old.cost + net.cost[tail, site] + rest >= limit:
                continue
            leg, load = (
                net.cost[tail, site] + penalty_at(net, site, arrival),
                old.load + net.sites[site].demand,
            )
            if leg == np.inf or load > net.capacity:
                continue
            banned = signed(0)
            for place in range(len(tour)):
                banned |= graph.bit_of[site, tour[place]]
            if best_completion(graph, backward, old, state, site, banned, limit, flag(True))[1] < 0:
                continue
            newest = paths.count[0]
            if newest == len(paths.labels):
                return OUT_OF_ROOM
            new = paths.labels[newest]
            new.site, new.parent, new.memory = site, index, old.memory + pool.keys[site]
            new.time, new.load, new.rank = departure_from(net, site, arrival), load, old.rank + leg
            new.cost = old.cost + leg - graph.earnings[site]
            new.cost += step_cuts(graph.cuts, state, tail, site, paths.states[newest])
            for word in range(paths.visited.shape[1]):
                paths.visited[newest, word] = paths.visited[index, word]
            paths.visited[newest, site >> 6] |= 1 << (site & 63)
            _file(graph, paths, newest)
    return COMPLETE

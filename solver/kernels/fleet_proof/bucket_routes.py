"""Reading the cheapest routes out of the time buckets."""

import numpy as np

from solver.kernels.fleet_proof.bucket_arcs import (
    arc,
    bucket_of,
    departures,
    opening_bucket,
    penalty,
)
from solver.kernels.fleet_proof.subproblem import BucketGraph, Subproblem
from solver.kernels.jit import inlined, inner, lean
from solver.kernels.network import Array, signed

# A route's first leg, its `block` and the `bucket` in which it ends, and the `total` that the whole
# route can cost. Once it is traced, `bucket` is the one in which the route ends.
BEGINNING = np.dtype(
    [(name, np.int64) for name in ("node", "block", "bucket")]
    + [(name, np.float64) for name in ("total", "minutes", "cost")]
)
_ROUNDING = 1e-9  # minutes


@inlined
def _forgetting(sub: Subproblem, node: int, state: int, bucket: int) -> int:
    return signed(sub.offsets[node] + ((state - sub.offsets[node]) & sub.kept[node, bucket]))


@inlined
def _to_go(sub: Subproblem, node: int, state: int, bucket: int, room: int) -> float:
    if state < len(sub.to_go) - 2:
        state = _forgetting(sub, node, state, bucket)
    return float(sub.to_go[state, bucket * sub.rules[0].levels + room])


@inner
def _best_arc(
    sub: Subproblem, graph: BucketGraph, node: int, state: int, bucket: int, room: int, noise: Array
) -> tuple[int, int, float, float]:
    """The node and bucket that it reaches, its minutes and its cost. The node is -1 if none."""
    leaving = departures(sub, node, bucket // sub.rules[0].block)
    best, found = np.inf, (signed(-1), signed(0), 0.0, 0.0)
    for following in range(len(sub.spans)):
        if graph.arcs[node, following] and bucket <= sub.spans[following, 1]:
            fewest, furthest, minutes, cost, _ = arc(sub, node, following, leaving)
            onward = signed(graph.onward[following, state])
            first = max(bucket + fewest, sub.spans[following, 0])
            for reached in range(first, min(bucket + furthest, sub.spans[following, 1]) + 1):
                total = cost + _to_go(sub, following, onward, reached, room) + noise[following]
                if total < best:
                    best, found = total, (following, reached, minutes, cost)
    return found


@inner
def _after_waiting_for_goods(sub: Subproblem, state: int, bucket: int) -> int:
    last_loaded = sub.releases[len(sub.releases) - 2] + sub.vehicle[0].loading
    until, levels = (
        min(bucket_of(sub, last_loaded + _ROUNDING), sub.spans[0, 1]),
        sub.rules[0].levels,
    )
    while len(sub.releases) > 2 and bucket < until:
        if sub.to_go[state, (bucket + 1) * levels] > sub.to_go[state, bucket * levels]:
            break
        bucket += 1
    return bucket


@lean
def best_beginnings(sub: Subproblem, graph: BucketGraph, beginnings: Array) -> None:
    """For each customer, the cheapest way to be a route's first. `total` starts infinite."""
    size, empty = sub.rules[0].block, sub.rules[0].levels - 1
    for block in range(sub.spans[0, 0] // size, sub.spans[0, 1] // size + 1):
        leaving = departures(sub, signed(0), block)
        soonest = max(block * size, sub.spans[0, 0])
        for node in range(1, len(sub.customers)):
            if not sub.follows[0, node] or soonest > sub.spans[node, 1]:
                continue
            fewest, furthest, minutes, cost, _ = arc(sub, signed(0), node, leaving)
            own, state = beginnings[node], signed(graph.onward[node, 0])
            last = min((block + 1) * size - 1 + furthest, sub.spans[node, 1])
            for bucket in range(max(soonest + fewest, sub.spans[node, 0]), last + 1):
                total = graph.start_tolls[block] + cost + _to_go(sub, node, state, bucket, empty)
                if total < own.total:
                    own.node, own.block, own.bucket, own.total = node, block, bucket, total
                    own.minutes, own.cost = minutes, cost


@lean
def trace_routes(
    sub: Subproblem, graph: BucketGraph, beginnings: Array, noise: Array, paths: Array
) -> None:
    """Write each route's nodes into its row of zeros, from the second place on.

    Each choice of the next node is misled by the row's `noise` for that node. A route's `minutes`
    and `cost` become its own, from leaving the depot.
    """
    for row in range(len(paths)):
        own = beginnings[row]
        node, bucket, place = signed(own.node), signed(own.bucket), 1
        state, room = signed(graph.onward[node, 0]), sub.rules[0].levels - 1
        while 0 <= node < len(sub.customers):
            paths[row, place], place = node, place + 1
            wait, price = penalty(sub, node, bucket)
            state = _forgetting(sub, node, state, bucket)
            bucket, room = max(bucket, opening_bucket(sub, node)), room - graph.weights[node]
            state = _forgetting(sub, node, state, bucket)
            if node == 0:
                room = sub.rules[0].levels - 1
                bucket = _after_waiting_for_goods(sub, state, bucket)
            node, bucket, minutes, cost = _best_arc(
                sub, graph, node, state, bucket, room, noise[row]
            )
            own.cost += price + cost if node >= 0 else np.inf
            own.minutes += wait + minutes
            state = signed(graph.onward[max(node, 0), state])
        own.bucket = bucket

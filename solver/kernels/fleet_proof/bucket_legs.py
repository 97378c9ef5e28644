"""The cheapest way on from one node in one block of buckets, for each ng-memory and level of load.

A leg ends in one of two neighbouring buckets, and the better of the two counts. Taking it can wait
until after the best leg is chosen, so here each leg ends in the earlier, and a row of results is a
bucket longer than the block. A leg that could end in more buckets is offered for each pair of them.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.by_reference import by_reference
from solver.kernels.fleet_proof.bucket_arcs import arc, departures, kept_from, lowered
from solver.kernels.fleet_proof.subproblem import BucketGraph, Subproblem
from solver.kernels.jit import inlined, inner
from solver.kernels.lanes import LANES, at_most, load, load_from, smaller, store
from solver.kernels.network import Array, signed

PAIR = 2 * LANES  # the cells that are kept in registers at once
_ALL_LANES = 2**LANES - 1

# An arc to `node`, whose `first_state` and buckets are copied here. It leads to `least` from a
# node's first state and to `most` from its last. Its `fewest` and `furthest` buckets and `cost` are
# as last worked out, and still hold if `period` is the present one. It `is_simple` if it has one
# landing for all states, which from the day's first bucket would be `cell`.
ARC = np.dtype(
    [(name, np.int32) for name in ("node", "first_state", "least", "most", "first", "last")]
    + [(name, np.int32) for name in ("period", "fewest", "furthest", "is_simple", "cell")]
    + [("cost", np.float32)]
)
LANDING = np.dtype([("cell", np.uint32), ("cost", np.float32)])
# One that differs by state. Its `cell` is within a row, and its node keeps the bits `kept` there.
MINDING = np.dtype(
    [(name, np.uint32) for name in ("node", "first_state", "least", "kept", "cell")]
    + [("cost", np.float32)]
)


@by_reference
class Legs(NamedTuple):
    """`arcs[i, : counts[i]]` leave node i, and their ends are in the order of `latest_first`.

    The rest is for one node and block at a time. `plain` are its landings for the state with most
    memory, `minding` those that differ by state, and `useful` those of the latter that may be the
    best. `rows` has the results for each of the node's `memories`, which are its states from 0 on.
    """

    latest_first: Array
    arcs: Array
    counts: Array
    plain: Array
    minding: Array
    useful: Array
    memories: Array
    rows: Array


@inlined
def list_arcs(sub: Subproblem, graph: BucketGraph, legs: Legs, node: int) -> None:
    size = sub.rules[0].block
    for following in legs.latest_first:
        if graph.arcs[node, following] and sub.spans[following, 0] <= sub.spans[following, 1]:
            one, span = legs.arcs[node, legs.counts[node]], sub.spans[following]
            one.node, one.first_state, one.period = following, sub.offsets[following], -1
            one.least = graph.onward[following, sub.offsets[node]]
            one.most = graph.onward[following, sub.offsets[node + 1] - 1]
            one.first, one.last = span[0] - size, span[1]
            legs.counts[node] += 1


@inner
def _work_out(sub: Subproblem, one: Array, node: int, leaving: tuple[float, float, int]) -> None:
    one.fewest, one.furthest, _, cost, steady = arc(sub, node, signed(one.node), leaving)
    one.cost, one.period = lowered(sub, cost), leaving[2] if steady else -1
    one.is_simple = one.most == one.first_state and one.furthest == one.fewest + 1
    one.cell = one.first_state * sub.to_go.shape[1] + one.fewest * sub.rules[0].levels


@inlined
def _row(sub: Subproblem, state: int, first_state: int, kept: int) -> int:
    """Of `to_go`, for a state of which only some bits are kept."""
    row = signed(first_state) + ((signed(state) - signed(first_state)) & signed(kept))
    return signed(state) if state == len(sub.to_go) - 1 else row


@inlined
def _list_landings(
    sub: Subproblem, graph: BucketGraph, legs: Legs, node: int, block: int, skipped: int
) -> tuple[int, int, bool]:
    """Each arc's next after those `skipped`. Returns the lists' lengths, and if any has more."""
    leaving, start = departures(sub, node, block), block * sub.rules[0].block
    levels, width = sub.rules[0].levels, sub.to_go.shape[1]
    fullest = sub.offsets[node] + sub.kept[node, start]
    plain, minding, more = np.uint64(0), np.uint64(0), False
    for place in range(np.uint64(legs.counts[node])):
        one = legs.arcs[np.uint64(node), place]
        if start > one.last:
            break
        if one.period != leaving[2] and not skipped:
            _work_out(sub, one, node, leaving)
        if one.is_simple:
            legs.plain[plain].cell, legs.plain[plain].cost = one.cell + start * levels, one.cost
            plain += np.uint64((one.first <= start + one.fewest <= one.last) & (not skipped))
            continue
        bucket, beyond = start + one.fewest + skipped, min(start + one.furthest, one.last + 1)
        lands, more = (one.first <= bucket) & (bucket < beyond), more | (bucket + 1 < beyond)
        kept = kept_from(sub, signed(one.node), min(bucket, signed(one.last)))
        least = _row(sub, one.least, one.first_state, kept)
        most = _row(sub, graph.onward[one.node, fullest], one.first_state, kept)
        # Each is written whether it counts or not, which spares the processor a guess.
        legs.plain[plain].cell, legs.plain[plain].cost = most * width + bucket * levels, one.cost
        own = legs.minding[minding]
        own.node, own.first_state, own.least = one.node, one.first_state, least
        own.kept, own.cell, own.cost = kept, bucket * levels, one.cost
        plain += np.uint64(lands)
        minding += np.uint64(lands & (least != most))
    return signed(plain), signed(minding), more


@inlined
def _offer_to_each_state(
    sub: Subproblem, graph: BucketGraph, legs: Legs, node: int, states: int, count: int, pair: int
) -> None:
    """The last state's results hold for all. Less memory may then do better by a `minding` arc."""
    to_go, rows, width = sub.to_go, legs.rows, sub.to_go.shape[1]
    vectors, useful = rows.shape[1] // LANES, np.uint64(0)
    worst = legs.memories[states - 1] * vectors + 2 * pair
    worst0, worst1 = load(rows, worst), load(rows, worst + 1)
    for place in range(np.uint64(count)):
        one = legs.minding[place]
        cell = signed(one.least) * width + signed(one.cell) + pair * PAIR
        no_better = at_most(worst0, load_from(to_go, cell) + one.cost)
        no_better &= at_most(worst1, load_from(to_go, cell + LANES) + one.cost)
        legs.useful[useful] = one
        useful += np.uint64(no_better != _ALL_LANES)
    for turn in range(np.uint64(states - 1)):
        own = legs.memories[turn] * vectors + 2 * pair
        state = np.uint64(sub.offsets[node] + legs.memories[turn])
        best0, best1 = smaller(load(rows, own), worst0), smaller(load(rows, own + 1), worst1)
        for place in range(useful):
            one = legs.useful[place]
            row = _row(sub, graph.onward[one.node, state], one.first_state, one.kept)
            cell = row * width + signed(one.cell) + pair * PAIR
            best0 = smaller(best0, load_from(to_go, cell) + one.cost)
            best1 = smaller(best1, load_from(to_go, cell + LANES) + one.cost)
        store(rows, own, best0)
        store(rows, own + 1, best1)


@inner
def go_on(
    sub: Subproblem, graph: BucketGraph, legs: Legs, node: int, block: int, states: int
) -> None:
    """Fill in `rows` for so many of the `memories`, if service starts in the block."""
    to_go, rows, vectors = sub.to_go, legs.rows, legs.rows.shape[1] // LANES
    never = load_from(to_go, (len(to_go) - 1) * to_go.shape[1])
    for memory in legs.memories[:states]:
        for vector in range(vectors):
            store(rows, memory * vectors + vector, never)
    skipped, more = signed(0), True
    while more:
        plain, minding, more = _list_landings(sub, graph, legs, node, block, skipped)
        for pair in range(vectors // 2):
            own = legs.memories[states - 1] * vectors + 2 * pair
            best0, best1 = load(rows, own), load(rows, own + 1)
            for place in range(np.uint64(plain)):
                cell, cost = signed(legs.plain[place].cell) + pair * PAIR, legs.plain[place].cost
                best0 = smaller(best0, load_from(to_go, cell) + cost)
                best1 = smaller(best1, load_from(to_go, cell + LANES) + cost)
            store(rows, own, best0)
            store(rows, own + 1, best1)
            if states > 1:
                _offer_to_each_state(sub, graph, legs, node, states, minding, pair)
        skipped += 1

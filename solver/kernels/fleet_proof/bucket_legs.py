"""The cheapest way on from one node in one block of buckets, for each ng-memory and level of load.

A leg ends in one of two neighbouring buckets, and the better of the two counts. Taking it can wait
until after the best leg is chosen, so here each leg ends in the earlier, and a row of results is a
bucket longer than the block. A leg that could end in more buckets is offered for each pair of them.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.by_reference import by_reference
from solver.kernels.fleet_proof.bucket_arcs import arc, departures, lowered
from solver.kernels.fleet_proof.subproblem import BucketGraph, Subproblem
from solver.kernels.jit import inlined, inner
from solver.kernels.lanes import LANES, at_most, load, load_from, smaller, store
from solver.kernels.network import Array, signed

PAIR = 2 * LANES  # the cells that are kept in registers at once
_ALL_LANES = 2**LANES - 1

# An arc to `node`, whose `first_state`, buckets and `memory` buckets are copied here. It leads to
# `least` from a node's first state and to `most` from its last. Its `fewest` and `furthest` buckets
# and `cost` are as last worked out, and still hold if `period` is the present one. It `is_simple`
# if it has one landing for all states, which from the day's first bucket would be `cell`.
ARC = np.dtype(
    [(name, np.int32) for name in ("node", "first_state", "least", "most", "first", "last")]
    + [(name, np.int32) for name in ("memory_first", "memory_last", "period", "fewest", "furthest")]
    + [("is_simple", np.int32), ("cell", np.int32), ("cost", np.float32)]
)
# A plain landing is in `cell` of `to_go`. For any other, that is the bucket, and `place` the arc.
LANDING = np.dtype([("cell", np.uint32), ("place", np.uint32), ("cost", np.float32)])


@by_reference
class Legs(NamedTuple):
    """`arcs[i, : counts[i]]` leave node i, and their ends are in the order of `latest_first`.

    The rest is for one node and block at a time. `plain` are its landings for the state with most
    memory, `minding` those that differ by state, and `useful` those of the latter that may be the
    best. `rows` has each state's results.
    """

    latest_first: Array
    arcs: Array
    counts: Array
    plain: Array
    minding: Array
    useful: Array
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
            one.memory_first, one.memory_last = span[2] - size, span[3]
            legs.counts[node] += 1


@inner
def _work_out(sub: Subproblem, one: Array, node: int, leaving: tuple[float, float, int]) -> None:
    one.fewest, one.furthest, _, cost, steady = arc(sub, node, signed(one.node), leaving)
    one.cost, one.period = lowered(sub, cost), leaving[2] if steady else -1
    one.is_simple = one.most == one.first_state and one.furthest == one.fewest + 1
    one.cell = one.first_state * sub.to_go.shape[1] + one.fewest * sub.rules[0].levels


@inlined
def _row(one: Array, state: int, bucket: int, forbidden: int) -> int:
    """Where a node keeps no memory, its first state stands for all."""
    remembers = (one.memory_first <= bucket) & (bucket <= one.memory_last)
    return signed(state) if remembers | (state == forbidden) else signed(one.first_state)


@inlined
def _list_landings(
    sub: Subproblem, legs: Legs, node: int, block: int, states: int, skipped: int
) -> tuple[int, int, bool]:
    """Each arc's next after those `skipped`. Returns the lists' lengths, and if any has more."""
    leaving, start = departures(sub, node, block), block * sub.rules[0].block
    levels, width, forbidden = sub.rules[0].levels, sub.to_go.shape[1], len(sub.to_go) - 1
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
        # Each is written whether it counts or not, which spares the processor a guess.
        row = _row(one, one.most if states > 1 else one.least, bucket, forbidden)
        legs.plain[plain].cell, legs.plain[plain].cost = row * width + bucket * levels, one.cost
        legs.minding[minding].cell, legs.minding[minding].place = bucket, place
        plain += np.uint64(lands)
        minding += np.uint64(lands & (one.least != one.most))
    return signed(plain), signed(minding), more


@inlined
def _offer_to_each_state(
    sub: Subproblem, graph: BucketGraph, legs: Legs, node: int, states: int, count: int, pair: int
) -> None:
    """The last state's results hold for all. Less memory may then do better by a `minding` arc."""
    to_go, rows, levels = sub.to_go, legs.rows, sub.rules[0].levels
    width, forbidden, vectors = to_go.shape[1], len(to_go) - 1, rows.shape[1] // LANES
    worst = (states - 1) * vectors + 2 * pair
    worst0, worst1, useful = load(rows, worst), load(rows, worst + 1), np.uint64(0)
    for place in range(np.uint64(count)):
        one, bucket = legs.arcs[node, legs.minding[place].place], signed(legs.minding[place].cell)
        cell = _row(one, one.least, bucket, forbidden) * width + bucket * levels + pair * PAIR
        no_better = at_most(worst0, load_from(to_go, cell) + one.cost)
        no_better &= at_most(worst1, load_from(to_go, cell + LANES) + one.cost)
        legs.useful[useful] = legs.minding[place]
        useful += np.uint64(no_better != _ALL_LANES)
    for state in range(states - 1):
        own = state * vectors + 2 * pair
        store(rows, own, smaller(load(rows, own), worst0))
        store(rows, own + 1, smaller(load(rows, own + 1), worst1))
    for place in range(useful):
        one, bucket = legs.arcs[node, legs.useful[place].place], signed(legs.useful[place].cell)
        onward, cost = graph.onward[one.node, sub.offsets[node] :], one.cost
        remembers = _row(one, signed(-1), bucket, forbidden) < 0
        first_state, shift = signed(one.first_state), bucket * levels + pair * PAIR
        for state in range(np.uint64(states - 1)):
            row, own = signed(onward[state]), signed(state) * vectors + 2 * pair
            cell = (row if remembers | (row == forbidden) else first_state) * width + shift
            store(rows, own, smaller(load(rows, own), load_from(to_go, cell) + cost))
            later = load_from(to_go, cell + LANES) + cost
            store(rows, own + 1, smaller(load(rows, own + 1), later))


@inner
def go_on(
    sub: Subproblem, graph: BucketGraph, legs: Legs, node: int, block: int, states: int
) -> None:
    """Fill in `rows` for the node's first `states`, if service starts in the block."""
    to_go, rows, vectors = sub.to_go, legs.rows, legs.rows.shape[1] // LANES
    for vector in range(states * vectors):
        store(rows, vector, load_from(to_go, (len(to_go) - 1) * to_go.shape[1]))
    skipped, more = signed(0), True
    while more:
        plain, minding, more = _list_landings(sub, legs, node, block, states, skipped)
        for pair in range(vectors // 2):
            own = (states - 1) * vectors + 2 * pair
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

"""The least that the rest of a route can cost, by ng-memory, bucket of time and level of load.

It is a state-space relaxation (Christofides, Mingozzi and Toth, Networks 11(2), 1981), solved
backwards. Duty, range and trips are ignored. No visit is shorter than a block of buckets, so a
block's cells are worked out at once, `LANES` at a time.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.by_reference import by_reference
from solver.kernels.fleet_proof.bucket_arcs import (
    bucket_of,
    has_memory,
    lowered,
    opening_bucket,
    penalty,
)
from solver.kernels.fleet_proof.bucket_legs import Legs, go_on, list_arcs
from solver.kernels.fleet_proof.subproblem import BucketGraph, Subproblem
from solver.kernels.jit import inlined, inner, lean
from solver.kernels.lanes import LANES, load, load_from, smaller, store
from solver.kernels.network import Array

_ROUNDING = 1e-9  # minutes


@by_reference
class Scratch(NamedTuple):
    """Each line is a block of cells. `going` has the costs of going on for each state of one node,
    and `on_opening` those at opening time for every state. Both start with a line of padding."""

    penalties: Array
    going: Array
    on_opening: Array


@inlined
def _list_penalties(sub: Subproblem, penalties: Array, node: int, start: int, weight: int) -> None:
    """For each cell of a block. It is infinite out of the node's span, or with too little room."""
    levels = sub.rules[0].levels
    for bucket in range(sub.rules[0].block):
        allowed = sub.spans[node, 0] <= start + bucket <= sub.spans[node, 1]
        cost = lowered(sub, penalty(sub, node, start + bucket)[1]) if allowed else np.inf
        for room in range(levels):
            penalties[np.uint64(bucket * levels + room)] = cost if room >= weight else np.inf


@inlined
def _take_better_buckets(sub: Subproblem, rows: Array, going: Array, states: int) -> None:
    vectors, levels = going.shape[1] // LANES, sub.rules[0].levels
    for vector in range(vectors):
        for state in range(states):
            cell = state * rows.shape[1] + vector * LANES
            either = smaller(load_from(rows, cell), load_from(rows, cell + levels))
            store(going, (1 + state) * vectors + vector, either)


@inner
def _reload(sub: Subproblem, going: Array, states: int) -> None:
    """A trip starts with all the room, however much the last one had left."""
    levels = sub.rules[0].levels
    for state in range(1, 1 + states):
        for bucket in range(sub.rules[0].block):
            for room in range(levels - 1):
                going[state, bucket * levels + room] = going[state, (bucket + 1) * levels - 1]


@inner
def _wait(sub: Subproblem, scratch: Scratch, node: int, states: int, opening: int) -> None:
    """An early vehicle goes on at `opening`, which is a bucket of this block."""
    going, levels = scratch.going, sub.rules[0].levels
    for state in range(1, 1 + states):
        for bucket in range(sub.rules[0].block):
            for room in range(levels):
                cell, cost = bucket * levels + room, going[state, opening * levels + room]
                scratch.on_opening[sub.offsets[node] + state, cell] = cost
                going[state, cell] = cost if bucket < opening else going[state, cell]


@inner
def _fill_block(
    sub: Subproblem, graph: BucketGraph, legs: Legs, scratch: Scratch, node: int, block: int
) -> None:
    """The costs of arriving. Next to the blocks with memory, all states copy the first."""
    size, cells, weight = sub.rules[0].block, len(scratch.penalties), graph.weights[node]
    start, first, vectors = block * size, sub.offsets[node], cells // LANES
    states, opening = sub.offsets[node + 1] - first, opening_bucket(sub, node) - start
    written = states if has_memory(sub, node, start) or has_memory(sub, node, start - size) else 1
    worked = states if sub.spans[node, 2] <= start <= sub.spans[node, 3] else 1
    source, line = scratch.on_opening, 1 + first
    if opening < size and start <= max(sub.spans[node, 1], start + opening):
        go_on(sub, graph, legs, node, block, worked)
        _take_better_buckets(sub, legs.rows, scratch.going, worked)
        if node == 0:
            _reload(sub, scratch.going, worked)
        if opening >= 0:
            _wait(sub, scratch, node, worked, opening)
        source, line = scratch.going, 1
    _list_penalties(sub, scratch.penalties, node, start, weight)
    row = sub.to_go.shape[1] // LANES
    for vector in range(vectors):
        added = load(scratch.penalties, vector)
        for state in range(written):
            cell = (line + min(state, worked - 1)) * cells + vector * LANES - weight
            place = (first + state) * row + block * vectors + vector
            store(sub.to_go, place, added + load_from(source, cell))


@lean
def fill_to_go(sub: Subproblem, graph: BucketGraph, legs: Legs, scratch: Scratch) -> None:
    """Fill in `sub.to_go` for each node's span, and a block on either side of it.

    The rows of the end and of forbidden visits must be there, and `legs` and `scratch` zeros.
    """
    for node in range(len(sub.customers)):
        list_arcs(sub, graph, legs, node)
    last_loaded = sub.releases[len(sub.releases) - 2] + sub.vehicle[0].loading
    size, levels = sub.rules[0].block, sub.rules[0].levels
    for block in range(sub.to_go.shape[1] // (size * levels) - 1, -1, -1):
        start = block * size
        # The depot comes last, since a leg from it may end in the same block.
        for node in range(len(sub.customers) - 1, -1, -1):
            first, last, opening = sub.spans[node, 0], sub.spans[node, 1], opening_bucket(sub, node)
            if first <= last and first - 2 * size < start <= max(last, opening) + size:
                _fill_block(sub, graph, legs, scratch, node, block)
        if len(sub.releases) > 2:  # a vehicle may wait at the depot for goods
            until = min(start + size, bucket_of(sub, last_loaded + _ROUNDING), sub.spans[0, 1])
            for state in range(sub.offsets[1]):
                for cell in range(until * levels - 1, max(start, sub.spans[0, 0]) * levels - 1, -1):
                    later = sub.to_go[state, cell + levels]
                    sub.to_go[state, cell] = min(sub.to_go[state, cell], later)

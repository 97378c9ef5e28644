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
    kept_from,
    lowered,
    opening_bucket,
    penalty,
)
from solver.kernels.fleet_proof.bucket_legs import Legs, go_on, list_arcs
from solver.kernels.fleet_proof.subproblem import BucketGraph, Subproblem
from solver.kernels.jit import inlined, inner, lean
from solver.kernels.lanes import LANES, load, load_from, smaller, store
from solver.kernels.network import Array, signed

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


@inner
def _list_memories(memories: Array, bits: int) -> int:
    """All that have none but these bits, from the least up. Returns how many there are."""
    count = 1
    while memories[count - 1] != bits:
        memories[count] = (memories[count - 1] - bits) & bits
        count += 1
    return signed(count)


@inlined
def _take_better_buckets(sub: Subproblem, rows: Array, going: Array, memory: int) -> None:
    vectors, levels = going.shape[1] // LANES, sub.rules[0].levels
    for vector in range(vectors):
        cell = memory * rows.shape[1] + vector * LANES
        either = smaller(load_from(rows, cell), load_from(rows, cell + levels))
        store(going, (1 + memory) * vectors + vector, either)


@inner
def _reload(sub: Subproblem, going: Array) -> None:
    """A trip starts with all the room, however much the last one had left."""
    levels = sub.rules[0].levels
    for bucket in range(sub.rules[0].block):
        cost = going[(bucket + 1) * levels - 1]
        for room in range(levels):
            going[np.uint64(bucket * levels + room)] = cost


@inner
def _wait(sub: Subproblem, going: Array, on_opening: Array, opening: int) -> None:
    """An early vehicle goes on at `opening`, which is a bucket of this block."""
    levels = sub.rules[0].levels
    for bucket in range(sub.rules[0].block):
        for room in range(levels):
            cell, cost = np.uint64(bucket * levels + room), going[opening * levels + room]
            on_opening[cell] = cost
            going[cell] = cost if bucket < opening else going[cell]


@inner
def _fill_block(
    sub: Subproblem, graph: BucketGraph, legs: Legs, scratch: Scratch, node: int, block: int
) -> None:
    """The costs of arriving. A leg's landings may reach into two blocks, so this one also has
    copies for the states that only the blocks on either side of it keep."""
    size, cells, weight = sub.rules[0].block, len(scratch.penalties), graph.weights[node]
    start, first, vectors = block * size, sub.offsets[node], cells // LANES
    kept, opening = signed(sub.kept[node, start]), opening_bucket(sub, node) - start
    source, line = scratch.on_opening, 1 + first
    if opening >= size:
        kept &= sub.kept[node, start + opening]
    elif start <= max(sub.spans[node, 1], start + opening):
        states = _list_memories(legs.memories, kept)
        go_on(sub, graph, legs, node, block, states)
        for memory in legs.memories[:states]:
            _take_better_buckets(sub, legs.rows, scratch.going, memory)
            if node == 0:
                _reload(sub, scratch.going[1 + memory])
            if opening >= 0:
                _wait(sub, scratch.going[1 + memory], scratch.on_opening[line + memory], opening)
        source, line = scratch.going, 1
    _list_penalties(sub, scratch.penalties, node, start, weight)
    row = sub.to_go.shape[1] // LANES
    written = kept_from(sub, node, start) | sub.kept[node, max(0, start - size)]
    for memory in legs.memories[: _list_memories(legs.memories, written)]:
        cell = (line + (memory & kept)) * cells - weight
        place = (first + memory) * row + block * vectors
        for vector in range(vectors):
            cost = load(scratch.penalties, vector) + load_from(source, cell + vector * LANES)
            store(sub.to_go, place + vector, cost)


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

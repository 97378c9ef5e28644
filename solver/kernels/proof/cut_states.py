"""Rank-1 cuts with limited arc memory, along a path (Pecin, Contardo et al., 2017).

A cut gives each of a few customers a weight of 1/2, 1/3 or 2/3. A path's state is the weight that
it has gathered. On reaching 1 it pays the cut's charge, and keeps the rest. On an arc outside the
cut's memory the state falls to 0.

A state has two bits for each cut, in neighbouring words: "some" for a weight above 0, and "much"
for 1/2 or more. So all the cuts of a word are stepped together.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.by_reference import by_reference
from solver.kernels.jit import inlined, lean
from solver.kernels.lanes import lowest_bit
from solver.kernels.network import Array, signed
from solver.kernels.route_pool import Routes


@by_reference
class PackedCuts(NamedTuple):
    """Bit c stands for cut c. `weights[site]` is a state; `memory[i, j]` equals `memory[j, i]`."""

    charges: Array
    weights: Array
    in_thirds: Array
    memory: Array


@inlined
def _charge(cuts: PackedCuts, word: int, bits: np.uint64) -> float:
    total = 0.0
    while bits:
        total += cuts.charges[64 * word + lowest_bit(bits)]
        bits &= bits - np.uint64(1)
    return total


@inlined
def _step_word(
    cuts: PackedCuts, word: int, state: Array, source: int, site: int, after: Array
) -> np.uint64:
    """Returns the cuts whose weight reaches 1."""
    kept = cuts.memory[source, site, word]
    some, much = state[2 * word] & kept, state[2 * word + 1] & kept
    adds_some, adds_much = cuts.weights[site, 2 * word], cuts.weights[site, 2 * word + 1]
    whole: np.uint64 = (some & adds_much) | (much & adds_some)
    after[2 * word] = ((some | adds_some) & ~whole) | (much & adds_much & cuts.in_thirds[word])
    after[2 * word + 1] = (much | adds_much | (some & adds_some)) & ~whole
    return whole


@inlined
def step_cuts(cuts: PackedCuts, state: Array, source: int, site: int, after: Array) -> float:
    """The charge for going on to `site`, in either direction."""
    total = 0.0
    for word in range(len(cuts.in_thirds)):
        total += _charge(cuts, word, _step_word(cuts, word, state, source, site, after))
    return total


@inlined
def handicap(cuts: PackedCuts, state: Array, other: Array, enough: float) -> float:
    """The most that `state` can come to pay beyond `other`. It stops counting above `enough`."""
    total = 0.0
    for word in range(len(cuts.in_thirds)):
        ahead = (state[2 * word] & ~other[2 * word]) | (state[2 * word + 1] & ~other[2 * word + 1])
        while ahead:
            total += float(cuts.charges[64 * word + lowest_bit(ahead)])
            if total > enough:
                return total
            ahead &= ahead - np.uint64(1)
    return total


@inlined
def joining_charge(
    cuts: PackedCuts, forward: Array, tail: int, head: int, backward: Array
) -> float:
    """What two paths pay, beyond their own charges, when an arc joins them."""
    total = 0.0
    for word in range(len(cuts.in_thirds)):
        some, much = 2 * word, 2 * word + 1
        whole = (forward[some] & backward[much]) | (forward[much] & backward[some])
        total += _charge(cuts, word, whole & cuts.memory[tail, head, word])
    return total


@lean
def count_cuts(routes: Routes, cuts: PackedCuts, state: Array, totals: Array) -> None:
    """Add each route's charges to its row of `totals`: to one column, or to a column for each cut.

    `state` is scratch. No arc of the depot is in a memory, so each route begins afresh.
    """
    apart = totals.shape[1] > 1
    for route in range(len(routes.costs)):
        source = signed(0)
        for place in range(routes.starts[route], routes.starts[route + 1]):
            site = routes.stops[place]
            for word in range(len(cuts.in_thirds)):
                whole = _step_word(cuts, word, state, source, site, state)
                while whole:
                    cut = 64 * word + lowest_bit(whole)
                    totals[route, cut if apart else 0] += cuts.charges[cut]
                    whole &= whole - np.uint64(1)
            source = site

"""Subset-row cuts (Jepsen et al., 2008) with limited memory (Pecin et al., 2017).

Of three customers, at most one route in a plan can serve two. A route's coefficient counts its
pairs of visits to the three, forgetting a lone visit once it leaves the cut's memory.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.kernels.jit import inlined, kernel
from solver.kernels.network import Array
from solver.kernels.route_pool import Routes

WORDS = 4
MOST_CUTS = 64 * WORDS
# Multiplying a lone bit by this de Bruijn number puts a different pattern in the top six bits.
_DE_BRUIJN = 0x03F79D71B4CB0A89
_BIT_INDEX = np.argsort([((_DE_BRUIJN << bit) % 2**64) >> 58 for bit in range(64)])


class Cut(NamedTuple):
    customers: frozenset[int]
    memory: frozenset[int]


class Duals(NamedTuple):
    """What serving each site earns, and what each cut charges.

    Bit c of a site's row in `members` (`memory`) says that it belongs to cut c (c's memory).
    """

    customers: Array
    cuts: Array
    members: Array
    memory: Array


def pack_duals(customers: Array, cuts: Sequence[Cut], charges: Array) -> Duals:
    members, memory = np.zeros((2, len(customers), WORDS), np.uint64)
    for index, cut in enumerate(cuts):
        word, bit = index // 64, np.uint64(1 << index % 64)
        members[list(cut.customers), word] |= bit
        memory[list(cut.memory), word] |= bit
    return Duals(customers, charges, members, memory)


@inlined
def lowest_bit(bits: np.uint64) -> int:
    lone = bits & (~bits + np.uint64(1))
    return int(_BIT_INDEX[(lone * np.uint64(_DE_BRUIJN)) >> np.uint64(58)])


@inlined
def charge_for(duals: Duals, word: int, bits: np.uint64) -> float:
    total = 0.0
    while bits:
        total += duals.cuts[64 * word + lowest_bit(bits)]
        bits &= bits - np.uint64(1)
    return total


@inlined
def step_cuts(duals: Duals, lone: Array, site: int, lone_after: Array) -> float:
    """The charge for visiting `site`. `lone` marks the cuts with an unpaired visit."""
    total = 0.0
    for word in range((len(duals.cuts) + 63) // 64):
        remembered = lone[word] & duals.memory[site, word]
        total += charge_for(duals, word, remembered & duals.members[site, word])
        lone_after[word] = remembered ^ duals.members[site, word]
    return total


@kernel
def reduced_costs(routes: Routes, duals: Duals) -> Array:
    """Each route's cost, less what its customers earn, plus what the cuts charge."""
    reduced, lone = routes.costs.copy(), np.zeros(WORDS, np.uint64)
    for route in range(len(reduced)):
        lone[:] = 0
        for site in routes.stops[routes.starts[route] : routes.starts[route + 1]]:
            reduced[route] += step_cuts(duals, lone, site, lone) - duals.customers[site]
    return reduced


@kernel
def coefficients(routes: Routes, duals: Duals) -> Array:
    """A row for each route: a 1, its visits to each customer, then its pairs in each cut."""
    sites, lone = len(duals.customers), np.zeros(WORDS, np.uint64)
    rows = np.zeros((len(routes.costs), sites + len(duals.cuts)), np.int16)
    for route, row in enumerate(rows):
        row[0], lone[:] = 1, 0
        for site in routes.stops[routes.starts[route] : routes.starts[route + 1]]:
            row[site] += 1
            for word in range(WORDS):
                paired = lone[word] & duals.members[site, word]
                lone[word] = (lone[word] & duals.memory[site, word]) ^ duals.members[site, word]
                while paired:
                    row[sites + 64 * word + lowest_bit(paired)] += 1
                    paired &= paired - np.uint64(1)
    return rows


@kernel
def violated_triples(visits: Array, weights: Array, least: float, found: Array) -> int:
    """Fill rows of `found` with (violation, three customers). `visits` is sites by routes."""
    sites, count = len(visits), 0
    together = np.zeros((sites, sites))
    for one in range(1, sites):
        for two in range(one, sites):
            for route, weight in enumerate(weights):
                together[one, two] += weight * (visits[one, route] * visits[two, route] > 0)
    for one in range(1, sites):
        for two in range(one + 1, sites):
            for three in range(two + 1, sites):
                pairs = together[one, two], together[one, three], together[two, three]
                if pairs[0] + pairs[1] + pairs[2] <= 1 + least or count == len(found):
                    continue
                excess = -1.0
                for route, weight in enumerate(weights):
                    seen = visits[one, route] + visits[two, route] + visits[three, route]
                    excess += weight * (seen // 2)
                if excess > least:
                    found[count, 0], found[count, 1] = excess, one
                    found[count, 2], found[count, 3] = two, three
                    count += 1
    return count

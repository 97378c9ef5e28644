"""Choosing routes that serve every customer once, by depth-first search on reduced costs."""

from typing import NamedTuple

import numpy as np

from solver.kernels.jit import kernel, lean
from solver.kernels.network import Array
from solver.kernels.route_pool import Routes


class Cover(NamedTuple):
    """A partition of cost c, in at most `most_routes`, has excesses that sum to c - floor or less.

    The routes must come in order of rising `excess`, which must not be negative.
    """

    routes: Routes
    excess: Array
    floor: float
    most_routes: int
    sites: int


@lean
def _hardest_customer(
    cover: Cover, options: Array, served: Array, counts: Array, shares: Array
) -> tuple[int, float]:
    """The unserved customer with fewest routes, and the least excess that serving all will add."""
    stops, starts, _ = cover.routes
    counts[:], shares[:] = 0, np.inf
    for route in options:
        share = cover.excess[route] / (starts[route + 1] - starts[route])
        for place in range(starts[route], starts[route + 1]):
            counts[stops[place]] += 1
            shares[stops[place]] = min(shares[stops[place]], share)
    hardest, least = 0, 0.0
    for customer in range(1, cover.sites):
        if not served[customer >> 6] >> (customer & 63) & 1:
            least += shares[customer]
            if hardest == 0 or counts[customer] < counts[hardest]:
                hardest = customer
    return hardest, least


@kernel
def cheapest_cover(cover: Cover, ceiling: float, work: int, halt: Array) -> tuple[Array, bool]:
    """The cheapest partition found that costs less than `ceiling`, and whether all were tried."""
    stops, starts, costs = cover.routes
    words, depths = (cover.sites + 63) // 64, cover.most_routes + 2
    masks = np.zeros((len(costs), words), np.int64)
    for route in range(len(costs)):
        for customer in stops[starts[route] : starts[route + 1]]:
            masks[route, customer >> 6] |= 1 << (customer & 63)
    # The routes still possible at depth d are options[firsts[d] : firsts[d + 1]].
    options = np.empty(min(depths, 16) * len(costs), np.int32)
    firsts, tried = np.zeros(depths + 1, np.int64), np.zeros(depths, np.int64)
    chosen, pivots = np.zeros(depths, np.int64), np.zeros(depths, np.int64)
    served, spent = np.zeros((depths, words), np.int64), np.zeros(depths)
    counts, shares = np.zeros(cover.sites, np.int64), np.zeros(cover.sites)
    for route in range(len(costs)):
        options[route] = route
    firsts[1], best, depth = len(costs), chosen[:0].copy(), 0
    pivots[0], _ = _hardest_customer(cover, options[: len(costs)], served[0], counts, shares)
    while depth >= 0:
        place, end, pivot = tried[depth], firsts[depth + 1], pivots[depth]
        while place < end and not masks[options[place], pivot >> 6] >> (pivot & 63) & 1:
            place += 1
        if place == end or spent[depth] + cover.excess[options[place]] >= ceiling - cover.floor:
            depth -= 1
            continue
        route = chosen[depth] = options[place]
        tried[depth], spent[depth + 1] = place + 1, spent[depth] + cover.excess[route]
        for word in range(words):
            served[depth + 1, word] = served[depth, word] | masks[route, word]
        if halt[0] or work < 0 or 2 * end - firsts[depth] > len(options):
            return best, False
        room, filled = ceiling - cover.floor - spent[depth + 1], end
        for other in options[firsts[depth] : end]:
            if cover.excess[other] >= room:
                break
            clash = 0
            for word in range(words):
                clash |= masks[other, word] & masks[route, word]
            options[filled] = other
            filled += clash == 0
            work -= 1
        work -= 8 * (filled - end) + cover.sites
        pivot, least = _hardest_customer(
            cover, options[end:filled], served[depth + 1], counts, shares
        )
        if pivot == 0:
            cost = 0.0
            for route in chosen[: depth + 1]:
                cost += costs[route]
            if cost < ceiling:
                ceiling, best = cost, chosen[: depth + 1].copy()
        elif least < room and depth + 1 < cover.most_routes:
            depth += 1
            firsts[depth + 1], tried[depth], pivots[depth] = filled, end, pivot
    return best, True

"""Choosing routes that serve every customer once, by depth-first search on reduced costs."""

from typing import NamedTuple

import numpy as np

from solver.kernels.by_reference import by_reference
from solver.kernels.jit import branchy, inlined
from solver.kernels.network import Array, signed
from solver.kernels.route_pool import Routes


@by_reference
class Cover(NamedTuple):
    """A partition of cost c, in at most `most_routes`, has excesses that sum to c - floor or less.

    The routes must come in order of rising `excess`, which must not be negative.
    """

    routes: Routes
    excess: Array
    floor: float
    most_routes: int
    sites: int


class _Depth(NamedTuple):
    """Each array has a row for each depth of the search.

    The routes still possible at depth d are `options[firsts[d] : firsts[d + 1]]`.
    """

    firsts: Array
    tried: Array
    chosen: Array
    pivots: Array
    served: Array
    spent: Array


def cheapest_cover(cover: Cover, ceiling: float, work: int, halt: Array) -> tuple[Array, bool]:
    """The cheapest partition found that costs less than `ceiling`, and whether all were tried."""
    count, words, depths = len(cover.excess), (cover.sites + 63) // 64, cover.most_routes + 2
    options = np.empty(min(depths, 16) * count, np.int32)
    options[:count] = np.arange(count)
    served = np.zeros((depths, words), np.int64)
    stack = _Depth(*np.zeros((4, depths + 1), np.int64), served, np.zeros(depths))  # type: ignore[call-arg]
    masks, best = np.zeros((count, words), np.int64), np.full(depths, -1, np.int64)
    scratch = np.zeros(cover.sites, np.int64), np.zeros(cover.sites)
    finished = _search(cover, float(ceiling), work, masks, options, stack, *scratch, best, halt)
    return best[best >= 0], finished


@inlined
def _hardest_customer(
    cover: Cover, options: Array, served: Array, counts: Array, shares: Array
) -> tuple[int, float]:
    """The unserved customer with fewest routes, and the least excess that serving all will add."""
    stops, starts, _ = cover.routes
    for customer in range(cover.sites):
        counts[customer], shares[customer] = 0, np.inf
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


@branchy
def _search(
    cover: Cover,
    ceiling: float,
    work: int,
    masks: Array,
    options: Array,
    stack: _Depth,
    counts: Array,
    shares: Array,
    best: Array,
    halt: Array,
) -> bool:
    (stops, starts, costs), words = cover.routes, masks.shape[1]
    firsts, tried, chosen, pivots, served, spent = stack
    for route in range(len(costs)):
        for place in range(starts[route], starts[route + 1]):
            masks[route, stops[place] >> 6] |= 1 << (stops[place] & 63)
    firsts[1], depth = len(costs), signed(0)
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
            return False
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
                ceiling = cost
                for place in range(len(best)):
                    best[place] = chosen[place] if place <= depth else -1
        elif least < room and depth + 1 < cover.most_routes:
            depth += 1
            firsts[depth + 1], tried[depth], pivots[depth] = filled, end, pivot
    return True

"""Finding rank-1 cuts that a fractional solution violates, and the least memory that they need.

Those on three customers are the subset-row cuts of Jepsen et al. (2008). The weights for four and
five are from Pecin, Pessoa et al. (2017).
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from enum import Enum
from itertools import combinations, pairwise

import numpy as np

from solver.kernels.network import Array
from solver.kernels.proof.separation import improve_sets
from solver.kernels.route_pool import Routes
from solver.programs.duals import Cut
from solver.programs.partition_lp import visits_of

_LARGER = (((2, 1, 1, 1), 3), ((1, 1, 1, 1, 1), 3), ((1, 1, 1, 1, 1), 2), ((2, 2, 1, 1, 1), 3))
_MOST_PAIRS, _STARTS, _MOVES = 4000, 300, 15
# A round adds cuts violated by more than this, and at most so many on any one customer.
_LEAST_VIOLATION, _CUTS_A_CUSTOMER = 0.03, 5


class Memory(Enum):
    """The more a cut remembers, the more routes it holds, and the slower labelling is."""

    ARCS, SITES, FULL = range(3)


def violated_cuts(used: Routes, sites: int, most: int, memory: Memory) -> list[Cut]:
    """`used.costs` are the routes' shares in the LP's solution."""
    visits = np.ascontiguousarray(visits_of(used, sites).T)
    found = sorted(_candidates(used, visits), key=lambda one: -one[0])
    cuts, uses, seen = list[Cut](), Counter[int](), set[frozenset[int]]()
    for _, customers, numerators, denominator in found:
        if len(cuts) >= most:
            break
        key = frozenset(customers)
        if key not in seen and max(uses[one] for one in customers) < _CUTS_A_CUSTOMER:
            seen.add(key)
            uses.update(customers)
            cuts.append(Cut(customers, numerators, denominator))
    if memory is Memory.FULL:
        return cuts
    return [replace(cut, memory=_least_memory(cut, used, visits, memory)) for cut in cuts]


def _candidates(
    used: Routes, visits: Array
) -> Iterator[tuple[float, tuple[int, ...], tuple[int, ...], int]]:
    """Each pair that sometimes shares a route gets its best third. Larger sets grow from those."""
    random, serves = np.random.default_rng(0), visits > 0
    together = np.triu((serves * used.costs) @ serves.T, 1)
    pairs = random.permutation(np.argwhere((together > 0.05) & (together < 0.95)))[:_MOST_PAIRS]
    triples = np.pad(pairs, ((0, 0), (0, 1)))
    starts = triples[:0]
    for numerators, denominator in (((1, 1, 1), 2), *_LARGER):
        size = len(numerators)
        sets = (
            triples
            if size == 3
            else np.pad(random.permuted(starts, axis=1), ((0, 0), (0, size - 3)))
        )
        sets, values = np.ascontiguousarray(sets), np.zeros(len(sets))
        scratch = np.zeros(len(used.costs), np.int64), np.zeros(len(visits))
        moves = 1 if size == 3 else _MOVES
        improve_sets(used, visits, sets, np.array(numerators), denominator, moves, *scratch, values)
        if size == 3:
            best = np.argsort(-values, kind="stable")[: 3 * _STARTS]
            starts = sets[random.permutation(best)[:_STARTS]]
        violations = values - sum(numerators) // denominator
        for row in np.flatnonzero((violations > _LEAST_VIOLATION) & sets.all(axis=1)):
            # For the same violation, a small cut is the cheaper to carry.
            merit = violations[row] / (size * (sum(numerators) // denominator)) ** 0.5
            yield float(merit), tuple(sets[row].tolist()), numerators, denominator


def _least_memory(cut: Cut, used: Routes, visits: Array, memory: Memory) -> Array:
    """The arcs that the used routes drive with a fraction that later counts."""
    weights = dict(zip(cut.customers, cut.numerators, strict=True))
    arcs = set(combinations(cut.customers, 2))
    gathered = np.array(cut.numerators) @ visits[list(cut.customers)]
    for route in np.flatnonzero(gathered >= cut.denominator).tolist():
        tour, state, since = used.tour(route), 0, 0
        for place, stop in enumerate(tour):
            if stop in weights:
                since, state = since if state else place, state + weights[stop]
                if state >= cut.denominator:
                    arcs.update(pairwise(tour[since : place + 1]))
                    since, state = place, state - cut.denominator
    if memory is Memory.SITES:
        arcs = set(combinations(sorted({site for arc in arcs for site in arc}), 2))
    return np.array(sorted(arcs))

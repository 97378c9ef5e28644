"""The rows of the set-partitioning LP beyond its customers, and the prices of all its rows."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from solver.kernels.network import Array
from solver.kernels.proof.cut_states import PackedCuts, count_cuts
from solver.kernels.route_pool import Routes

_SOME, _MUCH, _IN_THIRDS, _EVERYWHERE, _MEMORY = range(5)


@dataclass(frozen=True, eq=False)
class Cut:
    """A rank-1 cut. Its customers weigh `numerators` over `denominator`, which is 2 or 3.

    A route's coefficient is the weight of its visits, rounded down, and a plan's coefficients sum
    to `limit` at most. With a `memory`, a route forgets its fraction on any arc that is not there,
    which can only lower the coefficient. Its rows are the two ends of an arc, in either order.
    """

    customers: tuple[int, ...]
    numerators: tuple[int, ...] = (1, 1, 1)
    denominator: int = 2
    memory: Array | None = None

    @property
    def limit(self) -> int:
        return sum(self.numerators) // self.denominator

    @cached_property
    def parts(self) -> Array:
        """A row for each bit that it sets: the array (see `pack_cuts`), and two indices."""
        weights = list(zip(self.customers, self.numerators, strict=True))
        rows = [(_SOME, site, 0) for site, _ in weights]
        rows += [(_MUCH, site, 0) for site, part in weights if 2 * part >= self.denominator]
        rows += [(_IN_THIRDS, 0, 0)] * (self.denominator == 3)
        if self.memory is None:
            return np.array([*rows, (_EVERYWHERE, 0, 0)])
        return np.array([*rows, *((_MEMORY, *arc) for arc in self.memory.tolist())])


def pack_cuts(sites: int, charges: Mapping[Cut, float]) -> PackedCuts:
    words, parts = (len(charges) + 63) // 64, [cut.parts for cut in charges]
    weights = np.zeros((sites, words, 2), np.uint64)
    memory = np.zeros((sites, sites, words), np.uint64)
    in_thirds, everywhere = np.zeros((2, words), np.uint64)
    if parts:
        kind, one, other = np.concatenate(parts).T
        word, place = np.divmod(np.repeat(np.arange(len(parts)), [len(p) for p in parts]), 64)
        bits = np.uint64(1) << place.astype(np.uint64)
        for wanted, array, index in (
            (kind <= _MUCH, weights, (one, word, kind)),
            (kind == _IN_THIRDS, in_thirds, (word,)),
            (kind == _EVERYWHERE, everywhere, (word,)),
            (kind == _MEMORY, memory, (one, other, word)),
            (kind == _MEMORY, memory, (other, one, word)),
        ):
            np.bitwise_or.at(array, tuple(axis[wanted] for axis in index), bits[wanted])
    if everywhere.any():
        memory[1:, 1:] |= everywhere
    prices = np.array([*charges.values()], np.float64)
    return PackedCuts(prices, weights.reshape(sites, 2 * words), in_thirds, memory)


def cut_coefficients(routes: Routes, cuts: PackedCuts) -> Array:
    """A row for each route: what each cut charges it."""
    totals = np.zeros((len(routes.costs), len(cuts.charges)))
    if totals.size:
        count_cuts(routes, cuts, np.zeros(cuts.weights.shape[1], np.uint64), totals)
    return totals


@dataclass(frozen=True)
class Duals:
    """What serving each site earns, and what each cut charges, which is never negative."""

    customers: Array
    charges: Mapping[Cut, float] = field(default_factory=dict)

    @cached_property
    def cuts(self) -> PackedCuts:
        """The dearest come first, so that sums of charges pass a limit early."""
        by_charge = sorted(self.charges.items(), key=lambda one: -one[1])
        return pack_cuts(len(self.customers), dict(by_charge))

    def reduced_costs(self, routes: Routes) -> Array:
        """Each route's cost, less what its customers earn, plus what the cuts charge."""
        reduced = routes.costs - np.add.reduceat(self.customers[routes.stops], routes.starts[:-1])
        if self.charges:
            state = np.zeros(self.cuts.weights.shape[1], np.uint64)
            count_cuts(routes, self.cuts, state, reduced.reshape(-1, 1))
        return reduced

    def lagrangian_bound(self, least_reduced_cost: float, fleet: Sequence[int]) -> float:
        """No plan with a fleet in this range costs less, if no route's reduced cost is lower.

        It holds for any duals, so it does not rest on the LP solver's accuracy.
        """
        routes = min(fleet[0] * least_reduced_cost, fleet[-1] * least_reduced_cost)
        charged = math.fsum(charge * cut.limit for cut, charge in self.charges.items())
        return math.fsum(self.customers[1:]) - charged + routes

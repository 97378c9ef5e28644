"""Column generation for one node: heuristic pricing while it finds routes, and then exact."""

import copy
import math
import time
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np

from solver.kernels.network import Array
from solver.kernels.route_pool import Routes, select
from solver.methods.proof import tuning
from solver.methods.proof.column_pool import ColumnPool
from solver.methods.proof.node import Shared
from solver.methods.proof.pricing import Priced, Pricer, Pricing, Subproblem
from solver.methods.proof.smoothing import Smoothing
from solver.methods.route_arcs import arcs_of
from solver.programs.cut_lp import CutLp
from solver.programs.duals import Duals
from solver.programs.partition_lp import Solution


class Certificate(NamedTuple):
    """No route of the subproblem has a reduced cost below `least` under these duals."""

    duals: Duals
    least: float

    def bound(self, fleet: range) -> float:
        return self.duals.lagrangian_bound(self.least, fleet)


class Round(NamedTuple):
    """The LP's value is `converged` if exact pricing says so, and `settled` if a heuristic does."""

    certificates: list[Certificate]
    converged: bool = False
    settled: bool = False


class TooHardError(Exception):
    """Pricing ran out of memory or work, or was halted."""


@dataclass
class ColumnGeneration:
    """`work` is what each kind of pricing last took, and a round begins with `heuristic`.

    Heuristics last overrated the bound by `optimism`, and have done `unproven_work` since the last
    exact pricing. `last_exact` has the seconds that it took, and a heuristic's work at the time.
    Heuristics also try the `proven_arcs`, which exact pricing has used. With `closely`, it
    converges as far as a heuristic would.
    """

    pricer: Pricer
    subproblem: Subproblem
    smoothing: Smoothing = field(default_factory=Smoothing)
    pool: ColumnPool = field(default_factory=ColumnPool)
    work: dict[Pricing, float] = field(default_factory=dict)
    heuristic: Pricing = Pricing.RELAXED_DOMINANCE
    optimism: float = 0.0
    unproven_work: float = 0.0
    proven_arcs: Array | bool = False
    closely: bool = False
    has_priced_exactly: bool = False
    last_exact: tuple[float, float] = (0.0, 0.0)

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.smoothing, twin.work = copy.copy(self.smoothing), dict(self.work)
        return twin

    def round(
        self,
        lp: CutLp,
        solution: Solution,
        vehicles: int,
        bound: float,
        shared: Shared,
        *,
        roughly: bool,
    ) -> Round:
        """Add routes to the LP, unless its value is as good as proven or, `roughly`, settled."""
        ceiling, stride = shared.ceiling, shared.stride(solution.value)
        wanted_below, certificates = solution.vehicle_price - 5 * lp.tolerance, list[Certificate]()
        most_work = tuning.MOST_PRICING_WORK if lp.cuts else math.inf
        pricings_left = self.pricings_in(shared.seconds_left())
        roughly &= pricings_left > tuning.LAST_PRICINGS
        pricing = self._kind(roughly) if pricings_left > tuning.LAST_EXACT else Pricing.EXACT
        if self._pools(lp, pricing):
            pooled, least = self.pool.best_below(solution.duals, wanted_below)
            if vehicles * (wanted_below - least) > tuning.POOL_CONVERGED * stride:
                _add_routes(lp, solution, pooled)
                return Round(certificates)
        point = self.smoothing.point(solution.duals, lp.cuts)
        while True:
            if self._pools(lp, pricing) and self.heuristic is Pricing.NARROW_SLACK:
                point = solution.duals
            priced = self._price(lp, point, pricing, most_work)
            if priced is None:
                raise TooHardError
            estimate = point.lagrangian_bound(priced.least, lp.fleet)
            if pricing is not Pricing.EXACT and self._worth_proving(estimate, bound, ceiling):
                tried = self._price(lp, point, Pricing.EXACT, self._allowance())
                if tried is not None:
                    hoped, estimate = estimate, point.lagrangian_bound(tried.least, lp.fleet)
                    self.optimism = hoped - estimate if hoped < math.inf else 0.0
                    priced, pricing = tried, Pricing.EXACT
            if exact := pricing is Pricing.EXACT:
                certificates.append(Certificate(point, priced.least))
            may_settle = roughly and Pricing.RELAXED_DOMINANCE < pricing < Pricing.EXACT
            share = tuning.CONVERGED if exact and not self.closely else tuning.HEURISTIC_CONVERGED
            share = tuning.SETTLED if may_settle else share
            near = estimate >= min(solution.value - share * stride, ceiling if exact else math.inf)
            wanted = _first(
                priced.routes, solution.duals.reduced_costs(priced.routes) < wanted_below
            )
            enough = len(wanted.costs) > (0 if exact else tuning.TOO_FEW_ROUTES) and not near
            self.smoothing.learn(point, priced, solution.duals, vehicles, mispriced=not enough)
            if enough:
                _add_routes(lp, solution, wanted)
                return Round(certificates)
            if point is not solution.duals and not near:
                point = solution.duals
            elif exact:
                lp.add_routes(wanted)
                self.heuristic = Pricing.WIDE_SLACK
                return Round(certificates, converged=True)
            elif may_settle:
                if not lp.cuts and (not self.has_priced_exactly or 2 * estimate > bound + ceiling):
                    # Cuts slow exact pricing down, so a first bound comes before them.
                    first = self._price(lp, point, Pricing.EXACT, most_work)
                    if first is None:
                        raise TooHardError
                    certificates.append(Certificate(point, first.least))
                return Round(certificates, settled=True)
            else:
                self.heuristic = Pricing(min(pricing + 1, Pricing.NARROW_SLACK))
                pricing = max(Pricing(pricing + 1), self._kind(roughly))

    def pricings_in(self, seconds: float) -> float:
        """About how many exact ones would fit. Cuts slow them more than they slow a heuristic."""
        (last, then), now = self.last_exact, self.work.get(Pricing.WIDE_SLACK, 0)
        growth = max(1, now / then) ** 1.5 if then else 1
        return float(seconds / max(last * growth, 1e-9))

    def _pools(self, lp: CutLp, pricing: Pricing) -> bool:
        """Near the end of convergence, where pricing is slow."""
        late = bool(lp.cuts) or self.heuristic is Pricing.NARROW_SLACK
        return late and self.work.get(pricing, math.inf) > tuning.POOLING_WORK

    def _kind(self, roughly: bool) -> Pricing:
        """The present heuristic, unless a better kind of pricing takes little longer."""
        cheap = [one for one, work in self.work.items() if work < tuning.CHEAP_PRICING_WORK]
        kind, narrow = max([self.heuristic, *cheap]), self.work.get(Pricing.NARROW_SLACK, 0)
        if kind is Pricing.NARROW_SLACK and not roughly:
            exact = self.work.get(Pricing.EXACT, math.inf)
            return Pricing.EXACT if exact < tuning.EXACT_OVER_NARROW * narrow else kind
        return kind

    def _price(self, lp: CutLp, duals: Duals, pricing: Pricing, most_work: float) -> Priced | None:
        before, began = self.pricer.labeller.work, time.perf_counter()
        tried = arcs_of(lp.routes, lp.sites) | self.proven_arcs
        many = self._pools(lp, pricing)
        priced = self.pricer.price(duals, self.subproblem, pricing, most_work, tried, many=many)
        self.work[pricing] = self.pricer.labeller.work - before
        self.unproven_work += self.work[pricing] + tuning.CHEAP_PRICING_WORK
        if pricing is Pricing.EXACT:
            self.unproven_work = 0.0
            self.last_exact = time.perf_counter() - began, self.work.get(Pricing.WIDE_SLACK, 0)
        if priced is not None and many:
            self.pool = self.pool.with_routes(priced.routes, duals)
        if priced is not None and pricing is Pricing.EXACT:
            best = _first(priced.routes, priced.routes.costs < np.inf)
            self.proven_arcs = self.proven_arcs | arcs_of(best, lp.sites)
            self.has_priced_exactly = True
        return priced

    def _allowance(self) -> float:
        return max(tuning.FIRST_PROVING_WORK, 2 * self.work.get(Pricing.EXACT, 0))

    def _worth_proving(self, estimate: float, bound: float, ceiling: float) -> bool:
        """Before convergence: if it may close the node, or, now and then, to have a bound."""
        likely, last = estimate - self.optimism, self.work.get(Pricing.EXACT, 0)
        if likely > ceiling:
            return self.unproven_work > last / 2
        due = self.unproven_work > tuning.PROVING_EVERY * max(last, tuning.FIRST_PROVING_WORK)
        return due and likely - bound > (ceiling - bound) / 2


def _first(routes: Routes, wanted: Array) -> Routes:
    return select(routes, np.flatnonzero(wanted[: tuning.ROUTES_A_ROUND]))


def _add_routes(lp: CutLp, solution: Solution, routes: Routes) -> None:
    if len(lp.routes.costs) > 2 * tuning.LP_ROUTES_A_SITE * lp.sites:
        lp.trim(solution, tuning.LP_ROUTES_A_SITE * lp.sites)
    lp.add_routes(routes)

"""The set-partitioning LP over all routes, roughly solved so as to guide walks.

Walks alone seldom find a best plan that has little in common with the good ones. Once rank-1 cuts
have tightened this LP, a walk that follows its legs often does. Its columns come from the walks and
from a beam search, so its value is no bound.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.network import Array, Network, frozen
from solver.kernels.proof.beam_search import find_routes, new_beam
from solver.kernels.route_pool import Routes, joined, new_pool, remember_all, routes_from, select
from solver.methods.best import tuning
from solver.methods.best.diving import rivals_of_doubtful_legs
from solver.methods.best.guidance import Guide
from solver.methods.best.walk import Found
from solver.methods.partitioning import best_partition, solve_by_sifting
from solver.methods.route_arcs import off_the_graph
from solver.methods.separation import Memory, violated_cuts
from solver.model.route import Itinerary
from solver.programs.cut_lp import CutLp
from solver.programs.partition_lp import Solution

_PRICED_A_SITE = 200
_NEGLIGIBLE = 1e-6


class Step(NamedTuple):
    """`value` is the LP's before any dive, and no plan seems to cost less than `floor`."""

    guide: Guide
    value: float
    floor: float
    found: Found | None = None


class _Root(NamedTuple):
    lp: CutLp
    solution: Solution
    routes: Routes


class Master:
    """For one fleet size. It first adds only cuts, and then dives again and again.

    While it is `busy`, one thread may `advance` it, and others read only `latest`.
    """

    def __init__(self, net: Network, size: int, leader: Found, leg: float, seed: int) -> None:
        self.net, self.leg, self.sites = net, leg, len(net.sites)
        artificial = tuning.ARTIFICIAL_SHARES * leader.cost / self.sites + 2 * net.cost[0]
        artificial[0] = route_cost = leader.cost / len(leader.routes)
        self.lp = CutLp(self.sites, range(size, size + 1), route_cost, artificial)
        self.latest, self.busy = Step({}, 0.0, 0.0), False
        self._random, self._routes = np.random.default_rng(seed), routes_from({})
        self._barred = np.zeros(net.cost.shape, np.bool_)
        self._solution: Solution | None = None
        self._root: _Root | None = None
        self._root_steps = 0

    def advance(self, walked: Routes, ceiling: float, halt: Array) -> Step:
        """Tighten the LP, solve it again, and look for a plan that costs less than `ceiling`."""
        self._routes = joined(self._routes, walked)
        if self._solution:
            self._tighten(self._solution, ceiling)
        self._solution, floor = self._solve(halt)
        if (solution := self._solution) is None:
            return Step({}, np.inf, np.inf)
        used, found = self.lp.used(solution), self._plan_below(ceiling, solution, halt)
        guide = {used.tour(route): share for route, share in enumerate(used.costs.tolist())}
        if self._root:
            guide = guide if solution.value < ceiling else {**self.latest.guide}
            return self.latest._replace(guide=guide, found=found)
        self._root_steps += 1
        return Step(guide, solution.value, floor, found)

    def _tighten(self, solution: Solution, ceiling: float) -> None:
        """Add cuts and, after the first steps, go on with a dive or come back from it."""
        barred = rivals_of_doubtful_legs(self.lp.used(solution), self.sites, self._random)
        if self._root_steps >= tuning.FIRST_STEPS and barred.any() and solution.value < ceiling:
            self._shorten_list(solution, 2 * tuning.KEPT_A_SITE)
            self._root = self._root or _Root(self.lp.copy(), solution, self._routes)
            self._barred |= barred
            self.lp.forbid(off_the_graph(self.lp.routes, ~barred))
            allowed = ~off_the_graph(self._routes, ~self._barred)
            self._routes = select(self._routes, np.flatnonzero(allowed))
        else:
            if self._root:
                (self.lp, solution, routes), self._root = self._root, None
                self._routes, self._barred[:] = joined(routes, self._routes), False
            self._shorten_list(solution, 2 * tuning.KEPT_A_SITE)
        self._add_cuts(solution)

    def _add_cuts(self, solution: Solution) -> None:
        used, binding = self.lp.used(solution), list(solution.duals.charges)
        room = tuning.CUTS_A_SITE * self.sites - len(binding)
        most = int(min(tuning.NEW_CUTS_A_SITE * self.sites, room))
        self.lp.keep_cuts(binding)
        if most > 0 and (cuts := violated_cuts(used, self.sites, most, Memory.FULL)):
            self.lp.add_cuts(cuts)

    def _solve(self, halt: Array) -> tuple[Solution | None, float]:
        """Price until few good routes are left. Also returns what the value might still fall to."""
        solution, least = solve_by_sifting(self.lp, self._routes, halt), 0.0
        for _ in range(tuning.PRICINGS if self._solution else tuning.FIRST_PRICINGS):
            if solution is None:
                break
            least = self._price(solution)
            self.lp.trim(solution, tuning.LP_ROUTES_A_SITE * self.sites)
            settled = least > -tuning.SETTLED_LEGS * self.leg
            if settled and solution.artificial > _NEGLIGIBLE:
                self.lp.set_artificial_costs(2 * self.lp.artificial_costs)
                settled = False
            solution = solve_by_sifting(self.lp, self._routes, halt)
            if settled:
                break
        return solution, solution.value + min(least, 0.0) * self.lp.fleet[-1] if solution else 0.0

    def _price(self, solution: Solution) -> float:
        """Renew the list of routes, and return the least reduced cost in it."""
        duals, vehicle_price = solution.duals, solution.vehicle_price
        self._shorten_list(solution, tuning.KEPT_A_SITE)
        pool = new_pool(self.sites, _PRICED_A_SITE * self.sites, tuning.LONGEST_PRICED_ROUTE)
        remember_all(pool, self._routes)
        net = self.net._replace(cost=frozen(np.where(self._barred, np.inf, self.net.cost)))
        width = tuning.BEAM_WIDTH if self._solution else tuning.FIRST_BEAM_WIDTH
        beam = new_beam(net, duals.customers, duals.cuts, vehicle_price, tuning.BEAM_SLICES, width)
        find_routes(net, beam, tuning.KEPT_LEGS * self.leg, pool)
        self._routes = pool.filled()
        return float(duals.reduced_costs(self._routes).min(initial=np.inf) - vehicle_price)

    def _shorten_list(self, solution: Solution, a_site: int) -> None:
        likeliest = np.argsort(solution.duals.reduced_costs(self._routes), kind="stable")
        self._routes = select(self._routes, likeliest[: a_site * self.sites])

    def _plan_below(self, ceiling: float, solution: Solution, halt: Array) -> Found | None:
        work = tuning.STEP_SEARCH_WORK
        best = best_partition(self._routes, solution.duals, self.lp.fleet, ceiling, work, halt)
        routes = [Itinerary(0, (tour,)) for tour in best.tours]
        return Found(routes, best.cost) if routes else None


def compile_master(toy: Network) -> None:
    """Take a toy of three customers or more through every kernel that a master calls."""
    halt, halves = np.zeros(1, np.bool_), routes_from({(1, 2): 0.5, (2, 3): 0.5, (1, 3): 0.5})
    alone = Found([Itinerary(0, ((1,),))], float(toy.fixed_cost + toy.cost.sum()))
    master = Master(toy, 2, alone, 1.0, seed=0)
    master.lp.add_cuts(violated_cuts(halves, master.sites, 1, Memory.FULL))
    master.advance(halves, alone.cost, halt)
    master.lp.value_without(master.lp.routes.costs > 0, 1)

"""One annealing walk: from a plan, hot to cold, with at most so many vehicles."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.kernels.fleet_network import FleetNetwork
from solver.kernels.network import Array
from solver.kernels.rng import shuffle
from solver.kernels.route_pool import RoutePool, Routes, new_pool
from solver.kernels.search.annealing import Stretch, anneal, new_record
from solver.kernels.search.neighbours import Neighbours
from solver.kernels.search.recreate import insert_all
from solver.kernels.search.solution import UNROUTED, AnyNetwork, Solution, itineraries_of
from solver.kernels.search.timing import new_solution, recount
from solver.methods.best import tuning
from solver.methods.best.guidance import Guide, steered
from solver.methods.best.scales import Scales
from solver.methods.best.starts import rounded
from solver.model.route import Itinerary

_POOLED_ROUTES = 30_000
# The last part of a walk that has kept the rules nowhere yet is spent on that alone.
_REPAIR_FROM = 0.85
_SETTLED_FROM = 0.4


class Found(NamedTuple):
    """A plan, or a solution that breaks rules by `breach` vehicles' worth of time and load."""

    routes: list[Itinerary]
    cost: float
    breach: float = 0.0

    @property
    def feasible(self) -> bool:
        return self.breach == 0


def as_found(net: AnyNetwork, solution: Solution) -> Found:
    tally, depot = solution.tally[0], net.sites[0]
    day = depot["closes"] - depot["opens"] or 1.0
    capacity = net.vehicles["capacity"].mean() if isinstance(net, FleetNetwork) else net.capacity
    capacity = min(capacity, net.sites["demand"].sum() or 1.0)
    breach = max(1e-9, tally["overrun"] / day + tally["overload"] / capacity + tally["missing"])
    return Found(
        itineraries_of(solution.nodes["next"], solution.routes["vehicle"], len(net.sites)),
        max(0.0, float(tally["cost"] + tally["fixed_costs"])),
        float(breach) if tally["broken"] or tally["missing"] else 0.0,
    )


class Walked(NamedTuple):
    found: list[Found]
    routes: Routes
    iterations: int


def pool_for(net: AnyNetwork, most_routes: int, stops_per_route: int) -> RoutePool:
    """A fleet's pool has a key for each type, beyond those of the sites."""
    types = len(net.vehicles) if isinstance(net, FleetNetwork) else 0
    return new_pool(len(net.sites) + types, most_routes, stops_per_route)


def _missing_price(fleet: Array, scales: Scales) -> float:
    return float(tuning.MISSING_PRICE * (scales.leg + fleet["fixed_cost"].max()))


def complete_solution(
    net: AnyNetwork,
    near: Neighbours,
    routes: Sequence[Itinerary],
    fleet: Array,
    slots: int,
    scales: Scales,
    rng: Array,
) -> Solution:
    """Load the routes and insert every customer that they lack, or skip it."""
    solution = new_solution(net, routes, fleet, slots)
    tally = solution.tally
    tally["overrun_price"], tally["overload_price"] = scales.overrun, scales.overload
    tally["missing_price"] = _missing_price(fleet, scales)
    missing = np.flatnonzero(solution.nodes["route"][: len(net.sites)] == UNROUTED)[1:]
    shuffle(rng, missing)
    insert_all(net, near, solution, missing, np.inf, rng)
    return solution


@dataclass(frozen=True, kw_only=True)
class Walk:
    """With `free`, the walk pays for each vehicle it uses; otherwise all `slots` are paid for.

    With a `guide`, it starts from a rounding of that, and is steered toward it at first.
    """

    start: Sequence[Itinerary]
    fleet: Array
    slots: int
    free: bool
    schedule: tuning.Schedule
    iterations: int
    deadline: float
    scales: Scales
    price_step: float
    subsidy: float
    pool_below: float
    rng: Array
    guide: Guide | None = None

    def run(
        self, net: AnyNetwork, near: Neighbours, halt: Array, tell: Callable[[Found], None]
    ) -> Walked:
        """`tell` hears of better plans on the way. The walk cools faster to meet its deadline."""
        sites, began = len(net.sites), time.perf_counter()
        surcharge = self._surcharge(0.0)
        seen = steered(net, near, self.guide, surcharge)
        start = rounded(self.guide, self.slots, self.rng) if self.guide else self.start
        solution = complete_solution(*seen, start, self.fleet, self.slots, self.scales, self.rng)
        tally, length = solution.tally[0], sites // max(1, solution.tally[0]["used"]) + 4
        pool = pool_for(net, _POOLED_ROUTES if self.pool_below > 0 else 1, length)
        record, scratch = new_record(solution), np.zeros(2 * sites, np.int64)
        done, progress, told, told_at = 0, 0.0, math.inf, began
        cost_before_repair = math.inf
        hottest, coldest = self.schedule.first_temperature, self.schedule.last_temperature

        # A start with fewer vehicles may stay the cheapest, and hide how well this mix can do.
        several_mixes, early = not self.free and len(self.fleet) > 1, list[Found]()

        def recorded() -> Found:
            routes = itineraries_of(record.successors, record.vehicles, sites)
            return Found(routes, float(record.cost[0]))

        while progress < 1:
            temperature = hottest * (coldest / hottest) ** progress
            subsidy = self.subsidy * max(0.0, 1 - progress / tuning.SUBSIDY_ENDS)
            solution.fleet["charge"] = self.fleet["charge"] - subsidy
            stretch = Stretch(
                min(tuning.STRETCH, max(1, self.iterations // 40), self.iterations - done),
                temperature * self.scales.leg,
                tuning.MEAN_REMOVED,
                self.schedule.tail_swap_chance,
                self.schedule.discounts_waiting,
                float(self.pool_below - (tally["fixed_costs"] - tally["charges"])),
            )
            if surcharge:
                stretch = stretch._replace(pool_below=-math.inf)
            breaches = anneal(*seen, solution, stretch, record, pool, scratch, self.rng)
            self._adjust_prices(solution, breaches, progress, record.cost[0] < math.inf)
            done, now = done + stretch.iterations, time.perf_counter()
            progress = max(done / self.iterations, (now - began) / max(self.deadline - began, 1e-9))
            if surcharge:
                # Those were not the true costs.
                record.cost[0] = math.inf
                if surcharge != (surcharge := 0.0 if halt[0] else self._surcharge(progress)):
                    seen = steered(net, near, self.guide, surcharge)
                    solution.nodes["leg_to"] = 0
                    recount(net, solution, True)
            if progress <= _REPAIR_FROM:
                cost_before_repair = float(tally["cost"] + tally["fixed_costs"])
            if several_mixes and progress > _SETTLED_FROM:
                early = [recorded()] if record.cost[0] < math.inf else []
                several_mixes, record.cost[0] = False, math.inf
            if halt[0]:
                break
            if record.cost[0] < told and now - told_at > 0.25:
                told, told_at = record.cost[0], now
                tell(recorded())
        if record.cost[0] < math.inf:
            found = recorded()
        else:
            # Repair pays any price, so the cost before it says more about this fleet size.
            recount(net, solution, True)
            found = as_found(net, solution)
            if not found.feasible:
                found = found._replace(cost=min(found.cost, cost_before_repair))
        return Walked([*early, found], pool.filled(), done)

    def _surcharge(self, progress: float) -> float:
        """On a leg that the guide never drives. It falls in steps, since each takes time."""
        left = max(0.0, 1 - progress / tuning.SURCHARGE_ENDS) if self.guide else 0.0
        share = math.ceil(left * tuning.SURCHARGE_STEPS) / tuning.SURCHARGE_STEPS
        return share * tuning.SURCHARGE * self.scales.leg

    def _adjust_prices(
        self, solution: Solution, breaches: tuple[float, float], progress: float, has_plan: bool
    ) -> None:
        first_share, last_share = self.schedule.first_breach_share, self.schedule.last_breach_share
        target = first_share + (last_share - first_share) * progress**2
        repairing = progress > _REPAIR_FROM and not has_plan
        dearest = math.inf if repairing or self.free else tuning.DEAREST
        risen = 1.0
        for name, share in zip(("overrun", "overload"), breaches, strict=True):
            first, prices = getattr(self.scales, name), solution.tally[f"{name}_price"]
            step = 4.0**share if repairing else self.price_step ** (share - target)
            prices[0] = min(max(prices[0] * step, first / 20), first * min(dearest, 1e9))
            risen = max(risen, prices[0] / first)
        # Leaving a customer out must not become the cheapest way to keep the other rules.
        solution.tally["missing_price"] = risen * _missing_price(self.fleet, self.scales)

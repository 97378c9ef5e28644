"""One annealing walk: from a plan, hot to cold, with at most so many vehicles."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.kernels.annealing import Stretch, anneal, new_record
from solver.kernels.dice import shuffle
from solver.kernels.draft import UNROUTED, Draft, new_draft, tours_of
from solver.kernels.neighbours import Neighbours
from solver.kernels.network import Array, Network
from solver.kernels.recreate import insert_all
from solver.kernels.route_pool import Routes, new_pool
from solver.methods.best import tuning
from solver.model.plan import Tour

_POOLED_ROUTES = 30_000
# The last part of a walk that has kept the rules nowhere yet is spent on that alone.
_REPAIR_FROM = 0.85


class Scales(NamedTuple):
    """A typical leg's cost, and first prices for a minute of overrun and a unit of overload."""

    leg: float
    overrun: float
    overload: float


class Found(NamedTuple):
    """A plan, or a draft that breaks rules by `breach` vehicles' worth of time and load."""

    tours: list[Tour]
    cost: float
    breach: float = 0.0

    @property
    def feasible(self) -> bool:
        return self.breach == 0


def as_found(net: Network, draft: Draft) -> Found:
    tally, depot = draft.tally[0], net.sites[0]
    day = depot["closes"] - depot["opens"] or 1.0
    breach = max(1e-9, tally["overrun"] / day + tally["overload"] / net.capacity)
    return Found(
        tours_of(draft.nodes["next"], len(net.sites)),
        max(0.0, float(tally["cost"] + net.fixed_cost * tally["used"])),
        float(breach) if tally["broken"] else 0.0,
    )


class Walked(NamedTuple):
    found: Found
    routes: Routes
    iterations: int


def complete_draft(
    net: Network,
    near: Neighbours,
    tours: Sequence[Tour],
    slots: int,
    scales: Scales,
    fixed_cost: float,
    dice: Array,
) -> Draft:
    """Load the routes and insert every customer that they lack."""
    draft = new_draft(net, tours, slots)
    draft.tally["overrun_price"], draft.tally["overload_price"] = scales.overrun, scales.overload
    draft.tally["fixed_cost"] = fixed_cost
    missing = np.flatnonzero(draft.nodes["route"] == UNROUTED)[1:]
    shuffle(dice, missing)
    insert_all(net, near, draft, missing, np.inf, dice)
    return draft


@dataclass(frozen=True, kw_only=True)
class Walk:
    """With `free`, the walk pays for each vehicle it uses; otherwise all `slots` come free."""

    start: Sequence[Tour]
    slots: int
    free: bool
    schedule: tuning.Schedule
    iterations: int
    deadline: float
    scales: Scales
    pool_below: float
    dice: Array

    def run(
        self, net: Network, near: Neighbours, halt: Array, tell: Callable[[Found], None]
    ) -> Walked:
        """`tell` hears of better plans on the way. The walk cools faster to meet its deadline."""
        sites, began = len(net.sites), time.perf_counter()
        fixed_cost = net.fixed_cost if self.free else 0.0
        draft = complete_draft(
            net, near, self.start, self.slots, self.scales, fixed_cost, self.dice
        )
        pool_below = self.pool_below - (net.fixed_cost - fixed_cost) * self.slots
        pool = new_pool(sites, _POOLED_ROUTES if pool_below > 0 else 1, sites // self.slots + 4)
        record, scratch = new_record(draft), np.zeros(sites, np.int64)
        done, progress, told, told_at = 0, 0.0, math.inf, began
        cost_before_repair = math.inf
        hottest, coldest = self.schedule.first_temperature, self.schedule.last_temperature
        while progress < 1:
            temperature = hottest * (coldest / hottest) ** progress
            stretch = Stretch(
                min(tuning.STRETCH, max(1, self.iterations // 40), self.iterations - done),
                temperature * self.scales.leg,
                tuning.MEAN_REMOVED,
                tuning.TAIL_SWAP_CHANCE,
                pool_below,
            )
            breaches = anneal(net, near, draft, stretch, record, pool, scratch, self.dice)
            self._adjust_prices(draft, breaches, progress, record.cost[0] < math.inf)
            done, now = done + stretch.iterations, time.perf_counter()
            progress = max(done / self.iterations, (now - began) / max(self.deadline - began, 1e-9))
            if progress <= _REPAIR_FROM:
                cost_before_repair = (
                    draft.tally[0]["cost"] + net.fixed_cost * draft.tally[0]["used"]
                )
            if halt[0]:
                break
            if record.cost[0] < told and now - told_at > 0.25:
                told, told_at = record.cost[0], now
                tell(Found(tours_of(record.successors, sites), told))
        if record.cost[0] < math.inf:
            found = Found(tours_of(record.successors, sites), float(record.cost[0]))
        else:
            # Repair pays any price, so the cost before it says more about this fleet size.
            found = as_found(net, draft)
            found = found._replace(cost=min(found.cost, cost_before_repair))
        return Walked(found, pool.filled(), done)

    def _adjust_prices(
        self, draft: Draft, breaches: tuple[float, float], progress: float, has_plan: bool
    ) -> None:
        first_share, last_share = self.schedule.first_breach_share, self.schedule.last_breach_share
        target = first_share + (last_share - first_share) * progress**2
        repairing = progress > _REPAIR_FROM and not has_plan
        dearest = math.inf if repairing or self.free else tuning.DEAREST
        for name, share in zip(("overrun", "overload"), breaches, strict=True):
            first, prices = getattr(self.scales, name), draft.tally[f"{name}_price"]
            step = 4.0**share if repairing else tuning.PRICE_STEP ** (share - target)
            prices[0] = min(max(prices[0] * step, first / 20), first * min(dearest, 1e9))

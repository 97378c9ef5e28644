"""What the next walk is to do: with which vehicles, from which plan, how hot and for how long.

First come short free walks, which find the rough size of the fleet. Where vehicles are dear, brief
probes then try the fleets next to it, and full walks go to those that do well.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from solver.kernels.search.solution import AnyNetwork
from solver.kernels.search.timing import fleet_of
from solver.methods.best import tuning
from solver.methods.best.breeding import Breeder
from solver.methods.best.column_generation import ColumnGeneration
from solver.methods.best.errand import Errand
from solver.methods.best.fleet_mixes import FleetMixes
from solver.methods.best.fleet_sizes import FleetSizes
from solver.methods.best.leniency import prices_lateness
from solver.methods.best.starts import within_fleet
from solver.methods.best.walk import Found
from solver.model.problem import Problem
from solver.model.route import Itinerary, Tour


@dataclass
class Hints:
    """What a proof has learned: the fleet sizes that may still hold a cheaper plan, the one with
    the lowest bound, and for each size the routes' shares in its latest LP."""

    open_sizes: range | None = None
    likeliest_size: int | None = None
    shares: dict[int, dict[Tour, float]] = field(default_factory=dict)


class Planner:
    def __init__(self, problem: Problem, net: AnyNetwork, seed: int, lanes: int) -> None:
        self.problem, self.fleet, self.limit = problem, fleet_of(net), net.fleet_limit
        self.style = tuning.style_for(problem)
        self.random = np.random.default_rng(seed)
        self.walk_length = walk_length(problem.customer_count)
        self.sizes = FleetSizes(range(problem.fewest_vehicles, problem.fleet_limit + 1))
        self.mixes = FleetMixes(net, self.random) if len(self.fleet) > 1 else None
        self.lanes, self.probed = lanes, 0.0
        small = problem.customer_count <= tuning.MOST_CUSTOMERS_RECOMBINED
        self.breeder = Breeder(net, self.random) if small and self.style.breeds else None
        self.columns = (
            ColumnGeneration(net, self.sizes, seed) if generates_columns(problem) else None
        )
        self.spent = 0.0  # one lane's iterations, in all the searches that this has planned
        self._likeliest: int | None = None
        self._prices_lateness, self._planless_walks = prices_lateness(net), 0

    @property
    def leader(self) -> Found:
        return self.sizes.leader

    def note(self, found: Found) -> None:
        self.sizes.note(found)
        if self.mixes:
            self.mixes.note(found)

    def heed(self, hints: Hints) -> None:
        self.sizes.allowed = hints.open_sizes or self.sizes.allowed
        self._likeliest, self.columns = hints.likeliest_size, None  # the proof's LP takes over
        if self.breeder:
            self.breeder.heed(list(hints.shares.values()))

    def sizes_to_recombine(self, leg: float) -> range:
        """An LP would save by paying for part of a dear vehicle, so it is held to one size."""
        size = len(self.leader.routes)
        return range(size, size + 1) if self._dear_vehicles(leg) else self.sizes.allowed

    def opening(self, left: float) -> Errand:
        errand = self._free(self.leader.routes, self.style.full, self._probe_length(left))
        return self._charged(errand)

    def next(self, left: float, leg: float) -> Errand:
        """`left` is one lane's iterations, and `leg` is a typical leg's cost."""
        usual = self.walk_length
        length = self._length(left, usual, tuning.FEWEST_WALKS)
        schedule = self.style.full if length >= tuning.BRIEF_BELOW * usual else self.style.brief
        if self._dear_vehicles(leg):
            choose = self._by_size if self.mixes is None else self._by_mix
            errand = choose(left, schedule, length)
        else:
            start = [] if self._afresh(length) else self.leader.routes
            errand = self._free(start, schedule, length)
        if lenient := self._lenient(errand, left):
            return self._charged(lenient)
        if self.columns and self._suits_columns(errand, left):
            errand = self.columns.instead_of(errand, leg, self.walk_length, left) or errand
        if errand.schedule == self.style.full:
            errand = self._guided(errand, left)
        if errand.start and errand.schedule == self.style.full:
            errand = errand._replace(schedule=self.style.again)
        return self._charged(errand)

    def _charged(self, errand: Errand) -> Errand:
        self.spent += errand.length / self.lanes
        if errand.trials:
            errand.trials.effort += max(1, int(errand.length))
        return errand

    def _probe_length(self, left: float) -> float:
        usual = min(tuning.PROBE_EFFORT * self.problem.customer_count, self.walk_length / 2)
        return min(usual, max(left * tuning.LONGEST_PROBE, tuning.STRETCH))

    def subsidy(self, leg: float, errand: Errand, *, large: bool) -> float:
        """What a walk is paid at first for each route that it uses.

        A small problem has many walks from nothing, and each gets a random part of it.
        """
        extra_stops = max(0.0, self._usual_route() - tuning.SHORT_ROUTE)
        subsidised = large or (self.style.subsidises_small and errand.from_nothing)
        if self._dear_vehicles(leg) or not subsidised:
            return 0.0
        return self.style.subsidy * leg * extra_stops * (1.0 if large else self.random.random())

    def _dear_vehicles(self, leg: float) -> bool:
        return bool(self.fleet["fixed_cost"].max() >= tuning.CHEAP_VEHICLE * leg)

    def _usual_route(self) -> float:
        routes = self.leader.routes
        return sum(len(route.tour) for route in routes) / max(1, len(routes))

    def _afresh(self, length: float) -> bool:
        return length >= self.walk_length and self.random.random() < tuning.FRESH_SHARE

    def _length(self, left: float, shortest: float, walks: int) -> float:
        """Such that a lane makes so many walks in all. The last one takes what is left."""
        longest = self.style.longer_walks * self.walk_length
        full = min(max((self.spent + left) / walks, shortest), longest)
        return full if left > tuning.LONGEST_WALK * full else left

    def _walks_in_all(self, left: float) -> float:
        return (self.spent + left) * self.lanes / self.walk_length

    def _is_close(self, errand: Errand) -> bool:
        """Whether it is held to a fleet whose best plan is nearly the best of all."""
        best = errand.trials.best if errand.trials else None
        ceiling = self.leader.cost * (1 + tuning.POOL_MARGIN)
        return bool(best and best.feasible and best.cost < ceiling)

    def _suits_columns(self, errand: Errand, left: float) -> bool:
        return (
            self._is_close(errand)
            and self.sizes[errand.slots].effort > 0  # its probe comes first
            and self._walks_in_all(left) >= tuning.COLUMNS_FROM
        )

    def _lenient(self, errand: Errand, left: float) -> Errand | None:
        """Where plans are hard to find at all. Until there is one, it is not lengthened."""
        planless = not self.leader.feasible
        self._planless_walks += planless
        if not self._prices_lateness or self._planless_walks < tuning.LENIENT_AFTER:
            return None
        first = planless and self._planless_walks == tuning.LENIENT_AFTER
        if not first and self.random.random() >= tuning.LENIENT_SHARE:
            return None
        if planless:
            length = min(self.walk_length, left)
            return errand._replace(length=length, marked_down=tuning.MARKED_DOWN[0])
        return errand._replace(marked_down=tuning.MARKED_DOWN[1])

    def _guided(self, errand: Errand, left: float) -> Errand:
        """A shorter walk that builds on others, where there is time for many of them."""
        if self.breeder is None or not self.leader.cost:
            return errand
        length = self._length(left, self.walk_length / 2, tuning.FEWEST_BRED_WALKS)
        shorter = errand._replace(length=length)
        vehicles = errand.slots if errand.trials else self._likeliest or len(self.leader.routes)
        if hinted := self.breeder.hinted(shorter, vehicles):
            return hinted
        # Where vehicles are cheap, a few long walks do better than many short ones.
        breeds = self._is_close(errand) and self._walks_in_all(left) >= tuning.BREEDING_FROM
        return self.breeder.bred(shorter) if breeds else errand

    def _free(self, start: list[Itinerary], schedule: tuning.Schedule, length: float) -> Errand:
        return Errand(start, self.fleet, self.limit, schedule, length, None)

    def _by_size(self, left: float, schedule: tuning.Schedule, length: float) -> Errand:
        may_probe = left > self.walk_length or self.spent < tuning.PROBING_SHARE * (
            self.spent + left
        )
        if may_probe and (vehicles := self.sizes.untried()):
            schedule, length = self.style.brief, self._probe_length(left)
        elif self._likeliest and self.random.random() < tuning.HINTED_SHARE:
            vehicles = self._likeliest
        else:
            vehicles = self.sizes.most_deserving(math.ceil(length))
        start = [] if self._afresh(length) else list(self.sizes.nearest(vehicles).routes)
        while len(start) > vehicles:
            shortest = sorted(start, key=lambda route: len(route.tour))[: 1 + len(start) // 4]
            start.remove(shortest[self.random.integers(len(shortest))])
        fleet, trials = self.fleet.copy(), self.sizes[vehicles]
        fleet["charge"] = 0
        if trials.walks and trials.doubt() and self.random.random() < tuning.TIGHT_SHARE:
            schedule = tuning.TIGHT
        return Errand(start, fleet, vehicles, schedule, length, trials)

    def _by_mix(self, left: float, schedule: tuning.Schedule, length: float) -> Errand:
        assert self.mixes is not None
        mixing = tuning.SHORT_ROUTE_MIXING if self._usual_route() < tuning.SHORT_ROUTE else 1.0
        # Probes come early, while there is still time to follow up what they find.
        share, spent = mixing * tuning.MIX_PROBING_SHARE, self.spent
        may_probe = self.probed < min(2 * share * spent + length, share * (spent + left))
        if (
            may_probe
            and left > tuning.MIX_PROBING_SHARE * spent
            and (untried := self.mixes.untried())
        ):
            (mix, found), schedule, length = untried, self.style.brief, self._probe_length(left)
            self.probed += length / self.lanes
        elif self.random.random() >= mixing * (1 - tuning.FREE_SHARE):
            return self._free([] if self._afresh(length) else self.leader.routes, schedule, length)
        else:
            mix, found = self.mixes.most_deserving(math.ceil(length))
        if not any(mix):
            return self._free([], schedule, length)
        fleet = self.fleet.copy()
        fleet["count"], fleet["charge"] = mix, 0
        start = [] if self._afresh(length) else self.mixes.fitted(found.routes, mix)
        start = within_fleet(self.problem, start)
        return Errand(start, fleet, sum(mix), schedule, length, self.mixes.trials[mix])


def generates_columns(problem: Problem) -> bool:
    sized = tuning.FEWEST_PRICED <= problem.customer_count <= tuning.MOST_CUSTOMERS_RECOMBINED
    return sized and problem.prices.fixed_cost > 0 and not problem.beyond_the_paper


def walk_length(customers: int) -> int:
    return max(tuning.SHORTEST_WALK, int(tuning.WALK_EFFORT * customers**2))

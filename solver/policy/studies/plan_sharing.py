"""Sharing plans between scenarios, so that none costs more than another's plan would cost in it."""

import math
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from solver.kernels.network import as_indices, build_network, tour_cost
from solver.model.errors import InputError
from solver.model.plan import Plan, price_plan
from solver.model.problem import COST_TOLERANCE, Problem
from solver.model.result import Progress, Result
from solver.model.route import Itinerary
from solver.model.site import SiteId
from solver.policy.levers.added_types import original_name
from solver.policy.studies.ranking import Ranking
from solver.policy.studies.shortening import cost_if_allowed
from solver.policy.studies.study import Findings, Outcome, Study

# A plan as any scenario can take it: each route's vehicle type, and its trips by customer id.
Offer = tuple[tuple[str, tuple[tuple[SiteId, ...], ...]], ...]
_MOST_NEAR_OFFERS, _MOST_SHARING_ALL = 30, 40


def _offer_of(plan: Plan) -> Offer:
    return tuple(
        (
            route.vehicle.name,
            tuple(tuple(stop.customer.id for stop in trip.stops) for trip in route.trips),
        )
        for route in plan.routes
    )


class PlanSharing:
    """It remembers which offers each scenario has seen, so a second round tries only new ones."""

    def __init__(self, problems: dict[int, Problem], stop: Callable[[], bool]) -> None:
        self._problems, self._stop = problems, stop
        self._seen: dict[int, set[Offer]] = defaultdict(set)
        self._customers = {
            index: frozenset(site.id for site in problem.instance.customers)
            for index, problem in problems.items()
        }

    def borrow(self, findings: Findings) -> dict[int, Outcome]:
        """The outcomes that gain by another scenario's plan, or by two smaller ones joined.

        Pricing every plan under every scenario takes too long in a large study beyond the paper's
        problem. There plans pass from neighbour to neighbour, for as long as they win.
        """
        study, improved = findings.study, dict[int, Outcome]()
        offers = {index: _offer_of(one.plan) for index, one in findings.results.items()}
        known: dict[frozenset[SiteId], dict[Offer, None]] = defaultdict(dict)
        for index, offer in offers.items():
            known[self._customers[index]][offer] = None
            self._seen[index].add(offer)
        is_large = len(known) == 1 and len(self._problems) > _MOST_SHARING_ALL
        # Smaller groups first, since their plans are the parts of larger ones'.
        waiting = sorted(self._problems, key=lambda index: len(self._customers[index]))
        while waiting and not self._stop():
            index = waiting.pop(0)
            whole, outcome = self._customers[index], improved.get(index, findings.outcomes[index])
            if is_local := is_large and bool(self._problems[index].beyond_the_paper):
                neighbours = [one for one in _neighbours(study, index) if one in self._problems]
                offered = [offers[one] for one in (0, *neighbours) if one in offers]
            else:
                offered = list(known[whole])
                for part in [part for part in known if part < whole and whole - part in known]:
                    offered += [one + two for one in known[part] for two in known[whole - part]]
            # A scenario whose terminal is off the street map has no legs to price.
            with suppress(InputError):
                if better := self._tried(findings, index, outcome, offered):
                    assert better.result
                    improved[index], offer = better, _offer_of(better.result.plan)
                    if is_local and offer != offers.get(index):
                        waiting += [one for one in neighbours if one not in waiting]
                    offers[index], known[whole][offer] = offer, None
        return improved

    def _tried(
        self, findings: Findings, index: int, outcome: Outcome, offers: list[Offer]
    ) -> Outcome | None:
        """With the offers that are cheaper or nearly as cheap, if there are any."""
        problem, study = self._problems[index], findings.study
        new = [one for one in dict.fromkeys(offers) if one not in self._seen[index]]
        self._seen[index].update(new)
        # Pricing every near miss is for small studies; a large one takes only what may win.
        margin = study.effort.margin if len(offers) <= _MOST_NEAR_OFFERS else 0.0
        own, ranking = [outcome.result.plan] if outcome.result else [], study.ranking(problem)
        total = ranking.total(own[0]) if own else math.inf
        if not (new and (plans := _nearly_as_cheap(ranking, new, total, margin))):
            return None
        result = _with_plan(outcome.result, min([*own, *plans], key=ranking.key), problem, findings)
        return replace(outcome, result=result, reason=None, near=(*outcome.near, *own, *plans))


def _neighbours(study: Study, index: int) -> list[int]:
    """In a sweep, the scenarios with the next values; otherwise those listed next to it."""
    if study.kind != "sweep":
        return [index - 1, index + 1]
    axes = [values for _, values in study.design["axes"]]
    sizes, steps = [len(values) for values in axes], []
    for values, place in zip(axes, np.unravel_index(index, sizes), strict=True):
        order = sorted(range(len(values)), key=values.__getitem__)
        rank = order.index(int(place))
        steps.append(order[max(0, rank - 1) : rank + 2])
    return [int(np.ravel_multi_index(one, sizes)) for one in product(*steps)]


def _nearly_as_cheap(
    ranking: Ranking, offers: list[Offer], best: float, margin: float
) -> list[Plan]:
    """Offers are sifted route by route; `price_plan` checks and prices any that might do."""
    problem = ranking.problem
    index_of = {site.id: index for index, site in enumerate(problem.instance.customers, start=1)}
    might_do, plans = (_by_model if problem.beyond_the_paper else _by_kernel)(problem), []
    places = {one.name: place for place, one in enumerate(problem.instance.vehicle_types)}
    for offer in offers:
        routes = [
            Itinerary(
                places.get(kind, places.get(original_name(kind), -1)),
                tuple(tuple(index_of[one] for one in trip) for trip in trips),
            )
            for kind, trips in offer
        ]
        ceiling = best * (1 + margin + COST_TOLERANCE / 100)
        if all(one.vehicle >= 0 for one in routes) and might_do(routes, ceiling):
            with suppress(InputError):
                if (total := ranking.total(plan := price_plan(problem, routes))) < ceiling:
                    plans.append(plan)
                    best = min(best, total)
    return plans


Sieve = Callable[[list[Itinerary], float], bool]


def _by_kernel(problem: Problem) -> Sieve:
    net = build_network(problem)
    return lambda routes, ceiling: (
        sum(tour_cost(net, as_indices(one.tour)) for one in routes) < ceiling
    )


def _by_model(problem: Problem) -> Sieve:
    """Timing a route is slow, so each starts at a floor, and is timed while the plan can win."""
    timed: dict[Itinerary, float] = {}

    def cost(one: Itinerary) -> float:
        if one not in timed:
            timed[one] = cost_if_allowed(problem, one)
        return timed[one]

    def might_win(routes: list[Itinerary], ceiling: float) -> bool:
        floors = [timed[one] if one in timed else _floor(problem, one) for one in routes]
        total = sum(floors)
        for one, floor in zip(routes, floors, strict=True):
            if total >= ceiling:
                return False
            total += cost(one) - floor
        return total < ceiling

    return might_win


def _floor(problem: Problem, route: Itinerary) -> float:
    """Its cost with no waiting, lateness or charge, and every leg in its quickest period."""
    vehicle, sites = problem.vehicles[route.vehicle], problem.instance.sites
    path = [index for trip in route.trips for index in (vehicle.depot, *trip)]
    legs = list(pairwise(path if vehicle.end is None else [*path, vehicle.end]))
    driving = sum(min(vehicle.minutes(*leg)) for leg in legs)
    return float(
        vehicle.fixed_cost
        + vehicle.voc * driving
        + vehicle.type.distance_cost * sum(vehicle.roads.distance.item(leg) for leg in legs)
        + vehicle.type.wage * (driving + sum(sites[index].service for index in path))
    )


def _with_plan(own: Result | None, plan: Plan, problem: Problem, findings: Findings) -> Result:
    line = Progress(
        seconds=0.0,
        round=0,
        lp_value=None,
        best_cost=plan.cost.total,
        columns_added=0,
        reductions=0,
    )
    effort = findings.study.effort
    own = own or Result(
        problem=problem,
        plan=plan,
        method=effort.method,
        seed=effort.seed,
        seconds=0.0,
        ending="finished",
        history=(line,),
    )
    return replace(own, plan=plan).bounded(None)


def better_of(ranking: Ranking, earlier: Outcome | None, later: Outcome) -> Outcome:
    """The cheaper plan and the higher bound, with the later spread over seeds if it has one."""
    if earlier is None or earlier.result is None:
        return later
    if later.result is None:
        return earlier
    results = sorted((later.result, earlier.result), key=lambda one: ranking.key(one.plan))
    seconds = earlier.result.seconds + later.result.seconds
    totals = later.seed_totals or earlier.seed_totals
    with_feeders = earlier.bound_with_feeders, later.bound_with_feeders
    return Outcome(
        replace(results[0].bounded(results[1].lower_bound), seconds=seconds),
        totals,
        near=(*earlier.near, *later.near, results[1].plan),
        bound_with_feeders=max(filter(None, with_feeders), default=None),
    )

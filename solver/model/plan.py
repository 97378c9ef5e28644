"""Scheduling, checking and pricing. Every plan that leaves the solver comes from `price_plan`."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from solver.model.errors import InputError, name_customers, refuse
from solver.model.instance import Site
from solver.model.prices import Cost
from solver.model.problem import TIME_TOLERANCE, Problem

Tour = tuple[int, ...]
"""A route as bare site indices, without the depot."""


@dataclass(frozen=True, kw_only=True)
class Stop:
    """One visit. `load` is what the vehicle has delivered so far, this stop included."""

    customer: Site
    arrival: float
    wait: float
    start: float
    lateness: float
    load: float
    early_penalty: float
    late_penalty: float

    @property
    def penalty(self) -> float:
        return self.early_penalty + self.late_penalty

    @property
    def departure(self) -> float:
        return self.start + self.customer.service


@dataclass(frozen=True, kw_only=True)
class Route:
    tour: Tour
    stops: tuple[Stop, ...]
    departure: float
    return_time: float
    driving_time: float
    distance: float
    cost: Cost

    @property
    def load(self) -> float:
        return self.stops[-1].load


@dataclass(frozen=True, kw_only=True)
class Plan:
    """Routes in order of departure, ties going to the first customer's place in the instance."""

    routes: tuple[Route, ...]
    cost: Cost

    @property
    def tours(self) -> list[Tour]:
        return [route.tour for route in self.routes]

    @property
    def stops(self) -> list[Stop]:
        return [stop for route in self.routes for stop in route.stops]

    @property
    def vehicles(self) -> int:
        return len(self.routes)

    @property
    def distance(self) -> float:
        return sum(route.distance for route in self.routes)

    @property
    def minutes_late(self) -> float:
        return sum(stop.lateness for stop in self.stops)

    @property
    def minutes_waiting(self) -> float:
        return sum(stop.wait for stop in self.stops)

    @property
    def on_time_share(self) -> float:
        """The share of customers whose service starts within their window."""
        stops = self.stops
        return sum(stop.lateness == 0 for stop in stops) / len(stops)


def visit(problem: Problem, index: int, arrival: float, load: float = 0.0) -> Stop:
    """What follows from reaching a customer at this time (Eq. 3)."""
    customer = problem.instance.sites[index]
    wait, lateness = _beyond(customer.opens - arrival), _beyond(arrival - customer.closes)
    return Stop(
        customer=customer,
        arrival=arrival,
        wait=wait,
        start=max(arrival, customer.opens),
        lateness=lateness,
        load=load,
        early_penalty=problem.prices.early_rate * wait,
        late_penalty=problem.late_rates.item(index) * lateness,
    )


def schedule(problem: Problem, tour: Sequence[int]) -> Route:
    """Time and price one route, whether or not it keeps the rules."""
    instance, prices = problem.instance, problem.prices
    time = instance.travel_time
    first = tour[0]
    # The vehicle leaves no earlier than it must, so nothing waits at the first stop.
    departure = max(instance.depot.opens, instance.sites[first].opens - time.item(0, first))
    stops, clock, load, here = [], departure, 0.0, 0
    for index in tour:
        load += instance.sites[index].demand
        stop = visit(problem, index, clock + time.item(here, index), load)
        stops.append(stop)
        clock, here = stop.departure, index
    charge = problem.entry_charge
    legs = list(zip((0, *tour), (*tour, 0), strict=True))
    return Route(
        tour=tuple(tour),
        stops=tuple(stops),
        departure=departure,
        return_time=clock + time.item(here, 0),
        driving_time=sum(time.item(leg) for leg in legs),
        distance=sum(instance.distance.item(leg) for leg in legs),
        cost=Cost(
            operating=sum(problem.operating_cost.item(leg) for leg in legs),
            late=sum(stop.late_penalty for stop in stops),
            early=sum(stop.early_penalty for stop in stops),
            fixed=prices.fixed_cost,
            zone=None if charge is None else sum(charge.item(leg) for leg in legs),
        ),
    )


def _beyond(minutes: float) -> float:
    """The positive part, without the rounding error that would mark a punctual stop as late."""
    return minutes if minutes > TIME_TOLERANCE / 100 else 0.0


def route_faults(problem: Problem, route: Route) -> Iterator[str]:
    """The rules that one route breaks."""
    instance, time = problem.instance, problem.instance.units.time
    label = f"The route that starts at customer {route.stops[0].customer.id}"
    if route.load > problem.load_limit:
        yield f"{label} carries {route.load:g}, above the capacity of {instance.capacity:g}."
    for index, stop in zip(route.tour, route.stops, strict=True):
        earliest, latest = problem.earliest.item(index), problem.latest.item(index)
        if not earliest - TIME_TOLERANCE <= stop.arrival <= latest + TIME_TOLERANCE:
            yield (
                f"Customer {stop.customer.id} is reached at {time(stop.arrival)}, "
                f"outside the allowed {time(earliest)} to {time(latest)}."
            )
    if route.return_time > instance.depot.closes + TIME_TOLERANCE:
        yield (
            f"{label} is back at {time(route.return_time)}, "
            f"after the depot closes at {time(instance.depot.closes)}."
        )


def plan_faults(problem: Problem, routes: Sequence[Route]) -> Iterator[str]:
    """The rules that a set of routes breaks."""
    sites = problem.instance.sites
    visits = Counter(index for route in routes for index in route.tour)
    if missed := [sites[i].id for i in range(1, len(sites)) if not visits[i]]:
        yield f"No route serves {name_customers(missed)}."
    if repeated := [sites[i].id for i in range(1, len(sites)) if visits[i] > 1]:
        yield f"There is more than one visit to {name_customers(repeated)}."
    if len(routes) > (problem.instance.vehicles or len(routes)):
        yield f"There are {len(routes)} routes for a fleet of {problem.instance.vehicles}."
    for route in routes:
        yield from route_faults(problem, route)


def audit_plan(problem: Problem, tours: Iterable[Sequence[int]]) -> tuple[Plan, list[str]]:
    """Schedule and price routes as they are, and list the rules that they break."""
    whole = [[int(index) for index in tour] for tour in tours if len(tour)]
    if any(not 1 <= index <= problem.customer_count for tour in whole for index in tour):
        raise InputError("A route names a customer that the instance does not have.")
    routes = [schedule(problem, tour) for tour in whole]
    faults = list(plan_faults(problem, routes))
    routes.sort(key=lambda route: (route.departure, route.tour))
    return Plan(routes=tuple(routes), cost=Cost.sum(route.cost for route in routes)), faults


def price_plan(problem: Problem, tours: Iterable[Sequence[int]]) -> Plan:
    """Schedule, check and price a plan. Raises InputError naming every broken rule."""
    plan, faults = audit_plan(problem, tours)
    refuse(faults)
    return plan

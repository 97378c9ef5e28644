"""The paper's problem in the form that kernels read."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from solver.kernels.by_reference import by_reference
from solver.kernels.jit import inlined, lean
from solver.model.problem import TIME_TOLERANCE, Problem

# Numba checks the element types of arrays when it compiles; mypy cannot follow them there.
Array = Any

# Numba compiles a function again for each width of integer and each constant that it is given.
# It also checks signed indices for wrapping.
flag: Callable[[bool], bool] = cast(Any, np.bool_)
signed: Callable[[Any], int] = cast(Any, np.int64)
unsigned: Callable[[Any], int] = cast(Any, np.uint32)

NO_LOG = np.zeros((0, 0), np.int64)

SITE = np.dtype(
    [
        (name, np.float64)
        for name in ("opens", "closes", "earliest", "latest", "service", "demand", "late_rate")
    ]
)


@by_reference
class Network(NamedTuple):
    """Limits already include the model's tolerances. Site 0 is the depot."""

    time: Array
    cost: Array
    sites: Array
    capacity: float
    early_rate: float
    fixed_cost: float
    fleet_limit: int


def site_records(problem: Problem) -> Array:
    """Of the first depot and the customers."""
    sites = np.zeros(len(problem.instance.sites), dtype=SITE)
    for name in ("opens", "closes", "service", "demand"):
        sites[name] = problem.column(name)
    sites["opens"][0] += sites["service"][0]  # the first departure comes after loading
    sites["service"][0] = sites["demand"][0] = 0
    sites["earliest"] = problem.earliest - TIME_TOLERANCE
    sites["latest"] = problem.latest + TIME_TOLERANCE
    sites["late_rate"] = problem.late_rates
    return sites[: problem.customer_count + 1]


def build_network(problem: Problem) -> Network:
    """For the paper's problem only."""
    return Network(
        time=frozen(problem.instance.travel_time),
        cost=frozen(problem.arc_cost),
        sites=site_records(problem),
        capacity=float(problem.load_limit),
        early_rate=float(problem.prices.early_rate),
        fixed_cost=float(problem.prices.fixed_cost),
        fleet_limit=int(problem.fleet_limit),
    )


def frozen(matrix: Array) -> Array:
    # Writability is part of Numba's type, and pickling loses it: keep to one compiled version.
    view = matrix.view()
    view.flags.writeable = False
    return view


def as_indices(tour: Sequence[int]) -> Array:
    return np.array(tour, dtype=np.int64)


@inlined
def arrival_at(net: Network, here: int, clock: float, there: int) -> float:
    """When a vehicle that is free at `clock` reaches `there`. From the depot it is never early."""
    arrival: float = clock + net.time[here, there]
    if here == 0:
        arrival = max(arrival, net.sites[there].opens)
    return arrival


@inlined
def departure_from(net: Network, there: int, arrival: float) -> float:
    site = net.sites[there]
    departure: float = max(arrival, site.opens) + site.service
    return departure


@inlined
def penalty_at(net: Network, there: int, arrival: float) -> float:
    """The price of waiting or lateness (Eq. 3); infinite outside [a', b']."""
    site = net.sites[there]
    if arrival > site.latest or arrival < site.earliest:
        return np.inf
    waiting: float = net.early_rate * max(0.0, site.opens - arrival)
    lateness: float = site.late_rate * max(0.0, arrival - site.closes)
    return waiting + lateness


@inlined
def homeward_cost(net: Network, here: int, clock: float) -> float:
    """The last leg's cost; infinite if the depot would have closed."""
    return net.cost[here, 0] if clock + net.time[here, 0] <= net.sites[0].latest else np.inf


@lean
def tour_cost(net: Network, tour: Array) -> float:
    """The full cost of one route; infinite if it breaks a rule."""
    cost, load, clock, here = net.fixed_cost, 0.0, net.sites[0].opens, 0
    for there in tour:
        arrival = arrival_at(net, here, clock, there)
        cost += net.cost[here, there] + penalty_at(net, there, arrival)
        load += net.sites[there].demand
        clock, here = departure_from(net, there, arrival), there
    return cost + homeward_cost(net, here, clock) if load <= net.capacity else np.inf

"""A problem with a fleet or traffic in the form that kernels read, and the clock of its legs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.kernels.by_reference import by_reference
from solver.kernels.jit import inlined
from solver.kernels.network import Array, frozen, signed, site_records, unsigned
from solver.model.problem import LOAD_TOLERANCE, TIME_TOLERANCE, Problem

ORDER = np.dtype([(name, np.float64) for name in ("volume", "pickup", "release", "skip_cost")])
VEHICLE = np.dtype(
    # `layer` is its place in the matrices, and `slowed` whether traffic applies to it.
    [(name, np.uint32) for name in ("depot", "end", "layer", "slowed", "trips", "count")]
    + [
        (name, np.float64)
        for name in (
            *("capacity", "volume", "max_duration", "range"),
            *("fixed_cost", "voc", "distance_cost", "wage"),
            *("opens", "closes", "depot_closes", "loading"),
            "pace",  # 1 / speed factor
        )
    ]
)
# A period's layer is -1 if it has no matrix of its own.
PERIOD = np.dtype([("ends", np.float64), ("pace", np.float64), ("layer", np.int64)])


@by_reference
class FleetNetwork(NamedTuple):
    """Limits already include the model's tolerances, and no limit is infinity.

    `sites`, `orders` and `may_serve[site, type]` cover site 0 and the customers. The matrices are
    by layer, from and to, and cover the other depots too; their last site, no distance from
    anywhere, is the end of open routes. There is a layer for each street network, and in `time`
    also for each period's matrix. `toll` is empty without a charge. The `_into` matrices are
    transposed, so that legs into one site lie together in memory.
    """

    sites: Array
    orders: Array
    may_serve: Array
    vehicles: Array
    periods: Array
    time: Array
    time_into: Array
    distance: Array
    distance_into: Array
    toll: Array
    early_rate: float
    least_late_rate: float
    # What turns too much volume into overload, and too much distance into overrun.
    weight_per_volume: float
    minutes_per_distance: float
    cheapest_departure: bool
    has_releases: bool
    may_skip: bool
    fleet_limit: int


def build_fleet_network(problem: Problem) -> FleetNetwork:
    instance, size = problem.instance, problem.customer_count + 1
    sites, orders = site_records(problem), np.zeros(size, ORDER)
    # Lateness that is never allowed needs no price, and lateness that is free need not be minded.
    sites["late_rate"][problem.latest[:size] <= sites["closes"]] = 0
    free = np.flatnonzero(sites["late_rate"][1:] == 0) + 1
    sites["closes"][free] = sites["latest"][free]
    for name in ("volume", "pickup", "release"):
        orders[name] = problem.column(name)[:size]
    orders["skip_cost"] = problem.column("skip_cost", np.inf)[:size]

    roads = list({_identity(one.roads): one.roads for one in problem.vehicles}.values())
    matrices = [period.matrix.time for period in instance.traffic if period.matrix]
    time = _stacked([one.time for one in roads] + matrices)
    alike = all(np.array_equal(one.time, one.distance) for one in roads)
    distance = time if alike else _stacked([one.distance for one in roads])
    toll = frozen(np.zeros((0, 0, 0)))
    if instance.zone is not None and instance.zone.charge:
        entries = [0 * one.time if one.entries is None else one.entries for one in roads]
        toll = _stacked([instance.zone.charge * one for one in entries])
    time_into = transposed(time)
    weight = max(sites["demand"].sum(), orders["pickup"].sum()) or size
    late_rates = sites["late_rate"][sites["late_rate"] > 0]
    minutes, length = np.median(roads[0].time[0]), np.median(roads[0].distance[0])
    return FleetNetwork(
        sites=sites,
        orders=orders,
        may_serve=np.column_stack([one.may_serve[:size] for one in problem.vehicles]),
        vehicles=_vehicle_records(problem, [_identity(one) for one in roads]),
        periods=_period_records(problem, len(roads)),
        time=time,
        time_into=time_into,
        distance=distance,
        distance_into=time_into if alike else transposed(distance),
        toll=toll,
        early_rate=float(problem.prices.early_rate),
        least_late_rate=float(late_rates.min()) if len(late_rates) else 0.0,
        weight_per_volume=float(weight / (orders["volume"].sum() or 1.0)),
        minutes_per_distance=float(minutes / length) if minutes and length else 1.0,
        cheapest_departure=instance.departure_rule == "cheapest",
        has_releases=bool(orders["release"].any()),
        may_skip=problem.may_skip,
        fleet_limit=signed(problem.fleet_limit),
    )


def _identity(roads: Sequence[object]) -> tuple[int, ...]:
    return tuple(map(id, roads[:3]))


def _stacked(matrices: Sequence[Array]) -> Array:
    size = len(matrices[0])
    stack = np.zeros((len(matrices), size + 1, size + 1))
    for layer, matrix in zip(stack, matrices, strict=True):
        layer[:size, :size] = matrix
    return frozen(stack)


def transposed(matrices: Array) -> Array:
    """The same array if it is symmetric."""
    turned = matrices.swapaxes(-1, -2)
    return matrices if np.array_equal(matrices, turned) else frozen(np.ascontiguousarray(turned))


def _vehicle_records(problem: Problem, layers: list[tuple[int, ...]]) -> Array:
    records, sites = np.zeros(len(problem.vehicles), VEHICLE), problem.instance.sites
    for record, one in zip(records, problem.vehicles, strict=True):
        for name in ("depot", "count", "fixed_cost", "voc", "opens", "loading"):
            record[name] = getattr(one, name)
        for name in ("capacity", "volume"):
            record[name] = getattr(one, name) * (1 + LOAD_TOLERANCE)
        for name in ("closes", "max_duration", "range"):
            record[name] = getattr(one, name) + TIME_TOLERANCE
        record["end"] = len(sites) if one.end is None else one.end
        record["layer"], record["slowed"] = layers.index(_identity(one.roads)), bool(one.periods)
        record["trips"] = min(one.type.trips, problem.customer_count)
        record["distance_cost"], record["wage"] = one.type.distance_cost, one.type.wage
        record["depot_closes"] = sites[one.depot].closes + TIME_TOLERANCE
        record["pace"] = 1 / one.type.speed_factor
    return records


def _period_records(problem: Problem, first_layer: int) -> Array:
    traffic = problem.instance.traffic
    records, own = np.zeros(len(traffic), PERIOD), [bool(one.matrix) for one in traffic]
    if traffic:
        records["ends"] = [*(one.start for one in traffic[1:]), np.inf]
        records["pace"] = [1 / one.speed_factor for one in traffic]
        records["layer"] = np.where(own, first_layer + np.cumsum(own) - 1, -1)
    return records


@inlined
def period_at(net: FleetNetwork, clock: float) -> int:
    period = 0
    while clock >= net.periods[period].ends:
        period += 1
    return period


@inlined
def minutes_in(net: FleetNetwork, vehicle: Array, period: int, here: int, there: int) -> float:
    """What a leg would take wholly in one period."""
    own = net.periods[period]
    layer = vehicle.layer if own.layer < 0 else unsigned(own.layer)
    minutes: float = net.time[layer, here, there] * own.pace * vehicle.pace
    return minutes


@inlined
def through_traffic(
    net: FleetNetwork, vehicle: Array, here: int, there: int, clock: float, period: int
) -> tuple[float, int]:
    """The arrival and its period, for a departure in `period` or a later one."""
    while clock >= net.periods[period].ends:
        period += 1
    left = 1.0
    while True:
        minutes, ends = minutes_in(net, vehicle, period, here, there), net.periods[period].ends
        if clock + left * minutes <= ends:
            return clock + left * minutes, period
        left, clock, period = left - (ends - clock) / minutes, ends, period + 1


@inlined
def arrival_time(net: FleetNetwork, vehicle: Array, here: int, there: int, clock: float) -> float:
    """When a vehicle that leaves `here` at `clock` reaches `there`."""
    if vehicle.slowed:
        return through_traffic(net, vehicle, here, there, clock, 0)[0]
    return float(clock + net.time[vehicle.layer, here, there] * vehicle.pace)


@inlined
def departure_time(net: FleetNetwork, vehicle: Array, here: int, there: int, clock: float) -> float:
    """When to leave `here` so as to reach `there` at `clock`."""
    if not vehicle.slowed:
        return float(clock - net.time[vehicle.layer, here, there] * vehicle.pace)
    period, left = 0, 1.0
    while clock > net.periods[period].ends:
        period += 1
    while True:
        minutes = minutes_in(net, vehicle, period, here, there)
        if period == 0 or clock - left * minutes >= net.periods[period - 1].ends:
            return clock - left * minutes
        period -= 1
        left, clock = left - (clock - net.periods[period].ends) / minutes, net.periods[period].ends

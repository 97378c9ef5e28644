"""The arcs of a graph in which a clock is known only by its bucket of time.

An arc takes its least cost over a block of buckets, and may end in any that it could reach.
"""

from solver.kernels.fleet_network import minutes_in, period_at, through_traffic
from solver.kernels.fleet_proof.subproblem import Subproblem
from solver.kernels.jit import inlined, inner
from solver.kernels.network import signed

_ROUNDING = 1e-9  # minutes


@inlined
def bucket_of(sub: Subproblem, clock: float) -> int:
    return signed((clock - sub.vehicle[0].opens) * sub.rules[0].buckets_a_minute)


@inlined
def begins(sub: Subproblem, bucket: int) -> float:
    return float(sub.vehicle[0].opens + bucket * (1 / sub.rules[0].buckets_a_minute))


@inlined
def lowered(sub: Subproblem, cost: float) -> float:
    """By more than single precision can add to it on any route."""
    return float(cost - sub.rules[0].rounding * abs(cost))


@inlined
def opening_bucket(sub: Subproblem, node: int) -> int:
    return max(0, bucket_of(sub, sub.customers[node].opens)) if node else 0


@inlined
def departures(sub: Subproblem, node: int, block: int) -> tuple[float, float, int]:
    """The first and last times of leaving a node whose service starts in a block, and a period."""
    service = sub.customers[node].service if node else 0.0
    first = begins(sub, block * sub.rules[0].block) + service - _ROUNDING
    period = period_at(sub, first) if sub.vehicle[0].slowed else 0  # type: ignore[arg-type]
    return first, begins(sub, (block + 1) * sub.rules[0].block) + service + _ROUNDING, period


@inner
def _across_periods(
    sub: Subproblem, here: int, there: int, first: float, last: float, period: int
) -> tuple[float, float]:
    """A leg's least and most minutes. Across one change of period, they only rise or only fall."""
    vehicle = sub.vehicle[0]
    one = through_traffic(sub, vehicle, here, there, first, period)[0] - first  # type: ignore[arg-type]
    arrival, final = through_traffic(sub, vehicle, here, there, last, period)  # type: ignore[arg-type]
    other = arrival - last
    least, most = min(one, other), max(one, other)
    if final > period + 1:
        for later in range(period, final + 1):
            minutes = minutes_in(sub, vehicle, later, here, there)  # type: ignore[arg-type]
            least, most = min(least, minutes), max(most, minutes)
        least, most = max(least, one - (last - first)), min(most, other + (last - first))
    return least, most


@inlined
def arc(
    sub: Subproblem, node: int, following: int, leaving: tuple[float, float, int]
) -> tuple[int, int, float, float, bool]:
    """The fewest and most buckets by which it moves the clock, and its least minutes and cost.

    Last, whether it is the same from all earlier blocks of the period.
    """
    vehicle, (first, last, period) = sub.vehicle[0], leaving
    here, there = node if node else signed(vehicle.depot), following
    standing, price = sub.customers[node].service if node else 0.0, 0.0
    if following == 0:
        there, price = signed(vehicle.depot), sub.rules[0].reload_price
        standing += vehicle.loading
    elif following == len(sub.customers):
        there = signed(vehicle.end)
    least = most = sub.time[vehicle.layer, here, there] * vehicle.pace
    steady = True
    if vehicle.slowed:
        least = most = minutes_in(sub, vehicle, period, here, there)  # type: ignore[arg-type]
        steady = last + most < sub.periods[period].ends
        if not steady:
            least, most = _across_periods(sub, here, there, first, last, period)
    price += sub.price[here, there] + vehicle.voc * least + vehicle.wage * (standing + least)
    pace, beyond_the_day = sub.rules[0].buckets_a_minute, float(sub.spans[-1, 1] + 1)
    fewest = signed(min((standing + least - _ROUNDING) * pace, beyond_the_day))
    furthest = signed(min((standing + most + _ROUNDING) * pace, beyond_the_day)) + 1
    return fewest, furthest, standing + least, price, steady


@inlined
def penalty(sub: Subproblem, node: int, bucket: int) -> tuple[float, float]:
    """The least minutes of waiting, and the least cost, of reaching a node in a bucket."""
    if not node:
        return 0.0, 0.0
    customer = sub.customers[node]
    wait = max(0.0, customer.opens - begins(sub, bucket + 1) - _ROUNDING)
    late = max(0.0, begins(sub, bucket) - _ROUNDING - max(customer.opens, customer.closes))
    return wait, (sub.rules[0].early_rate + sub.vehicle[0].wage) * wait + customer.late_rate * late


@inlined
def kept_from(sub: Subproblem, node: int, bucket: int) -> int:
    """The bits of memory that matter in a block's worth of buckets, from this one on."""
    return signed(sub.kept[node, bucket] | sub.kept[node, bucket + sub.rules[0].block])

"""Dropping a label, or some of its departures, when no route from there ends below the threshold.

Completion bounds are used as in Baldacci, Mingozzi and Roberti, Operations Research 59(5), 2011.
"""

from solver.kernels.fleet_proof.bucket_arcs import begins, bucket_of, kept_from
from solver.kernels.fleet_proof.segments import Segment, between, exists, part
from solver.kernels.fleet_proof.subproblem import Subproblem
from solver.kernels.jit import inlined
from solver.kernels.lanes import LANES, least, load_from
from solver.kernels.network import Array, signed

_ROUNDING = 1e-9  # minutes


@inlined
def has_hope(sub: Subproblem, label: Array, served: Segment) -> bool:
    """By the bound for each set of customers, which only enumeration has."""
    if not sub.rules[0].enumerating:
        return True
    rest = sub.completion[label.memory, label.last]
    return bool(min(served.cost0, served.cost1) + rest < sub.rules[0].threshold)


@inlined
def _memory_of(sub: Subproblem, label: Array) -> int:
    last, weight, place = label.last, 1, 0
    memory = 0
    while weight < sub.offsets[last + 1] - sub.offsets[last]:
        memory += weight if label.memory & sub.bit[last, sub.others[last, place]] else 0
        weight, place = 2 * weight, place + 1
    return signed(memory)


@inlined
def _least_cost(sub: Subproblem, one: Segment, slope: float, first: int, last: int) -> float:
    """Of the segment's part in these buckets."""
    if slope > 0:
        return one.cost0 + slope * max(0.0, begins(sub, first) - _ROUNDING - one.clock0)
    later = max(0.0, one.clock1 - begins(sub, last + 1) - _ROUNDING)
    return min(one.cost0, one.cost1) - slope * later


@inlined
def hopeful_part(sub: Subproblem, label: Array, arrived: Segment) -> Segment:
    """Without the first and last arrivals at a customer that have no hope."""
    if not len(sub.to_go) or not exists(arrived):
        return arrived
    vehicle, rules, own = sub.vehicle[0], sub.rules[0], _memory_of(sub, label)
    # What the label has left of a limit is the most of its toll that `to_go` can have charged.
    threshold = rules.threshold + rules.load_toll * (1 - label.peak_load / vehicle.capacity)
    threshold += rules.reload_toll * (vehicle.trips - label.trips - 1.0)
    span = arrived.clock1 - arrived.clock0
    slope = (arrived.cost1 - arrived.cost0) / span if span > _ROUNDING else 0.0
    low = max(bucket_of(sub, arrived.clock0), sub.spans[label.last, 0])
    high = min(bucket_of(sub, arrived.clock1), sub.spans[label.last, 1])
    first, last = high + 1, low - 1
    for start in range(low, high + 1, LANES):
        state = sub.offsets[label.last] + (own & kept_from(sub, signed(label.last), start))
        rest = least(load_from(sub.to_go, state * sub.to_go.shape[1] + start))
        if _least_cost(sub, arrived, slope, start, start + LANES - 1) + rest >= threshold:
            continue
        for bucket in range(min(start + LANES - 1, high), start - 1, -1):
            if (
                _least_cost(sub, arrived, slope, bucket, bucket) + sub.to_go[state, bucket]
                < threshold
            ):
                last = max(last, bucket)
                if first < start:
                    break
                first = bucket
    if first > last:
        return part(arrived, 1.0, 0.0)
    return between(arrived, begins(sub, first) - _ROUNDING, begins(sub, last + 1) + _ROUNDING)

"""What labelling reads, and what it writes."""

from typing import NamedTuple

import numpy as np

from solver.kernels.by_reference import by_reference
from solver.kernels.network import Array


def _record(floats: tuple[str, ...], **others: type) -> np.dtype[np.void]:
    return np.dtype([*((name, np.float64) for name in floats), *others.items()], align=True)


CUSTOMER = _record(
    (
        *("opens", "closes", "earliest", "latest", "service", "late_rate"),
        *("demand", "pickup", "volume", "release"),
        "way_home",  # no route ends in fewer minutes than this after leaving here
    )
)
RULES = _record(
    (
        *("early_rate", "start_price", "reload_price", "last_departure"),
        "head_start_rate",  # being a minute earlier adds at most this to the rest of a route,
        "settled",  # provided that the clock has reached this
        "tolerance",  # costs nearer than this are equal
        "threshold",  # a label that cannot end below this reduced cost is dropped
        "buckets_a_minute",
        "rounding",  # the share by which `to_go` lowers each term, to cover its single precision
        *("load_toll", "reload_toll"),  # what `to_go` charges for a full load, and for a reload
    ),
    block=np.int64,  # the buckets of time that are worked out at once
    levels=np.int64,  # of load, in each bucket
    most_stops=np.int64,
    most_comparisons=np.int64,
    counts_stops=np.bool_,
    counts_trips=np.bool_,
    cheapest_departure=np.bool_,
    heuristic=np.bool_,
    enumerating=np.bool_,
)
LABEL = _record(
    (
        "lowest",  # the least `cost - head_start_rate * clock` of its segment,
        "lowest_so_far",  # and of all older labels in its list too
        *("peak_load", "picked_up", "volume", "distance"),
        "released",  # this trip has only goods released by then
        *("departure0", "clock0", "cost0", "departure1", "clock1", "cost1"),
        *("total", "duty"),  # if the route ends here
    ),
    memory=np.int64,
    older=np.int32,
    parent=np.int32,
    last=np.int16,
    trips=np.int16,
    stops=np.int16,
    at_depot=np.bool_,
    awaiting=np.bool_,  # it waited for `released`, and has yet to deliver goods that made it wait
    alive=np.bool_,
)


@by_reference
class Subproblem(NamedTuple):
    """One type's routes under given duals. A limit that labels do not track is infinite.

    `vehicle` and `rules` hold one record each; `periods` and `time` are the network's. `price` is
    the part of a leg's reduced cost that the clock does not change. `follows[i, j]` lets customer
    j come next after i, with or without a reload between; 0 stands for the start and the end.
    `releases` rise from the vehicle's opening to infinity.

    At customer i, bit b of a label's memory is customer `neighbours[i, b]`, and `bit[i, j]` is
    customer j's bit, or 0. `completion[memory, i]` bounds the rest of a route when enumerating.

    `to_go[state, b * levels + r]` bounds it for reaching a customer in bucket b with room for r
    levels of load; it may be empty. Labels take it with a single level. The states of customer i
    begin at `offsets[i]`, and their bit p is customer `others[i, p]`. `spans[i]` are the first and
    last buckets in which i may be reached. In bucket b it forgets all bits but `kept[i, b]`.
    """

    customers: Array
    vehicle: Array
    rules: Array
    periods: Array
    time: Array
    distance: Array
    price: Array
    follows: Array
    serves: Array
    releases: Array
    neighbours: Array
    bit: Array
    completion: Array
    to_go: Array
    offsets: Array
    others: Array
    spans: Array
    kept: Array


@by_reference
class Labels(NamedTuple):
    """Label 0 is a draft of the next, so that as an index 0 means none.

    `newest` starts each list of labels that are compared. `heap` holds those yet to be extended,
    by `keys`. `sizes` are the numbers of labels, of heap entries and of comparisons made.
    """

    records: Array
    newest: Array
    heap: Array
    keys: Array
    sizes: Array


@by_reference
class BucketGraph(NamedTuple):
    """Node 0 is the depot, where a vehicle stands loaded. The customers follow, and then the end.

    `arcs[i, j]` lets a route go from node i to node j, and `onward[j, state]` is its state there:
    the one after the end's, which nothing reaches, if its memory forbids the visit.
    `weights` are the levels of load that each node's order takes up. A route that first leaves in
    block b pays `start_tolls[b]`.
    """

    arcs: Array
    onward: Array
    weights: Array
    start_tolls: Array

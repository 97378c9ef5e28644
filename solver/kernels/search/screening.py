"""Estimating what a customer would add at every place of a plan, sixteen places at a time.

A place is named by the node that it follows. The estimate is from below, as in `added_cost`, and in
single precision. So only the one or two places that look cheapest need to be priced in full.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.jit import inlined
from solver.kernels.lanes import (
    LANES,
    at_most,
    gather,
    if_negative,
    larger,
    least,
    load,
    lowest_bit,
    smaller,
    store,
)
from solver.kernels.network import Array, Network, signed, unsigned

(DEPARTURE, LEG_COST, ROOM, ARRIVAL, IDLE_COST, FREE_PUSH, SLACK, TOO_EARLY, SAVABLE, ESTIMATE) = (
    range(_FIELDS := 10)
)
_TIME_IN, _COST_IN, _TIME_OUT, _COST_OUT = range(4)


class Screen(NamedTuple):
    """`places[node // 16, field, node % 16]` is about the node, or from ARRIVAL on, the next one.

    That one is at the site `successors[node]`. Where there is no place, LEG_COST is minus infinity.
    """

    places: Array
    successors: Array


def new_screen(nodes: int) -> Screen:
    blocks = -(-nodes // LANES)
    places = np.zeros((blocks, _FIELDS, LANES), np.float32)
    places[:, LEG_COST] = -np.inf
    return Screen(places, np.zeros(blocks * LANES, np.uint32))


def screened_legs(net: Network) -> Array:
    """For each customer: the time and cost from each node, and the time and cost to each site."""
    sites = len(net.sites)
    site_of = np.arange(-(-(2 * sites) // LANES) * LANES)
    site_of[sites:] = 0
    legs = np.stack([one[:, site_of] for one in (net.time.T, net.cost.T, net.time, net.cost)], 1)
    # A vehicle leaves the depot late enough not to wait.
    opens = net.sites["opens"]
    legs[:, _TIME_IN, sites:] = np.maximum(net.time[0], opens - opens[0])[:, None]
    return np.ascontiguousarray(legs, np.float32)


@inlined
def close_place(screen: Screen, node: int) -> None:
    screen.places[unsigned(node >> 4), LEG_COST, unsigned(node & 15)] = -np.inf


@inlined
def copy_route(
    screen: Screen, nodes: Array, start: int, room: float, overrun_price: float, leeway: float
) -> None:
    """Departures are made earlier by `leeway`, so that rounding never hides a place that fits."""
    places, node = screen.places, unsigned(start)
    while True:
        here, block, lane = nodes[node], unsigned(node >> 4), unsigned(node & 15)
        following = nodes[here.next]
        screen.successors[node] = following.site
        places[block, DEPARTURE, lane] = here.departure - leeway
        places[block, LEG_COST, lane], places[block, ROOM, lane] = here.leg_cost, room
        places[block, ARRIVAL, lane] = following.arrival
        places[block, IDLE_COST, lane] = following.idle_cost
        places[block, FREE_PUSH, lane] = following.free_push
        places[block, SLACK, lane] = following.slack
        places[block, TOO_EARLY, lane] = following.too_early
        places[block, SAVABLE, lane] = following.penalties + overrun_price * following.overrun
        node = here.next
        if node == start:
            return


@inlined
def estimate_all(
    net: Network,
    legs: Array,
    least_late_rate: float,
    screen: Screen,
    tally: Array,
    customer: int,
    blocks: int,
) -> None:
    places, site, width = screen.places, net.sites[customer], legs.shape[2]
    row, row_blocks = 4 * signed(customer) * width, width >> 4
    discount = tally.waiting_discount
    for block in range(blocks):
        at, inward = block * _FIELDS, (row >> 4) + block
        arrival = load(places, at + DEPARTURE) + load(legs, inward + _TIME_IN * row_blocks)
        start = larger(smaller(arrival, site.latest), site.opens)
        onward = gather(legs, row + _TIME_OUT * width, screen.successors, block)
        push = start + site.service + onward - load(places, at + ARRIVAL)
        slack, idle_cost = load(places, at + SLACK), load(places, at + IDLE_COST)
        later = (
            larger(smaller(push, slack) - load(places, at + FREE_PUSH), 0.0) * least_late_rate
            + (larger(push - slack, 0.0) - smaller(push, load(places, at + TOO_EARLY)))
            * tally.overrun_price
            - smaller(push * net.early_rate, idle_cost) * (1 - discount)
        )
        added = (
            load(legs, inward + _COST_IN * row_blocks)
            + gather(legs, row + _COST_OUT * width, screen.successors, block)
            - load(places, at + LEG_COST)
            - smaller(arrival - site.opens, 0.0) * (net.early_rate * (1 - discount))
            + larger(arrival - site.closes, 0.0) * site.late_rate
            + (larger(arrival - site.latest, 0.0) - smaller(arrival - site.earliest, 0.0))
            * tally.overrun_price
            - smaller(load(places, at + ROOM) - site.demand, 0.0) * tally.overload_price
            + if_negative(push, idle_cost * discount - load(places, at + SAVABLE), later)
        )
        store(places, at + ESTIMATE, smaller(added, np.inf))


@inlined
def take_likeliest(screen: Screen, blocks: int, ceiling: float) -> int:
    """The place with the lowest estimate, which is then struck off; -1 if none is below."""
    places = screen.places
    lowest = load(places, ESTIMATE)
    for block in range(1, blocks):
        lowest = smaller(lowest, load(places, block * _FIELDS + ESTIMATE))
    estimate = least(lowest)
    for block in range(blocks if estimate < ceiling else 0):
        lanes = at_most(load(places, block * _FIELDS + ESTIMATE), estimate)
        if lanes:
            places[block, ESTIMATE, lowest_bit(lanes)] = np.inf
            return block * LANES + lowest_bit(lanes)
    return -1

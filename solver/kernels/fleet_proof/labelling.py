"""Forward labelling over ng-routes, with reloads.

The ng-routes are from Baldacci, Mingozzi and Roberti, "New route relaxation and pricing strategies
for the vehicle routing problem", Operations Research 59(5), 2011. A label stands at a customer, or
loaded at the depot. When enumerating, only labels with the same customers are compared.
"""

import numpy as np

from solver.kernels.fleet_network import departure_time
from solver.kernels.fleet_proof.completion_bounds import has_hope, hopeful_part
from solver.kernels.fleet_proof.dominance import undominated, without_own_worse_part
from solver.kernels.fleet_proof.heap import pop, push
from solver.kernels.fleet_proof.segments import (
    Segment,
    between,
    drive,
    exists,
    moved,
    segment_of,
    store,
    within,
)
from solver.kernels.fleet_proof.subproblem import Labels, Subproblem
from solver.kernels.jit import inlined, inner, lean
from solver.kernels.network import Array, signed

DONE, FULL, TOO_LONG, HALTED = range(4)


@inlined
def _list_of(sub: Subproblem, label: Array) -> int:
    place = label.last + (label.memory * len(sub.customers) if sub.rules[0].enumerating else 0)
    return signed(2 * place + label.at_depot)


@inlined
def _turn_of(sub: Subproblem, label: Array) -> float:
    """When enumerating: by stops, then set by set, which keeps their next lists in the cache."""
    turn = (2.0 * label.stops + label.at_depot) * len(sub.completion) + label.memory
    return float(turn + label.cost0 / (2 * abs(label.cost0) + 1))


@inlined
def _minds_duty(sub: Subproblem) -> bool:
    return bool(sub.vehicle[0].max_duration < np.inf and not sub.rules[0].heuristic)


@inner
def _keep(sub: Subproblem, labels: Labels, one: Segment) -> None:
    """Make the draft a label, with as much of this segment as is worth keeping."""
    records, rules, index = labels.records, sub.rules[0], labels.sizes[0]
    draft, place = records[0], _list_of(sub, records[0])
    older, rate = signed(labels.newest[place]), rules.head_start_rate
    if draft.last:
        one = without_own_worse_part(rules, _minds_duty(sub), one)
        one = undominated(rules, _minds_duty(sub), labels, draft, one, older, signed(0))
    if not exists(one) or index == len(records):
        return
    store(draft, one)
    draft.lowest = min(one.cost0 - rate * one.clock0, one.cost1 - rate * one.clock1)
    draft.lowest_so_far = min(draft.lowest, records[older].lowest_so_far if older else np.inf)
    draft.older, draft.total = older, np.inf
    records[index] = draft
    labels.newest[place], labels.sizes[0] = index, index + 1
    push(labels, index, _turn_of(sub, draft) if rules.enumerating else one.clock0)


@inlined
def _start(sub: Subproblem, labels: Labels) -> None:
    """A label for each release time that the first trip may have."""
    vehicle, rules, draft = sub.vehicle[0], sub.rules[0], labels.records[0]
    cost = rules.start_price + vehicle.wage * vehicle.loading
    draft.at_depot = draft.alive = True
    for level in range(len(sub.releases) - 1):
        draft.released = sub.releases[level]
        first = last = draft.released + vehicle.loading
        if rules.cheapest_departure:
            last = max(first, min(rules.last_departure, sub.releases[level + 1] + vehicle.loading))
        chosen = rules.cheapest_departure and first <= vehicle.depot_closes
        draft.awaiting = level > 0 and not chosen
        _keep(sub, labels, Segment(first, first, cost, last, last, cost))


@inlined
def _draft_visit(sub: Subproblem, label: Array, draft: Array, here: int, there: int) -> bool:
    """All but the clock and cost of going on to a customer. False if a limit forbids it."""
    vehicle, customer = sub.vehicle[0], sub.customers[there]
    draft.picked_up = label.picked_up + customer.pickup
    draft.peak_load = max(label.peak_load + customer.demand, draft.picked_up)
    draft.volume = label.volume + customer.volume
    draft.distance = label.distance + sub.distance[here, there]
    if (
        (draft.peak_load > vehicle.capacity)
        | (draft.volume > vehicle.volume)
        | (draft.distance > vehicle.range)
        | (customer.release > label.released)
    ):
        return False
    memory, remembered, place = sub.bit[there, there], label.memory, 0
    while remembered:
        memory |= sub.bit[there, sub.neighbours[label.last, place]] * (remembered & 1)
        remembered, place = remembered >> 1, place + 1
    draft.memory, draft.last, draft.at_depot = memory, there, False
    draft.stops, draft.trips, draft.released = label.stops + 1, label.trips, label.released
    draft.awaiting = label.awaiting and customer.release < label.released
    return True


@inlined
def _serve(sub: Subproblem, labels: Labels, arrived: Segment, there: int) -> None:
    """The parts that are on time, early and late each make a label."""
    vehicle, rules, customer = sub.vehicle[0], sub.rules[0], sub.customers[there]
    for case in range(3):
        low, high, waiting, late = customer.opens, customer.closes, 0.0, 0.0
        if case == 1:
            low, high, waiting = -np.inf, customer.opens, rules.early_rate + vehicle.wage
        elif case == 2:
            low, high, late = customer.closes, np.inf, customer.late_rate
        if (case == 1 and arrived.clock0 >= high) or (case == 2 and arrived.clock1 <= low):
            continue
        one = between(arrived, max(low, customer.earliest), min(high, customer.latest))
        if not exists(one):
            continue
        start0, start1 = max(one.clock0, customer.opens), max(one.clock1, customer.opens)
        one = moved(one, start0, start1, waiting, vehicle.wage * customer.service)
        one = Segment(
            one.departure0,
            start0 + customer.service,
            one.cost0 + late * max(0.0, start0 - customer.closes),
            one.departure1,
            start1 + customer.service,
            one.cost1 + late * max(0.0, start1 - customer.closes),
        )
        spare = vehicle.max_duration - vehicle.loading - customer.way_home
        one = within(one, vehicle.closes - customer.way_home, spare)
        if exists(one) and has_hope(sub, labels.records[0], one):
            _keep(sub, labels, one)


@inlined
def _reload(sub: Subproblem, labels: Labels, arrived: Segment) -> None:
    """For each release time: the part that finds the goods ready, and the part that waits."""
    vehicle, draft = sub.vehicle[0], labels.records[0]
    arrived = between(arrived, -np.inf, vehicle.depot_closes)
    for case in range(2 * len(sub.releases) - 2 if exists(arrived) else 0):
        released, waits = sub.releases[case // 2], case % 2 == 1
        low, high = (-np.inf, released) if waits else (released, sub.releases[case // 2 + 1])
        one = between(arrived, low, high)
        if exists(one) and one.clock0 < high:
            draft.released, draft.awaiting = released, waits
            ready0 = max(one.clock0, released) + vehicle.loading
            ready1 = max(one.clock1, released) + vehicle.loading
            _keep(sub, labels, moved(one, ready0, ready1, vehicle.wage, sub.rules[0].reload_price))


@inlined
def _finish(vehicle: Array, label: Array, arrived: Segment) -> None:
    one = within(arrived, vehicle.closes, vehicle.max_duration - vehicle.loading)
    if exists(one) and min(one.cost0, one.cost1) < label.total:
        label.total = min(one.cost0, one.cost1)
        away = one.clock0 - one.departure0 if one.cost0 < one.cost1 else one.clock1 - one.departure1
        label.duty = away + vehicle.loading


@inlined
def _end_trip(sub: Subproblem, labels: Labels, pieces: Array, label: Array) -> None:
    vehicle, draft, here = sub.vehicle[0], labels.records[0], signed(label.last)
    one, end, depot = segment_of(label), signed(vehicle.end), signed(vehicle.depot)
    if sub.follows[here, 0] and label.distance + sub.distance[here, end] <= vehicle.range:
        for piece in range(drive(sub, one, here, end, pieces)):
            _finish(vehicle, label, segment_of(pieces[piece]))
    draft.distance = label.distance + sub.distance[here, depot]
    if label.trips + 1 < vehicle.trips and draft.distance <= vehicle.range:
        draft.peak_load = draft.picked_up = draft.volume = 0.0
        draft.memory, draft.last, draft.stops, draft.at_depot = (
            label.memory,
            here,
            label.stops,
            True,
        )
        draft.trips = label.trips + sub.rules[0].counts_trips
        for piece in range(drive(sub, one, here, depot, pieces)):
            _reload(sub, labels, segment_of(pieces[piece]))


@inlined
def _visit_next(sub: Subproblem, labels: Labels, pieces: Array, label: Array) -> None:
    vehicle, last = sub.vehicle[0], signed(label.last)
    here = signed(vehicle.depot) if label.at_depot else last
    for there in range(1, len(sub.customers)):
        if not sub.follows[last, there] or label.memory & sub.bit[last, there]:
            continue
        one, customer = segment_of(label), sub.customers[there]
        if one.clock0 > customer.latest:
            continue
        if _draft_visit(sub, label, labels.records[0], here, there):
            if last == 0 and not sub.rules[0].cheapest_departure:
                punctual = departure_time(sub, vehicle, here, there, customer.opens)  # type: ignore[arg-type]
                leaves = max(one.clock0, punctual)
                one = Segment(leaves, leaves, one.cost0, leaves, leaves, one.cost0)
            for piece in range(drive(sub, one, here, there, pieces)):
                arrived = hopeful_part(sub, labels.records[0], segment_of(pieces[piece]))
                if exists(arrived):
                    _serve(sub, labels, arrived, there)


@lean
def label_routes(sub: Subproblem, labels: Labels, pieces: Array, halt: Array) -> int:
    """Fill in `labels`, whose draft and lists are zero. Unless DONE, routes may be missing."""
    records, rules = labels.records, sub.rules[0]
    _start(sub, labels)
    while labels.sizes[1] and labels.sizes[0] < len(records):
        if halt[0]:
            return HALTED
        if labels.sizes[2] > rules.most_comparisons:
            return FULL
        index = pop(labels)
        label = records[index]
        if label.last:
            newest = signed(labels.newest[_list_of(sub, label)])
            one = undominated(
                rules, _minds_duty(sub), labels, label, segment_of(label), newest, index
            )
            if not exists(one):
                label.alive = False
                continue
            store(label, one)
        records[0].parent = index
        if not label.at_depot and not label.awaiting:
            _end_trip(sub, labels, pieces, label)
        if label.stops < rules.most_stops:
            _visit_next(sub, labels, pieces, label)
        elif not rules.counts_stops and not rules.heuristic:
            return TOO_LONG
    return FULL if labels.sizes[0] == len(records) else DONE

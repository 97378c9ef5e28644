"""One direction of bidirectional labelling, in buckets of time (Sadykov, Uchoa and Pessoa, 2021).

Time advances a slice at a time, and each site draws in the labels that reach it in that slice, so
that good labels tend to be kept before those they dominate. The result does not depend on that:
every label is extended along every arc in the end.
"""

import numpy as np

from solver.kernels.jit import inlined, lean
from solver.kernels.network import Array, arrival_at, departure_from, flag, signed, unsigned
from solver.kernels.proof.buckets import LABELS, WORK, Labels, keep, sum_up
from solver.kernels.proof.completion import best_completion, can_begin
from solver.kernels.proof.cost_functions import MOST_HINGES, put_in_front
from solver.kernels.proof.cut_states import step_cuts
from solver.kernels.proof.dominance import dominated, lower_thresholds
from solver.kernels.proof.drawing import draw
from solver.kernels.proof.labels import (
    COMPLETE,
    HALTED,
    OUT_OF_ROOM,
    Graph,
    memory_at,
    out_of_reach,
    relaxed_penalty,
)
from solver.kernels.proof.sweep import BATCH, Scratch, Sweep


@inlined
def _extend(
    graph: Graph,
    store: Labels,
    other: Labels,
    sweep: Sweep,
    scratch: Scratch,
    index: int,
    site: int,
    slot: int,
) -> bool:
    """Make a fresh label in this slot, unless it cannot be completed below the limit."""
    net, old, new = graph.net, store.labels[index], scratch.fresh[slot]
    source, state = signed(old.site), store.states[index]
    memory = memory_at(graph, source, old.memory, site)
    arrival = arrival_at(net, source, old.time, site)
    if sweep.limit < np.inf:
        if not sweep.forward:
            if not can_begin(graph, other, site, store, index, sweep.limit):
                return False
            sweep.useful[site, source] = True
        elif max(arrival, net.sites[site].opens) > other.midpoint:
            found = best_completion(graph, other, old, state, site, memory, sweep.limit, flag(True))
            if found[1] < 0:
                return False
    new.site, new.parent, new.memory = site, index, memory | 1
    new.load, new.first_hinge, new.hinges = old.load + graph.demands[site], slot * MOST_HINGES, 0
    charge = step_cuts(graph.cuts, state, source, site, scratch.states[slot])
    if sweep.forward:
        new.time = departure_from(net, site, arrival)
        new.cost = old.cost + net.cost[source, site] + relaxed_penalty(net, site, arrival)
        new.cost += charge - graph.earnings[site]
        new.rank = new.cost - net.early_rate * min(new.time, graph.last_opening)
    else:
        put_in_front(graph, store, old, charge, new, scratch.hinges)
    new.memory &= ~out_of_reach(graph, new, sweep.forward)
    return True


@inlined
def _put_off(store: Labels, sweep: Sweep, scratch: Scratch, new: Array, step: int) -> bool:
    """A backward label that gave up its late starts waits for the slice that it now belongs to."""
    due = int(min((new.time - store.first_time) / sweep.width + 1, sweep.slices))
    link = scratch.links[0, 0] + 1
    if sweep.forward or due <= step + 1 or link == len(scratch.links):
        return False
    scratch.links[link, 0], scratch.links[link, 1] = new.parent, scratch.put_off[due, new.site]
    scratch.links[0, 0] = scratch.put_off[due, new.site] = link
    return True


@inlined
def _sort(keys: Array, order: Array, count: int) -> None:
    """Both arrays by the keys, with Shell's method."""
    gap = count
    while gap > 1:
        gap = (gap * 5 // 16) | 1
        for end in range(gap, count):
            key, moved, place = keys[end], order[end], end
            while place >= gap and keys[unsigned(place - gap)] > key:
                here, before = unsigned(place), unsigned(place - gap)
                keys[here], order[here], place = keys[before], order[before], place - gap
            keys[place], order[place] = key, moved


@inlined
def _gather(
    graph: Graph, store: Labels, other: Labels, sweep: Sweep, scratch: Scratch, site: int, step: int
) -> tuple[int, bool]:
    """Returns how many fresh labels no older one dominates, and whether more are to come."""
    count, drawn, oldest = signed(0), BATCH, signed(0)
    while drawn >= BATCH and count + len(scratch.batch) <= len(scratch.fresh):
        drawn = draw(graph, store, other, sweep, scratch, site, step)
        for place in range(drawn):
            if not _extend(graph, store, other, sweep, scratch, scratch.batch[place], site, count):
                continue
            new, state = scratch.fresh[count], scratch.states[count]
            if dominated(
                graph, store, new, state, scratch.hinges, oldest, sweep.forward, sweep.slack
            ) or _put_off(store, sweep, scratch, new, step):
                continue
            if sweep.by_rank and new.time <= scratch.settled[site]:
                lower_thresholds(graph, new, state, scratch.thresholds[site], sweep.slack)
            count += 1
    return int(count), drawn >= BATCH


@inlined
def _keep_fresh(
    graph: Graph, store: Labels, sweep: Sweep, scratch: Scratch, site: int, count: int
) -> bool:
    """Those that no other fresh one dominates. Returns False if there is no room."""
    for place in range(count):
        scratch.keys[place] = (
            scratch.fresh[place].time * sweep.time_first + scratch.fresh[place].rank
        )
        scratch.order[place] = place
    _sort(scratch.keys, scratch.order, count)
    newest = store.used[LABELS]
    store.used[WORK] += 30 * count
    for place in range(count):
        new, state = scratch.fresh[scratch.order[place]], scratch.states[scratch.order[place]]
        if site and dominated(
            graph, store, new, state, scratch.hinges, newest, sweep.forward, sweep.slack
        ):
            continue
        if not keep(store, new, state, scratch.hinges):
            return False
        if sweep.by_rank and (sweep.slack.relaxed or new.memory == 1):
            scratch.settled[site] = max(scratch.settled[site], new.time)
            lower_thresholds(graph, new, state, scratch.thresholds[site], sweep.slack)
    return True


@lean
def label_all(
    graph: Graph, store: Labels, other: Labels, sweep: Sweep, scratch: Scratch, halt: Array
) -> int:
    """Fill the empty `store` with every path that none dominates. The first fresh label is the
    depot's."""
    step, busy = signed(0), True
    while step <= sweep.slices or busy:
        busy = False
        for site in range(1 if step else 0, len(store.ends) if step else 1):
            count, more = signed(1), True
            while more:
                if site:
                    count, more = _gather(graph, store, other, sweep, scratch, site, step)
                else:
                    more = False
                if halt[0]:
                    return HALTED
                before, work = store.used[LABELS], store.used[WORK]
                work += other.used[WORK] if sweep.limit < np.inf else 0
                if work > sweep.most_work:
                    return OUT_OF_ROOM
                if count and not _keep_fresh(graph, store, sweep, scratch, site, count):
                    return OUT_OF_ROOM
                busy = busy or store.used[LABELS] > before
        step += 1
    sum_up(store)
    return COMPLETE

"""When one label makes another needless: whatever completes the one does as well for the other."""

import math
from typing import NamedTuple

from solver.kernels.jit import inlined
from solver.kernels.lanes import LANES, lowest_bit
from solver.kernels.network import Array, signed
from solver.kernels.proof.blocks import passing
from solver.kernels.proof.buckets import WORK, Labels, hopeful_bins
from solver.kernels.proof.cost_functions import first_start, never_above
from solver.kernels.proof.cut_states import handicap
from solver.kernels.proof.labels import Graph, out_of_reach

LOAD_STEPS = 64


class Slack(NamedTuple):
    """How much worse a label may be and still dominate. With `relaxed`, ng-memories, cuts and the
    shape of costs are overlooked too. Only with no slack at all does labelling prove anything."""

    cost: float = 0.0
    load: float = 0.0
    relaxed: bool = False


@inlined
def dominated(
    graph: Graph,
    store: Labels,
    new: Array,
    state: Array,
    hinges: Array,
    first: int,
    forward: bool,
    slack: Slack,
) -> bool:
    """By a label at its site. Those whose index is below `first` need not be tried."""
    site, cost, rank = signed(new.site), new.cost + slack.cost, new.rank + slack.cost
    most = (cost, rank, new.time, new.load + slack.load)
    banned = 0 if slack.relaxed else ~(new.memory | out_of_reach(graph, new, forward))
    bins, block, work, found = hopeful_bins(store, store.lowest, site, most), signed(0), 0, False
    while (block or bins) and not found:
        if not block:
            block, bins = store.newest[site, lowest_bit(bins)] >> 4, bins & (bins - 1)
        here, slots, work = store.blocks[block], block * LANES, work + 1
        if here.rank > rank or here.cost > cost:
            block = 0
            continue
        lanes = passing(store.keys, store.memories, block, most, banned)
        block = 0 if first and store.members[slots] <= first else here.link
        found = slack.relaxed and lanes != 0
        while lanes and not found:
            index = store.members[slots + lowest_bit(lanes)]
            old, lanes, work = store.labels[index], lanes & (lanes - 1), work + 4
            lead = rank - old.rank
            extra = handicap(graph.cuts, store.states[index], state, lead)
            if extra <= lead and old.time <= most[2] and old.load <= most[3]:
                start, extra = first_start(graph, store, site), extra - slack.cost
                found = forward or never_above(old, store.hinges, extra, new, hinges, start)
    store.used[WORK] += work
    return found


@inlined
def lower_thresholds(
    graph: Graph, new: Array, state: Array, thresholds: Array, slack: Slack
) -> None:
    """A label that remembers only its own site dominates all later ones above some rank.

    `thresholds` holds that rank by load, before the charge that the later label pays at the site.
    """
    if slack.relaxed or new.memory == 1:
        rank, load = new.rank - slack.cost, max(0.0, new.load - slack.load)
        if not slack.relaxed:
            rank += handicap(graph.cuts, state, graph.cuts.weights[new.site], math.inf)
        for step in range(math.ceil(load * (LOAD_STEPS / graph.net.capacity)), LOAD_STEPS + 2):
            if thresholds[step] <= rank:
                break
            thresholds[step] = rank

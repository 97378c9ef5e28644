"""Labels, which stand for paths from or to the depot, and the graph on which they grow.

Paths are ng-paths (Baldacci, Mingozzi and Roberti, 2011): one may revisit a customer, but only
after passing a site that does not count that customer among its neighbours. The limit a' is
dropped, and the capacity may be. All three only add routes, so a bound stays valid.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.by_reference import by_reference
from solver.kernels.jit import inlined
from solver.kernels.lanes import LANES, at_most, load, lowest_bit
from solver.kernels.network import Array, Network
from solver.kernels.proof.cut_states import PackedCuts

COMPLETE, OUT_OF_ROOM, HALTED = range(3)
MOST_NEIGHBOURS = 32

# In a forward label, `time` is the departure and `cost` the reduced cost. Waiting is priced, so a
# label that leaves earlier may still have to pay for the difference: `rank` is its cost less the
# price of waiting until it leaves.
# A backward label's cost depends on when service starts (see cost_functions.py). Its `time` is
# minus the latest start, `rank` its cost at the first start, and `cost` the least at any.
LABEL = np.dtype(
    [(name, np.float64) for name in ("cost", "rank", "time", "load", "slope")]
    + [("memory", np.int64)]
    + [(name, np.int32) for name in ("site", "parent", "first_hinge", "hinges")]
)


@by_reference
class Graph(NamedTuple):
    """Arcs that may not be used cost infinity in `net`. `demands` are 0 if load is not counted.

    Bit k of an ng-memory at site j is the customer `neighbours[j, k]`, and bit 0 is j itself.
    `bit_of[j, c]` is the mask of customer c there, or 0; `common[i, j]` masks at i those of j.
    A label at j whose time has reached `deadlines[forward, j, k]` can no longer get to that
    customer. Nobody waits after `last_opening`.
    """

    net: Network
    earnings: Array
    cuts: PackedCuts
    demands: Array
    neighbours: Array
    bit_of: Array
    common: Array
    deadlines: Array
    last_opening: float


@inlined
def memory_at(graph: Graph, source: int, memory: int, site: int) -> int:
    """What `site` retains of an ng-memory at `source`."""
    retained, bits = np.int64(0), memory & graph.common[source, site]
    while bits:
        retained |= graph.bit_of[site, graph.neighbours[source, lowest_bit(bits)]]
        bits &= bits - 1
    return int(retained)


@inlined
def out_of_reach(graph: Graph, label: Array, forward: bool) -> int:
    """The neighbours that it has no time to visit (Feillet et al., 2004), as a memory."""
    row = 2 * (forward * len(graph.demands) + label.site)
    near, far = load(graph.deadlines, row), load(graph.deadlines, row + 1)
    return int(at_most(near, label.time) | at_most(far, label.time) << LANES)


@inlined
def relaxed_penalty(net: Network, there: int, arrival: float) -> float:
    """As `penalty_at`, without the limits a' and b'."""
    site = net.sites[there]
    waiting: float = net.early_rate * max(0.0, site.opens - arrival)
    lateness: float = site.late_rate * max(0.0, arrival - site.closes)
    return waiting + lateness

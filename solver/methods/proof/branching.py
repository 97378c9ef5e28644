"""Ways to split a node in two, and strong branching to choose among them.

A branch on an arc (Desrochers, Desrosiers and Solomon, 1992) only takes arcs out of the graph, so
pricing stays as it was. A branch on a pair of customers (Ryan and Foster, 1981) is for lists.
"""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from solver.kernels.network import Array
from solver.kernels.route_pool import Routes
from solver.methods.proof import tuning
from solver.methods.route_arcs import flows_between_customers
from solver.programs.cut_lp import CutLp
from solver.programs.partition_lp import Solution, visits_of

Candidate = TypeVar("Candidate")
Pair = tuple[int, int]


def without_and_with(arcs: Array, arc: Pair) -> tuple[Array, Array]:
    """The graphs of the plans that avoid an arc between two customers, and of those that use it."""
    without, only = arcs.copy(), arcs.copy()
    without[arc] = only[arc[0], :] = only[:, arc[1]] = False
    only[arc] = True
    return without, only


def unsettled_arcs(used: Routes, arcs: Array) -> list[Pair]:
    """Arcs between customers that the LP uses and the graph does not force, the likeliest first."""
    flow = flows_between_customers(used, len(arcs))
    forced = (arcs.sum(axis=1) == 1)[:, None] & (arcs.sum(axis=0) == 1)
    flow[forced | ~arcs] = 0
    return _nearest_a_half(flow, flow > 0)


def apart_and_together(routes: Routes, pair: Pair) -> tuple[Array, Array]:
    """Which routes are ruled out if two customers are served apart, and which if together."""
    one, other = (np.logical_or.reduceat(routes.stops == c, routes.starts[:-1]) for c in pair)
    return one & other, one != other


def unsettled_pairs(used: Routes, sites: int) -> list[Pair]:
    """Customers that share a route in part of the LP's solution, the likeliest first."""
    serves = visits_of(used, sites) > 0
    shares = np.triu((serves.T * used.costs) @ serves, 1)
    return _nearest_a_half(shares, (shares > 0.01) & (shares < 0.99))


def _nearest_a_half(shares: Array, eligible: Array) -> list[Pair]:
    """No two have a customer in common, since those tend to make the same split."""
    chosen, taken = list[Pair](), set[int]()
    order = np.argsort(np.abs(shares[eligible] - 0.5), kind="stable")
    for one, other in np.argwhere(eligible)[order].tolist():
        if len(chosen) < tuning.CANDIDATES and not {one, other} & taken:
            chosen.append((one, other))
            taken |= {one, other}
    return chosen


def strongest(
    lp: CutLp,
    solution: Solution,
    candidates: Sequence[Candidate],
    ruled_out: Callable[[Candidate], Sequence[Array]],
    halt: Array,
) -> Candidate:
    """The one whose two sides, given as the LP's routes that each rules out, raise it most."""

    def product_of_gains(candidate: Candidate) -> float:
        if halt[0]:
            return 0.0
        values = [lp.value_without(side, tuning.PROBE_PIVOTS) for side in ruled_out(candidate)]
        return float(np.maximum(np.array(values) - solution.value, lp.tolerance).prod())

    return max(candidates, key=product_of_gains)

"""The Lagrangian bound, which holds for any duals, however they were found."""

import math

import numpy as np

from solver.kernels.network import Array
from solver.methods.proof.fleet.branching import Node


def lagrangian_bound(node: Node, duals: Array, skip_costs: Array, cheapest: Array) -> float:
    """No route of type k costs less than `cheapest[k]` plus the duals of its customers and tallies.

    So a plan pays each customer's dual or skip cost, and at least that much for each route, trip
    and early start. The bound takes the counts for which this is least, or is infinite if none.
    """
    rows = node.rows
    counts = node.fewest[: rows.types].copy()
    for kind in np.argsort(cheapest, kind="stable"):
        wanted = node.most[-1] if cheapest[kind] < 0 else node.fewest[-1]
        counts[kind] += max(0, min(node.most[kind] - counts[kind], wanted - counts.sum()))
    if not node.fewest[-1] <= counts.sum() <= node.most[-1]:
        return math.inf
    prices, used = duals[rows.tallies], counts > 0
    tallies = np.where(prices < 0, node.most[rows.types : -1], node.fewest[rows.types : -1])
    customers = np.minimum(duals[: rows.sites], skip_costs)[1:]
    return math.fsum([*customers, *(counts[used] * cheapest[used]), *(tallies * prices)])

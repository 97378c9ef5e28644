"""Putting customers back into a solution, each at its cheapest place."""

from solver.kernels.jit import branchy, inlined, inner, specialised
from solver.kernels.network import Array
from solver.kernels.rng import below, shuffle
from solver.kernels.search import paper_insertion
from solver.kernels.search.fleet import insertion
from solver.kernels.search.neighbours import Neighbours
from solver.kernels.search.solution import AnyNetwork, Solution

reinsert = specialised(paper_insertion.insert_all, insertion.insert_all)


@branchy
def insert_all(
    net: AnyNetwork,
    near: Neighbours,
    solution: Solution,
    customers: Array,
    limit: float,
    rng: Array,
) -> bool:
    """Insert in the order given. Gives up, returning False, once the objective passes `limit`."""
    whole: bool = reinsert(net, near, solution, customers, limit, rng)
    return whole


@inlined
def _rank(net: AnyNetwork, near: Neighbours, customer: int, rule: int) -> float:
    site = net.sites[customer]
    ranks = (
        -site.demand,
        -near.time_into[customer, 0],
        near.time_into[customer, 0],
        site.closes - site.opens,
        site.opens,
        -site.closes,
    )
    return float(ranks[rule])


@inner
def choose_order(net: AnyNetwork, near: Neighbours, customers: Array, rng: Array) -> None:
    """At random, or sorted by demand, distance or window."""
    shuffle(rng, customers)
    rule = (-1, -1, -1, -1, 0, 1, 1, 2, 3, 3, 4, 5)[below(rng, 12)]
    for place in range(1, len(customers) if rule >= 0 else 0):
        customer = customers[place]
        rank = _rank(net, near, customer, rule)
        while place and _rank(net, near, customers[place - 1], rule) > rank:
            customers[place] = customers[place - 1]
            place -= 1
        customers[place] = customer

"""Choosing whom routes in buckets remember, where memory is dear.

Each customer added to a neighbourhood doubles its states, and pricing takes time in proportion to
the states. So cycles are forbidden in order of what they earn the LP for each state that it takes.
"""

from collections import Counter, defaultdict
from dataclasses import replace

from solver.kernels.network import Array
from solver.methods.proof.fleet import tuning
from solver.methods.proof.fleet.columns import Usage
from solver.methods.proof.fleet.relaxation import Relaxation, cycles_of


def forbidding_dearest_cycles(
    relaxation: Relaxation, used: Usage, prizes: Array, room: float, least: float
) -> Relaxation:
    """With up to `room` more states, each of which takes at least `least` from these routes."""
    neighbours = list(relaxation.neighbours)
    # By customer: what its second visits earn, by the stops at which it was forgotten.
    earned: dict[int, Counter[frozenset[int]]] = defaultdict(Counter)
    for path, share in zip(used.columns.paths.tolist(), used.shares, strict=True):
        for customer, cycle in cycles_of(path):
            forgetful = frozenset(one for one in cycle if customer not in neighbours[one])
            earned[customer][forgetful] += share * prizes[customer]
    while True:
        best = least, 0, frozenset[int](), 0
        for customer, cycles in earned.items():
            for stops in cycles:
                sizes = [len(neighbours[one]) - (one > 0) for one in stops]
                states = sum(1 << size for size in sizes)
                if 0 < states <= room and max(sizes) < tuning.MOST_WITH_LOAD:
                    worth = sum(gain for own, gain in cycles.items() if own <= stops) / states
                    if worth > best[0]:
                        best = worth, customer, stops, states
        _, customer, stops, states = best
        if not customer:
            return replace(relaxation, neighbours=tuple(neighbours))
        room -= states
        for one in stops:
            neighbours[one] += (customer,)
        cycles, earned[customer] = earned[customer], Counter()
        for own, gain in cycles.items():
            earned[customer][own - stops] += gain

"""Random numbers for kernels (SplitMix64).

The state is one word that the caller owns, so runs and threads never share a stream, and it can be
passed to kernels that do without reference counting, which NumPy's generators cannot.
"""

import numpy as np

from solver.kernels.jit import branchy, inlined
from solver.kernels.network import Array


def new_rng(*seeds: int) -> Array:
    return np.random.SeedSequence(seeds).generate_state(1, np.uint64)


@inlined
def uniform(rng: Array) -> float:
    """A number in [0, 1)."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) / 2.0**53


@inlined
def below(rng: Array, limit: int) -> int:
    """A whole number in [0, limit)."""
    return int(uniform(rng) * limit)


@branchy
def shuffle(rng: Array, items: Array) -> None:
    for place in range(len(items) - 1, 0, -1):
        other = below(rng, place + 1)
        items[place], items[other] = items[other], items[place]

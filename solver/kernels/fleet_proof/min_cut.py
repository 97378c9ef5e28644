"""A minimum cut, by shortest augmenting paths (Edmonds and Karp, J. ACM 19(2), 1972)."""

from solver.kernels.jit import branchy, inlined
from solver.kernels.network import Array

_NONE = 1e-9


@inlined
def _reaches_depot(spare: Array, wanted: Array, onward: Array, queue: Array) -> bool:
    """Search backwards from all who want more. `onward` leads to them, and is -1 if unreached."""
    count = place = 0
    for site in range(len(wanted)):
        onward[site] = -1
        if wanted[site] > _NONE:
            onward[site], queue[count], count = site, site, count + 1
    while place < count and onward[0] < 0:
        there, place = queue[place], place + 1
        for here in range(len(wanted)):
            if spare[there, here] > _NONE and onward[here] < 0:
                onward[here], queue[count], count = there, here, count + 1
    return bool(onward[0] >= 0)


@branchy
def mark_starved(spare: Array, wanted: Array, onward: Array, queue: Array) -> None:
    """Send customers what they want from site 0, along legs with `spare[to, from]` capacity.

    Both are used up. `onward` is then not negative for the smallest set whose wants most exceed
    the capacity into it.
    """
    while _reaches_depot(spare, wanted, onward, queue):
        amount, here = spare[onward[0], 0], onward[0]
        while onward[here] != here:
            amount, here = min(amount, spare[onward[here], here]), onward[here]
        amount = min(amount, wanted[here])
        wanted[here], here = wanted[here] - amount, 0
        while onward[here] != here:
            spare[onward[here], here] -= amount
            spare[here, onward[here]] += amount
            here = onward[here]

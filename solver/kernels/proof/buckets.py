"""The labels of one direction, in buckets of load and time (Sadykov, Uchoa and Pessoa, 2021).

Their keys are copied into blocks of LANES, which are tested at once. A label is in two chains of
blocks. Its site's roll has every label in the order in which they were kept, for extending them.
Its bin has only those of about the same load. Each bin knows its least cost and rank, so a search
for a good label passes over the bins that are too heavy or too poor.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.by_reference import by_reference
from solver.kernels.jit import inlined
from solver.kernels.lanes import LANES, aligned, at_most, load, smaller
from solver.kernels.lanes import store as store_lanes
from solver.kernels.network import Array, Network, signed
from solver.kernels.proof.blocks import COST, LOAD, RANK, TIME
from solver.kernels.proof.labels import LABEL

TIME_BUCKETS = 96
HINGES_A_LABEL = 4  # on average
LABELS, BLOCKS, HINGES, WORK = range(4)

# In a roll, `link` is the next block. In a bin it is the one before, or 0; and no label up to here
# has a lower `cost` or `rank`.
BLOCK = np.dtype([("cost", np.float64), ("rank", np.float64), ("link", np.int64)])


@by_reference
class Labels(NamedTuple):
    """A slot is a lane of a block, and `members` has the index of its label.

    The roll of site j begins at block j, and `ends[j]` is its next free slot. The LANES bins of a
    site go from heavy to light. `newest[site, bin]` is a bin's last slot, or 0, and
    `lowest[site, key]` has the least cost or rank in each bin.

    Once a sweep is over, a bin's labels of some time bucket or before are in the block
    `reach[site, bucket, bin]` and those before it. `least[site, bucket, key, bin]` is their least
    cost or rank, or that of a lighter bin.

    Service starts by `midpoint` in forward labels, and not before it in backward ones.
    """

    labels: Array
    states: Array
    hinges: Array
    keys: Array
    memories: Array
    members: Array
    blocks: Array
    ends: Array
    newest: Array
    lowest: Array
    reach: Array
    least: Array
    used: Array
    midpoint: float
    first_time: float
    buckets_a_minute: float
    bins_a_unit: float


def bytes_a_label(state_words: int) -> int:
    return LABEL.itemsize + 8 * state_words + 16 * HINGES_A_LABEL + 2 * 26 + 8


def new_labels(net: Network, room: int, state_words: int, *, forward: bool) -> Labels:
    """Pages that are never written take no memory."""
    sites, (opens, closes) = len(net.sites), (net.sites[0]["opens"], net.sites[0]["latest"])
    blocks, single = 2 * room // LANES + (LANES + 2) * sites, np.dtype(np.float32)
    return Labels(
        labels=aligned((room,), LABEL),
        states=np.zeros((room, state_words), np.uint64),
        hinges=np.zeros((room * HINGES_A_LABEL, 2)),
        keys=aligned((blocks, 4, LANES), single),
        memories=aligned((blocks, LANES), np.dtype(np.uint32)),
        members=np.zeros(blocks * LANES, np.int32),
        blocks=np.zeros(blocks, BLOCK),
        ends=np.zeros(sites, np.int64),
        newest=np.zeros((sites, LANES), np.int32),
        lowest=aligned((sites, 2, LANES), single),
        reach=np.zeros((sites, TIME_BUCKETS, LANES), np.int32),
        least=aligned((sites, TIME_BUCKETS, 2, LANES), single),
        used=np.zeros(4, np.int64),
        midpoint=0.0,
        first_time=float(opens if forward else -closes),
        buckets_a_minute=TIME_BUCKETS / max(float(closes - opens), 1e-9),
        bins_a_unit=LANES / net.capacity,
    )


def empty(store: Labels) -> None:
    sites = len(store.ends)
    store.newest[:] = store.reach[:] = store.used[:] = 0
    store.lowest[:] = store.least[:] = np.inf
    store.ends[:], store.used[BLOCKS] = LANES * np.arange(sites), sites
    store.keys[:sites, COST] = store.keys[:sites, TIME] = np.nan


@inlined
def bucket_of(store: Labels, time: float) -> int:
    return int(
        min(max((time - store.first_time) * store.buckets_a_minute, 0.0), TIME_BUCKETS - 1.0)
    )


@inlined
def bin_of(store: Labels, weight: float) -> int:
    return LANES - 1 - int(min(max(weight * store.bins_a_unit, 0.0), LANES - 1.0))


@inlined
def hopeful_bins(store: Labels, floors: Array, row: int, most: tuple[float, ...]) -> int:
    """As a mask: those that may have a label with these keys at most, by a row of `floors`."""
    cheap = at_most(load(floors, 2 * row + COST), most[COST])
    cheap &= at_most(load(floors, 2 * row + RANK), most[RANK])
    return int(cheap & -1 << bin_of(store, most[LOAD]))


@inlined
def _new_block(store: Labels) -> int:
    block = store.used[BLOCKS]
    store.used[BLOCKS] += 1
    for lane in range(LANES):
        store.keys[block, COST, lane] = store.keys[block, TIME, lane] = np.nan
    return int(block)


@inlined
def _fill(store: Labels, slot: int, new: Array, index: int) -> None:
    block, lane = slot >> 4, slot & 15
    store.keys[block, COST, lane], store.keys[block, RANK, lane] = new.cost, new.rank
    store.keys[block, TIME, lane], store.keys[block, LOAD, lane] = new.time, new.load
    store.memories[block, lane], store.members[slot] = new.memory, index


@inlined
def _put_in_bin(store: Labels, new: Array, index: int) -> None:
    site, which, bucket = new.site, bin_of(store, new.load), bucket_of(store, new.time)
    before = signed(store.newest[site, which])
    slot = before + 1 if before and before & 15 < 15 else LANES * _new_block(store)
    block, older = store.blocks[slot >> 4], store.blocks[before >> 4]
    block.cost = min(older.cost, new.cost) if before else new.cost
    block.rank = min(older.rank, new.rank) if before else new.rank
    if not slot & 15:
        block.link = before >> 4
    _fill(store, slot, new, index)
    store.newest[site, which], store.reach[site, bucket, which] = slot, slot >> 4
    store.lowest[site, COST, which], store.lowest[site, RANK, which] = block.cost, block.rank
    least = store.least[site, bucket]
    for heavier in range(which + 1):
        least[COST, heavier] = min(least[COST, heavier], new.cost)
        least[RANK, heavier] = min(least[RANK, heavier], new.rank)


@inlined
def keep(store: Labels, new: Array, state: Array, hinges: Array) -> bool:
    """Returns False if there is no room."""
    index, first_hinge = store.used[LABELS], store.used[HINGES]
    if index == len(store.labels) or first_hinge + new.hinges > len(store.hinges):
        return False
    store.labels[index] = new
    store.labels[index].first_hinge = first_hinge
    for word in range(len(state)):
        store.states[index, word] = state[word]
    for hinge in range(new.hinges):
        for part in range(2):
            store.hinges[first_hinge + hinge, part] = hinges[new.first_hinge + hinge, part]
    store.used[LABELS] += 1
    store.used[HINGES] += new.hinges
    _put_in_bin(store, new, index)
    slot = store.ends[new.site]
    _fill(store, slot, new, index)
    store.ends[new.site] += 1
    if slot & 15 == 15:
        following = store.blocks[slot >> 4].link = _new_block(store)
        store.ends[new.site] = LANES * following
    return True


@inlined
def sum_up(store: Labels) -> None:
    """Let each time bucket stand for the earlier ones too."""
    for site in range(len(store.ends)):
        for bucket in range(1, TIME_BUCKETS):
            for which in range(LANES):
                earlier = store.reach[site, bucket - 1, which]
                store.reach[site, bucket, which] = max(store.reach[site, bucket, which], earlier)
        for row in range(2 * (site * TIME_BUCKETS + 1), 2 * (site + 1) * TIME_BUCKETS):
            both = smaller(load(store.least, row), load(store.least, row - 2))
            store_lanes(store.least, row, both)

"""What one sweep of labelling is to do, and the scratch space that it works in."""

from typing import NamedTuple

from solver.kernels.by_reference import by_reference
from solver.kernels.network import Array
from solver.kernels.proof.dominance import Slack

BATCH = 128


@by_reference
class Sweep(NamedTuple):
    """Site j draws labels from `sources[starts[j] : starts[j + 1]]`, in `slices` of `width`.

    Labels of a slice are kept in order of rank plus `time_first` times their time.
    With `by_rank`, a lower rank means a lower cost at any time, so thresholds apply. A finite
    `limit` drops the paths that the other direction cannot complete below it, and going backward,
    marks in `useful` the arcs of those that it can.
    """

    forward: bool
    slack: Slack
    by_rank: bool
    starts: Array
    sources: Array
    slices: int
    width: float
    time_first: float
    limit: float
    useful: Array
    most_work: int


@by_reference
class Scratch(NamedTuple):
    """`drawn` has each arc's next slot in its source's roll. `fresh` labels are sorted by `keys`.

    A site's `thresholds` hold for labels from its time in `settled`. An extension that falls in a
    later slice is put off: `put_off[slice, site]` begins a chain of rows (label, next) in `links`,
    whose first row counts them.
    """

    drawn: Array
    batch: Array
    fresh: Array
    states: Array
    hinges: Array
    keys: Array
    order: Array
    thresholds: Array
    settled: Array
    put_off: Array
    links: Array

"""Whether a difference in cost is the policy's or the solver's noise."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from solver.model.problem import COST_TOLERANCE
from solver.policy.answers.logic import cross_priced, differ_in_prices_alone, only_bans, restricts
from solver.policy.studies.study import Findings, remembered

_UNKNOWN, _TOO_CLOSE = (-math.inf, math.inf), "too close to call"
NARROW = 0.01
"""An interval no wider than this answers its question, even if it holds zero."""
_NOISE = 10 * COST_TOLERANCE
Sense = Literal["saves", "may save", "costs", "may cost", "same", "unclear"]
COST_ONLY = (
    "Verdicts are about cost only: plans of nearly equal cost can differ in emissions or lateness."
)


class Verdict(NamedTuple):
    """`low` and `high` enclose the relative change in cost: for certain if `proven`, and otherwise
    only over the seeds tried. `settled`: more work would not change the answer's sense."""

    text: str
    low: float | None = None
    high: float | None = None
    proven: bool = False
    settled: bool = False


def verdict(findings: Findings, index: int, against: int | Sequence[int] = 0) -> Verdict:
    """How scenario `index` compares with another, or with the sum of several."""
    others = (against,) if isinstance(against, int) else tuple(against)
    return _verdict(findings, index, others, True)


def best_guess(findings: Findings, index: int, against: tuple[int, ...]) -> Verdict:
    """The verdict or, where its bounds are too weak to tell, what the seeds say within them."""
    found = verdict(findings, index, against)
    if found.low is None or found.high is None or found.high - found.low <= NARROW:
        return found
    if found.settled or not found.proven or not _has_spread(findings, (index, *against)):
        return found
    guess = _verdict(findings, index, against, False)
    low, high = (min(max(end or 0.0, found.low), found.high) for end in guess[1:3])
    return guess._replace(low=low, high=high)


def sense(found: Verdict) -> Sense:
    """Where its interval lies. One that ends at zero may save, or may cost."""
    if found.low is None or found.high is None:
        return "unclear"
    if found.low < -_NOISE:
        return "saves" if found.high < -_NOISE else "unclear" if found.high > _NOISE else "may save"
    return "costs" if found.low > _NOISE else "may cost" if found.high > _NOISE else "same"


@remembered
def _verdict(findings: Findings, index: int, others: tuple[int, ...], by_bounds: bool) -> Verdict:
    results = findings.results
    if index not in results:
        return Verdict("no plan" if index in findings.outcomes else "not run yet")
    if not results.keys() >= set(others):
        return Verdict("nothing to compare with")
    floor, ceiling = _by_logic(findings, index, others[0]) if len(others) == 1 else _UNKNOWN
    if floor == ceiling:
        return Verdict("no difference", 0.0, 0.0, proven=True, settled=True)
    proven = by_bounds and all(findings.bound(i) is not None for i in (index, *others))
    if not proven and len(others) == 1 and only_bans(findings, index, others[0]):
        floor = 0.0
    least, most = _cost_range(findings, index, proven)
    their_least, their_most = map(
        sum, zip(*(_cost_range(findings, i, proven) for i in others), strict=True)
    )
    if not their_least:
        return Verdict("no difference" if most == their_most == 0 else "cannot be put in per cent")
    ends = least / their_most - 1, most / their_least - 1
    low, high = (min(max(end, floor), ceiling) for end in ends)
    certain = _from_bounds(low, high)
    if proven and (certain.settled or high - low <= NARROW):
        return certain
    # Seeds that disagree can hide a change that both sides' plans bear out.
    is_hidden = not proven and low < 0 < high
    by_prices = len(others) == 1 and differ_in_prices_alone(findings, index, others[0])
    if len(others) == 1 and (by_prices or is_hidden):
        bracket = cross_priced(findings, index, others[0])
        if bracket and (by_prices or bracket[0] > _NOISE or bracket[1] < -_NOISE):
            is_one_run = not proven and not _has_spread(findings, (index, *others))
            inside = (floor, ceiling) if is_one_run else (low, high)
            low, high = (min(max(end, inside[0]), inside[1]) for end in bracket)
            what = "prices" if by_prices else "conditions"
            return _likely(low, high, f"by pricing each plan under the other's {what}")
    if proven:
        return certain
    if not _has_spread(findings, (index, *others)):
        return Verdict(f"{low:+.1%} in one run, which is no proof and may be noise", low, high)
    return _likely(low, high, "over the seeds", floor, ceiling)


def _has_spread(findings: Findings, indices: Sequence[int]) -> bool:
    return all(len(findings.outcomes[index].seed_totals) > 1 for index in indices)


def _by_logic(findings: Findings, index: int, other: int) -> tuple[float, float]:
    """A restriction never saves, and a relaxation never costs more."""
    own, theirs = findings.results[index].problem, findings.results[other].problem
    extra = round(findings.fixed_extra(index) - findings.fixed_extra(other), 7)
    same = own == theirs
    return (
        0.0 if extra >= 0 and (same or restricts(own, theirs)) else -math.inf,
        0.0 if extra <= 0 and (same or restricts(theirs, own)) else math.inf,
    )


def _likely(
    low: float, high: float, how: str, floor: float = -math.inf, ceiling: float = math.inf
) -> Verdict:
    if high < 0 or low > 0:
        words = "probably saves" if high < 0 else "probably costs more"
    else:
        words = "cannot save" if floor == 0 else "cannot cost more" if ceiling == 0 else _TOO_CLOSE
    return Verdict(f"{words}: {low:+.1%} to {high:+.1%} {how}, which is no proof", low, high)


def _cost_range(findings: Findings, index: int, proven: bool) -> tuple[float, float]:
    total, extra = findings.total(index) or 0.0, findings.fixed_extra(index)
    if proven:
        return findings.bound(index) or 0.0, total
    return total, max([total, *(one + extra for one in findings.outcomes[index].seed_totals)])


def _from_bounds(low: float, high: float) -> Verdict:
    if low >= -_NOISE and high <= _NOISE:
        return Verdict("no difference", 0.0, 0.0, proven=True, settled=True)
    if abs(low) <= _NOISE or abs(high) <= _NOISE:
        most = f"between 0% and {math.ceil(max(high, -low) * 1e4) / 1e4:.2%}"
        return Verdict(f"costs {most} more" if high > _NOISE else f"saves {most}", low, high, True)
    if low < 0 < high:
        return Verdict(f"{_TOO_CLOSE} ({low:+.2%} to {high:+.2%})", low, high, proven=True)
    nearest, farthest = sorted((abs(low), abs(high)))
    digits = 1 if nearest >= 0.001 else 1 - math.floor(math.log10(100 * nearest))
    scale = 10 ** (digits + 2)
    # Rounded outward, so that the words stay true.
    ends = math.floor(nearest * scale) / scale, math.ceil(farthest * scale) / scale
    size = (
        f"{nearest:.{digits}%}"
        if high - low <= _NOISE
        else f"between {ends[0]:.{digits}%} and {ends[1]:.{digits}%}"
    )
    text = f"saves {size}" if high < 0 else f"costs {size} more"
    return Verdict(text, low, high, proven=True, settled=True)

"""Which scenarios further effort should go to."""

from dataclasses import replace

from solver.policy.answers.tables import shown_order, verdicts
from solver.policy.answers.verdicts import NARROW, best_guess, sense
from solver.policy.studies.study import Effort, Findings, Study

_SCENARIOS_A_FACTOR, _MOST_FACTOR = 5, 3


def _is_left_to_the_study(effort: Effort) -> bool:
    is_set = effort.iterations or effort.time_limit or effort.factor > 1
    return effort.method == "best" and not is_set


def first_effort(study: Study, index: int) -> Effort:
    """The baseline's gap widens every proven interval of a comparison, so it gets more effort."""
    effort = study.effort
    if index or study.kind != "compare" or not (effort.prove and _is_left_to_the_study(effort)):
        return effort
    factor = 1 + (len(study.scenarios) - 1) // _SCENARIOS_A_FACTOR
    return replace(effort, factor=min(factor, _MOST_FACTOR))


def _is_judged_one_by_one(findings: Findings) -> bool:
    return findings.study.kind in ("compare", "site")


def worth_more_work(findings: Findings) -> list[int]:
    """Those that a study works on again by itself, with the one that they are set against.

    It does so only where the effort was left to it, and only for wide intervals that hold zero.
    """
    effort, (first, *others) = findings.study.effort, shown_order(findings)
    if not (_is_left_to_the_study(effort) and _is_judged_one_by_one(findings)):
        return []
    guesses = {index: best_guess(findings, index, (first,)) for index in others}
    wide = [
        index
        for index, (_, low, high, *_) in guesses.items()
        if low is not None and high is not None and low <= 0 <= high and high - low > NARROW
    ]
    again = wide if first_effort(findings.study, first).factor > 1 else (first, *wide)
    return [index for index in again if wide and not findings.is_optimal(index)]


def decided_scenarios(findings: Findings) -> set[int]:
    """Those that Work longer passes by. If no verdict is open, it goes to all."""
    if not findings.complete or not _is_judged_one_by_one(findings):
        return set()
    judged = verdicts(findings)
    decided = {i for i, one in judged.items() if one.settled or sense(one) in ("saves", "costs")}
    return decided if len(decided) < len(judged) else set()

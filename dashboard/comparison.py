"""Several methods run over several seeds, and the figures that compare them."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

from dashboard.jobs import Job
from dashboard.tasks import Solve
from solver import Result


@dataclass(frozen=True)
class MethodRuns:
    method: str
    results: list[Result]

    @property
    def totals(self) -> list[float]:
        return [result.plan.cost.total for result in self.results]

    @property
    def best(self) -> Result:
        return min(self.results, key=lambda result: result.plan.cost.total)

    @property
    def mean(self) -> float:
        return fmean(self.totals)

    @property
    def spread(self) -> float | None:
        """The standard deviation of the totals, which one run does not have."""
        return stdev(self.totals) if len(self.results) > 1 else None

    @property
    def mean_seconds(self) -> float:
        return fmean(result.seconds for result in self.results)


def by_method(jobs: Sequence[Job[Solve]]) -> list[MethodRuns]:
    """The finished runs, with methods in the order that they were asked for."""
    results: dict[str, list[Result]] = {job.task.method: [] for job in jobs}
    for job in jobs:
        if result := job.result or job.task.to_prove:
            results[job.task.method].append(result)
    return [MethodRuns(method, found) for method, found in results.items() if found]


def share_done(jobs: Sequence[Job[Solve]]) -> float:
    return fmean(job.share_done for job in jobs)

"""Running a study's scenarios side by side, on any `concurrent.futures.Executor`."""

import logging
import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import AbstractContextManager, closing, nullcontext, suppress
from dataclasses import replace

from solver.methods.warm_up import still_to_compile, warm_up
from solver.model.errors import InputError, VrpstwError
from solver.model.problem import COST_TOLERANCE, Problem
from solver.policy.answers.logic import lent_bounds
from solver.policy.answers.open_verdicts import decided_scenarios, first_effort, worth_more_work
from solver.policy.studies.cluster import ClusterWorkers, cluster_executor, dask_client
from solver.policy.studies.plan_sharing import PlanSharing, better_of
from solver.policy.studies.ranking import MOST_NEAR
from solver.policy.studies.scenario_work import Work
from solver.policy.studies.study import Effort, Findings, Outcome, Study
from solver.policy.studies.workers import LocalWorkers, Workers, local_executor, why_pool_broke

_TRIES = 3
# A larger study keeps only the shortest and the longest near plan, to stay quick to open.
_MANY_SCENARIOS = 40
_POLL_SECONDS = 0.1


class StudyInterruptedError(VrpstwError):
    """The workers were lost. `findings` has what was finished, and `run_study` carries it on."""

    def __init__(self, message: str, findings: Findings) -> None:
        super().__init__(message, findings)
        self.findings = findings

    def __str__(self) -> str:
        return str(self.args[0])


def executor_for(
    workers: int | None = None, scheduler: str | None = None
) -> AbstractContextManager[Executor]:
    """A Dask cluster's, if a scheduler's address is given; otherwise local processes."""
    return cluster_executor(scheduler) if scheduler else local_executor(workers)


def parts_to_compile(study: Study) -> list[str]:
    """Compiled once beforehand, so that local workers need only load."""
    effort, parts = study.effort, []
    if study.baseline.beyond_the_paper:
        return still_to_compile(effort.method, effort.prove, study.baseline)
    for index in range(len(study.scenarios)):
        with suppress(InputError):
            parts += still_to_compile(effort.method, effort.prove, study.problem(index))
    return list(dict.fromkeys(parts))


def _log(notice: str | None) -> None:
    if notice:
        logging.getLogger(__name__).warning(notice)


def run_study(
    study: Study | Findings,
    executor: Executor | None = None,
    *,
    earlier: Findings | None = None,
    progress: Callable[[Findings, int | None], object] = lambda findings, index: None,
    stop: Callable[[], bool] = lambda: False,
    notice: Callable[[str | None], object] = _log,
) -> Findings:
    """Run a study, or carry on with unfinished findings. Uses all local cores unless told.

    `progress` gets the findings so far and the index of the scenario that changed, or None at the
    end. `earlier` findings of the same scenarios lend their plans and bounds, and while any
    of their verdicts is open, only those are worked on. Once `stop()` is true, running scenarios
    end and the finished ones are returned. `notice` is told why the study is waiting,
    and None when it goes on.
    """
    findings = Findings(study) if isinstance(study, Study) else study
    if findings.complete:
        return findings
    if executor is None:
        for part in parts_to_compile(findings.study):
            warm_up(part)
    with (
        executor_for() if executor is None else nullcontext(executor) as chosen,
        closing(_workers_of(chosen)) as workers,
    ):
        runner = _Runner(findings, workers, progress, stop, notice)
        return runner.run(earlier or Findings(findings.study))


def _workers_of(executor: Executor) -> Workers:
    if dask_client(executor) is not None:
        return ClusterWorkers(executor)
    return (LocalWorkers if isinstance(executor, LocalWorkers.KINDS) else Workers)(executor)


def _total_or_inf(findings: Findings, index: int) -> float:
    return math.inf if (total := findings.total(index)) is None else total


class _Runner:
    def __init__(
        self,
        findings: Findings,
        workers: Workers,
        progress: Callable[[Findings, int | None], object],
        stop: Callable[[], bool],
        notice: Callable[[str | None], object],
    ) -> None:
        self.findings = findings
        self._workers, self._progress, self._stop, self._notice = workers, progress, stop, notice
        self._waiting: str | None = None
        self._problems: dict[int, Problem] = {}

    def run(self, earlier: Findings) -> Findings:
        study, decided = self.findings.study, decided_scenarios(earlier)
        for index in range(len(study.scenarios)):
            try:
                self._problems[index] = study.problem(index)
            except InputError as error:
                self._keep(index, Outcome(reason=str(error)))
            if earlier.is_optimal(index) or index in decided:
                self._keep(index, earlier.outcomes[index])
        sharing = PlanSharing(self._problems, self._stop)
        to_do = [index for index in self._problems if index not in self.findings.outcomes]
        self._solve({index: first_effort(study, index) for index in to_do}, earlier)
        self._share(sharing)
        if not self._stop() and (still_open := worth_more_work(self.findings)):
            self._solve(dict.fromkeys(still_open, replace(study.effort, factor=2)), self.findings)
            self._share(sharing)
        if not self._stop():
            self.findings = replace(self.findings, complete=True)
            self._progress(self.findings, None)
        return self.findings

    def _solve(
        self, efforts: Mapping[int, Effort], earlier: Findings, onward: bool = False
    ) -> None:
        """With `onward`, each searches on from its earlier plan, which is no seed of its own."""
        rankings = {index: self.findings.study.ranking(self._problems[index]) for index in efforts}
        work = {
            i: (problem, efforts[i], [earlier.results[i].plan.itineraries] if onward else [], hubs)
            for i, (problem, hubs) in rankings.items()
        }
        for index, outcome in self._solved(work):
            later = replace(outcome, seed_totals=()) if onward else outcome
            self._keep(index, better_of(rankings[index], earlier.outcomes.get(index), later))

    def _share(self, sharing: PlanSharing) -> None:
        """A scenario that a borrowed plan improves searches on from it; then all borrow again."""
        if self._stop():
            return
        before, effort = self.findings, self.findings.study.effort
        for index, outcome in sharing.borrow(before).items():
            self._keep(index, outcome)
        again = [
            index
            for index in self.findings.results
            if (self.findings.total(index) or 0)
            < _total_or_inf(before, index) * (1 - COST_TOLERANCE)
            and not self.findings.is_optimal(index)
        ]
        # With a time limit, the scenario has had its time.
        if again and effort.time_limit is None:
            once = replace(effort, seeds=1, prove=False)
            self._solve(dict.fromkeys(again, once), self.findings, onward=True)
            for index, outcome in sharing.borrow(self.findings).items():
                self._keep(index, outcome)
        for index, outcome in lent_bounds(self.findings).outcomes.items():
            if outcome is not self.findings.outcomes[index]:
                self._keep(index, outcome)

    def _keep(self, index: int, outcome: Outcome) -> None:
        study = self.findings.study
        if outcome.result:
            most = MOST_NEAR if len(study.scenarios) <= _MANY_SCENARIOS else 2
            ranking = study.ranking(outcome.result.problem)
            near = ranking.near(outcome.result.plan, outcome.near, study.effort.margin, most)
            outcome = replace(outcome, near=near)
        self.findings = replace(self.findings, outcomes={**self.findings.outcomes, index: outcome})
        self._progress(self.findings, index)

    def _solved(self, work: Mapping[int, Work]) -> Iterator[tuple[int, Outcome]]:
        """As they finish. Work that is lost with a worker is handed out again."""
        out: dict[Future[Outcome], int] = {}
        failures, to_hand_out = Counter[int](), list(work)
        try:
            while (out or to_hand_out) and not self._stop():
                try:
                    self._say_why_waiting()
                    while to_hand_out:
                        out[self._workers.submit(work[to_hand_out[0]])] = to_hand_out[0]
                        del to_hand_out[0]
                except BrokenExecutor as error:
                    raise StudyInterruptedError(why_pool_broke(error), self.findings) from error
                except VrpstwError as error:
                    raise StudyInterruptedError(str(error), self.findings) from None
                for future in wait(out, _POLL_SECONDS, FIRST_COMPLETED).done:
                    index = out.pop(future)
                    try:
                        outcome = future.result()
                    except Exception as error:
                        failures[index] += 1
                        if failures[index] == _TRIES:
                            name = self.findings.study.scenarios[index].name
                            message = f"The worker for {name} failed: {error}"
                            raise StudyInterruptedError(message, self.findings) from error
                        to_hand_out.append(index)
                    else:
                        yield index, outcome
        finally:
            for future in reversed(out):
                future.cancel()

    def _say_why_waiting(self) -> None:
        if (why := self._workers.why_waiting()) != self._waiting:
            self._waiting = why
            self._notice(why)

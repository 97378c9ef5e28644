"""What-if studies. The names below are this package's public interface."""

from solver.policy.designs import compare, cooperate, site, sweep
from solver.policy.outcomes import Emissions
from solver.policy.running import run_study
from solver.policy.sharing import carrier_shares
from solver.policy.study import Effort, Findings, Scenario
from solver.policy.study_file import read_study, write_study
from solver.policy.verdicts import verdict

__all__ = [
    "Effort",
    "Emissions",
    "Findings",
    "Scenario",
    "carrier_shares",
    "compare",
    "cooperate",
    "read_study",
    "run_study",
    "site",
    "sweep",
    "verdict",
    "write_study",
]

import subprocess
import sys

from solver import read_instance
from solver.methods.warm_up import COLUMNS, PARTS, is_compiled, parts_needed, warm_up
from solver.model.problem import Problem

# Prints how often a new process had to compile, or to load while a clock was running.
SECOND_LAUNCH = """
import pickle
from numba.core import event
from solver import read_instance, solve
from solver.methods.best import tuning
from solver.methods.registry import METHODS
from solver.methods.warm_up import PARTS, warm_up

instance = pickle.loads(pickle.dumps(read_instance("R102", customers=25)))
with event.install_recorder("numba:compile") as compiled:
    for part in PARTS:
        warm_up(part)
with event.install_recorder("numba:compiler_lock") as loaded_late:
    for method in METHODS:
        solve(instance, method=method, time_limit=0.5)
    solve(read_instance("R101", customers=50), prove=True)
    tuning.COLUMNS_FROM = 0
    solve(read_instance("R101", customers=tuning.FEWEST_PRICED), iterations=60_000)
print(len(compiled.buffer), len(loaded_late.buffer))
"""


def test_after_warming_up_a_new_process_compiles_nothing():
    for part in PARTS:
        warm_up(part)
        assert is_compiled(part)
    assert subprocess.check_output([sys.executable, "-c", SECOND_LAUNCH], text=True) == "0 0\n"


def test_only_a_search_of_many_customers_waits_for_column_generation_to_compile():
    small, large = (Problem(read_instance("R101", customers=count)) for count in (25, 100))
    assert parts_needed("best", False, small) == ["best"]
    assert parts_needed("best", False, large) == ["best", COLUMNS]
    assert parts_needed("hih", False, large) == ["hih"]
    assert COLUMNS in parts_needed("hih", True, large)

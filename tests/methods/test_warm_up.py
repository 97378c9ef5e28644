import subprocess
import sys

from solver.methods.warm_up import PARTS, is_compiled, warm_up

# Prints how often a new process had to compile, or to load while a clock was running.
SECOND_LAUNCH = """
import pickle
from numba.core import event
from solver import read_instance, solve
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
print(len(compiled.buffer), len(loaded_late.buffer))
"""


def test_after_warming_up_a_new_process_compiles_nothing():
    for part in PARTS:
        warm_up(part)
        assert is_compiled(part)
    assert subprocess.check_output([sys.executable, "-c", SECOND_LAUNCH], text=True) == "0 0\n"

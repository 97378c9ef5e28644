import subprocess
import sys

from solver.methods.registry import METHODS
from solver.methods.warm_up import is_compiled, warm_up

# Prints how many kernels were compiled, rather than loaded, in a new process.
SECOND_LAUNCH = """
import pickle
from numba.core import event
from solver import read_instance, solve
from solver.methods.registry import METHODS

instance = pickle.loads(pickle.dumps(read_instance("R102", customers=14)))
with event.install_recorder("numba:compile") as compiled:
    for method in METHODS:
        solve(instance, method=method, time_limit=0.5)
print(len(compiled.buffer))
"""


def test_after_warming_up_a_new_process_compiles_nothing():
    for method in METHODS:
        warm_up(method)
        assert is_compiled(method)
    assert subprocess.check_output([sys.executable, "-c", SECOND_LAUNCH], text=True) == "0\n"

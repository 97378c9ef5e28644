import pytest
from hypothesis import HealthCheck, settings

from solver import read_instance
from solver.model.problem import Problem

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def r101():
    return Problem(read_instance("R101"))


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    """No test touches the user's saved work."""
    monkeypatch.setenv("VRPSTW_DATA", str(tmp_path / "data"))

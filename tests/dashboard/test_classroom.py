"""A shared server. Under AppTest there are no cookies, so each session is a visitor."""

import pytest

from dashboard.server import server
from dashboard.workspace import workspaces
from tests.dashboard.driving import press, text_of


@pytest.fixture
def shared(monkeypatch):
    monkeypatch.setattr(server, "shared", True)


def test_visitors_neither_see_nor_stop_each_others_runs(open_page, shared):
    busy = open_page(method="GA", ga_generations_per_customer=100_000)
    press(busy, "Run")
    other = open_page()
    assert next(one for one in other.button if one.label == "Stop").disabled
    assert [one.active_jobs for one in workspaces.values()] == [1, 0]
    press(busy, "Stop")


def test_too_many_jobs_are_refused_with_the_cap(open_page, shared):
    app = open_page("learn/paper")
    app.number_input(key="paper_seeds").set_value(4)
    press(app, "Run")
    assert "72 runs or scenarios at once" in text_of(app.error)


@pytest.mark.parametrize("name", ["penalty", "insertion", "columns", "genetic", "beat"])
def test_learn_pages_draw_with_no_set_up(open_page, name):
    app = open_page(f"learn/{name}")
    for job in workspaces["local"].lessons.values():
        assert job.ended.wait(180)
    assert not app.run().exception
    assert app.get("plotly_chart")

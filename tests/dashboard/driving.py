"""Using pages through AppTest."""

from dashboard.workspace import workspaces


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()
    assert not app.exception


def finish(app):
    workspace = workspaces["local"]
    for job in filter(None, [workspace.run, *workspace.comparison]):
        assert job.ended.wait(180)
    for study in workspace.studies.values():
        study.wait(180)
    assert not app.run().exception


def run(app):
    press(app, "Run")
    finish(app)


def text_of(elements):
    """As a reader sees it, without Markdown's escapes."""
    return " ".join(one.value for one in elements).replace("\\", "").replace("\u2060", "")

import os
import re
import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.serving import dashboard_server, wait_for_port

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    names = (os.environ.get("VRPSTW_BROWSER"), "chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, (shutil.which(name) for name in names if name)), None)
    if path is None:
        reason = "Chromium is not on PATH: install it, or name it in VRPSTW_BROWSER."
        (pytest.fail if os.environ.get("VRPSTW_REQUIRE_BROWSER") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="module")
def url(browser, tmp_path_factory):
    """A fresh server's address, or that of the installed one named in VRPSTW_TEST_URL."""
    if given := os.environ.get("VRPSTW_TEST_URL"):
        wait_for_port(urlsplit(given).port)
        yield given
    else:
        with dashboard_server(tmp_path_factory.mktemp("server")) as (address, _):
            yield address


@pytest.fixture
def new_page(browser):
    """Opens pages in browsers of their own. None may ask for anything from outside."""
    contexts, outside = [], []

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    def open_one(**options):
        context = browser.new_context(**{"viewport": {"width": 1366, "height": 900}, **options})
        context.route(re.compile(r"^https?://(?!localhost[:/])"), refuse)
        context.set_default_timeout(30_000)
        contexts.append(context)
        return context.new_page()

    yield open_one
    for context in contexts:
        context.close()
    assert outside == []


@pytest.fixture
def page(new_page):
    return new_page()

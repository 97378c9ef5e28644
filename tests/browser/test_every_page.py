"""Also run against installed copies, by .ci/check-install."""

import pytest
from playwright.sync_api import expect

PAGES = {"": "R101, 50 customers", "data": "Your data", "compare": "Compare methods on R101"}


@pytest.mark.parametrize(("path", "heading"), PAGES.items())
def test_page_draws(page, url, path, heading):
    page.goto(f"{url}/{path}")
    expect(page.get_by_role("heading", name=heading)).to_be_visible()
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    expect(page.get_by_test_id("stException")).to_have_count(0)


@pytest.mark.parametrize(
    ("scheme", "primary"), [("light", "rgb(11, 107, 168)"), ("dark", "rgb(42, 134, 196)")]
)
def test_theme(new_page, url, scheme, primary):
    page = new_page(color_scheme=scheme)
    page.goto(url)
    expect(page.get_by_test_id("stBaseButton-primary")).to_have_css("background-color", primary)

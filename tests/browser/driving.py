"""Using pages in a browser."""

import re

from playwright.sync_api import expect


def button(page, name):
    return page.get_by_role("button", name=re.compile(rf"\b{name}$"))


def total(page):
    return page.get_by_test_id("stMetricValue").first


def settle(page):
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def go_to(page, group, name):
    page.get_by_test_id("stTopNavSection").filter(has_text=group).last.click()
    page.get_by_test_id("stTopNavDropdownLink").filter(has_text=name).click()

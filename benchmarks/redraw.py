"""How long a warm page takes to redraw in Chromium, from the action to the end of the script.

The Saved work page, which draws no chart, is the baseline.
"""

import shutil
from collections.abc import Callable
from statistics import median

from playwright.sync_api import Page, sync_playwright

from benchmarks.common import print_table
from benchmarks.serving import dashboard_server
from solver.files.exports.instances import INSTANCE_EXPORTS
from solver.files.generator import random_instance

# Resolves, a frame after the next script run has ended, with the time since the last input.
_WATCH = """() => {
    const app = document.querySelector("[data-testid=stApp]");
    let acted, running = false;
    for (const kind of ["click", "keydown"])
        addEventListener(kind, () => acted = performance.now(), true);
    window.redrawn = new Promise(resolve => new MutationObserver((_, watcher) => {
        running ||= app.dataset.testScriptState !== "notRunning";
        if (running && app.dataset.testScriptState === "notRunning") {
            watcher.disconnect();
            requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - acted)));
        }
    }).observe(app, {attributes: true}));
}"""


def timed(page: Page, act: Callable[[], object]) -> float:
    page.wait_for_timeout(700)
    page.evaluate(_WATCH)
    act()
    return (
        float(page.evaluate("Promise.race([redrawn, new Promise(r => setTimeout(r, 8000, NaN))])"))
        / 1000
    )


def measure(page: Page, url: str, customers: int) -> list[object]:
    data = INSTANCE_EXPORTS["csv"].write(random_instance(customers))
    page.goto(f"{url}/?method=Best&time_limit=1")
    page.get_by_text("Upload a file").click()
    page.locator("input[type=file]").set_input_files(
        {"name": "stops.csv", "mimeType": "text/csv", "buffer": data}
    )
    page.get_by_role("heading", name=f"{customers:,} customers").wait_for()
    page.get_by_role("button", name="Run").click()
    page.get_by_text(f"{customers:,} customers, soft windows").wait_for()

    def open_page(name: str) -> None:
        page.get_by_test_id("stTopNavSection").filter(has_text="Plan").last.click()
        page.get_by_test_id("stTopNavDropdownLink").filter(has_text=name).click()

    def change_seed() -> None:
        seed = page.get_by_role("spinbutton", name="Seed")
        seed.fill(str(int(seed.input_value()) + 1))
        seed.press("Enter")

    actions: dict[str, Callable[[], object]] = {
        "widget": change_seed,
        "timeline": page.get_by_role("tab", name="Timeline").click,
        "map": page.get_by_role("tab", name="Map").click,
        "baseline": lambda: open_page("Saved work"),
        "page": lambda: open_page("Solve"),
    }
    rounds = [[timed(page, act) for act in actions.values()] for _ in range(3)]
    return [customers, *(f"{median(times):.2f}" for times in zip(*rounds[1:], strict=True))]


def main() -> None:
    with dashboard_server() as (url, _), sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        headings = [
            "widget (s)",
            "to Timeline (s)",
            "to Map (s)",
            "to Saved work (s)",
            "to Solve (s)",
        ]
        print_table(["customers", *headings], [measure(page, url, count) for count in (100, 1000)])


if __name__ == "__main__":
    main()

"""Page changes in Chromium with a long worklist, beside those with a single row."""

import statistics
import sys
import tempfile
from importlib import import_module
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.browser_speed import wait_for
from benchmarks.timing import Row, print_rows
from kinetics_core.files.tidy import tidy_csv
from kinetics_core.simulate.demos import DEMOS
from kinetics_core.store.arrivals.intake import Intake
from kinetics_core.store.arrivals.worklist import Arrival
from kinetics_core.store.store import Store

_ROUNDS = 7
_MOST_S = 0.5


def _fill(store: Store, rows: int) -> None:
    """Simulated tests, each under a name of its own."""
    exports = [tidy_csv(demo.recording()) for demo in DEMOS.values()]
    for number in range(len(store.worklist.entries()), rows):
        content = f"Name,Simulated {number}\n{exports[number % len(exports)]}"
        store.worklist.add(Arrival(f"test-{number}.csv", content.encode()))
    intake = Intake(store)
    intake.read(intake.due())


def _medians(tab: Any) -> dict[str, float]:
    menu = tab.page.get_by_test_id("stSidebar")
    steps = {
        "From the worklist to a test": (tab.page.locator("[data-action=review]").first, "95% interval"),
        "To the worklist": (menu.get_by_role("link", name="Patients"), "Demo patients"),
    }
    waits: dict[str, list[float]] = {work: [] for work in steps}
    tab.open()
    for _ in range(_ROUNDS):
        for work, (button, text) in steps.items():
            waits[work].append(wait_for(tab, button.click, text))
    return {work: statistics.median(times) for work, times in waits.items()}


def rows(length: int = 200) -> list[Row]:
    driver = import_module("tests.browser.conftest")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = driver.Server(Path(folder)).start()
        try:
            tab = driver.Tab(driver.launch(playwright), server)
            _fill(Store(server.data), 1)
            short = _medians(tab)
            _fill(Store(server.data), length)
            long = _medians(tab)
        finally:
            server.stop()
    return [
        Row(
            f"{work}, with {length} rows",
            f"with one row, in Chromium, median of {_ROUNDS}",
            f"{seconds:.2f} s, {seconds / short[work]:.1f}×",
            f"under {_MOST_S} s",
            seconds < _MOST_S,
        )
        for work, seconds in long.items()
    ]


if __name__ == "__main__":
    print_rows(rows(*map(int, sys.argv[1:])))

"""How long the user waits in Chromium, from the action until its answer is on the page."""

import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.timing import SHARED, Row, is_at_hand, print_rows
from kinetics_core.text import clock

_PATIENTS = SHARED / "clinic" / "patients"
_ROUNDS = 5
_MOVED_BY_S = 5
_PAGES = {
    "Healthy norms": "What the scores rest on",
    "Heart failure": "This clinic's patients",
    "Test review": "Off-kinetics",
}


def wait_for(tab: Any, action: Callable[[], object], text: str, *, finished: bool = True) -> float:
    """`finished` also waits for the page's script to end."""
    if text in tab.page.locator("body").text_content():
        raise RuntimeError(f"“{text}” is on the page before the action, so it can't mark the answer.")
    start = time.perf_counter()
    action()
    done = (
        "document.querySelector('[data-testid=stApp]').dataset.testScriptState === 'notRunning'" if finished else "true"
    )
    tab.page.wait_for_function(f"text => document.body.textContent.includes(text) && {done}", arg=text, polling=10)
    waited = time.perf_counter() - start
    tab.settle()
    return waited


def _round(tab: Any, file: Path, waits: dict[str, list[float]]) -> None:
    """Each round needs another file, since the worklist knows one that it has seen, and keeps its corrections."""
    page = tab.page
    tab.visit("Patients")
    upload = partial(page.locator("input[type=file]").first.set_input_files, file)
    waits["Upload to findings"].append(wait_for(tab, upload, "peak RER", finished=False))
    tab.press("Adjust")
    field = page.get_by_label("Start of recovery (min:s)", exact=True)
    minutes, seconds = map(int, field.input_value().split(":"))
    field.fill(clock(60 * minutes + seconds - _MOVED_BY_S))
    waits["A moved boundary"].append(wait_for(tab, partial(field.press, "Enter"), "Entered by the user"))
    tab.press("Done")
    for title, text in {**_PAGES, "Report": "Download PDF"}.items():
        link = page.get_by_test_id("stSidebar").get_by_role("link", name=title)
        waits.setdefault(f"To the page {title}", []).append(wait_for(tab, link.click, text, finished=title != "Report"))


def rows() -> list[Row]:
    if not is_at_hand(_PATIENTS, "the speed in a browser"):
        return []
    driver = import_module("tests.browser.conftest")
    waits: dict[str, list[float]] = {"Upload to findings": [], "A moved boundary": []}
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = driver.Server(Path(folder)).start()
        try:
            tab = driver.Tab(driver.launch(playwright), server).open()
            for file in sorted(_PATIENTS.glob("*.xlsx"))[:_ROUNDS]:
                _round(tab, file, waits)
        finally:
            server.stop()
    baseline = f"in Chromium, median of {_ROUNDS} patients"
    return [
        Row(work, baseline, f"{median:.2f} s (the first {times[0]:.2f} s)", "under 1 s", median < 1)
        for work, times in waits.items()
        for median in [statistics.median(times)]
    ]


if __name__ == "__main__":
    print_rows(rows())

"""From starting the command to a usable first page in Chromium, against a Streamlit app of one line."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.timing import Row, print_rows

_ROUNDS = 7
_MOST_RATIO = 1.5
_ONE_LINE = 'import streamlit as st; st.write("The only line")'
# Like the dashboard, it must not look up this machine's address, report its use or watch files.
_QUIET = (
    "--server.address=127.0.0.1",
    "--browser.serverAddress=127.0.0.1",
    "--server.headless=true",
    "--server.fileWatcherType=none",
    "--browser.gatherUsageStats=false",
    "--logger.hideWelcomeMessage=true",
    "--logger.level=warning",
)
_USABLE = """selector => document.querySelector(selector)
    && document.querySelector('[data-testid=stApp]').dataset.testScriptState === 'notRunning'
    && !document.querySelector('[data-testid=stSkeleton]')"""


def _start(browser: Any, server: Any, arguments: list[str], selector: str) -> float:
    """Seconds until the page has run and shows `selector`, in a browser with an empty cache."""
    page = browser.new_page()
    began = time.perf_counter()
    root = Path(__file__).parents[1]
    server.process = subprocess.Popen([sys.executable, "-m", *arguments], cwd=root, stdout=subprocess.DEVNULL)
    try:
        page.goto(server.wait().url)
        page.wait_for_function(_USABLE, arg=selector, polling=10, timeout=120_000)
        return time.perf_counter() - began
    finally:
        server.stop()
        page.close()


def rows(rounds: int = _ROUNDS) -> list[Row]:
    driver = import_module("tests.browser.conftest")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser, server, script = driver.launch(playwright), driver.Server(Path(folder)), Path(folder, "one_line.py")
        script.write_text(_ONE_LINE, encoding="utf-8")
        ours = ["dashboard.launcher", "--no-browser", f"--port={server.port}", f"--data-dir={server.data}"]
        plain = ["streamlit", "run", str(script), f"--server.port={server.port}", *_QUIET]
        pairs = [
            (
                _start(browser, server, ours, "input[type=file]"),
                _start(browser, server, plain, "[data-testid=stMarkdown] p"),
            )
            for _ in range(rounds)
        ]
    mine, theirs = map(statistics.median, zip(*pairs, strict=True))
    work = f"From the command to a usable first page, median of {rounds} starts ({mine:.1f} s)"
    ratio = mine / theirs
    return [
        Row(
            work,
            "a Streamlit app of one line",
            f"{ratio:.2f}× the time",
            f"at most {_MOST_RATIO}×",
            ratio <= _MOST_RATIO,
        )
    ]


if __name__ == "__main__":
    print_rows(rows())

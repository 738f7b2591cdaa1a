"""Loads the program in two steps, each at a time when nobody waits for it.

The first page's part is loaded while the browser fetches Streamlit, and the rest while that page is being read.
Libraries must not be found half imported, so a page waits for a step that is under way.
"""

import gc
import threading
from functools import cache
from importlib import import_module

_DRAWING_TAKES_S = 1.5  # the browser is still asking for the page's parts, and loading would hold up the answers
_loading = threading.RLock()


def first_page() -> None:
    _load("dashboard.app", "dashboard.pages.patients.page")


def the_rest() -> None:
    """What the first upload and report need."""
    _load("scipy.special", "scipy.optimize", "pandas", "dashboard.pages.review.page", "dashboard.pages.report.page")


@cache
def the_rest_soon() -> None:
    timer = threading.Timer(_DRAWING_TAKES_S, the_rest)
    timer.daemon = True
    timer.start()


def _load(*modules: str) -> None:
    with _loading:
        _import(modules)


@cache
def _import(modules: tuple[str, ...]) -> None:
    gc.disable()  # importing makes little garbage, and looking for it takes a sixth of the time
    try:
        for module in modules:
            import_module(module)
    finally:
        gc.enable()

"""Typing into the Cohort page's table, which only a browser can do."""

import csv

from tests.browser.conftest import HUMAN_CLICK_MS
from tests.store.filling import export


def type_age(tab, text):
    """The table is a canvas. Its first row's age is two steps to the right of the first cell."""
    table, first_cell = tab.page.locator("[data-testid=stDataFrame] .dvn-scroller"), {"x": 25, "y": 52}
    table.hover(position=first_cell)
    tab.settle()
    table.click(position=first_cell, delay=HUMAN_CLICK_MS)
    for key in ("ArrowRight", "ArrowRight", "Enter"):
        tab.settle().page.keyboard.press(key)
    tab.page.locator("#portal input").fill(text)
    tab.settle().page.keyboard.press("Enter")
    return tab.settle()


def first_age(tab):
    return next(csv.DictReader(tab.download("Download all values")[1].decode("utf-8-sig").splitlines()))["age"]


def test_a_typed_age_is_taken_with_its_decimals_or_refused(new_tab):
    files = [{"name": f"{seed}.csv", "mimeType": "text/csv", "buffer": export(seed)} for seed in range(2)]
    tab = new_tab().open("cohort").upload(*files).press("Analyse").sees("2 without a group")
    type_age(tab, "666").sees("Age must be between 3 and 110")
    assert first_age(type_age(tab, "45.5")) == "45.5"
    tab.assert_clean()

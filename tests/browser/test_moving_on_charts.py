"""Lines are moved and breaths excluded with the mouse, and the page, the saved test and the PDF follow."""

import pytest
from playwright.sync_api import expect

from kinetics_core.parameters import PARAMETERS
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.store import Store
from kinetics_core.text import clock
from tests.pdf import pages_of, squeezed
from tests.store.filling import save

WATCHED = ("off_reduction_60", "off_reduction_120")


def point_on(tab, chart, x):
    """Where a value of the x axis lies on the screen, by the two outer ticks that the user sees."""
    plot = tab.page.locator(f".st-key-{chart} .js-plotly-plot")
    plot.locator(".xtick").first.wait_for(state="attached")
    plot.evaluate("plot => plot.scrollIntoView({block: 'center'})")
    tab.settle()
    ticks = []
    for label in (plot.locator(".xtick text").first, plot.locator(".xtick text").last):
        minutes, _, rest = label.text_content().rpartition(":")
        box = label.bounding_box()
        ticks.append((60 * float(minutes or 0) + float(rest), box["x"] + box["width"] / 2))
    (low, left), (high, right) = ticks
    box = plot.bounding_box()
    return left + (x - low) / (high - low) * (right - left), box["y"] + box["height"] / 3


def click(tab, chart, x):
    tab.page.mouse.click(*point_on(tab, chart, x))
    return tab.settle()


def drag(tab, chart, start, stop):
    begin, end = point_on(tab, chart, start), point_on(tab, chart, stop)
    tab.page.mouse.move(*begin)
    tab.page.mouse.down()
    tab.page.mouse.move(*end, steps=4)
    tab.page.mouse.up()
    return tab.settle()


def test_a_boundary_and_a_threshold_are_moved_on_the_chart(new_tab, server):
    store = Store(server.data)
    saved = save(store, Identity("Anna"))  # its recovery starts at 960 s
    tab = new_tab().open(f"review?test={saved.id}")

    def stored():
        return store.tests.get(saved.id).case

    click(tab.press("Adjust"), "adjusted-test", 660)  # far from any boundary
    assert stored() == saved.case
    drag(tab, "adjusted-test", 960, 940).sees("Entered by the user")
    recovery_start = stored().corrections.recovery_start
    assert recovery_start == pytest.approx(940, abs=3)
    expect(tab.page.get_by_label("Start of recovery (min:s)", exact=True)).to_have_value(clock(recovery_start))

    tab.page.get_by_role("tab", name="Thresholds").click()
    click(tab.settle(), "threshold-v_slope", 1600).sees("Confirmed by the physician")
    assert stored().corrections.vt1 == pytest.approx(1600, abs=15)
    rcp = stored().analyse().measurements.thresholds.rcp
    drag(tab, "threshold-equivalents", rcp.time, 900).sees("Reset RCP")
    after = stored().analyse()
    assert after.measurements.thresholds.rcp.time == pytest.approx(900, abs=6)

    before = saved.case.analyse()
    on_page = squeezed(tab.text)
    tab.assert_clean()
    in_pdf = "".join(pages_of(tab.visit("Report").download("Download PDF")[1]))
    for id in ("off_reduction_60", "vt1"):
        old, new = (squeezed(PARAMETERS[id].with_unit(each.estimates[id].value)) for each in (before, after))
        assert old != new and new in on_page and new in in_pdf and old not in in_pdf, id
    assert "confirmed" in in_pdf.lower()


def test_breaths_are_excluded_a_boundary_is_moved_and_both_are_undone(new_tab, server):
    store = Store(server.data)
    saved = save(store, Identity("Anna"))  # its recovery starts at 960 s
    address = f"review?test={saved.id}"
    tab = new_tab().open(address)

    def followed():
        """The falls at 60 and 120 s, once the page, the saved test and the PDF are seen to agree on them."""
        test = store.tests.get(saved.id)
        anew = test.case.analyse().estimates
        results = [PARAMETERS[id].result(anew[id]) for id in WATCHED]
        assert results == [test.report.values[id].result for id in WATCHED]
        assert tab.page.locator("[data-parameter=off_reduction_60]").count() == bool(results[0])
        on_page = squeezed(tab.text)
        in_pdf = "".join(pages_of(tab.visit("Report").download("Download PDF")[1]))
        assert all(squeezed(result) in on_page and squeezed(result) in in_pdf for result in results)
        assert (squeezed("left out by the user") in in_pdf) == bool(test.case.corrections.excluded)
        tab.visit("Test review")
        return results

    def restart():
        server.stop()
        server.start()
        tab.open(address)

    def exclude_and_move():
        tab.press("Adjust").page.get_by_role("radio", name="Exclude breaths").click()
        drag(tab.settle(), "adjusted-test", 1015, 1029).sees("Excluded 16:")
        ((start, stop),) = store.tests.get(saved.id).case.corrections.excluded
        assert (start, stop) == pytest.approx((1015, 1029), abs=3)
        expect(tab.page.locator(".st-key-adjusted-test .legend")).to_contain_text("Excluded")
        excluded = followed()
        tab.page.get_by_role("radio", name="Move a boundary").click()
        drag(tab.settle(), "adjusted-test", 960, 945).sees("Recovery starts at 15:4")
        return excluded, followed()

    drag(click(tab, "whole-test", 955), "whole-test", 960, 940)  # outside Adjust mode
    assert store.tests.get(saved.id).revision == saved.revision
    untouched = followed()
    excluded, moved = exclude_and_move()
    assert excluded == ["", untouched[1]]  # most of the window at 60 s is gone
    assert all(moved) and not set(moved) & set(untouched)
    assert tab.press("Undo") and followed() == excluded
    assert tab.press("Undo") and followed() == untouched and store.tests.get(saved.id).case == saved.case
    tab.assert_clean()

    tab.press("Done")
    excluded, moved = exclude_and_move()
    restart()
    assert followed() == moved
    tab.press("Adjust").page.get_by_role("button", name="Recovery starts at").click()
    assert tab.settle() and followed() == excluded
    tab.press("Reset all")
    restart()
    assert followed() == untouched and store.tests.get(saved.id).case == saved.case

"""What a cardiologist sees of each real patient on a laptop's screen, before scrolling or opening anything."""

from playwright.sync_api import expect

from kinetics_core.files.reader import SeveralTests, read
from kinetics_core.store.case import Case, Source
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.store import Store
from tests.conftest import shared_folder

PATIENTS = sorted((shared_folder("clinic") / "patients").glob("*.xlsx"))
SCREEN_PX, LONGEST_PAGE_PX = 768, 1600


def first_test_in(path):
    try:
        return read(path).test
    except SeveralTests:
        return path.stem


def saved_patients(store):
    for path in PATIENTS:
        source = Source(path.read_bytes(), path.name, first_test_in(path))
        case = Case.of(source, source.read())
        yield path.stem, store.tests.add(Identity(path.stem), case, case.analyse())


def measured(tab):
    """How far down each part of the answer ends, and the length of the page."""
    tab.page.locator(".st-key-whole-test .xtick").first.wait_for(state="attached")
    parts = tab.settle().page.locator(".conclusion, .card.topic, .st-key-recovery .js-plotly-plot")
    ends = parts.evaluate_all("parts => parts.map(part => part.getBoundingClientRect().bottom)")
    return ends, tab.page.get_by_test_id("stMainBlockContainer").bounding_box()["height"]


def go_to_test(tab, name, id):
    """As the browser's Forward button does, which is far quicker than loading the app again."""
    forward = "address => { history.pushState({}, '', address); dispatchEvent(new PopStateEvent('popstate')); }"
    tab.page.evaluate(forward, f"review?test={id}")
    expect(tab.page.locator(".who b")).to_have_text(name)
    return tab.settle()


def test_the_answer_and_the_recovery_chart_need_no_scrolling(new_tab, server):
    tab, store, seen = new_tab().open("review"), Store(server.data), 0
    for name, id in saved_patients(store):
        ends, length = measured(go_to_test(tab, name, id))
        cards = 4 if store.tests.get(id).report.is_judged else 0
        assert len(ends) == 2 + cards and max(ends) <= SCREEN_PX and length <= LONGEST_PAGE_PX, (name, ends, length)
        tab.assert_clean()
        seen += bool(cards)
    assert len(PATIENTS) == 16 and seen >= 15  # one test was interrupted, and waits to be told its kind

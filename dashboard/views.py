"""The test in view: saved, on the worklist, a demo, or a draft.

A draft lives only in this process. It is an edited demo, a test of a cohort, or a file that the store could not take.
"""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import streamlit as st

from dashboard.navigation import test_in_view
from dashboard.state import analysis_of, recording_of, report_of, store
from dashboard.widgets.messages import after_rerun
from kinetics_core.analysis import Analysis
from kinetics_core.errors import InputError, log_without_data
from kinetics_core.files.tidy import tidy_csv
from kinetics_core.parameters import PARAMETERS
from kinetics_core.report.compare import differences
from kinetics_core.report.model import NO_TABLE, Report, Table
from kinetics_core.simulate.demos import DEMOS
from kinetics_core.store.arrivals.worklist import ID_START, Entry
from kinetics_core.store.case import Case, Source
from kinetics_core.store.database import ChangedElsewhere, new_token
from kinetics_core.store.merging import keep_merged
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.reports.judgements import require_physician
from kinetics_core.store.reports.saved_tests import ListedTest, SavedTest
from kinetics_core.text import local_time

_DEMO_VISITS = {
    f"demo-{name}-{visit + 1}": (name, visit) for name, demo in DEMOS.items() for visit in range(len(demo.visits))
}
_MOST_DRAFTS = 200
_OTHER_METHODS = (
    "This change made a new version, which also has today's methods and settings, so other values may have changed "
    "with it. The Report page keeps version {}, and shows what differs."
)


@dataclass(frozen=True)
class View:
    id: str
    revision: str
    case: Case
    saved: SavedTest | None = None
    entry: Entry | None = None  # its row of the worklist, while it is not saved
    demo: str | None = None  # the id of the demo test that this is, or was before it was edited

    def key(self, name: str) -> str:
        """For a widget of this test. It outlasts every change to the test, so that text being typed is not lost."""
        return f"{name}-{self.demo or self.id}"

    @property
    def analysis(self) -> Analysis:
        """By today's methods and settings, for making corrections. Raises InputError if the file can't be analysed."""
        return analysis_of(self.case)

    @cached_property
    def report(self) -> Report:
        """What every page shows. A saved test's is the stored one, for which the file is not read."""
        if self.saved is not None:
            return self.saved.report
        earlier = previous_of(self)
        return report_of(self.case, earlier.analysis.report if earlier else None)

    @property
    def is_signed(self) -> bool:
        return self.saved is not None and self.saved.is_signed

    @property
    def is_closed(self) -> bool:
        """It is signed, or is an amendment in front of someone who may not amend."""
        return self.is_signed or (self.saved is not None and self.saved.was_signed and not may_judge())

    @property
    def is_correctable(self) -> bool:
        """A closed test is not, nor a saved one whose file can no longer be analysed."""
        return not self.is_closed and self.outdated is not None

    @property
    def is_by_other_methods(self) -> bool:
        """Whether a new version would differ from the stored report even with nothing changed."""
        return self.outdated is None or bool(self.outdated.rows)

    @cached_property
    def outdated(self) -> Table | None:
        """A row for all that today's methods and settings would say otherwise. None if the file can't be analysed."""
        if self.saved is None:
            return NO_TABLE
        try:
            return differences(self.report, self.analysis.report)
        except InputError:
            return None
        except Exception as error:  # a fault of today's methods must not hide yesterday's report
            log_without_data(error)
            return None


# A draft that has been saved leaves the id of the saved test in its place, for tabs that still show it.
_drafts: dict[str, View | str] = {}
_changing = threading.Lock()


def may_judge() -> bool:
    """Whether the person at this tab may write and confirm as the physician."""
    return store().actor.may("sign")


def current_view() -> View | None:
    id = test_in_view()
    return view_of(id) if id else None


def view_of(id: str) -> View | None:
    store().actor.require("read")  # drafts are kept for all tabs, and none is for a locked one
    # A view keeps its report, so demos and drafts are handed out as copies: the settings may have changed since.
    if id in _DEMO_VISITS:
        return replace(_demo_view(id))
    if id.startswith(ID_START):
        return _worklist_view(id)
    draft = _drafts.get(id, id)
    if isinstance(draft, View):
        return replace(draft)
    saved = store().tests.get(draft)
    return saved_view(saved) if saved else None


def saved_view(saved: SavedTest) -> View:
    return View(saved.id, saved.revision, saved.case, saved)


def _worklist_view(id: str) -> View | None:
    entry, case = store().worklist.get(id) or (None, None)
    if entry is None:
        return None
    if elsewhere := entry.saved_test or entry.copy_of:
        return view_of(elsewhere)
    return View(id, entry.revision, case, entry=entry) if case and entry.state == "ready" else None


def demo_id(name: str) -> str:
    """Of that demo patient's last test."""
    return f"demo-{name}-{len(DEMOS[name].visits)}"


def new_draft(case: Case, demo: str | None = None) -> str:
    """Raises InputError if the case can't be analysed."""
    analysis_of(case)
    view = View(f"new-{new_token()}", new_token(), case, demo=demo)
    with _changing:
        _drafts[view.id] = view
        if len(_drafts) > _MOST_DRAFTS:
            del _drafts[next(iter(_drafts))]
    return view.id


def change(view: View, case: Case) -> None:
    """Keeps what `case` changes in `view.case`, beside whatever else has changed since `view` was drawn.

    Raises InputError if the result can't be analysed, and ChangedElsewhere if an entry clashes with a newer one.
    """
    keep_merged(view.case, case, lambda: _as_it_is_now(view), _keep)


def _as_it_is_now(view: View) -> View | None:
    # A change that was made in the same click may have turned this demo into a draft already.
    current = current_view() if view.id in _DEMO_VISITS else None
    return current if current is not None and current.demo == view.id else view_of(view.id)


def _keep(view: View, case: Case) -> None:
    if view.saved is not None:
        _keep_saved(view, view.saved, case)
        return
    require_physician(store().actor, case, view.case)  # a draft would else be refused only as it is saved
    analysis = analysis_of(case)
    if case.words != view.case.words:
        analysis.report.with_words(case.words)  # refuses what is too long to print
    if view.entry is not None:
        store().worklist.update(view.entry, case)
    elif view.id in _DEMO_VISITS:
        st.query_params["test"] = new_draft(case, demo=view.id)
    else:
        with _changing:
            _require_unchanged(view)
            _drafts[view.id] = replace(view, case=case, revision=new_token())


def _keep_saved(view: View, saved: SavedTest, case: Case) -> None:
    if saved.is_signed or case.gives_same_numbers(saved.case):
        store().tests.reword(saved, case)  # which refuses a signed one
        return
    other_methods = view.is_by_other_methods
    store().tests.update(saved, case, analysis_of(case), other_methods)
    if other_methods:
        after_rerun("info", _OTHER_METHODS.format(saved.version.number))


def save(view: View, owner: str | Identity, case: Case) -> str:
    analysis = analysis_of(case)
    if view.entry is not None:
        return store().worklist.save(view.entry, owner, case, analysis)
    with _changing:
        _require_unchanged(view)
        _drafts[view.id] = id = store().tests.add(owner, case, analysis)
    return id


def _require_unchanged(view: View) -> None:
    now = _drafts.get(view.id)
    if not isinstance(now, View) or now.revision != view.revision:
        raise ChangedElsewhere("test")


def history(view: View) -> dict[str, str]:
    """The ids and labels of this patient's tests, the oldest first."""
    if view.saved is not None:
        return labels_of(store().tests.of_patient(view.saved.patient.id))
    if view.demo is not None:
        name = _DEMO_VISITS[view.demo][0]
        return {
            view.id if id == view.demo else id: DEMOS[name].visits[visit][0].isoformat()
            for id, (other, visit) in _DEMO_VISITS.items()
            if other == name
        }
    return {view.id: "This test"}


def labels_of(tests: Sequence[ListedTest]) -> dict[str, str]:
    """By id. Tests of one day get all that tells them apart, ahead of the file's name, which a narrow list cuts off."""
    labels = {}
    for test in tests:
        same_day = [other for other in tests if other.tested_on == test.tested_on]
        parts = [str(test.tested_on or "No date")]
        if len(same_day) > 1:
            parts[0] += f" ({same_day.index(test) + 1} of {len(same_day)})"
            if peak := test.values.get("vo2_peak"):
                parts.append(f"peak {PARAMETERS['vo2_peak'].with_unit(peak)}")
            parts.append(f"saved {local_time(test.saved_at)}")
        labels[test.id] = " · ".join(filter(None, [*parts, test.file_name, test.test_name]))
    return labels


def next_to_read(view: View) -> str | None:
    """The id of the worklist's next unread test, from this one round. When all are read, the next unsaved one."""
    entries = store().worklist.entries()
    places = [
        at for at, entry in enumerate(entries) if entry.state != "copy" and view.id in (entry.id, entry.saved_test)
    ]
    start = places[0] + 1 if places else 0
    in_turn = [*entries[start:], *entries[:start]]
    others = [entry for entry in in_turn if entry.state == "ready" and not entry.is_finished and entry.id != view.id]
    unread = [entry for entry in others if not entry.is_read]
    return next((entry.id for entry in unread or others), None)


def previous_of(view: View) -> View | None:
    """The test that the report compares with: the chosen earlier one, or else the last that can be compared."""
    if view.saved is not None:
        return view_of(view.saved.earlier_id) if view.saved.earlier_id else None
    ids = list(history(view))
    earlier = ids[: ids.index(view.id)]  # of a demo, whose tests can all be compared
    if not earlier:
        return None
    return view_of(view.case.compared_with if view.case.compared_with in earlier else earlier[-1])


@cache
def _demo_view(id: str) -> View:
    # A demo goes through the same reader as a real file.
    name, visit = _DEMO_VISITS[id]
    source = Source(tidy_csv(DEMOS[name].recording(visit)).encode(), f"simulated_{name}_{visit + 1}.csv")
    case = Case.of(source, recording_of(source)).belonging_to(Identity(f"Demo: {DEMOS[name].title}"))
    return View(id, id, case, demo=id)

"""The test in view: saved, on the worklist, a demo, or a draft.

A draft lives only in this process. It is an edited demo, a test of a cohort, or a file that the store could not take.
"""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import streamlit as st

from dashboard.navigation import test_in_view
from dashboard.state import analysis_of, recording_of, store
from kinetics_core.analysis import Analysis
from kinetics_core.files.tidy import tidy_csv
from kinetics_core.parameters import PARAMETERS
from kinetics_core.report.model import PhysicianWords, Report
from kinetics_core.simulate.demos import DEMOS
from kinetics_core.store.case import Case, Source
from kinetics_core.store.database import ChangedElsewhere, new_token
from kinetics_core.store.merging import keep_merged
from kinetics_core.store.patients import Identity
from kinetics_core.store.saved_tests import ListedTest, SavedTest
from kinetics_core.store.worklist import ID_START, Entry

_DEMO_VISITS = {
    f"demo-{name}-{visit + 1}": (name, visit) for name, demo in DEMOS.items() for visit in range(len(demo.visits))
}
_MOST_DRAFTS = 200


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
        return analysis_of(self.case)

    @cached_property
    def report(self) -> Report:
        edited = self.case.conclusion
        words = PhysicianWords(edited.text if edited else "", self.case.comment, edited.basis if edited else None)
        return self.analysis.report.with_words(words)


# A draft that has been saved leaves the id of the saved test in its place, for tabs that still show it.
_drafts: dict[str, View | str] = {}
_changing = threading.Lock()


def current_view() -> View | None:
    id = test_in_view()
    return view_of(id) if id else None


def view_of(id: str) -> View | None:
    store().actor.require("read")  # drafts are kept for all tabs, and none is for a locked one
    if id in _DEMO_VISITS:
        return _demo_view(id)
    if id.startswith(ID_START):
        return _worklist_view(id)
    draft = _drafts.get(id, id)
    if isinstance(draft, View):
        return draft
    saved = store().tests.get(draft)
    return View(saved.id, saved.revision, saved.case, saved) if saved else None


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
    analysis = analysis_of(case)
    if view.saved is not None:
        store().tests.update(view.saved, case, analysis)
    elif view.entry is not None:
        store().worklist.update(view.entry, case)
    elif view.id in _DEMO_VISITS:
        st.query_params["test"] = new_draft(case, demo=view.id)
    else:
        with _changing:
            _require_unchanged(view)
            _drafts[view.id] = replace(view, case=case, revision=new_token())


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
            parts.append(f"saved {test.saved_at.astimezone():%Y-%m-%d %H:%M}")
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
    """The patient's last earlier test that can be compared: incremental, and with a V̇O₂ that can be believed."""
    ids = list(history(view))
    place = ids.index(view.id) if view.id in ids else 0
    earlier = filter(None, map(view_of, reversed(ids[:place])))
    return next((other for other in earlier if other.report.is_judged), None)


@cache
def _demo_view(id: str) -> View:
    """A demo goes through the same reader as a real file."""
    name, visit = _DEMO_VISITS[id]
    source = Source(tidy_csv(DEMOS[name].recording(visit)).encode(), f"simulated_{name}_{visit + 1}.csv")
    case = Case.of(source, recording_of(source)).belonging_to(Identity(f"Demo: {DEMOS[name].title}"))
    return View(id, id, case, demo=id)

"""Where a cohort comes from: files and a table, the saved tests, or a simulation."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from html import escape

import streamlit as st

from dashboard.state import analysis_of, recording_of, store
from dashboard.widgets.cohort_state import OpenCohort, open_cohort, set_cohort
from dashboard.widgets.downloads import download
from dashboard.widgets.messages import SIMULATED_TAG, guarded, message, note, prose
from dashboard.widgets.period import period_fields
from dashboard.widgets.picker import pick, pick_several
from dashboard.widgets.progress import progress_bar
from dashboard.widgets.upload import remembered_hints
from kinetics_core.cohort.batch_files import files_from
from kinetics_core.cohort.from_analyses import analyse_simulated, patient_of
from kinetics_core.cohort.from_files import analyse_files
from kinetics_core.cohort.members import Member
from kinetics_core.cohort.people_table.joining import table_to_fill_in
from kinetics_core.cohort.people_table.person_rows import read_table
from kinetics_core.errors import InputError
from kinetics_core.laboratory.saved_cohort import EVERY_PATIENT, WHICH_WORDS, saved_cohort
from kinetics_core.ramp.corrections import Corrections
from kinetics_core.simulate.cohort import STUDY_HEALTHY, STUDY_PATIENTS, simulate_people
from kinetics_core.store.case import Case, Source
from kinetics_core.text import counted, csv_bytes


def cohort_or_choice(purpose: str, assuming: bool = True) -> OpenCohort | None:
    """The open cohort under its bar; or None, with the ways to open one.

    `assuming` says whether the page may take those without a group for healthy, which its notes must then tell.
    """
    opened = open_cohort()
    if opened is not None:
        _bar(opened)
        notes = (opened.cohort if assuming else opened.labelled).notes
        with st.container():
            if notes:
                message("info", "\n".join(notes))
        return opened
    prose(purpose)
    files, others = st.columns([3, 2], gap="large")
    with files, guarded():
        _from_uploads()
    with others:
        with guarded():
            _from_saved_tests()
        with guarded():
            _from_simulation()
    return None


def _bar(opened: OpenCohort) -> None:
    # Only those whose group is known count as healthy here.
    cohort = opened.labelled
    healthy = len(cohort.healthy)
    facts = [
        counted(len(cohort.members), "test"),
        f"{healthy} healthy",
        counted(len(cohort.included) - healthy, "patient"),
    ]
    if ungrouped := sum(member.group is None and not member.problem for member in cohort.members):
        facts.append(f"{ungrouped} without a group")
    if cohort.failed:
        facts.append(f"{len(cohort.failed)} not usable")
    tag = SIMULATED_TAG if cohort.simulated else ""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html(f'<div class="who"><b>{escape(opened.title)}</b> {tag} {" · ".join(facts)}</div>')
        st.button("Open another cohort", on_click=set_cohort, args=(None,))


def _opened(opened: OpenCohort) -> None:
    set_cohort(opened)
    st.rerun()


def _from_uploads() -> None:
    st.subheader("From files", anchor=False)
    uploads = st.file_uploader("The carts' exports, or a zip of them", accept_multiple_files=True, key="cohort-files")
    people = st.file_uploader("A table of people (CSV or Excel), unless it is among the files", key="cohort-table")
    note(
        "The table has a row for each test, with the columns file, age, sex, group (healthy or patient) and nyha, and "
        "mass_kg if the exports lack it. With a column id, someone tested twice counts once. "
        "A table that already holds the parameters needs no files."
    )
    given = [(upload.name, upload.getvalue()) for upload in uploads]
    with st.container(horizontal=True):
        start = st.button("Analyse", type="primary", disabled=not uploads and people is None)
        download(
            "Table to fill in",
            lambda: csv_bytes(table_to_fill_in(files_from(given) if given else [])),
            "people.csv",
            "text/csv",
            what="table to fill in",
            help="With a row for each file that you have added.",
        )
    if not start:
        return
    table = read_table(people.getvalue()) if people else None
    if people and table and not uploads:
        if not table.cohort().columns:
            raise InputError("The table holds no values; add the test files, or columns of parameters.")
        _opened(OpenCohort(people.name, table.cohort()))
    files = files_from(given)
    with progress_bar("Analysing the tests") as progress:
        cohort = analyse_files(files, table, hints_for=remembered_hints, progress=progress)
    by_name = {file.name: file.content for file in files}
    opener = partial(_case_from_file, by_name) if any(member.label in by_name for member in cohort.members) else None
    _opened(OpenCohort(uploads[0].name if len(uploads) == 1 else counted(len(uploads), "file"), cohort, opener))


def _case_from_file(files: Mapping[str, Callable[[], bytes]], member: Member) -> Case:
    content = files[member.label]()
    source = Source(content, member.label.rpartition("/")[2], member.test, remembered_hints(content))
    recording = recording_of(source, member.mass_kg)
    if member.simulated and not recording.simulated:
        raise InputError(
            "Only the table calls this test simulated, and the review would show it as real; check the table."
        )
    case = Case.of(source, recording)
    details = replace(case.details.overridden_by(patient_of(member)), age=member.age, sex=member.sex, nyha=member.nyha)
    stated = None if member.ergometer == recording.ergometer else member.ergometer
    return _of_kind(replace(case, details=details, corrections=Corrections(ergometer=stated)), member)


def _of_kind(case: Case, member: Member) -> Case:
    """With the member's kind of test, if the table of people or the user has given another than was found."""
    kind = member.known_kind
    if kind is None or kind == analysis_of(case).test_kind:
        return case
    return replace(case, corrections=replace(case.corrections, kind=kind))


def _from_saved_tests() -> None:
    st.subheader("From saved tests", anchor=False)
    choices = {each.id: each.label for each in store().patients.search("", EVERY_PATIENT) if each.tests}
    if not choices:
        note("No tests are saved yet.")
        return
    which = pick("Tests", WHICH_WORDS, key="saved-which", default="last", width=220) or "last"
    period = period_fields("saved-period")
    healthy = pick_several(
        "Who are the healthy controls?", choices, key="controls", placeholder="Choose among the saved people"
    )
    note("Those with an NYHA class or heart failure count as patients.")
    if st.button("Use the saved tests"):
        saved = saved_cohort(store(), period, which, set(healthy))
        store().log.note("opened", detail="cohort of saved tests")
        _opened(OpenCohort(saved.title, saved.cohort, partial(_saved_case, saved.test_ids), saved.test_ids))


def _saved_case(ids: Mapping[str, str], member: Member) -> Case:
    saved = store().tests.get(ids[member.label])
    if saved is None:
        raise InputError("That test has been deleted since; open the cohort again.")
    details = replace(saved.case.details, age=member.age, sex=member.sex, nyha=member.nyha)
    return _of_kind(replace(saved.case, details=details), member)


def _from_simulation() -> None:
    st.subheader("To try it out", anchor=False)
    note(f"{STUDY_HEALTHY} healthy people and {STUDY_PATIENTS} patients, all simulated. They are no norm for anyone.")
    if st.button("Use a simulated cohort"):
        people = simulate_people()
        with progress_bar("Simulating and analysing the tests") as progress:
            cohort = analyse_simulated(people, progress)
        files = {each.file: each.export for each in people}
        _opened(OpenCohort("Example cohort", cohort, partial(_case_from_file, files)))

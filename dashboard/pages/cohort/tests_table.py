"""A row for each test. Group, age, sex and the kind of test can be edited in it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from dashboard import navigation, views
from dashboard.state import analysis_of
from dashboard.widgets.cohort_state import OpenCohort, open_cohort, references_on, set_cohort
from dashboard.widgets.downloads import download
from dashboard.widgets.messages import guarded_callback, note
from dashboard.widgets.picker import pick
from dashboard.widgets.tables import table
from kinetics_core.breaths.kind import KIND_WORDS
from kinetics_core.cohort.member_export import cohort_csv
from kinetics_core.cohort.member_scores import cohort_scores, score_notes
from kinetics_core.cohort.members import Cohort, Group, Member, parameter_of
from kinetics_core.norms.reference_file import ReferenceFile
from kinetics_core.parameters import ONSET_METHODS, PARAMETERS
from kinetics_core.patient import NYHA_NUMERALS, SEXES, Patient
from kinetics_core.store.database import new_token
from kinetics_core.store.reference_files import references_in
from kinetics_core.tables import NO_NUMBER
from kinetics_core.text import counted, csv_bytes, listed

_FAILURES_SHOWN, _FAILURES_UNFOLDED = 200, 3
_ROW_PX, _TALLEST_PX = 35, 400
_EDITABLE = ("Group", "Age", "Sex", "Kind")
_KINDS = {words: kind for kind, words in KIND_WORDS.items()}
_GROUPS: dict[str, tuple[Group, int | None]] = {
    "Healthy": ("healthy", None),
    "Patient": ("patient", None),
    **{f"NYHA {numeral}": ("patient", nyha) for nyha, numeral in NYHA_NUMERALS.items()},
}


def tests_table(opened: OpenCohort) -> None:
    cohort, own = opened.labelled, references_on()
    usable = [member for member in cohort.members if not member.problem]
    with st.container():
        _failures(cohort, nothing_else=not usable)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if opened.case_of and usable:
            _open_one(opened, usable)
        csv_button("Download all values", lambda: cohort_csv(cohort, references_in(own)), "tests", cohort)
        _group_the_rest(usable)
    if not usable:
        return
    frame, formats, basis = opened.kept(("frame", own), partial(_frame, usable, own))
    key = f"tests-{opened.table_key}"
    st.data_editor(
        frame,
        hide_index=True,
        height=min(_TALLEST_PX, _ROW_PX * (len(usable) + 1) + 2),
        column_config=formats,
        disabled=[heading for heading in frame if heading not in _EDITABLE],
        placeholder=NO_NUMBER,
        key=key,
        on_change=lambda: take_edits(st.session_state[key]["edited_rows"]),
    )
    note(
        "Double-click a group, age or sex to change it. That holds for this cohort and its download, and changes no "
        f"saved test. Click a heading to sort. {NO_NUMBER} means no value; the download gives the reason.",
        *basis,
    )


def csv_button(label: str, text: Callable[[], str], what: str, cohort: Cohort) -> None:
    prefix = "simulated_" if cohort.simulated else ""
    name = f"{prefix}cohort_{what}.csv"
    download(
        label,
        lambda: csv_bytes(text()),
        name,
        "text/csv",
        what="cohort",
        icon=":material/download:",
    )


def take_edits(edits: Mapping[int, Mapping[str, Any]]) -> None:
    """`edits` has the changed cells of each row, by the row's place among the usable tests."""
    opened = open_cohort()
    if opened is None:
        return
    members = list(opened.cohort.members)
    places = [place for place, member in enumerate(members) if not member.problem]
    taken = 0
    for row, cells in edits.items():
        with guarded_callback():
            members[places[row]] = _edited(opened, members[places[row]], cells)
            taken += 1
    # A new table, if the old one would go on showing what was refused.
    table_key = opened.table_key if taken == len(edits) else new_token()
    set_cohort(replace(opened.with_members(members), table_key=table_key))


def _edited(opened: OpenCohort, member: Member, cells: Mapping[str, Any]) -> Member:
    age = Patient(age=cells["Age"]).age if "Age" in cells else member.age  # refuses an impossible one
    edited = replace(member, age=age, sex=cells.get("Sex", member.sex) or None)
    if "Group" in cells:
        group, nyha = _GROUPS.get(cells["Group"], (None, None))
        edited = replace(edited, group=group, nyha=nyha, group_assumed=False)
    if "Kind" in cells:
        edited = replace(edited, test_kind=_KINDS[cells["Kind"]])
    if edited == member or opened.case_of is None:
        return edited
    # Some values rest on age or sex, and the criterion of effort on heart failure.
    analysis = analysis_of(opened.case_of(edited))
    estimates = {**member.estimates, **analysis.estimates}
    return replace(edited, estimates=estimates, effort=analysis.effort.level, warnings=analysis.warnings)


def _group_the_rest(usable: Sequence[Member]) -> None:
    rows = [row for row, member in enumerate(usable) if member.group is None]
    if not rows:
        return
    with st.popover(f"Set the group of {counted(len(rows), 'test')} without one"):
        for words in ("Healthy", "Patient"):
            st.button(words, key=f"group-rest-{words}", on_click=_set_group, args=(_GROUPS[words][0],), width="stretch")


def _set_group(group: Group) -> None:
    if opened := open_cohort():
        members = opened.cohort.with_unlabelled(group).members
        # A new table, since the old one would go on showing a cell that the user had emptied.
        set_cohort(replace(opened.with_members(members), table_key=new_token()))


def _failures(cohort: Cohort, nothing_else: bool) -> None:
    failed = cohort.failed
    if failed:
        unfolded = len(failed) <= _FAILURES_UNFOLDED or nothing_else
        with st.expander(f"{counted(len(failed), 'test')} could not be used", unfolded):
            table(["Test", "Why"], [(each.title, each.problem or "") for each in failed[:_FAILURES_SHOWN]])
            note("The download lists the rest." if len(failed) > _FAILURES_SHOWN else None)


def _open_one(opened: OpenCohort, usable: Sequence[Member]) -> None:
    titles = {row: member.title for row, member in enumerate(usable)}
    key = f"open-{opened.table_key}"
    row = pick("Test to open", titles, key=key, placeholder="Choose a test", label_visibility="collapsed", width=340)
    if st.button("Open the test", disabled=row is None) and row is not None and opened.case_of:
        member = usable[row]
        navigation.go_to("review", opened.saved_ids.get(member.label) or views.new_draft(opened.case_of(member)))


def _bound_text(member: Member, id: str) -> str:
    return PARAMETERS[id].result(member.estimates[id]) if member.bound(id) else ""


def _method_text(member: Member, id: str) -> str:
    if member.value(id) is None and member.bound(id) is None:
        return ""
    method = member.estimates[id].method or ""
    return ONSET_METHODS.get(method, method)


def _frame(members: Sequence[Member], own: tuple[ReferenceFile, ...]) -> tuple[pd.DataFrame, dict[str, Any], list[str]]:
    """The table, the formats of its columns, and notes on which reference gave which z."""
    cohort = Cohort(tuple(members))
    scores = cohort_scores(cohort, references_in(own))
    columns: dict[str, Any] = {
        "Test": [each.title for each in members],
        "Group": pd.array([each.group_words or None for each in members], "string"),
        "Age": pd.array([each.age for each in members], "Float64"),
        "Sex": pd.array([each.sex for each in members], "string"),
    }
    if any(each.person and each.person not in each.label for each in members):
        columns["Person"] = [each.person or "" for each in members]
    if not all(each.is_incremental for each in members):
        words: dict[Any, str] = dict(KIND_WORDS.items())
        columns["Kind"] = [words.get(each.test_kind, each.test_kind or "") for each in members]
    columns["Effort"] = [each.effort or "" for each in members]
    formats: dict[str, Any] = {
        "Test": st.column_config.TextColumn(pinned=True),
        "Group": st.column_config.SelectboxColumn(options=list(_GROUPS)),
        # With limits, the table would silently put the nearest one in place of a slip.
        "Age": st.column_config.NumberColumn(format="%.4g", step=0.01),
        "Sex": st.column_config.SelectboxColumn(options=SEXES),
        "Kind": st.column_config.SelectboxColumn(options=list(_KINDS), required=True),
    }
    bases: dict[str, list[str]] = {}
    estimates = [pair for each in members for pair in each.estimates.items()]
    bounded = {id for id, estimate in estimates if estimate.lower_bound}
    with_methods = {id for id, estimate in estimates if estimate.method}
    present = [id for id in PARAMETERS if id in bounded or id in cohort.columns]
    for id in dict.fromkeys([*present, *cohort.columns]):
        parameter = parameter_of(id)
        heading = f"{parameter.axis_title} " if parameter.axis_title in columns else parameter.axis_title
        columns[heading] = np.array([each.value(id) for each in members], float)
        formats[heading] = st.column_config.NumberColumn(format=f"%.{parameter.decimals}f", help=parameter.explanation)
        if id in bounded:
            columns[f"Bound of {heading}"] = [_bound_text(each, id) for each in members]
            formats[f"Bound of {heading}"] = st.column_config.TextColumn("Only a bound")
        methods = [_method_text(each, id) for each in members] if id in with_methods else []
        if any(methods):
            columns[f"Method of {heading}"] = methods
            formats[f"Method of {heading}"] = st.column_config.TextColumn("Method")
        references = filter(None, scores[id].references if id in scores else [])
        if used := {each.name: each.grade_word for each in references}:
            label = f"z ({listed(sorted(set(used.values())))})"
            columns[f"z of {heading}"] = scores[id].z
            formats[f"z of {heading}"] = st.column_config.NumberColumn(label, format="%+.1f")
        for name, grade in used.items():
            bases.setdefault(f"{name} ({grade})", []).append(parameter.label)
    columns["Read with caution"] = [
        ", ".join(parameter_of(id).label for id, estimate in each.estimates.items() if estimate.status == "caution")
        for each in members
    ]
    notes = [f"z of {listed(labels)}: {name}." for name, labels in bases.items()]
    return pd.DataFrame(columns), formats, [*notes, *score_notes(scores)]

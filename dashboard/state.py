"""The store, and analyses kept so that a rerun computes nothing twice."""

import json
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import streamlit as st

from dashboard import lock
from kinetics_core.analysis import Analysis
from kinetics_core.clinical.question.surgery import SurgicalLimits
from kinetics_core.files.hints import NeedsMass
from kinetics_core.norms.predictions import DEFAULT_EQUATION, Equation
from kinetics_core.norms.reference_file import ReferenceFile
from kinetics_core.reasons import as_reason
from kinetics_core.recording import Recording
from kinetics_core.report.build import with_previous
from kinetics_core.report.model import PhysicianWords, Report
from kinetics_core.store.actor import PROGRAM
from kinetics_core.store.case import Case, Source
from kinetics_core.store.database import StoreError, file_hash
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.reference_files import references_in
from kinetics_core.store.reports.versions import forget_unpacked
from kinetics_core.store.store import Store

STEP_WORK, OPEN_COHORT = "step-work", "open-cohort"  # what the Research pages keep for a tab
Made = TypeVar("Made")
_MADE: WeakKeyDictionary[Analysis, dict[Hashable, Any]] = WeakKeyDictionary()
PAGE_CACHES: list[Any] = []  # pages add each `lru_cache` of theirs that holds a patient's data


def store() -> Store:
    """As the person at this tab may use it. Raises Locked while nobody is, so never keep it for later."""
    return Store(actor=lock.actor())


def program_store() -> Store:
    """For work that goes on whether or not anyone is signed in."""
    return Store(actor=PROGRAM)


@dataclass(frozen=True)
class _Keyed:
    """Lets a cache tell arguments apart by a key alone."""

    key: Hashable
    content: Any = field(compare=False)


def recording_of(source: Source, mass_kg: float | None = None) -> Recording:
    """Few files need the mass, so a change of it seldom makes one be read again."""
    keyed = _Keyed(_source_key(source), source)
    try:
        return _read(keyed, None)
    except NeedsMass:
        if mass_kg is None:
            raise
        return _read(keyed, mass_kg)


def analysis_of(case: Case) -> Analysis:
    """Against the references that are switched on now, and by the clinic's equation and limits."""
    equation, limits = DEFAULT_EQUATION, SurgicalLimits()
    try:
        equation, limits = store().settings.equation(), store().settings.surgical_limits()
        files, problem = store().references.switched_on(), None
    except StoreError as error:
        files, problem = (), f"{error} Until then, only the built-in references are used."
    key = _source_key(case.source), case.details, case.tested_on, case.corrections
    return _analyse(_Keyed(key, case), files, equation, limits, problem)


def report_of(case: Case, earlier: Report | None) -> Report:
    """Of a test that is not saved, with the change since `earlier`."""
    return _report(analysis_of(case), case.words, earlier)


@lru_cache(maxsize=16)
def _report(analysis: Analysis, words: PhysicianWords, earlier: Report | None) -> Report:
    return with_previous(analysis.report.with_words(words), earlier)


def made_from(analysis: Analysis, make: Callable[..., Made], *arguments: Hashable) -> Made:
    """`make(analysis, *arguments)`, kept as long as the analysis is. The result must not hold the analysis."""
    kept = _MADE.setdefault(analysis, {})
    if (make, arguments) not in kept:
        kept[make, arguments] = make(analysis, *arguments)
    return kept[make, arguments]


def forget_deleted(patient: Identity | None = None) -> None:
    """After a deletion or a restore, this tab must not go on showing what is gone. All other work stays.

    `patient` is who was deleted, if a whole patient was.
    """
    for cached in (_read, _analyse, _report, *PAGE_CACHES):
        cached.cache_clear()
    forget_unpacked()
    work = st.session_state.get(STEP_WORK)
    if work is not None and patient is not None and work.owner == patient:
        del st.session_state[STEP_WORK]
    opened = st.session_state.get(OPEN_COHORT)
    if opened is not None and opened.saved_ids:
        st.session_state[OPEN_COHORT] = opened.with_only_saved(store().tests.ids())


def _source_key(source: Source) -> Hashable:
    return file_hash(source.content), source.file_name, source.test, json.dumps(source.hints.to_dict(), sort_keys=True)


@lru_cache(maxsize=64)
def _read(source: _Keyed, mass_kg: float | None) -> Recording:
    return source.content.read(mass_kg)


@lru_cache(maxsize=64)
def _analyse(
    keyed: _Keyed, files: tuple[ReferenceFile, ...], equation: Equation, limits: SurgicalLimits, problem: str | None
) -> Analysis:
    case: Case = keyed.content
    analysis = case.analyse(references_in(files), recording_of(case.source, case.details.mass_kg), equation, limits)
    return replace(analysis, notices=(*analysis.notices, as_reason(problem))) if problem else analysis

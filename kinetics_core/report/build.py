"""The one place where a report is made."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

from kinetics_core.analysis import Analysis
from kinetics_core.norms.reference import Reference
from kinetics_core.report.model import NO_TABLE, Basis, PhysicianWords, Report
from kinetics_core.report.ramp.cards import cards_of, remarks_of
from kinetics_core.report.ramp.charts.catalogue import Charts
from kinetics_core.report.ramp.charts.recovery_curve import recovery_curve
from kinetics_core.report.ramp.conclusion import safety_findings, write_conclusion
from kinetics_core.report.ramp.document import document_of
from kinetics_core.report.ramp.findings import write_findings
from kinetics_core.report.ramp.heart_failure import heart_failure_findings
from kinetics_core.report.ramp.needs import needs_of
from kinetics_core.report.ramp.particulars import protocol_words
from kinetics_core.report.ramp.quality import check_quality
from kinetics_core.report.ramp.question import question_of, with_course
from kinetics_core.report.ramp.shown_values import shown_value, table_ids
from kinetics_core.report.ramp.since_last_test import change_since
from kinetics_core.report.ramp.sources import sources_of
from kinetics_core.report.ramp.stage_table import pressure_words, stage_table
from kinetics_core.version import VERSION


def make_report(analysis: Analysis, words: PhysicianWords | None = None, previous: Report | None = None) -> Report:
    """All that is said about a test. With `previous`, it holds the change since that one.

    Raises InputError for words that are too long to print.
    """
    recording, ramp = analysis.recording, analysis.phases.ramp
    values = {id: shown_value(analysis, id) for id in analysis.estimates}
    key_ids, kinetic_ids, further_ids = table_ids(values, [topic.parameter for topic in analysis.topics])
    quality, conclusion = check_quality(analysis), write_conclusion(analysis)
    report = Report(
        basis=Basis(VERSION, analysis.equation, _reference_versions(analysis)),
        patient=analysis.patient,
        kind=analysis.test_kind,
        simulated=recording.simulated,
        file=recording.file,
        test_name=recording.test,
        tested_on=recording.tested_on,
        protocol=analysis.protocol,
        protocol_words=protocol_words(analysis.protocol),
        pressure_words=pressure_words(analysis),
        effort=analysis.effort,
        exercise_s=ramp.duration if ramp else None,
        unjudged=analysis.unjudged,
        needs=needs_of(analysis),
        safety=safety_findings(analysis),
        conclusion=conclusion,
        conclusion_basis="\n".join([conclusion, *(f"{id} {values[id].result}" for id in (*key_ids, *kinetic_ids))]),
        findings=write_findings(analysis, values, quality),
        cards=cards_of(analysis, values),
        remarks=remarks_of(analysis, quality),
        question=question_of(analysis),
        values=values,
        key_ids=key_ids,
        kinetic_ids=kinetic_ids,
        further_ids=further_ids,
        stages=stage_table(analysis),
        heart_failure=heart_failure_findings(analysis),
        quality=quality,
        warnings=analysis.notices,
        file_warnings=tuple(each for each in recording.reading.warnings if each not in analysis.notices),
        sources=sources_of(analysis),
        charts=Charts(analysis),
        recovery_curve=recovery_curve(analysis),
        by_load=analysis.stages.by_load,
        document={},
    )
    report = replace(report, document=document_of(analysis, report))
    return with_previous(report.with_words(words or PhysicianWords()), previous)


def with_previous(report: Report, previous: Report | None, earlier: Sequence[Report] = ()) -> Report:
    """With the change since another report, or with none. All may be stored ones.

    `earlier` are the patient's earlier reports, oldest first, for the course of the referral question's markers.
    """
    visits = [*(earlier or filter(None, [previous])), report]
    return replace(
        report,
        change=change_since(previous, report) if previous else None,
        question=with_course(replace(report.question, course=NO_TABLE), visits) if report.question else None,
    )


def _reference_versions(analysis: Analysis) -> dict[str, str]:
    return {id: f"{score.reference.name} {_fingerprint(score.reference)}" for id, score in analysis.scores.items()}


def _fingerprint(reference: Reference) -> str:
    """A short hash that changes whenever the curves do."""
    ages = (*reference.ages, sum(reference.ages) / 2)
    values = [reference.curves.value(z, age, sex) for sex in reference.sexes for age in ages for z in (-2, 0, 2)]
    return hashlib.sha256(" ".join(f"{value:.5g}" for value in values).encode()).hexdigest()[:8]

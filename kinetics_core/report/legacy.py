"""The results that patient stores of formats 1 and 2 kept, as a report. Nothing is measured or judged again."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from kinetics_core.analysis import NOT_INCREMENTAL, SIMULATED
from kinetics_core.clinical.effort import Effort
from kinetics_core.clinical.limits import Verdict
from kinetics_core.clinical.protocol import Protocol
from kinetics_core.estimate import Estimate
from kinetics_core.norms.predictions import EQUATION_NAMES
from kinetics_core.norms.reference import GRADE_WORDS
from kinetics_core.parameters import PARAMETERS
from kinetics_core.patient import Patient
from kinetics_core.reasons import Cause, Reason, as_reason
from kinetics_core.report.model import (
    Basis,
    Card,
    Citation,
    Coded,
    HeartFailureFindings,
    PhysicianWords,
    QualityCheck,
    Report,
    Value,
)
from kinetics_core.report.ramp.particulars import protocol_words
from kinetics_core.report.ramp.shown_values import TONES, plain_value, table_ids, verdict_words
from kinetics_core.report.wording import capitalised, say, z_text

Results = Mapping[str, Any]

# The verdicts of a z, as the pages of those releases showed them.
_PLAIN: dict[str, tuple[Verdict | None, bool]] = {
    "normal": ("normal", False),
    "probably normal": ("normal", True),
    "inconclusive": ("normal", True),
    "borderline": ("borderline", False),
    "possibly abnormal": ("abnormal", True),
    "abnormal": ("abnormal", False),
}
_DOUBTED = Cause("doubted", "The recorded values were doubted when the test was saved")


def report_from_results(
    results: Results,
    reference_versions: Mapping[str, str],
    *,
    details: Patient | None = None,
    tested_on: date | None = None,
    file: str = "",
    test_name: str | None = None,
    words: PhysicianWords | None = None,
) -> Report:
    """`results` are the JSON that was stored, without names, dates or free text; the other arguments give those."""
    entries = {id: entry for id, entry in results["parameters"].items() if id in PARAMETERS}
    values = {id: _value(id, entry) for id, entry in entries.items()}
    topics, kind = results.get("topics", {}), results.get("test_kind", "incremental")
    key_ids, kinetic_ids, further_ids = table_ids(values, [topic["parameter"] for topic in topics.values()])
    conclusion = results.get("conclusion") or " ".join(results["findings"])
    protocol, ramp = Protocol(ergometer=results["ergometer"]), results["phases"]["ramp"]
    predicted_by = entries["vo2_peak"].get("predicted_by")
    equation = next((id for id, name in EQUATION_NAMES.items() if name == predicted_by), "")
    stored = Patient.from_json(results["patient"])
    readings = {id: {"verdict": value.verdict, "uncertain": value.uncertain} for id, value in values.items()}
    report = Report(
        basis=Basis(results["version"], equation, reference_versions),
        patient=stored.overridden_by(details) if details else stored,
        kind=kind,
        simulated=results["simulated"],
        file=file,
        test_name=test_name,
        tested_on=tested_on,
        protocol=protocol,
        protocol_words=protocol_words(protocol),
        effort=Effort(results["effort"]["level"]),
        exercise_s=ramp and ramp["stop_s"] - ramp["start_s"],
        unjudged=(NOT_INCREMENTAL(),) if kind != "incremental" else (_DOUBTED(),) * (results.get("topics") == {}),
        conclusion=conclusion,
        conclusion_basis=_basis(words, conclusion, values),
        findings=tuple(results["findings"]),
        cards=tuple(_card(id, topic, values[topic["parameter"]]) for id, topic in topics.items()),
        remarks=(say("version.kept_only"),),
        values=values,
        key_ids=key_ids,
        kinetic_ids=kinetic_ids,
        further_ids=further_ids,
        heart_failure=HeartFailureFindings(nyha=tuple(results["nyha_comparison"])),
        quality=tuple(_check(check) for check in results["quality"]),
        warnings=tuple(
            SIMULATED() if each == SIMULATED().sentence else as_reason(each) for each in results["warnings"]
        ),
        sources=_sources(entries),
        document={**results, "parameters": {id: {**entries[id], "reading": readings[id]} for id in entries}},
    )
    return report.with_words(words or PhysicianWords())


def _value(id: str, entry: Results) -> Value:
    codes = entry.get("reason_codes") or ["other"] * bool(entry["reason"])
    # The sentences were kept as one text, so the first code carries it.
    reasons = tuple(Reason(Cause(code, "{text}"), {"text": entry["reason"].removesuffix(".")}) for code in codes)
    interval = entry["ci95"] and tuple(entry["ci95"])
    estimate = Estimate(
        entry["value"], interval, entry["status"], entry["reason"], entry["lower_bound"], reasons, entry.get("method")
    )
    limit = entry.get("usual_limit") or {}
    by_limit = limit.get("verdict") is not None
    verdict, uncertain = (
        (limit["verdict"], limit["uncertain"]) if by_limit else _PLAIN.get(entry["verdict"], (None, False))
    )
    share = entry.get("percent_of_predicted") if entry.get("predicted_by") else None
    value = plain_value(id, estimate)
    return replace(
        value,
        verdict=verdict,
        uncertain=uncertain,
        reading=verdict_words(verdict, uncertain),
        tone=TONES.get(verdict, "plain"),
        limit=limit["limit"] if by_limit else "",
        percent=say("limit.share", percent=share) if share else "",
        z="" if entry["z"] is None else z_text(entry["z"]),
        grade="" if entry["z"] is None else GRADE_WORDS[entry["reference"]["grade"]],
        cautions=value.cautions[:1],
        caveats=tuple(map(as_reason, entry["caveats"])),
    )


def _card(id: str, topic: Results, value: Value) -> Card:
    verdict, uncertain = topic["verdict"], topic["uncertain"]
    reading = verdict_words(verdict, uncertain, topic["degree"] if id == "effort" else None)
    return Card(
        id=id,
        title=say(f"topic.{id}"),
        parameter=value.id,
        reading=capitalised(reading) or say("card.not_judged"),
        verdict=verdict,
        uncertain=uncertain,
        value=value.result,
        caption=value.label,
        tone=TONES.get(verdict, "plain"),
    )


def _check(check: Results) -> QualityCheck:
    return QualityCheck("", check["label"], check["text"], check["concern"] and Coded("other", check["concern"]))


def _sources(entries: Mapping[str, Results]) -> tuple[Citation, ...]:
    ids: dict[str, list[str]] = {}
    for id, entry in entries.items():
        if entry["z"] is not None:
            ids.setdefault(entry["reference"]["source"], []).append(id)
    return tuple(Citation(tuple(each), source, source) for source, each in ids.items())


def _basis(words: PhysicianWords | None, conclusion: str, values: Mapping[str, Value]) -> str:
    """A `conclusion_basis` by which an edited conclusion holds if what the physician saw is what was stored."""
    if words is None or not words.basis:
        return conclusion
    stored = {f"{id} {PARAMETERS[id].result(value.estimate)}" for id, value in values.items()}
    return words.basis if set(words.basis.split("\n")) <= {conclusion, *stored} else conclusion

"""A test in at most 70 plain words: safety, the effort, then the gravest finding first. It makes no diagnosis."""

from collections.abc import Sequence

from kinetics_core.analysis import Analysis
from kinetics_core.clinical.safety import SafetyFinding
from kinetics_core.clinical.topics import Topic, further_abnormal, gravest_first
from kinetics_core.parameters import PARAMETERS
from kinetics_core.report.model import Coded
from kinetics_core.report.ramp.further_words import further_by_name, further_in_full
from kinetics_core.report.ramp.quality import short_exercise_s
from kinetics_core.report.ramp.topic_words import topic_sentence
from kinetics_core.report.wording import capitalised, say, say_or
from kinetics_core.text import clock, in_sentence, listed

MOST_WORDS = 70


def write_conclusion(analysis: Analysis) -> str:
    if analysis.unjudged:
        return " ".join(unjudged_sentences(analysis))
    drafts = _drafts(analysis)
    return next((draft for draft in drafts if len(draft.split()) <= MOST_WORDS), drafts[-1])


def safety_findings(analysis: Analysis) -> tuple[Coded, ...]:
    return tuple(Coded(finding.code, capitalised(_safety_words(finding))) for finding in analysis.safety.findings)


def safety_sentences(analysis: Analysis) -> list[str]:
    """One sentence, or none."""
    found = [_safety_words(finding) for finding in analysis.safety.findings]
    return [say("safety.sentence", findings=listed(found))] if found else []


def unjudged_sentences(analysis: Analysis) -> tuple[str, ...]:
    """What there is to say of a test whose values can't be believed, or that the norms are not for."""
    if analysis.doubts:
        return *safety_sentences(analysis), say("conclusion.doubted"), analysis.doubts[0].fact
    id = next((id for id in ("vo2_peak_per_kg", "vo2_peak") if analysis.estimates[id].value is not None), None)
    value = id and PARAMETERS[id].result(analysis.estimates[id])
    highest = say("conclusion.highest", value=value) if value else say("conclusion.no_highest")
    if analysis.test_kind == "incremental":
        return *safety_sentences(analysis), analysis.unjudged[0].fact, highest
    kind = say(f"conclusion.kind.{analysis.test_kind}")
    return *safety_sentences(analysis), kind, highest, say("conclusion.not_incremental")


def _drafts(analysis: Analysis) -> list[str]:
    """Ever shorter conclusions. What gives way first stands on the cards, under them or in the table too."""
    ranked = gravest_first(analysis.topics, analysis.effort)
    leading = [topic for topic in ranked if topic.is_measured and _leads(topic)]
    first = [topic_sentence(analysis, topic) for topic in leading]
    later = [topic for topic in ranked if topic.is_measured and topic not in leading]
    last = [topic_sentence(analysis, topic) for topic in later]
    last_unusual = [sentence for topic, sentence in zip(later, last, strict=True) if topic.verdict != "normal"]
    missing = listed([in_sentence(say(f"topic.{topic.id}")) for topic in ranked if not topic.is_measured])
    unassessed = missing and say("conclusion.not_assessed", topics=missing)

    effort, opening = f"{_effort(analysis.topics[0])}.", _opening(analysis, ranked)
    oscillation = say_or(f"conclusion.oscillation.{analysis.oscillatory_ventilation}", "")
    further, asides = further_abnormal(analysis.readings), _asides(analysis)
    in_full, by_name = further_in_full(analysis, further), further_by_name(analysis, further)
    unnamed = say("conclusion.further_unnamed") if further else ""
    middles = (
        [opening, *first, oscillation, in_full, *asides, *last, unassessed],
        [opening, *first, oscillation, by_name, *asides, *last, unassessed],
        [opening, *first, oscillation, by_name, *asides, *last_unusual],
        [effort, *first, oscillation, by_name, *last_unusual],
        [effort, *first, oscillation, unnamed],
        [effort, *first[:1], say("conclusion.further_unnamed") if first[1:] else unnamed],
    )
    return [" ".join(filter(None, [*safety_sentences(analysis), *middle, *_scope(analysis)])) for middle in middles]


def _leads(topic: Topic) -> bool:
    """Whether it goes before the further abnormal values. Peak V̇O₂ does so even when it is borderline."""
    return topic.verdict == "abnormal" or (topic.id, topic.verdict) == ("peak", "borderline")


def _effort(topic: Topic) -> str:
    if topic.verdict is None:
        return say("conclusion.effort_unknown")
    key = "conclusion.effort_uncertain" if topic.uncertain else "conclusion.effort"
    return capitalised(say(key, degree=say(f"degree.{topic.degree}")))


def _opening(analysis: Analysis, ranked: Sequence[Topic]) -> str:
    effort, lasted = _effort(analysis.topics[0]), short_exercise_s(analysis.test)
    opening = f"{effort if lasted is None else say('conclusion.short_exercise', effort=effort, lasted=clock(lasted))}."
    if _has_only_borderline_findings(analysis):
        return f"{opening} {say('conclusion.nothing_clear')}"
    # In a run of abnormal findings, their order alone doesn't tell the reader which one weighs most.
    # Only topics are ranked, so it takes a grave one to outweigh the further values.
    outweighs = ranked[1].verdict == "abnormal" or (ranked[0].is_grave and further_abnormal(analysis.readings))
    return f"{opening} {say('conclusion.main_finding')}" if outweighs and not analysis.safety.findings else opening


def _has_only_borderline_findings(analysis: Analysis) -> bool:
    """Whether a full test with a normal peak has only those. They would be taken for its main abnormality."""
    safety = analysis.safety
    if safety.findings or safety.has_free_text or analysis.ventilation.oscillates or _asides(analysis):
        return False
    effort, peak, *others = (topic.verdict for topic in analysis.topics)
    is_complete = effort == peak == "normal" and None not in others
    has_abnormal = any(reading.verdict == "abnormal" for reading in analysis.readings.values())
    return is_complete and "borderline" in others and not has_abnormal


def _asides(analysis: Analysis) -> list[str]:
    """Findings that are no value: a sag of V̇O₂, and a maximal test that shows no first threshold."""
    asides = [] if analysis.early_peak_s is None else [say("conclusion.sag", lead=clock(analysis.early_peak_s))]
    if "vt1_not_identified" in analysis.estimates["vt1"].reason_codes and analysis.effort.level == "maximal":
        asides.append(say("conclusion.no_vt1"))
    return asides


def _scope(analysis: Analysis) -> list[str]:
    """What the conclusion can't speak for."""
    safety, sentences = analysis.safety, []
    if len(safety.uncovered) > 1 and not safety.findings:
        sentences.append(say("conclusion.gas_exchange_only"))
    elif safety.uncovered:
        sentences.append(say(f"conclusion.without_{'_'.join(safety.uncovered)}"))
    return [*sentences, say("conclusion.free_text")] if safety.has_free_text else sentences


def _safety_words(finding: SafetyFinding) -> str:
    code, figures = finding.code, finding.figures
    if finding.entry == "stop_codes":
        return say("safety.stopped_for", why=say(f"stop_codes.{code.removeprefix('stopped_for_')}"))
    if finding.entry:
        return say(f"{finding.entry}.{code}")
    if code == "pressure_high_response":
        pressure = f"{figures['highest']:.0f}" if "highest" in figures else say("safety.diastolic", **figures)
        return say(f"safety.{code}", pressure=pressure)
    return say(f"safety.{code}", **figures)

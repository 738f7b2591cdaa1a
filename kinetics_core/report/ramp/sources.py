"""The norms and limits that a report's values were held against."""

from kinetics_core.analysis import Analysis
from kinetics_core.norms.reference import Reference
from kinetics_core.report.model import Citation
from kinetics_core.report.wording import say


def sources_of(analysis: Analysis) -> tuple[Citation, ...]:
    """Each norm that gave a z, and then each limit that gave a verdict."""
    norms: dict[tuple[str, str, str, str], list[str]] = {}
    for id, score in analysis.scores.items():
        if score.z is not None:
            each = score.reference
            short = say("source.norm", source=each.source if each.built_in else each.name, grade=each.grade_word)
            norms.setdefault((short, described(each), each.name, each.grade_word), []).append(id)
    limits: dict[str, list[str]] = {}
    for id, reading in analysis.readings.items():
        if reading.verdict and reading.limit:
            limits.setdefault(reading.limit.source, []).append(id)
            if reading.limit.of_predicted:
                limits.setdefault(
                    analysis.predictions["vo2_peak" if id == "vo2_peak_per_kg" else id].source, []
                ).append(id)
    return (
        *(Citation(tuple(ids), *words) for words, ids in norms.items()),
        *(Citation(tuple(ids), source, source) for source, ids in limits.items()),
    )


def described(reference: Reference) -> str:
    """Its people, protocol, ages and source."""
    youngest, oldest = reference.ages
    ages = say("source.ages", youngest=youngest, oldest=oldest) if reference.grade != "group" else ""
    parts = (reference.population, reference.protocol, ages, reference.source)
    return ". ".join(part.rstrip(".") for part in parts if part) + "."

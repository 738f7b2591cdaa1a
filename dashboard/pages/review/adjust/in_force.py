"""The corrections that a test has, each in words and with the change that takes it back."""

from collections.abc import Iterator

from dashboard.pages.review.adjust.changes import Changes
from dashboard.views import may_judge
from kinetics_core.breaths.kind import KIND_WORDS
from kinetics_core.breaths.phases import PHASE_WORDS
from kinetics_core.ramp.corrections import Corrections
from kinetics_core.report.ramp.threshold_words import SHORT_NAMES
from kinetics_core.store.reports.judgements import JUDGED_CORRECTIONS
from kinetics_core.text import clock

_CONFIRMED = {"mass_disagrees": "Body mass confirmed", "peak_beyond_reach": "Peak V̇O₂ confirmed"}


def in_force(corrections: Corrections) -> Iterator[tuple[str, Changes]]:
    """The ergometer is left out: it is one of the test's details."""
    for name, start in corrections.starts.items():
        yield f"{PHASE_WORDS[name].capitalize()} starts at {clock(start)}", {f"{name}_start": None}
    for name in corrections.absent:
        yield f"No {PHASE_WORDS[name]}", _without(corrections, "absent", name)
    for start, stop in corrections.excluded:
        yield f"Excluded {clock(start)} to {clock(stop)}", _without(corrections, "excluded", (start, stop))
    for id, short_name in SHORT_NAMES.items():
        if (vo2 := getattr(corrections, id)) is not None:
            yield f"{short_name} at {vo2:.0f} mL/min", {id: None}
    if corrections.baseline_watts is not None:
        load = f"Load of {corrections.baseline_watts:g} W, then {corrections.ramp_watts_per_min:g} W/min"
        yield load, {"baseline_watts": None, "ramp_watts_per_min": None}
    if (oscillates := corrections.oscillatory_ventilation) is not None:
        yield f"Oscillation {'confirmed' if oscillates else 'dismissed'}", {"oscillatory_ventilation": None}
    if corrections.kind in KIND_WORDS:
        yield KIND_WORDS[corrections.kind], {"kind": None}
    for code in corrections.confirmed:
        yield _CONFIRMED[code], _without(corrections, "confirmed", code)


def may_change(changes: Changes) -> bool:
    return may_judge() or changes.keys().isdisjoint(JUDGED_CORRECTIONS)


def all_taken_back(corrections: Corrections) -> Changes:
    """All that the person at this tab may take back."""
    untouched = Corrections()
    return {
        name: getattr(untouched, name)
        for _, changes in in_force(corrections)
        if may_change(changes)
        for name in changes
    }


def _without(corrections: Corrections, name: str, member: object) -> Changes:
    return {name: tuple(each for each in getattr(corrections, name) if each != member)}

"""What a laboratory could change, from the faults that come up often in its tests."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from kinetics_core.laboratory.figures import by_ergometer, days_unsigned, lasted, ramps_among, recovery_is_under
from kinetics_core.parameters import KINETICS, ONSET_IDS
from kinetics_core.report.audit import Advice
from kinetics_core.report.ramp.quality import SHORT_RECOVERY_S
from kinetics_core.store.reports.digests import Digest
from kinetics_core.text import listed

# Our choices. A fault in one test of five is a habit of the protocol; in one or two tests it may be the patients'.
OFTEN_SHARE, FEWEST_TESTS = 0.2, 3
LATE_SIGNATURE_DAYS = 7
_ENOUGH_RECOVERY_S = 175.0  # the 3 min that are advised, less a few breaths
_TEST_WORDS = {"treadmill": "treadmill tests", "cycle": "cycle tests", "unknown": "tests on an unknown ergometer"}


@dataclass(frozen=True)
class _Rule:
    """`fault` goes on from a count of tests, as in "5 of 9 cycle tests …"."""

    code: str
    action: str
    fault: str
    applies: Callable[[Digest], bool]


def _lost_to(*codes: str, ids: Collection[str] = KINETICS) -> Callable[[Digest], bool]:
    """Whether one of these values was withheld, or cautioned, for one of these reasons."""
    wanted = frozenset(codes)
    return lambda test: any(not wanted.isdisjoint(test.withheld.get(id) or test.cautioned.get(id) or ()) for id in ids)


_outlasts_recording = _lost_to("late_and_short", "recovery_too_slow", "not_reached")


def _needs_longer_recovery(test: Digest) -> bool:
    # A recovery too slow for even 3 min is the patient's, and no fault of the protocol.
    return recovery_is_under(test, _ENOUGH_RECOVERY_S if _outlasts_recording(test) else SHORT_RECOVERY_S)


def _lacks_details(test: Digest) -> bool:
    return None in (test.details.age, test.details.sex, test.details.mass_kg)


# Those that cost the main results come first.
_RULES = (
    _Rule(
        "enter_details",
        "Enter age, sex and body mass on the cart before each test",
        "lacked one of them, so that values went without their norm",
        _lacks_details,
    ),
    _Rule(
        "longer_recovery",
        "Keep the mask on, and keep recording, for 3 minutes after exercise",
        "ended too soon to give all the recovery values",
        _needs_longer_recovery,
    ),
    _Rule(
        "gentler_increments",
        "Raise the load in smaller steps for weaker patients, so that exercise lasts 8 to 12 minutes",
        "lasted under 8 minutes",
        lambda test: lasted(test) == "short",
    ),
    _Rule(
        "steeper_increments",
        "Raise the load faster for fitter patients, so that exercise lasts 8 to 12 minutes",
        "lasted over 12 minutes",
        lambda test: lasted(test) == "long",
    ),
    _Rule(
        "fuller_effort",
        "Review why tests are stopped, and encourage patients to go on where no safety reason speaks against it",
        "ended at a submaximal effort with no safety finding",
        lambda test: test.effort == "submaximal" and not test.safety,
    ),
    _Rule(
        "mark_phases",
        "Mark the start of exercise and of recovery on the cart as the load changes",
        "had a missing or misplaced marker that bore on a kinetic value",
        _lost_to("recovery_estimated", "ramp_estimated", "boundary_misfit", "end_not_recorded", "no_end_of_warmup"),
    ),
    _Rule(
        "export_breaths",
        "Set the cart to export breath by breath",
        "were averaged, which blurs or hides the kinetics",
        _lost_to("coarse", "too_coarse"),
    ),
    _Rule(
        "export_load",
        "Add the load to the cart's export: watts, or speed and grade",
        "lacked it, which cost an onset value",
        _lost_to("no_load", "no_watts", "no_grade"),
    ),
    _Rule(
        "check_mask",
        "Check the mask's seal and the sampling line before each test",
        "had a leak or a gap that bore on a kinetic value",
        _lost_to("leak", "gap"),
    ),
    _Rule(
        "steady_warmup",
        "Begin with 3 minutes at one light, unchanging load",
        "had no first load steady and long enough for all the onset values",
        _lost_to("no_steady_stage", "short_phase", "uneven_warmup", ids=ONSET_IDS),
    ),
    _Rule(
        "record_rest",
        "Record 3 minutes of rest before the first load",
        "had too little rest before it for the onset values",
        _lost_to("short_rest", "after_exercise", ids=ONSET_IDS),
    ),
    _Rule(
        "larger_first_load",
        "Make the first load a clear step up from rest",
        "began so lightly that the rise of V̇O₂ was lost in the breath noise",
        _lost_to("rise_in_noise", ids=("tau_on", "tau_on_deficit")),
    ),
    _Rule(
        "even_ramp",
        "If you want the ramp's response time, raise the load evenly, in a ramp or in stages of a minute",
        "had stages too few or too uneven to give it",
        _lost_to("stages_hide_lag", "uneven_ramp"),
    ),
)


def advice_for(tests: Sequence[Digest], today: date) -> list[Advice]:
    """Each ergometer's protocol is judged by itself, so that a rare one's faults are not drowned."""
    groups = {_TEST_WORDS[name]: group for name, group in by_ergometer(ramps_among(tests)).items()}
    signing = _Rule(
        "sign_sooner",
        "Set a fixed time for signing reports",
        f"are still unsigned over {LATE_SIGNATURE_DAYS} days after they were saved",
        lambda test: (days_unsigned(test, today) or 0) > LATE_SIGNATURE_DAYS,
    )
    found = [*(_advice(rule, groups) for rule in _RULES), _advice(signing, {"tests": tests})]
    return [advice for advice in found if advice]


def _advice(rule: _Rule, groups: Mapping[str, Sequence[Digest]]) -> Advice | None:
    counts = {words: sum(map(rule.applies, group)) for words, group in groups.items()}
    often = {
        words: count
        for words, count in counts.items()
        if count >= FEWEST_TESTS and count / len(groups[words]) >= OFTEN_SHARE
    }
    if not often:
        return None
    shares = listed([f"{count} of {len(groups[words])} {words}" for words, count in often.items()])
    return Advice(rule.code, f"{rule.action}.", f"{shares} {rule.fault}.", sum(often.values()))

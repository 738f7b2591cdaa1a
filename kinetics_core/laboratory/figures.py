"""The audit's numbers, in the keys of its JSON. Times are in s, and waits in days."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

import numpy as np

from kinetics_core.parameters import KINETICS
from kinetics_core.report.ramp.quality import SHORT_RECOVERY_S
from kinetics_core.store.reports.digests import Digest

# The usual aim for an incremental test, and our choice here. It only counts tests, and judges no patient.
SHORTEST_AIM_S, LONGEST_AIM_S = 480.0, 720.0
_ERGOMETERS = ("treadmill", "cycle", None)


def ramps_among(tests: Iterable[Digest]) -> list[Digest]:
    """The incremental tests whose values were judged."""
    return [test for test in tests if test.comparable]


def by_ergometer(ramps: Sequence[Digest]) -> dict[str, list[Digest]]:
    """Each ergometer has its own protocol. One that was not used is left out."""
    groups = {name or "unknown": [test for test in ramps if test.ergometer == name] for name in _ERGOMETERS}
    return {name: group for name, group in groups.items() if group}


def figures_of(tests: Sequence[Digest], today: date) -> dict[str, Any]:
    ramps = ramps_among(tests)
    return {
        "tests": len(tests),
        "patients": len({test.patient_id for test in tests}),
        "kinds": dict(Counter(test.kind for test in tests).most_common()),
        "incremental": _protocol(ramps),
        "by_ergometer": {name: _protocol(group) for name, group in by_ergometer(ramps).items()},
        "kinetics": {id: _yield(ramps, id) for id in KINETICS},
        "safety": {
            "tests_with_findings": sum(bool(test.safety) for test in tests),
            "tests_with_ecg": sum(bool(test.details.ecg or test.details.ecg_findings) for test in tests),
            "findings": dict(Counter(code for test in tests for code in set(test.safety)).most_common()),
        },
        "signing": _signing(tests, today),
    }


def lasted(test: Digest) -> str | None:
    """Against the aim, by the whole seconds that the report shows."""
    if test.exercise_s is None:
        return None
    seconds = round(test.exercise_s)
    return "short" if seconds < SHORTEST_AIM_S else "long" if seconds > LONGEST_AIM_S else "within"


def recovery_recorded(test: Digest) -> float | None:
    """0 for a test with no recovery. None where an old report does not say."""
    return 0.0 if "no_recovery" in test.withheld.get("off_reduction_60", ()) else test.recovery_s


def recovery_is_under(test: Digest, seconds: float) -> bool:
    recorded = recovery_recorded(test)
    return recorded is not None and recorded < seconds


def _protocol(ramps: Sequence[Digest]) -> dict[str, Any]:
    """Figures on effort and duration. `maximal_share` is among the tests whose effort could be judged."""
    efforts, lengths = Counter(test.effort for test in ramps), Counter(map(lasted, ramps))
    judged = efforts["maximal"] + efforts["submaximal"]
    return {
        "tests": len(ramps),
        "effort": {level: efforts[level] for level in ("maximal", "submaximal", "unknown")},
        "maximal_share": efforts["maximal"] / judged if judged else None,
        "exercise_s": _spread(test.exercise_s for test in ramps),
        "exercise": {length: lengths[length] for length in ("short", "within", "long")},
        "recovery_s": _spread(map(recovery_recorded, ramps)),
        "short_recovery": sum(recovery_is_under(test, SHORT_RECOVERY_S) for test in ramps),
    }


def _yield(ramps: Sequence[Digest], id: str) -> dict[str, Any]:
    """How often one value was given or withheld. A withheld one counts under its first reason."""
    reasons = Counter(next(iter(test.withheld[id]), "other") for test in ramps if id in test.withheld)
    return {
        "given": sum(id in test.values for test in ramps),
        "cautioned": sum(id in test.cautioned for test in ramps),
        "withheld": reasons.total(),
        "reasons": dict(reasons.most_common()),
    }


def days_unsigned(test: Digest, today: date) -> int | None:
    """Since it was saved; None for a test that has been signed."""
    return None if test.signed_at else (today - test.saved_at.astimezone().date()).days


def _signing(tests: Sequence[Digest], today: date) -> dict[str, Any]:
    """The waits for the first signature, in calendar days on this computer's clock."""
    signed = [(test, test.signed_at.astimezone().date()) for test in tests if test.signed_at]
    waits = [days for test in tests if (days := days_unsigned(test, today)) is not None]
    return {
        "signed": len(signed),
        "unsigned": len(waits),
        "days_from_test": _spread((day - test.tested_on).days for test, day in signed if test.tested_on),
        "days_from_saving": _spread((day - test.saved_at.astimezone().date()).days for test, day in signed),
        "longest_wait_days": max(waits, default=None),
    }


def _spread(numbers: Iterable[float | None]) -> dict[str, float] | None:
    known = [number for number in numbers if number is not None]
    if not known:
        return None
    low, median, high, highest = np.quantile(known, [0.25, 0.5, 0.75, 1]).tolist()
    return {"n": len(known), "median": median, "lower_quartile": low, "upper_quartile": high, "highest": highest}

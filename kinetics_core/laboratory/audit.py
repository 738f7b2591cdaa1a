"""The audit of a period's saved tests, in words and tables."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from datetime import date
from typing import Any

from kinetics_core.breaths.kind import KIND_WORDS
from kinetics_core.laboratory.advice import FEWEST_TESTS, OFTEN_SHARE, advice_for
from kinetics_core.laboratory.causes import cause_words
from kinetics_core.laboratory.figures import figures_of
from kinetics_core.laboratory.period import Period
from kinetics_core.parameters import PARAMETERS
from kinetics_core.report.audit import AuditReport, Headline
from kinetics_core.report.wording import capitalised
from kinetics_core.store.reports.digests import Digest
from kinetics_core.store.store import Store
from kinetics_core.tables import NO_NUMBER, Table
from kinetics_core.text import clock, counted

Figures = Mapping[str, Any]
_FEWEST_FOR_QUARTILES = 4
_SAFETY_WORDS = {
    "pressure_fall": "Fall in systolic pressure",
    "pressure_low_response": "Low pressure response",
    "pressure_high_response": "High pressure response",
    "st_depression": "ST depression",
    "st_elevation": "ST elevation",
    "av_block": "AV block",
    "stopped_for_ecg_change": "Stopped for an ECG change",
}  # any other code reads as it is


def audit(store: Store, period: Period) -> AuditReport:
    tests, left_out = period.tests(store)
    return audit_of(tests, period, date.today(), left_out)


def audit_of(tests: Sequence[Digest], period: Period, today: date, simulated_left_out: int = 0) -> AuditReport:
    figures, advice = figures_of(tests, today), advice_for(tests, today)
    simulated = any(test.simulated for test in tests)
    tables = [make(figures) for make in (_kinds, _protocol, _kinetics, _safety, _signing, _causes) if tests]
    return AuditReport(
        simulated=simulated,
        scope=_scope(figures, period, today, simulated, simulated_left_out),
        headlines=_headlines(figures) if tests else (),
        advice=tuple(advice),
        on_advice=_on_advice(bool(advice), figures["incremental"]["tests"]) if tests else "",
        tables=tuple(filter(None, tables)),
        document={
            "schema": 1,
            "from": period.first and period.first.isoformat(),
            "to": period.last and period.last.isoformat(),
            "simulated": simulated,
            "simulated_left_out": simulated_left_out,
            **figures,
            "advice": [asdict(each) for each in advice],
        },
    )


def _scope(figures: Figures, period: Period, today: date, simulated: bool, left_out: int) -> str:
    if not figures["tests"]:
        return "No tests are saved yet." if period == Period() else f"No saved test is dated {period.words}."
    people = counted(figures["patients"], "simulated patient" if simulated else "patient")
    apart = f" Left out: {counted(left_out, 'test')} of simulated patients." if left_out else ""
    return (
        f"Saved tests {period.words}: {counted(figures['tests'], 'test')} of {people}, as they stood on {today}.{apart}"
    )


def _on_advice(has_any: bool, ramps: int) -> str:
    rule = f"in at least {OFTEN_SHARE:.0%} of one ergometer's tests, and in {FEWEST_TESTS} or more"
    if has_any:
        return f"A change is suggested where a fault comes up {rule}."
    if ramps < FEWEST_TESTS:
        return "There are too few incremental tests to judge the protocol."
    return f"No change is suggested: no fault of the protocol comes up {rule}."


def _headlines(figures: Figures) -> tuple[Headline, ...]:
    ramps, signing = figures["incremental"], figures["signing"]
    maximal, judged = ramps["effort"]["maximal"], ramps["effort"]["maximal"] + ramps["effort"]["submaximal"]
    exercise, wait = ramps["exercise_s"], signing["days_from_test"]
    with_findings = figures["safety"]["tests_with_findings"]
    return (
        Headline("Tests", str(figures["tests"]), f"{with_findings} with a recorded safety finding"),
        Headline("Maximal effort", f"{maximal / judged:.0%}", f"{maximal} of the {judged} that could be judged")
        if judged
        else Headline("Maximal effort", NO_NUMBER, "No test's effort could be judged"),
        Headline("Exercise time", f"{clock(exercise['median'])} min", "Median; the aim is 8 to 12 min")
        if exercise
        else Headline("Exercise time", NO_NUMBER, "No test has a rising load"),
        Headline("Time to signature", _days(wait["median"]), f"Median; {signing['unsigned']} not yet signed")
        if wait
        else Headline("Time to signature", NO_NUMBER, "No test has been signed"),
    )


def _kinds(figures: Figures) -> Table | None:
    """The table of the kinds of test, only where some stay out of the figures on the protocol."""
    total, judged = figures["tests"], figures["incremental"]["tests"]
    if judged == total:
        return None
    counts = {
        "Incremental test": judged,
        "Incremental test that could not be judged": figures["kinds"].get("incremental", 0) - judged,
        **{KIND_WORDS[kind]: count for kind, count in figures["kinds"].items() if kind != "incremental"},
    }
    rows = [[words, _share(count, total)] for words, count in counts.items() if count]
    return Table(
        "Kinds of test",
        ["Kind", "Tests"],
        rows,
        ["Effort, protocol and kinetic values are counted only in the first row."] * bool(judged),
    )


def _protocol(figures: Figures) -> Table | None:
    groups = {name.capitalize(): each for name, each in figures["by_ergometer"].items()}
    if not groups:
        return None
    if "Unknown" in groups:
        groups["Ergometer not known"] = groups.pop("Unknown")
    if len(groups) > 1:
        groups["All"] = figures["incremental"]
    cells: dict[str, Callable[[Figures], str]] = {
        "Tests": lambda each: str(each["tests"]),
        "Maximal effort, where known": _maximal,
        "Effort not known": lambda each: _share(each["effort"]["unknown"], each["tests"]),
        "Exercise time (min)": lambda each: _middle(each["exercise_s"], clock),
        "Under 8 min": lambda each: _share(each["exercise"]["short"], each["tests"]),
        "8 to 12 min": lambda each: _share(each["exercise"]["within"], each["tests"]),
        "Over 12 min": lambda each: _share(each["exercise"]["long"], each["tests"]),
        "Recovery recorded (min)": lambda each: _middle(each["recovery_s"], clock),
        "Too short for the fall at 120 s": lambda each: _share(each["short_recovery"], each["tests"]),
    }
    rows = [[label, *map(cell, groups.values())] for label, cell in cells.items()]
    note = "Times are medians, with the quartiles. Exercise time is how long the load rose, without the warm-up."
    return Table("Effort and protocol", ["Measure", *groups], rows, [note])


def _maximal(figures: Figures) -> str:
    maximal, submaximal = figures["effort"]["maximal"], figures["effort"]["submaximal"]
    return (
        f"{maximal} of {maximal + submaximal} ({figures['maximal_share']:.0%})" if maximal + submaximal else NO_NUMBER
    )


def _kinetics(figures: Figures) -> Table | None:
    rows = [
        [PARAMETERS[id].label, _share(each["given"], total), str(each["cautioned"]), _share(each["withheld"], total)]
        for id, each in figures["kinetics"].items()
        if (total := each["given"] + each["withheld"])
    ]
    return Table("Kinetic values", ["Value", "Given", "Of those, with a caution", "Withheld"], rows) if rows else None


def _causes(figures: Figures) -> Table | None:
    rows = []
    for id, each in figures["kinetics"].items():
        causes = Counter[str]()
        for code, count in each["reasons"].items():
            causes[capitalised(cause_words(id, code))] += count
        rows += [[PARAMETERS[id].label, str(count), words] for words, count in causes.most_common()]
    return Table("Why kinetic values were withheld", ["Value", "Tests", "Reason"], rows) if rows else None


def _safety(figures: Figures) -> Table:
    safety, total = figures["safety"], figures["tests"]
    rows = [
        [_SAFETY_WORDS.get(code) or code.replace("_", " ").capitalize(), _share(count, total)]
        for code, count in safety["findings"].items()
    ]
    note = (
        f"Only what was recorded or entered is counted. The ECG was entered for {safety['tests_with_ecg']} of "
        f"{counted(total, 'test')}."
    )
    any_finding = ["Any finding", _share(safety["tests_with_findings"], total)]
    return Table("Safety findings", ["Finding", "Tests"], [any_finding, *rows], [note])


def _signing(figures: Figures) -> Table:
    signing, total = figures["signing"], figures["tests"]
    rows = [["Signed", _share(signing["signed"], total)], ["Not yet signed", _share(signing["unsigned"], total)]]
    if signing["unsigned"]:
        rows.append(["Longest wait so far, since saving", counted(signing["longest_wait_days"], "day")])
    if signing["signed"]:
        rows.append(["Days from the test to the signature", _middle(signing["days_from_test"], "{:.0f}".format)])
        rows.append(["Days from saving to the signature", _middle(signing["days_from_saving"], "{:.0f}".format)])
    notes = ["Medians, with the quartiles, up to the first signature."] if signing["signed"] else []
    return Table("Signing", ["Measure", "Result"], rows, notes)


def _share(count: int, total: int) -> str:
    """A count with its percentage. A rare thing is never rounded to 0%, nor its opposite to 100%."""
    percent = round(100 * count / total)
    if 0 < count < total and percent in (0, 100):
        return f"{count} ({'under 1' if percent == 0 else 'over 99'}%)"
    return f"{count} ({percent}%)" if count else "0"


def _middle(spread: Mapping[str, float] | None, shown: Callable[[float], str]) -> str:
    if spread is None:
        return NO_NUMBER
    if spread["n"] < _FEWEST_FOR_QUARTILES:
        return shown(spread["median"])
    return f"{shown(spread['median'])} ({shown(spread['lower_quartile'])} to {shown(spread['upper_quartile'])})"


def _days(days: float) -> str:
    return counted(round(days), "day") if round(days) else "Same day"

"""The change between two reports, in words and tables for the Follow-up page and for print."""

from collections.abc import Iterable

from kinetics_core.clinical import follow_up
from kinetics_core.clinical.follow_up import HEADLINE, Comparison, Difference, Step, compare, retest_share
from kinetics_core.clinical.same_person import doubt_of_same_person
from kinetics_core.parameters import PARAMETERS
from kinetics_core.report.model import NO_TABLE, Change, Report
from kinetics_core.report.ramp.same_load import same_load_table
from kinetics_core.report.wording import header_of, name_of, say, say_or
from kinetics_core.tables import Table
from kinetics_core.text import listed, number

_UNJUDGED = ("not_judged", "other_method", "other_cool_down")


def change_since(before: Report, after: Report) -> Change:
    if not (before.is_judged and after.is_judged):
        return Change(before.tested_on, say("change.not_comparable"), NO_TABLE)
    comparison = compare(before.visit, after.visit)
    main = [comparison.steps[id] for id in HEADLINE if id in comparison.steps]
    others = [step for id, step in comparison.steps.items() if id not in HEADLINE]
    differing = listed([_difference(each) for each in comparison.differences])
    doubt = doubt_of_same_person(before.patient, before.tested_on, after.patient, after.tested_on)
    warnings = [doubt, differing and say("change.differing", differences=differing)]
    if before.basis.version != after.basis.version:
        warnings.append(say("change.other_release", before=before.basis.version, after=after.basis.version))
    return Change(
        since=before.tested_on,
        summary=_summary(comparison) if main else say("change.nothing_shared"),
        main=_table(main, _yardsticks(main)),
        others=_table(others),
        same_load=same_load_table(before, after),
        warning=" ".join(filter(None, warnings)),
        trends={id: step.trend for id, step in comparison.steps.items()},
        recovery_curve=before.recovery_curve,
        doubts_person=bool(doubt),
    )


def trend_words(step: Step) -> str:
    words = say(f"change.trend.{step.trend}")
    return say("verdict.uncertain", verdict=words) if step.caution and step.trend not in _UNJUDGED else words


def _summary(comparison: Comparison) -> str:
    names: dict[str, list[str]] = {
        key: [] for key in ("worse", "better", "within_noise", "other_cool_down", "not_judged", "missing")
    }
    for id in HEADLINE:
        trend = comparison.steps[id].trend if id in comparison.steps else "missing"
        names["not_judged" if trend == "other_method" else trend].append(say_or(f"change.{id}", name_of(id)))
    return " ".join(say(f"change.list.{key}", names=listed(each)) for key, each in names.items() if each)


def _yardsticks(steps: list[Step]) -> str:
    """What the changes were judged by."""
    used = {step.yardstick for step in steps}
    sentences = [say("change.by_retest", source=follow_up.RETEST_SOURCE)] if "retest" in used else []
    if "breaths" in used:
        sentences.append(say("change.others_by_breaths" if sentences else "change.by_breaths"))
    if any(any(step.bounded) for step in steps):
        sentences.append(say("change.by_bound"))
    return " ".join(sentences)


def _difference(difference: Difference) -> str:
    what = difference.what
    before, after = (
        say(f"change.state.{what}_{each}") if isinstance(each, bool) else each
        for each in (difference.before, difference.after)
    )
    return say(f"change.difference.{what}", before=before, after=after)


def _table(steps: Iterable[Step], note: str = "") -> Table:
    return Table("", header_of("change.header"), tuple(map(_row, steps)), (note,) if note else ())


def _row(step: Step) -> tuple[str, ...]:
    parameter = PARAMETERS[step.parameter]

    def signed(value: float) -> str:
        return number(value, parameter.decimals, signed=True)

    methods_differ = step.trend == "other_method"
    difference = "" if methods_differ or any(step.bounded) else signed(step.after - step.before)
    usual = ""
    if step.usual:
        low, high = (signed(end - step.before) for end in step.usual)
        usual = say("quality.text.stretch", start=low, stop=high)
    if step.yardstick == "retest":
        usual += f" ({retest_share(step.parameter):.0%})"
    values = [
        say("change.over", figure=parameter.number(figure)) if is_bound else parameter.number(figure)
        for figure, is_bound in zip((step.before, step.after), step.bounded, strict=True)
    ]
    if methods_differ:
        title, values = parameter.axis_title, list(map(_with_method, values, step.methods))
    else:
        title = _with_method(parameter.axis_title, step.methods[0])
    return title, *values, difference, usual, trend_words(step)


def _with_method(text: str, method: str | None) -> str:
    return f"{text}, {say(f'value.method.{method}')}" if method else text

"""A report's values laid out as rows, for the screen and for print, with each note once."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

from kinetics_core.reasons import Reason, as_reason, facts
from kinetics_core.report.model import Report, Value
from kinetics_core.report.wording import labels_listed, say


@dataclass
class Notes:
    """The numbered notes under one or several tables. `brief` ones leave out the fine print."""

    brief: bool = False
    reasons: list[Reason] = field(default_factory=list)
    joined: dict[Reason, Reason] = field(default_factory=dict)  # the one note that tells a reason with others

    def numbers(self, reasons: Iterable[Reason]) -> tuple[int, ...]:
        """A note that is new gets the next number."""
        wanted = [self.joined.get(reason, reason) for reason in reasons]
        self.reasons += [reason for reason in dict.fromkeys(wanted) if reason not in self.reasons]
        return tuple(sorted({self.reasons.index(reason) + 1 for reason in wanted}))


@dataclass(frozen=True)
class Row:
    """A value, with the numbers of the notes on it and on its comparison with a norm."""

    shown: Value
    on_value: tuple[int, ...]
    on_norm: tuple[int, ...]

    @property
    def marks(self) -> str:
        return ",".join(map(str, (*self.on_value, *self.on_norm)))


def safety_line(report: Report) -> str:
    """Empty where there is no safety finding."""
    findings = "; ".join(finding.text for finding in report.safety)
    return findings and say("safety.sentence", findings=findings)


def rows_of(report: Report, ids: Iterable[str], notes: Notes) -> list[Row]:
    """A row for each of these values that there is. Their notes are added to `notes`."""
    rows = []
    for value in (report.values[id] for id in ids if id in report.values and report.values[id].result):
        caveats = value.caveats if notes.brief else value.caveats + value.fine_print
        on_value, on_norm = notes.numbers(value.cautions), notes.numbers(caveats)
        rows.append(Row(value, on_value, tuple(number for number in on_norm if number not in on_value)))
    return rows


def printed_notes(report: Report) -> Notes:
    """Brief notes, in which reasons that always stand together share one number."""
    apart = Notes(brief=True)
    rows = rows_of(report, [*report.key_ids, *report.kinetic_ids, *report.further_ids], apart)
    by_rows: dict[tuple[str, ...], list[Reason]] = {}
    for number, reason in enumerate(apart.reasons, 1):
        marked = tuple(row.shown.id for row in rows if number in (*row.on_value, *row.on_norm))
        by_rows.setdefault(marked, []).append(reason)
    joined = {reason: as_reason(facts(group)) for group in by_rows.values() for reason in group}
    return Notes(brief=True, joined=joined)


def missing_lines(report: Report, ids: Iterable[str]) -> list[tuple[str, Reason]]:
    """One line for each cause: the labels of the values that it withholds, and the reason."""
    by_cause: dict[Hashable, tuple[Reason, list[str]]] = {}
    for value in (report.values[id] for id in ids if id in report.values):
        if value.missing:
            by_cause.setdefault(_cause_key(value.missing), (value.missing, []))[1].append(value.label)
    return [(labels_listed(labels), reason) for reason, labels in by_cause.values()]


def fine_print_lines(report: Report) -> list[str]:
    """What brief notes leave out: each caveat once, with the values that it is on."""
    labels: dict[str, list[str]] = {}
    for value in report.values.values():
        for reason in value.fine_print:
            labels.setdefault(reason.fact, []).append(value.label)
    return [say("value.on_values", labels=labels_listed(each), fact=fact) for fact, each in labels.items()]


def _cause_key(reason: Reason) -> Hashable:
    """What reasons of one cause share. Their numbers may differ, as the time that each value needs does."""
    return reason.cause, tuple(figure for figure in reason.figures.values() if isinstance(figure, str))

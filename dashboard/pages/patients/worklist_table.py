"""The worklist as a table: its columns, their order and its filters. A row only shows what its report says."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from html import escape
from itertools import groupby
from typing import Any

from dashboard.widgets.clicks import Click, html_button
from dashboard.widgets.messages import SIMULATED_TAG
from dashboard.widgets.patient_bar import STATUS_WORDS
from kinetics_core.breaths.kind import KIND_WORDS
from kinetics_core.names import findable_words, search_words
from kinetics_core.patient import SEX_WORDS
from kinetics_core.store.arrivals.summary import CardSummary
from kinetics_core.store.arrivals.worklist import Entry, Stage

ROWS_AT_ONCE = 40  # more than a day's tests; a browser is slow to lay out hundreds
# In the order of the work. Each has its words and its style.
STAGES: dict[Stage, tuple[str, str]] = {
    "waiting": ("Being read", ""),
    "question": ("Needs an answer", "strong"),
    "failed": ("Not usable", "strong"),
    "unread": ("To read", "new"),
    "read": ("Not saved", ""),
    "draft": (STATUS_WORDS["draft"], ""),
    "prepared": (STATUS_WORDS["prepared"], "new"),
    "signed": (STATUS_WORDS["signed"], ""),
    "amended": (STATUS_WORDS["amended"], ""),
    "step_result": ("Saved", ""),
    "copy": ("Duplicate", ""),
}


@dataclass(frozen=True)
class Filter:
    label: str
    passes: Callable[[Entry], bool]


def _at_stage(stage: Stage) -> Filter:
    return Filter(STAGES[stage][0], lambda entry: entry.stage == stage)


FILTERS: dict[str, Filter] = {
    "all": Filter("All", lambda entry: True),
    "safety": Filter("Safety findings", lambda entry: bool(entry.shown.safety)),
    "needs": Filter("Something needed", lambda entry: bool(entry.shown.needs)),
    **{str(stage): _at_stage(stage) for stage in STAGES},
}
_CARDS = {"Peak V̇O₂": "peak", "Ventilation": "ventilation", "Recovery": "recovery"}  # heading: the card's id
_GRAVEST_FIRST = ("flag", "borderline", "plain", "muted")


def _gravity(card: str, entry: Entry) -> int:
    reading = entry.shown.cards.get(card)
    return _GRAVEST_FIRST.index(reading.tone if reading else "muted")


# Heading: what sorts by it. The first click puts on top what most needs the reader.
_COLUMNS: dict[str, Callable[[Entry], Any]] = {
    "Patient": lambda entry: search_words(_title(entry)),
    "Tested": lambda entry: -(entry.tested_on or date.min).toordinal(),
    **{heading: partial(_gravity, card) for heading, card in _CARDS.items()},
    "Still needed": lambda entry: (not entry.shown.needs, entry.shown.needs),
    "State": lambda entry: list(STAGES).index(entry.stage),
}


@dataclass(frozen=True)
class Order:
    """Without a column: what is unfinished, its safety findings first, and else in the order of arrival."""

    column: str | None = None
    reverse: bool = False

    def after_click(self, column: str) -> "Order":
        """A third click on one heading brings the usual order back."""
        if column != self.column:
            return Order(column if column in _COLUMNS else None)
        return Order() if self.reverse else Order(column, reverse=True)

    def of(self, entries: Sequence[Entry]) -> list[Entry]:
        if self.column is None:
            return sorted(entries, key=lambda entry: (entry.is_finished, not entry.shown.safety))
        return sorted(entries, key=_COLUMNS[self.column], reverse=self.reverse)


def matching(entries: Sequence[Entry], query: str) -> list[Entry]:
    """By name, record number, dates or the file's name, as saved patients are searched."""

    def matches(entry: Entry) -> bool:
        texts = [*vars(entry.identity).values(), entry.tested_on, entry.source_label]
        words = {word for text in texts if text for word in findable_words(str(text))}
        return all(any(word.startswith(start) for word in words) for start in starts)

    starts = search_words(query)
    return list(filter(matches, entries)) if starts else list(entries)


def table_html(shown: Sequence[Entry], order: Order, everything: Mapping[str, Entry], whole: bool = False) -> str:
    """Simulated tests stand apart, below the real ones. Only the first rows are drawn, unless `whole`."""
    in_order = sorted(order.of(shown), key=lambda entry: entry.shown.simulated)
    drawn = in_order if whole else in_order[:ROWS_AT_ONCE]
    rows = []
    for simulated, entries in groupby(drawn, lambda entry: entry.shown.simulated):
        rows += [_across(SIMULATED_TAG)] if simulated else []
        rows += [_row(entry, everything) for entry in entries]
    if len(drawn) < len(shown):
        rows.append(_across(html_button(f"Show all {len(shown)} rows", Click("whole", ""))))
    head = "".join(_heading(column, order) for column in _COLUMNS)
    return (
        f'<table class="plain worklist"><thead><tr>{head}<td></td></tr></thead><tbody>{"".join(rows)}</tbody></table>'
    )


def _across(content: str) -> str:
    return f'<tr><th colspan="{len(_COLUMNS) + 1}">{content}</th></tr>'


def _heading(column: str, order: Order) -> str:
    direction = "none" if column != order.column else "descending" if order.reverse else "ascending"
    return f'<th scope="col" aria-sort="{direction}">{html_button(column, Click("sort", column))}</th>'


def _row(entry: Entry, everything: Mapping[str, Entry]) -> str:
    summary, (words, style) = entry.shown, STAGES[entry.stage]
    day = entry.tested_on or f'<span class="note">No date; came {entry.added_at.astimezone():%d %b %H:%M}</span>'
    return (
        f'<tr class="entry{" unsafe" if summary.safety else ""}"><td>{_who(entry)}</td><td>{day}</td>'
        f"{_findings(entry, everything)}<td>{escape('; '.join(summary.needs))}</td>"
        f'<td><span class="tag {style}">{words}</span></td><td>{_buttons(entry)}</td></tr>'
    )


def _title(entry: Entry) -> str:
    # Without a name, the file's name stands for the person.
    return entry.identity.name or entry.source_label


def _who(entry: Entry) -> str:
    details = entry.details
    facts = [
        details.age and f"{int(details.age)} years",
        details.sex and SEX_WORDS[details.sex],
        *entry.identity.particulars,
        entry.identity.name and entry.source_label,
        entry.shown.warned and "read with warnings",
    ]
    about = escape(" · ".join(fact for fact in facts if fact))
    safety = " ".join(f'<span class="tag grave">⚠ {escape(finding)}</span>' for finding in entry.shown.safety)
    return f'<b>{escape(_title(entry))}</b><div class="note">{about}</div>{safety}'


def _findings(entry: Entry, everything: Mapping[str, Entry]) -> str:
    """The cells of the cards, with the conclusion under the pointer; or one cell that says why there are none."""
    summary = entry.shown
    if not summary.cards:
        return f'<td colspan="{len(_CARDS)}">{escape(_why_no_cards(entry, everything))}</td>'
    readings = (summary.cards.get(card, CardSummary("", "muted")) for card in _CARDS.values())
    title = escape(summary.conclusion)
    return "".join(f'<td class="verdict {each.tone}" title="{title}">{escape(each.text)}</td>' for each in readings)


def _why_no_cards(entry: Entry, everything: Mapping[str, Entry]) -> str:
    if entry.stage == "question":
        return "The file leaves something open."
    if entry.stage == "copy":
        other = everything.get(entry.copy_of or "")
        return f"The same test as {other.source_label}." if other else "The same test is saved already."
    if entry.shown.kind not in ("incremental", "unknown"):
        return KIND_WORDS[entry.shown.kind]
    return entry.reason or entry.shown.conclusion


def _buttons(entry: Entry) -> str:
    buttons = []
    if entry.state == "ready" or entry.saved_test:
        buttons.append(html_button("Review", Click("review", entry.id)))
    elif entry.has_file and entry.state != "waiting":
        buttons.append(html_button("Answer" if entry.state == "question" else "Try again", Click("answer", entry.id)))
    remove = "Clear" if entry.loses_nothing else "Discard"
    return " ".join([*buttons, html_button(remove, Click("remove", entry.id), "quiet")])

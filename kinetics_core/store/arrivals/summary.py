"""The few words of a report that its row on the worklist shows. They are kept, so that a long list opens at once."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field

from kinetics_core.recording import TestKind
from kinetics_core.report.model import Report, Tone


@dataclass(frozen=True)
class CardSummary:
    """One card of the report."""

    text: str
    tone: Tone


@dataclass(frozen=True)
class Summary:
    """`basis` names what the report was computed with, so that a stale summary can be told."""

    kind: TestKind = "unknown"
    conclusion: str = ""
    safety: tuple[str, ...] = ()
    cards: Mapping[str, CardSummary] = field(default_factory=dict)  # by id; none for a test that is not judged
    needs: tuple[str, ...] = ()
    warned: bool = False  # of how the file was read
    simulated: bool = False
    basis: str = ""

    def as_cell(self) -> str:
        return json.dumps(asdict(self))


def summary_of(report: Report, basis: str) -> Summary:
    return Summary(
        kind=report.kind,
        conclusion=report.shown_conclusion,
        safety=tuple(finding.text for finding in report.safety),
        cards={card.id: CardSummary(card.signed_reading, card.tone) for card in report.cards if report.is_judged},
        needs=tuple(need.text for need in report.needs),
        warned=bool(report.file_warnings),
        simulated=report.simulated,
        basis=basis,
    )


def summary_from(cell: str | None) -> Summary | None:
    """None also for one that another release has written, which is simply made anew."""
    stored = json.loads(cell or "{}")
    if stored.keys() != vars(Summary()).keys():
        return None
    lists = {"safety": tuple(stored["safety"]), "needs": tuple(stored["needs"])}
    return Summary(**{**stored, **lists, "cards": {id: CardSummary(**card) for id, card in stored["cards"].items()}})

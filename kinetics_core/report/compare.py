"""What differs between two versions of one report, and between the ways in which two reports were worked out."""

from collections.abc import Iterator

from kinetics_core.norms.predictions import EQUATION_NAMES
from kinetics_core.report.model import Report, Value
from kinetics_core.report.wording import header_of, labels_listed, say
from kinetics_core.tables import Table

_Differing = tuple[str, str, str]


def differences(stored: Report, today: Report) -> Table:
    """A row for all that a reader would see changed. It has none where today's report says the same.

    Another software version, equation or reference is named only if something changes with it.
    """
    said = [*_changed_values(stored, today), *_changed_answers(stored, today)]
    rows = [*other_basis(stored, today), *said] if said else []
    return Table("", header_of("version.header"), tuple(rows))


def other_basis(one: Report, other: Report) -> list[_Differing]:
    """Where two reports were worked out differently: what it is, and how it stood for each."""
    names: dict[str, str] = {str(id): name for id, name in EQUATION_NAMES.items()}
    rows = [
        (say("version.software"), one.basis.version, other.basis.version),
        (say("version.equation"), *(names.get(each.basis.equation, say("version.nothing")) for each in (one, other))),
    ]
    labels: dict[tuple[str, str], list[str]] = {}
    for id, version in one.basis.references.items():
        if other.basis.references.get(id, version) != version and id in one.values:
            old, new = (each.rpartition(" ")[0] for each in (version, other.basis.references[id]))
            pair = old, say("version.other_curves", name=new) if old == new else new
            labels.setdefault(pair, []).append(one.values[id].label)
    rows += [(say("version.reference", labels=labels_listed(each)), *pair) for pair, each in labels.items()]
    return [(what, old, new) for what, old, new in rows if old != new]


def _changed_values(stored: Report, today: Report) -> Iterator[_Differing]:
    for id, new in today.values.items():
        old = stored.values.get(id)
        if _as_read(old) != _as_read(new):
            yield new.label, _in_words(old), _in_words(new)


def _as_read(value: Value | None) -> tuple[object, ...]:
    if value is None or not value.result:
        return ()
    return value.result, value.percent, value.z, value.verdict, value.uncertain


def _in_words(value: Value | None) -> str:
    parts = (value.result, value.percent, value.z and f"z {value.z}", value.reading) if value else ()
    return ", ".join(filter(None, parts)) or say("version.nothing")


def _changed_answers(stored: Report, today: Report) -> Iterator[_Differing]:
    if stored.safety != today.safety:
        old, new = (
            ", ".join(found.text for found in each.safety) or say("version.nothing") for each in (stored, today)
        )
        yield say("version.safety"), old, new
    asked = [" ".join(item.text for item in each.question.items) if each.question else "" for each in (stored, today)]
    if asked[0] != asked[1]:
        yield say("version.question"), asked[0] or say("version.nothing"), asked[1] or say("version.nothing")
    if stored.conclusion != today.conclusion:
        yield say("version.conclusion"), stored.conclusion, today.conclusion

"""Joining changes that were made to one test at the same time, in two fields or at two desks."""

from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any, Protocol, TypeVar

from kinetics_core.store.case import Case, EditedConclusion
from kinetics_core.store.database import ChangedElsewhere

# These are joined entry by entry. Any other part of a case, such as the comment, is one entry.
_GROUPS = ("details", "corrections")
# A try is lost only to another desk's change that was kept, so a laboratory's desks never need this many.
_MOST_TRIES = 50


class HoldsCase(Protocol):
    @property
    def case(self) -> Case: ...


Held = TypeVar("Held", bound=HoldsCase)


def keep_merged(seen: Case, mine: Case, load: Callable[[], Held | None], write: Callable[[Held, Case], None]) -> None:
    """Keeps what `mine` changes in `seen`, beside whatever others have changed since.

    `load` gives the test as it is now, and `write` raises ChangedElsewhere if it has changed once more. Where an entry
    clashes with a newer one, the others are kept, and ChangedElsewhere quotes any text that was not.
    """
    for _ in range(_MOST_TRIES):
        current = load()
        if current is None:
            break
        clashes: list[Any] = []
        joined = _merged(seen, mine, current.case, clashes)
        try:
            if joined != current.case:
                write(current, joined)
        except ChangedElsewhere:
            continue
        if clashes:
            texts = [each.text if isinstance(each, EditedConclusion) else each for each in clashes]
            raise ChangedElsewhere("test", "\n".join(text for text in texts if isinstance(text, str)))
        return
    raise ChangedElsewhere("test")


def _merged(seen: Any, mine: Any, current: Any, clashes: list[Any]) -> Any:
    """`current` with what `mine` changed in `seen`. An entry that both changed stays, and mine joins `clashes`."""
    changes = {}
    for name in (field.name for field in fields(seen)):
        before, wanted, now = (getattr(each, name) for each in (seen, mine, current))
        if wanted in (before, now):
            continue
        if now == before:
            changes[name] = wanted
        elif name in _GROUPS:
            changes[name] = _merged(before, wanted, now, clashes)
        else:
            clashes.append(wanted)
    return replace(current, **changes)

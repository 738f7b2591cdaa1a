"""All that an audit says. `laboratory/audit.py` makes it; the page and the outputs only show it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from kinetics_core.tables import Table


@dataclass(frozen=True)
class Advice:
    """One thing to change, and the count of `tests` that speaks for it."""

    code: str
    action: str
    evidence: str
    tests: int


@dataclass(frozen=True)
class Headline:
    title: str
    value: str
    detail: str


@dataclass(frozen=True, eq=False, kw_only=True)
class AuditReport:
    """It names no patient. `scope` says which tests it covers, and `on_advice` how the advice was chosen."""

    simulated: bool
    scope: str
    headlines: tuple[Headline, ...]
    advice: tuple[Advice, ...]
    on_advice: str
    tables: tuple[Table, ...]
    document: Mapping[str, Any]

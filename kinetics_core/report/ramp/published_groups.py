"""The figures and sources of the small published groups that a value is drawn beside."""

from collections.abc import Iterable

from kinetics_core.clinical.limits import LIMITS
from kinetics_core.norms.context import HealthyGroup, healthy_groups
from kinetics_core.parameters import PARAMETERS
from kinetics_core.report.ramp.shown_values import limit_words
from kinetics_core.tables import Table


def published_groups_table(ids: Iterable[str]) -> Table:
    return Table("", ("Measure", "Group", "Figure", "Source"), [row for id in ids for row in _source_rows(id)])


def _source_rows(id: str) -> list[list[str]]:
    parameter = PARAMETERS[id]
    rows = [
        [parameter.label, group.population, f"{_figure(group)} {parameter.unit}", group.source]
        for group in healthy_groups(id)
    ]
    if id in LIMITS:
        rows.append(
            [parameter.label, "One study's mark, not a healthy group", limit_words(id, LIMITS[id]), LIMITS[id].source]
        )
    return rows


def _figure(group: HealthyGroup) -> str:
    if group.sd is not None:
        return f"{group.centre:g} ± {group.sd:g}"
    spread = "–".join(f"{end:g}" for end in group.spread or ())
    if group.centre is None:
        return spread
    return f"{group.centre:g} ({spread})" if spread else f"{group.centre:g}"

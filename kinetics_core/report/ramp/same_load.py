"""Two visits at the highest load that both reached. That shows a change even where the efforts differed."""

from kinetics_core.ramp.by_load import LoadPoint, at_highest_shared_load
from kinetics_core.recording import CHANNELS
from kinetics_core.report.model import NO_TABLE, Report
from kinetics_core.report.wording import header_of, say
from kinetics_core.tables import Table
from kinetics_core.text import number

_DECIMALS = {"vo2": 0, "heart_rate": 0, "ve": 1}


def same_load_table(before: Report, after: Report) -> Table:
    """No rows where the loads are not known, or don't meet. No limit of a change is known, so none is judged."""
    points = at_highest_shared_load(before.by_load, after.by_load)
    if points is None:
        return NO_TABLE
    rows = []
    for name, decimals in _DECIMALS.items():
        old, new = (getattr(point, name) for point in points)
        if old is not None and new is not None:
            old, new = (round(value * CHANNELS[name].scale, decimals) for value in (old, new))
            figures = number(old, decimals), number(new, decimals), number(new - old, decimals, signed=True)
            rows.append((say(f"stages.row.{name}"), *figures))
    title = say("same_load.title", load=_load_words(points[1]))
    return Table(title, header_of("same_load.header"), tuple(rows), (say("same_load.note"),))


def _load_words(point: LoadPoint) -> str:
    if point.speed is None:
        return say("threshold.work_rate", value=point.load)
    speed = say("threshold.speed", value=point.speed * CHANNELS["speed"].scale)
    return f"{speed}, {say('threshold.grade', value=point.grade or 0)}"

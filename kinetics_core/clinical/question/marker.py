"""A published or local mark, and whether this test meets it."""

from dataclasses import dataclass

from kinetics_core.clinical.limits import Band


@dataclass(frozen=True)
class RiskMarker:
    """`met` is None where the mark does not apply or can't be told, and `why` then has the code of the reason.

    `figure` is rounded as it is shown. `is_close` says that the value's interval reaches across the mark.
    """

    id: str
    figure: float | None = None
    band: Band | None = None
    met: bool | None = None
    why: str | None = None
    is_close: bool = False


def held_against(
    id: str, band: Band, value: float | None, decimals: int, ends: tuple[float, float] | None = None
) -> RiskMarker:
    """The figure that is judged is the one that the reader sees."""
    if value is None:
        return RiskMarker(id, band=band, why="not_measured")
    met = band.holds(round(value, decimals))
    is_close = any(band.holds(round(end, decimals)) != met for end in ends or ())
    return RiskMarker(id, round(value, decimals), band, met, is_close=is_close)

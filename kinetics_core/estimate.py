"""A value with its interval, or the reason why there is none."""

from dataclasses import dataclass, replace
from typing import Any, Literal

from kinetics_core.text import number

Status = Literal["ok", "caution", "unavailable"]


@dataclass(frozen=True)
class Estimate:
    """`caution` has a value and a reason; `unavailable` has only a reason, and at times a lower bound."""

    value: float | None
    ci95: tuple[float, float] | None = None
    status: Status = "ok"
    reason: str | None = None
    lower_bound: float | None = None

    @classmethod
    def of(cls, value: float, ci95: tuple[float, float] | None = None) -> "Estimate":
        return cls(float(value), None if ci95 is None else (float(ci95[0]), float(ci95[1])))

    @classmethod
    def unavailable(cls, reason: str, lower_bound: float | None = None) -> "Estimate":
        return cls(None, None, "unavailable", reason, lower_bound)

    def cautioned(self, *reasons: str | None) -> "Estimate":
        """The same value with more reasons for caution. None is passed over, and a withheld value stays as it is."""
        added = [reason for reason in dict.fromkeys(reasons) if reason and reason not in (self.reason or "")]
        if self.value is None or not added:
            return self
        return replace(self, status="caution", reason=" ".join(filter(None, [self.reason, *added])))

    def scaled(self, factor: float) -> "Estimate":
        if self.value is None:
            return replace(self, lower_bound=None)
        ends = None if self.ci95 is None else sorted(end * factor for end in self.ci95)
        return replace(self, value=self.value * factor, ci95=None if ends is None else (ends[0], ends[1]))


@dataclass(frozen=True)
class Parameter:
    """How one quantity is named and shown on pages, in print, in CSV and in JSON."""

    id: str
    label: str
    unit: str
    decimals: int
    explanation: str
    worse: Literal["higher", "lower"] | None = None
    possible: tuple[float, float] | None = None  # a value outside is an artefact, and is withheld

    @property
    def axis_title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def number(self, value: float) -> str:
        return number(value, self.decimals)

    def with_unit(self, value: float) -> str:
        return f"{self.number(value)}{'' if self.unit == '%' else ' '}{self.unit}".strip()

    def interval(self, ci95: tuple[float, float] | None) -> str:
        return "" if ci95 is None else f"{self.number(ci95[0])} to {self.number(ci95[1])}"

    def checked(self, estimate: Estimate) -> Estimate:
        """The estimate, withheld if no person could produce it."""
        if estimate.value is None or self.possible is None or self.possible[0] <= estimate.value <= self.possible[1]:
            return estimate
        return Estimate.unavailable(
            "The result lies outside what is physiologically possible; check the phases, the units and the mask's seal."
        )

    def as_json(self, estimate: Estimate) -> dict[str, Any]:
        return {
            "value": estimate.value,
            "unit": self.unit,
            "ci95": None if estimate.ci95 is None else list(estimate.ci95),
            "status": estimate.status,
            "reason": estimate.reason,
            "lower_bound": estimate.lower_bound,
        }

"""What is decided about one value."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from kinetics_core.clinical.limits import VERDICTS, Limit, Verdict
from kinetics_core.reasons import Cause, Reason, as_reason

JudgedBy = Literal["limit", "z", "no_fall", "shape"]


@dataclass(frozen=True)
class Reading:
    """A verdict is certain only if it would stand under what we don't know. `could_be` holds the others left open.

    `degree` is a code for how far the value is from normal. `reasons` say why there is no verdict, why it is
    uncertain, or what else bears on it; the estimate's own reasons are not repeated. For VT1, `percent_of_predicted`
    is of the predicted peak V̇O₂.
    """

    verdict: Verdict | None = None
    could_be: tuple[Verdict, ...] = ()
    degree: str | None = None
    basis: JudgedBy | None = None
    limit: Limit | None = None
    percent_of_predicted: float | None = None
    reasons: tuple[Reason, ...] = ()

    @property
    def uncertain(self) -> bool:
        return bool(self.could_be)

    @property
    def is_beyond_normal(self) -> bool:
        return self.verdict in ("borderline", "abnormal")

    def has(self, cause: Cause) -> bool:
        return any(reason.cause == cause for reason in self.reasons)

    def noted(self, why: Reason | Cause) -> "Reading":
        return replace(self, reasons=(*self.reasons, as_reason(why)))

    def widened(self, verdicts: Iterable[Verdict], why: Reason | Cause | None = None) -> "Reading":
        """With these verdicts left open too. `why` is noted if any of them differs from the verdict."""
        others = set(verdicts) - {self.verdict}
        if self.verdict is None or not others:
            return self
        wider = replace(self, could_be=tuple(each for each in VERDICTS if each in others or each in self.could_be))
        return wider.noted(why) if why else wider

    def doubted(self, why: Reason | Cause | None = None) -> "Reading":
        """A normal value may then be borderline, and any other may be normal."""
        return self.widened(["borderline" if self.verdict == "normal" else "normal"], why)

    def as_borderline(self, why: Cause, degree: str | None = None) -> "Reading":
        """For a value on which two yardsticks disagree. What was open stays so, but for the verdict it gives up."""
        still_open = tuple(each for each in self.could_be if each not in ("borderline", self.verdict))
        return replace(self, verdict="borderline", could_be=still_open, degree=degree or self.degree).noted(why)

    def withheld(self, why: Reason | Cause | None = None) -> "Reading":
        unjudged = Reading(percent_of_predicted=self.percent_of_predicted)
        return unjudged.noted(why) if why else unjudged


def severity(verdict: Verdict | None) -> int:
    """Higher is graver, and no verdict is lowest."""
    return -1 if verdict is None else VERDICTS.index(verdict)

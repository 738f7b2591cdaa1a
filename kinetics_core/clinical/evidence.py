"""All that the verdicts of one test rest on."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from kinetics_core.clinical.diagnosis import heart_failure_of
from kinetics_core.clinical.effort import Effort
from kinetics_core.estimate import Estimate
from kinetics_core.norms.predictions import Prediction
from kinetics_core.norms.scoring import Score
from kinetics_core.patient import Patient
from kinetics_core.ramp.cool_down import CoolDown


@dataclass(frozen=True, kw_only=True)
class Evidence:
    patient: Patient
    estimates: Mapping[str, Estimate]
    scores: Mapping[str, Score]
    predictions: Mapping[str, Prediction]
    effort: Effort
    # By id, the lowest and the highest that a value could become if the test were recorded a little differently.
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    cool_down: CoolDown | None = None
    o2_pulse_shape: str | None = None
    sagged: bool = False  # V̇O₂ had left its peak long before exercise ended

    @property
    def has_heart_failure(self) -> bool:
        return heart_failure_of(self.patient).known

    def norm_of(self, id: str) -> Score | None:
        """The score of a value, if it has a z that may give a verdict."""
        score = self.scores.get(id)
        return score if score and score.gives_verdict else None

    def first_measured(self, *ids: str) -> str | None:
        return next((id for id in ids if self.estimates[id].value is not None), None)

"""What a reference is: curves for one parameter, and how far they can be trusted."""

from dataclasses import dataclass
from typing import Literal, Protocol

from kinetics_core.patient import SEXES, Patient, Sex
from kinetics_core.recording import Ergometer

Grade = Literal["measured", "derived", "group"]

# The grade as it stands beside a z-score, and what it means.
GRADE_WORDS: dict[Grade, str] = {"measured": "measured", "derived": "provisional", "group": "small group"}
GRADE_MEANINGS: dict[Grade, str] = {
    "measured": "published percentiles, or curves fitted to real healthy people",
    "derived": "curves worked out from published summary figures",
    "group": "one small healthy group, not adjusted for age or sex; never raises a flag",
}
CENTILES = (3, 15, 50, 85, 97)


class Curves(Protocol):
    """From a value to its z-score and back. z rises with the value. `sex` is None only if the curves ignore it."""

    def z(self, value: float, age: float, sex: Sex | None) -> float: ...

    def value(self, z: float, age: float, sex: Sex | None) -> float: ...


@dataclass(frozen=True, kw_only=True)
class Reference:
    parameter: str
    name: str
    grade: Grade
    source: str
    population: str
    protocol: str
    ages: tuple[float, float]
    curves: Curves
    sexes: tuple[Sex, ...] = SEXES
    ergometer: Ergometer | None = None
    active_recovery: bool | None = None
    methods: tuple[str, ...] = ()  # by which its people were measured, where a parameter has several and that is known
    simulated: bool = False  # fitted to simulated people: never scores a real patient
    caveat: str | None = None  # holds for every score
    extended_beyond: float | None = None  # past this |z| the tails are extended by a fitted distribution
    per_kg: bool = False  # the curves are for the value divided by body mass
    built_in: bool = False

    def scale_for(self, patient: Patient) -> float:
        """What turns a value of the curves into the parameter's unit for this patient."""
        return (patient.mass_kg or 1.0) if self.per_kg else 1.0

    def z_of(self, value: float, patient: Patient) -> float:
        """For a patient whom the reference covers."""
        return self.curves.z(value / self.scale_for(patient), self._age_of(patient), patient.sex)

    def value_at(self, z: float, patient: Patient) -> float:
        """In the parameter's unit, for a patient whom the reference covers."""
        return self.scale_for(patient) * self.curves.value(z, self._age_of(patient), patient.sex)

    def _age_of(self, patient: Patient) -> float:
        # The curves end where their last year of life begins.
        return min(patient.age or self.ages[0], self.ages[1])

    @property
    def grade_word(self) -> str:
        return "simulated" if self.simulated else GRADE_WORDS[self.grade]

    @property
    def grade_beside_z(self) -> str:
        """Beside a patient's value, "measured" would seem to speak of the value."""
        return "vs healthy peers" if self.grade == "measured" and not self.simulated else self.grade_word

    def suits(self, method: str | None) -> bool:
        """Onset τ from a warm-up, a first stage and the protocol differ, so each is scored only against its like."""
        if self.parameter == "tau_on_deficit" and method == "first_stage":
            return method in self.methods
        if self.parameter != "tau_on" or method is None:
            return True
        return method in (self.methods or ("warmup",))

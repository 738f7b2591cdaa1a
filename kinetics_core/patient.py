"""Who was tested, as things stood on the day of the test."""

from dataclasses import asdict, dataclass, fields, replace
from datetime import date
from typing import Any, Literal

from kinetics_core.errors import InputError

Sex = Literal["m", "f"]
SEXES: tuple[Sex, ...] = ("m", "f")
SEX_WORDS: dict[Sex, str] = {"m": "male", "f": "female"}
NYHA_NUMERALS = {1: "I", 2: "II", 3: "III", 4: "IV"}

_ADULT_FROM_Y = 18  # our choice: the youngest people behind the limits and equations were about this old

# Field: (name in a message, lowest, highest, unit). Beyond these a value is a slip of the hand or of the unit.
LIMITS = {
    "age": ("Age", 3.0, 110.0, "years"),
    "mass_kg": ("Body mass", 10.0, 350.0, "kg"),
    "height_cm": ("Height", 80.0, 250.0, "cm"),
    "ejection_fraction": ("Ejection fraction", 5.0, 90.0, "%"),
    "borg_breathlessness": ("Borg rating of breathlessness", 0.0, 20.0, "points"),
    "borg_legs": ("Borg rating of leg fatigue", 0.0, 20.0, "points"),
    "rest_systolic_mmhg": ("Systolic pressure at rest", 50.0, 300.0, "mmHg"),
    "rest_diastolic_mmhg": ("Diastolic pressure at rest", 20.0, 200.0, "mmHg"),
    "peak_systolic_mmhg": ("Systolic pressure at peak", 50.0, 320.0, "mmHg"),
    "peak_diastolic_mmhg": ("Diastolic pressure at peak", 20.0, 200.0, "mmHg"),
    "fev1_l": ("FEV₁", 0.2, 8.0, "L"),
    "mvv_l_min": ("MVV", 10.0, 320.0, "L/min"),
    "lowest_spo2_percent": ("The lowest saturation", 50.0, 100.0, "%"),
    "lean_mass_kg": ("Lean mass", 10.0, 150.0, "kg"),
    "training_ceiling_bpm": ("The ceiling for training", 50.0, 220.0, "beats a minute"),
}
# Field: (name in a message, the codes to choose from). Their words are in the report's wording, under the field's name.
CHOICES = {
    "ecg": (
        "An ECG finding",
        (
            "normal",
            "st_depression",
            "st_elevation",
            "ventricular_tachycardia",
            "ventricular_ectopy",
            "atrial_fibrillation",
            "supraventricular_tachycardia",
            "av_block",
            "bundle_branch_block",
        ),
    ),
    "symptom_codes": (
        "A symptom",
        ("breathlessness", "leg_fatigue", "leg_pain", "chest_pain", "dizziness", "near_fainting", "fainting"),
    ),
    "stop_codes": (
        "A reason for stopping",
        (
            "exhaustion",
            "breathlessness",
            "leg_fatigue",
            "chest_pain",
            "dizziness",
            "ecg_change",
            "arrhythmia",
            "blood_pressure",
            "low_saturation",
            "patient_request",
            "technical",
        ),
    ),
}
QUESTIONS = ("heart_failure", "breathlessness", "preoperative", "rehabilitation")
# A name or a date may stand in any of these.
FREE_TEXT = ("stop_reason", "indication", "diagnosis", "medication", "symptoms", "ecg_findings")


@dataclass(frozen=True, kw_only=True)
class Patient:
    """Patient details on the day of the test. Every field is optional, and whatever is unknown is None.

    Age is in years, sex "m" or "f", the NYHA class 1 to 4 and the ejection fraction in %; the other numbers carry their
    unit in their name. A value that no person could have raises InputError. `heart_failure` is the physician's own yes
    or no. Without it, a NYHA class or a `diagnosis` that plainly states heart failure counts. `ecg`, `symptom_codes`
    and `stop_codes` hold codes of `CHOICES`, and `question` one of `QUESTIONS`.

    >>> Patient(age=66, sex="m", mass_kg=82, height_cm=175, diagnosis="HFrEF").is_child
    False
    """

    age: float | None = None
    sex: Sex | None = None
    mass_kg: float | None = None
    height_cm: float | None = None
    nyha: int | None = None
    name: str | None = None
    record_number: str | None = None
    birth_date: date | None = None
    ejection_fraction: float | None = None
    beta_blocker: bool | None = None
    stop_reason: str | None = None
    indication: str | None = None
    diagnosis: str | None = None
    heart_failure: bool | None = None
    medication: str | None = None
    symptoms: str | None = None
    ecg_findings: str | None = None
    borg_breathlessness: float | None = None
    borg_legs: float | None = None
    rest_systolic_mmhg: float | None = None
    rest_diastolic_mmhg: float | None = None
    peak_systolic_mmhg: float | None = None
    peak_diastolic_mmhg: float | None = None
    fev1_l: float | None = None
    mvv_l_min: float | None = None
    lowest_spo2_percent: float | None = None
    ecg: tuple[str, ...] | None = None
    symptom_codes: tuple[str, ...] | None = None
    stop_codes: tuple[str, ...] | None = None
    question: str | None = None
    lean_mass_kg: float | None = None
    training_ceiling_bpm: float | None = None

    def __post_init__(self) -> None:
        for field, (label, low, high, unit) in LIMITS.items():
            value = getattr(self, field)
            if value is not None and not low <= value <= high:
                raise InputError(f"{label} must be between {low:g} and {high:g} {unit}; check the value and its unit.")
        for systolic, diastolic in (
            (self.rest_systolic_mmhg, self.rest_diastolic_mmhg),
            (self.peak_systolic_mmhg, self.peak_diastolic_mmhg),
        ):
            if systolic is not None and diastolic is not None and diastolic >= systolic:
                raise InputError("The systolic pressure must be above the diastolic; check both.")
        if self.sex is not None and self.sex not in SEXES:
            raise InputError("Sex must be m or f; leave it out if it is unknown.")
        if self.nyha is not None and self.nyha not in NYHA_NUMERALS:
            raise InputError("The NYHA class must be 1, 2, 3 or 4; leave it out if there is none.")
        if self.question is not None and self.question not in QUESTIONS:
            raise InputError(f"The question must be one of {', '.join(QUESTIONS)}.")
        if self.lean_mass_kg and self.mass_kg and self.lean_mass_kg > self.mass_kg:
            raise InputError("Lean mass can't be more than body mass; check both.")
        self._check_choices()

    def _check_choices(self) -> None:
        for field, (label, codes) in CHOICES.items():
            chosen = tuple(dict.fromkeys(getattr(self, field) or ()))
            if not set(chosen) <= set(codes):
                raise InputError(f"{label} must be one of {', '.join(codes)}; anything else goes in as free text.")
            object.__setattr__(self, field, chosen or None)  # JSON and scripts give lists
        if self.ecg and "normal" in self.ecg and len(self.ecg) > 1:
            raise InputError("The ECG can't be both normal and have a finding; choose one or the other.")

    @property
    def is_child(self) -> bool:
        return self.age is not None and self.age < _ADULT_FROM_Y

    def overridden_by(self, other: "Patient") -> "Patient":
        """These details, with each one that `other` knows replaced."""
        given = {field.name: getattr(other, field.name) for field in fields(other)}
        return replace(self, **{name: value for name, value in given.items() if value is not None})

    def anonymous(self) -> "Patient":
        """Without what could name the person. Age is cut to whole years, since a fraction gives a birth date away."""
        age = None if self.age is None else float(int(self.age))
        cleared: dict[str, Any] = dict.fromkeys(("name", "record_number", "birth_date", *FREE_TEXT))
        return replace(self, age=age, **cleared)

    def as_json(self) -> dict[str, Any]:
        chosen = {field: list(codes) for field in CHOICES if (codes := getattr(self, field))}
        return {**asdict(self), **chosen, "birth_date": self.birth_date and self.birth_date.isoformat()}

    @classmethod
    def from_json(cls, content: dict[str, Any]) -> "Patient":
        born = content.get("birth_date")
        return cls(**{**content, "birth_date": born and date.fromisoformat(born)})

"""A simulated cohort to try the statistics and the reference builder on.

Its groups have the sizes, sex mix, ages and rough fitness of Wagner et al. 2021 (Table 1). Everything else, the
kinetics above all, is made up to look plausible. It is no norm.
"""

import io
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from kinetics_core.files.tidy import tidy_csv
from kinetics_core.patient import Patient
from kinetics_core.simulate.ramp import RampSubject, simulate_ramp
from kinetics_core.text import csv_text

STUDY_HEALTHY, STUDY_PATIENTS = 526, 79
TABLE_NAME = "people.csv"


class _Kind(NamedTuple):
    share: float  # of the patients
    men: float
    age: tuple[float, float]
    fitness: float  # peak V̇O₂ per kg, as a share of a healthy person's
    slowness: float  # time constants, likewise
    end_rer: float
    ventilation_slope: float


_HEALTHY = _Kind(0, 275 / 526, (54, 19.6), 1.0, 1.0, 1.19, 27)
_PATIENTS = {
    1: _Kind(37 / 79, 35 / 37, (65.4, 13), 0.74, 1.1, 1.11, 34),
    2: _Kind(28 / 79, 20 / 28, (64, 14.3), 0.63, 1.2, 1.08, 37),
    3: _Kind(14 / 79, 9 / 14, (72.9, 10.7), 0.6, 1.35, 1.06, 41),
}


class _Build(NamedTuple):
    """Of a healthy person of one sex."""

    height_cm: float
    body_mass_index: float
    young_peak_per_kg: float


_MAN, _WOMAN = _Build(178, 24.4, 46.6), _Build(165, 22.5, 39.3)
_PATIENT_BODY_MASS_INDEX = 27.5
_HEALTHY_AGES, _PATIENT_AGES = (20, 89), (25, 89)
_YOUNG_AGE, _PEAK_LOSS_PER_YEAR = 25, 0.0068
_MIDDLE_AGE, _SLOWING_PER_YEAR = 55, 0.006
_LOWEST_PEAK_ML_MIN = 850  # leaves room for a ramp above the warm-up


@dataclass(frozen=True)
class SimulatedPerson:
    file: str
    subject: RampSubject
    seed: int

    def export(self) -> bytes:
        """The test as a cart might export it: who was tested is left to the table."""
        return tidy_csv(simulate_ramp(replace(self.subject, patient=Patient()), seed=self.seed)).encode()


def simulate_people(
    healthy: int = STUDY_HEALTHY, patients: int = STUDY_PATIENTS, seed: int = 0
) -> list[SimulatedPerson]:
    rng = np.random.default_rng(seed)
    ends = np.cumsum([kind.share for kind in _PATIENTS.values()])
    classes = [None] * healthy + (1 + np.searchsorted(ends, (np.arange(patients) + 0.5) / max(patients, 1))).tolist()
    return [
        SimulatedPerson(f"simulated_{number:04d}.csv", _subject(nyha, rng), int(rng.integers(2**32)))
        for number, nyha in enumerate(classes, 1)
    ]


def people_table(people: Sequence[SimulatedPerson]) -> str:
    rows = [
        [each.file, who.age, who.sex, who.mass_kg, who.height_cm, "patient" if who.nyha else "healthy", who.nyha, "yes"]
        for each in people
        for who in [each.subject.patient]
    ]
    return csv_text([["file", "age", "sex", "mass_kg", "height_cm", "group", "nyha", "simulated"], *rows])


def cohort_files(people: Sequence[SimulatedPerson]) -> Iterator[tuple[str, bytes]]:
    """The table of people, then each test."""
    yield TABLE_NAME, people_table(people).encode()
    for person in people:
        yield person.file, person.export()


def cohort_zip(people: Sequence[SimulatedPerson]) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in cohort_files(people):
            archive.writestr(name, content)
    return out.getvalue()


def _subject(nyha: int | None, rng: np.random.Generator) -> RampSubject:
    kind = _PATIENTS[nyha] if nyha else _HEALTHY

    def around(centre: float, spread: float) -> float:
        """A log-normal draw; `spread` is its SD as a share of the centre."""
        return float(centre * np.exp(spread * np.clip(rng.standard_normal(), -3, 3)))

    male = rng.random() < kind.men
    age = float(np.clip(rng.normal(*kind.age), *_PATIENT_AGES) if nyha else rng.uniform(*_HEALTHY_AGES))
    build = _MAN if male else _WOMAN
    height = around(build.height_cm, 0.037)
    mass = around((_PATIENT_BODY_MASS_INDEX if nyha else build.body_mass_index) * (height / 100) ** 2, 0.1)
    vigour = around(1.0, 0.16)
    left_by_age = 1 - _PEAK_LOSS_PER_YEAR * (age - _YOUNG_AGE)
    peak = max(mass * build.young_peak_per_kg * left_by_age * kind.fitness * vigour, _LOWEST_PEAK_ML_MIN)
    slowness = kind.slowness * (1 + _SLOWING_PER_YEAR * (age - _MIDDLE_AGE)) / vigour**0.5
    return RampSubject(
        patient=Patient(
            age=round(age, 1), sex="m" if male else "f", mass_kg=round(mass, 1), height_cm=round(height), nyha=nyha
        ),
        end_vo2=peak,
        warmup_watts=_warmup_watts(peak),
        ramp_s=round(around(600, 0.1)),
        rest_vo2=around(130 + 2.2 * mass, 0.07),
        gain=around(9.2 if nyha else 10.1, 0.05),
        tau_on=around(36 * slowness**0.7, 0.22),
        ramp_lag=around(42, 0.2),
        tau_off=around(68 * slowness, 0.17),
        off_delay=float(rng.uniform(0, 5 + 4 * (nyha or 0))),
        vt1_share=around(0.7 if nyha else 0.6, 0.04),
        rcp_share=around(0.87, 0.015),
        end_rer=around(kind.end_rer, 0.04),
        ventilation_slope=around(kind.ventilation_slope, 0.11),
        end_heart_rate=around((208 - 0.7 * age) * (0.84 if nyha else 1), 0.055),
    )


def _warmup_watts(peak_ml_min: float) -> int:
    # A laboratory picks the warm-up to suit the fitness that it expects.
    if peak_ml_min > 2600:
        return 50
    return 20 if peak_ml_min > 1200 else 10

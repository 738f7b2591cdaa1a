from datetime import date

import numpy as np

from kinetics_core.files.reader import read
from kinetics_core.files.tidy import tidy_csv
from kinetics_core.patient import Patient
from kinetics_core.recording import Marker, Recording
from tests.files.exports import TIME, VO2

KEPT = Patient(age=61.5, sex="f", mass_kg=70.25, height_cm=165, nyha=2, ejection_fraction=30, beta_blocker=False)
MARKERS = (
    Marker(-5.0, "Rest", "rest"),
    Marker(TIME[10], "warmup", "warmup"),
    Marker(60.25, "Start Exercise", "ramp"),
    Marker(60.5, "=1+1, or “so”"),
    Marker(TIME[30], "Stage 2", "ramp"),
    Marker(TIME[40], "Recovery"),
    Marker(500.0, "Stop Exercise", "recovery"),
)
RECORDING = Recording(
    time=np.array(TIME, dtype=float),
    channels={"vo2": np.divide(VO2, 0.9), "ve": np.multiply(VO2, 30.0), "speed": np.array([np.nan] + [1 / 3] * 59)},
    markers=MARKERS,
    patient=KEPT.overridden_by(Patient(name="Secret", record_number="Secret", birth_date=date(1960, 1, 2))),
    ergometer="treadmill",
    tested_on=date(2021, 7, 3),
    simulated=True,
    ventilation_in_stpd=True,
)


def test_the_layout():
    written = tidy_csv(RECORDING)
    assert written.startswith("time_s,vo2_ml_min,ve_l_min_stpd,speed_km_h,phase,marker,age,sex,mass_kg,height_cm,nyha,")
    assert written.splitlines()[2].startswith("5,386.666666667,10.44,1.2,rest,,61.5,f,")
    assert len(written.splitlines()) == 61
    assert not any(text in written for text in ("Secret", "1960", '"=', ",=", "nan"))


def test_what_is_written_is_read_back():
    again = read(tidy_csv(RECORDING).encode())
    for name, values in RECORDING.channels.items():
        np.testing.assert_allclose(again.channels[name], values, rtol=1e-11)
    assert (again.markers, again.patient, again.ergometer, again.tested_on) == (
        MARKERS,
        KEPT,
        "treadmill",
        date(2021, 7, 3),
    )
    assert again.simulated
    assert again.ventilation_in_stpd
    assert tidy_csv(again) == tidy_csv(RECORDING)

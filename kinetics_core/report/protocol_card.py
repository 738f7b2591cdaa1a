"""How to run a test so that every kinetic value can be measured, and which values a test lost by its protocol.

The times to aim at are those of Wagner et al. 2021. The shortest ones are this program's limits, rounded up.
"""

from kinetics_core.report.model import Report
from kinetics_core.tables import Table

TITLE = "Protocol card"
INTRODUCTION = (
    "Run the test like this, and every kinetic value can be measured. The minutes after exercise matter most: keep the "
    "mask on. The patient's safety and the physician's orders always come first."
)
_PHASES = Table(
    "The four phases",
    ("Phase", "Time", "Do", "Why", "At the least"),
    (
        (
            "Rest",
            "3 min",
            "Record with the mask on, and no load.",
            "Its last minute is the baseline for the onset.",
            "20 s",
        ),
        (
            "Warm-up",
            "3 min",
            "Go to one light load in a single step, and keep it constant. Bring a belt up to speed at once.",
            "It gives the onset τ, and the level from which the ramp's lag is measured. Too light a load is lost in "
            "the breath noise.",
            "90 s",
        ),
        (
            "Ramp",
            "About 10\u00a0min",
            "Raise the load evenly, to exhaustion. On a treadmill, use a smooth ramp with no change from walking to "
            "running.",
            "It gives the ramp's lag, the thresholds and the peak. Stages of 2 min nearly always hide the lag.",
            "4 min",
        ),
        (
            "Recovery",
            "3 min",
            "Keep the mask on. Go straight back to the warm-up load, and keep it. Use the same load at every visit.",
            "It gives the falls at 60 and 120 s, T12.5 and τ. A heavy cool-down makes recovery look slow, and "
            "sitting still flatters it.",
            "30 s for T12.5; 1 min for the first fall; 2 min for the second",
        ),
    ),
    ("The times follow Wagner et al., Front Physiol 2021;12:775601, whose healthy people cycled.",),
)
_RECORDING = Table(
    "The recording",
    ("What", "Do", "Why"),
    (
        (
            "Markers",
            "Mark the start of the warm-up, of the ramp and of recovery, each as it happens.",
            "A start of recovery that is estimated from the breaths is late, and makes a sick patient look healthier.",
        ),
        (
            "Mask",
            "Check its seal, and take it off only after the recording has stopped.",
            "A leak, or a gap of over 15 s, puts the values around it in doubt.",
        ),
        (
            "Export",
            "Export breath by breath, with no averaging, from rest to the end of recovery.",
            "Means blur the response. With one value every 20 s or more there are no kinetics.",
        ),
        (
            "Columns",
            "Include V̇O₂, V̇CO₂, V̇E, heart rate, the phase, and the load: watts, or both speed and grade.",
            "The load shows the boundaries, the ramp's rate and the cool-down.",
        ),
        (
            "Details",
            "Enter age, sex, body mass and height in the cart.",
            "The norms and predicted values need them.",
        ),
    ),
)
TABLES = (_PHASES, _RECORDING)

# What following the card would have prevented. A reason that the user can still mend, as by entering a boundary or a
# load, is not among them: its advice must stay in sight.
_BY_PROTOCOL = {
    "change_of_gait",
    "late_and_short",
    "no_grade",
    "no_load",
    "no_steady_stage",
    "no_steady_state",
    "short_phase",
    "short_rest",
    "stages_hide_lag",
    "too_coarse",
    "uneven_ramp",
}


def withheld_by_protocol(report: Report) -> list[str]:
    """The ids of the kinetic values that are missing because of how the test was run or exported."""
    missing = {id: report.values[id].missing for id in report.kinetic_ids}
    return [id for id, why in missing.items() if why and why.code in _BY_PROTOCOL]

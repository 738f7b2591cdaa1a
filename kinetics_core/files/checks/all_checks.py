"""The channels must agree with each other. Shifted columns or a wrong unit show here, and never as a score.

The bounds are no norms. Each lies well outside all the real tests of patients and athletes that were at hand.
"""

from dataclasses import replace

import numpy as np

from kinetics_core.files.checks.block_medians import FEWEST_ROWS_TO_CHECK
from kinetics_core.files.checks.duration import time_contradiction
from kinetics_core.files.checks.gases import (
    check_empty_gases,
    masses_implied,
    misfit_contradiction,
    per_kg_contradiction,
    rer_contradiction,
    without_wrong_ventilation,
)
from kinetics_core.files.checks.oxygen_cost import check_speed, watts_contradiction
from kinetics_core.files.checks.unread_loads import unread_loads
from kinetics_core.files.columns import KeptRows
from kinetics_core.files.hints import unread_load_warning
from kinetics_core.files.splitting import Part
from kinetics_core.recording import Recording


def checked(recording: Recording, breaths: KeptRows, part: Part) -> Recording:
    """The recording with all that was noted on reading it. Raises InputError where V̇O₂ is shown to be wrong."""
    source, log = part.source, part.log
    implied_masses = masses_implied(breaths, source.candidates)
    has_per_kg = len(implied_masses) or part.cart_mass or len(breaths.time) < FEWEST_ROWS_TO_CHECK
    check_empty_gases(source.candidates, bool(recording.patient.mass_kg and not has_per_kg), log)
    channels = without_wrong_ventilation(recording.channels, log)
    found = [
        misfit_contradiction(channels, log),
        rer_contradiction(channels, breaths, source.candidates, log),
        per_kg_contradiction(implied_masses),
        watts_contradiction(channels) if recording.ergometer == "cycle" else None,
        None if source.candidates["time"][0].unit_given else time_contradiction(breaths, log),
    ]
    contradictions = tuple(reason for reason in found if reason)
    log.warnings += contradictions
    if recording.ergometer == "treadmill":
        check_speed(channels, recording.patient.mass_kg, log)
    unread = unread_loads(source.table, breaths, channels, source.hints, log)
    log.warnings += [unread_load_warning(unread)] if unread else []
    reading = replace(
        log.file_notes(source.container),
        contradictions=contradictions,
        implied_mass_kg=float(np.median(implied_masses)) if len(implied_masses) else None,
        unread_loads=tuple(unread),
    )
    return replace(recording, channels=channels, reading=reading)

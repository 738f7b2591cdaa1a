"""The one reading of each value. Nothing else in the program gives a verdict on a value.

`alone.py` holds a value against its limit or its norm. The other modules say what changes that, for this patient and
this protocol.
"""

from kinetics_core.clinical.evidence import Evidence
from kinetics_core.clinical.readings.alone import read_alone
from kinetics_core.clinical.readings.capacity import read_capacity
from kinetics_core.clinical.readings.heart import read_heart
from kinetics_core.clinical.readings.reading import Reading
from kinetics_core.clinical.readings.recovery import read_recovery
from kinetics_core.clinical.readings.ventilation import read_ventilation

__all__ = ["Reading", "read_values"]


def read_values(evidence: Evidence) -> dict[str, Reading]:
    """By parameter id, for every value of an incremental test. One that can't be judged has no verdict."""
    readings = {id: read_alone(evidence, id) for id in evidence.estimates}
    for rule in (read_capacity, read_ventilation, read_heart, read_recovery):
        readings |= rule(evidence, readings)
    return readings

"""What the page and the report say about a threshold, and about oscillatory ventilation."""

from kinetics_core.ramp.oscillation import Oscillation
from kinetics_core.ramp.thresholds import Threshold
from kinetics_core.recording import CHANNELS
from kinetics_core.report.wording import say
from kinetics_core.text import clock, number

THRESHOLD_IDS = ("vt1", "rcp")
SHORT_NAMES = {id: say(f"short_name.{id}") for id in THRESHOLD_IDS}


def circumstances(threshold: Threshold) -> str:
    """As in "at 8:20, heart rate 112/min, 4.0 km/h, grade 7%". Empty for a threshold that was not found."""
    if threshold.time is None:
        return ""
    parts = [say("threshold.at", time=clock(threshold.time))]
    if threshold.heart_rate is not None:
        parts.append(say("threshold.heart_rate", value=number(threshold.heart_rate)))
    parts += [say(f"threshold.{name}", value=value * CHANNELS[name].scale) for name, value in threshold.load.items()]
    return ", ".join(parts)


def oscillation_line(found: Oscillation) -> str:
    """As in "5 cycles of about 62 s and 8.4 L/min, from 3:10 to 8:20"."""
    return say(
        "remark.cycles",
        count=len(found.cycles),
        period=number(found.period),
        amplitude=number(found.amplitude * CHANNELS["ve"].scale, 1),
        start=clock(found.start),
        stop=clock(found.stop),
    )

"""What the user should still enter or decide, for the worklist and the review to ask."""

from kinetics_core.analysis import Analysis
from kinetics_core.report.model import Coded
from kinetics_core.report.wording import say


def needs_of(analysis: Analysis) -> tuple[Coded, ...]:
    patient, recording = analysis.patient, analysis.recording
    wanted = {"kind": analysis.test_kind == "unknown"}
    if analysis.test_kind == "incremental" and not recording.beyond_norms:
        wanted |= {
            "age": patient.age is None,
            "sex": patient.sex is None,
            "mass_kg": patient.mass_kg is None,
            "ergometer": recording.ergometer is None,
            "confirmation": bool(analysis.to_confirm),
            "oscillation": analysis.oscillatory_ventilation == "possible",
        }
    return tuple(Coded(code, say(f"need.{code}")) for code, is_wanted in wanted.items() if is_wanted)

"""Oxygen uptake kinetics from cardiopulmonary exercise tests. The names below are the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from kinetics_core.version import VERSION as __version__

if TYPE_CHECKING:
    from kinetics_core.analysis import Analysis, analyse
    from kinetics_core.api import to_json, to_pdf
    from kinetics_core.clinical.question.surgery import SurgicalLimits
    from kinetics_core.errors import InputError
    from kinetics_core.estimate import Estimate
    from kinetics_core.files.hints import ReadHints
    from kinetics_core.files.reader import read, read_all
    from kinetics_core.norms.reference_file import load_reference
    from kinetics_core.patient import Patient
    from kinetics_core.ramp.corrections import Corrections
    from kinetics_core.recording import Recording
    from kinetics_core.step.options import StepOptions
    from kinetics_core.step.step_analysis import analyse_steps

__all__ = [
    "Analysis",
    "Corrections",
    "Estimate",
    "InputError",
    "Patient",
    "ReadHints",
    "Recording",
    "StepOptions",
    "SurgicalLimits",
    "__version__",
    "analyse",
    "analyse_steps",
    "load_reference",
    "read",
    "read_all",
    "to_json",
    "to_pdf",
]

# Loaded on first use, so that a command pays only for what it needs.
_HOMES = {
    "analysis": ("Analysis", "analyse"),
    "api": ("to_json", "to_pdf"),
    "clinical.question.surgery": ("SurgicalLimits",),
    "errors": ("InputError",),
    "estimate": ("Estimate",),
    "files.hints": ("ReadHints",),
    "files.reader": ("read", "read_all"),
    "norms.reference_file": ("load_reference",),
    "patient": ("Patient",),
    "ramp.corrections": ("Corrections",),
    "recording": ("Recording",),
    "step.step_analysis": ("analyse_steps",),
    "step.options": ("StepOptions",),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

"""How far a version of a report has come, in words."""

from datetime import datetime

from kinetics_core.report.model import SignOff
from kinetics_core.report.ramp.particulars import one_line
from kinetics_core.report.wording import say
from kinetics_core.text import local_time

_LONGEST_REASON = 600


def status_line(sign_off: SignOff) -> str:
    """The status, with who brought it about, when, and the version."""
    if sign_off.status == "draft":
        return say("sign_off.draft")
    parts = {
        "by": say("sign_off.by", name=one_line(sign_off.by)) if sign_off.by else "",
        "at": say("sign_off.at", time=_with_offset(sign_off.at)) if sign_off.at else "",
        "version": _version(sign_off),
    }
    return say(f"sign_off.{sign_off.status}", **parts)


def status_stamp(sign_off: SignOff) -> str:
    """For the top of each page."""
    return say(f"sign_off.stamp.{sign_off.status}", version=_version(sign_off))


def amendment_line(sign_off: SignOff) -> str:
    """What an amendment replaces, and why. Empty for any other version."""
    if sign_off.replaces is None:
        return ""
    at = say("sign_off.signed_at", time=_with_offset(sign_off.replaces_at)) if sign_off.replaces_at else ""
    replaces = say(f"sign_off.{'replaces' if sign_off.is_signed else 'will_replace'}", number=sign_off.replaces, at=at)
    reason = one_line(sign_off.reason, _LONGEST_REASON)
    return say("sign_off.reason", replaces=replaces, reason=reason) if reason else replaces


def _version(sign_off: SignOff) -> str:
    return say("sign_off.version", number=sign_off.version) if sign_off.version else ""


def _with_offset(moment: datetime) -> str:
    """On this computer's clock, with its offset, as in "2025-06-01 14:05 UTC+02:00"."""
    offset = moment.astimezone().isoformat()[-len("+00:00") :]
    return f"{local_time(moment)} UTC{'' if offset == '+00:00' else offset}"

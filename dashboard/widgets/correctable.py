"""Whether a page may offer to change a test."""

from dashboard.views import View


def may_correct(view: View) -> bool:
    """Not a signed test, nor a saved one whose file can no longer be analysed."""
    return not view.is_signed and view.outdated is not None

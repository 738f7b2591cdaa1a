"""The start of a page of norms, classes or changes, which has nothing to show of a test that is not judged."""

from dashboard import navigation
from dashboard.views import View
from dashboard.widgets.messages import message
from dashboard.widgets.new_version import offer_new_version
from dashboard.widgets.patient_bar import page_start
from kinetics_core.reasons import sentences
from kinetics_core.report.model import Report


def judged_page_start(title: str) -> View | None:
    """As `page_start`, with the offer of a new version. A test that is not judged gets its reason, and gives None."""
    view = page_start(title)
    if view is None:
        return None
    offer_new_version(view)
    if not view.report.is_judged:
        explain_unjudged(view.report)
        return None
    return view


def explain_unjudged(report: Report) -> None:
    message("info", sentences(report.unjudged))
    navigation.link("review", "Go to Test review")

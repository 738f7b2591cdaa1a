"""What a page of norms, classes or changes shows for a test that is not judged."""

from dashboard import navigation
from dashboard.widgets.messages import message
from kinetics_core.reasons import sentences
from kinetics_core.report.model import Report


def explain_unjudged(report: Report) -> None:
    message("info", sentences(report.unjudged))
    navigation.link("review", "Go to Test review")

"""What a page of norms, classes or changes shows for a test that is not judged."""

from dashboard import navigation
from dashboard.widgets.messages import message
from kinetics_core.analysis import Analysis
from kinetics_core.reasons import sentences


def explain_unjudged(analysis: Analysis) -> None:
    why = sentences(analysis.unjudged)
    message("info", why)
    navigation.link("review", "Go to Test review")

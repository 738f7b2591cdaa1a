"""Choosing the days that an audit or a cohort covers."""

from datetime import date, timedelta

import streamlit as st

from dashboard.widgets import fields
from dashboard.widgets.picker import pick
from kinetics_core.laboratory.period import Period

_CHOICES = {
    "all": "All dates",
    "30": "The last 30 days",
    "year": "This year",
    "before": "Last year",
    "typed": "Other dates",
}


def period_fields(key: str) -> Period:
    """Raises InputError for a date that can't be read."""
    today = date.today()
    with st.container(horizontal=True):
        chosen = pick("Period", _CHOICES, key=key, default="all", width=220)
        if chosen == "typed":
            first, last = (fields.day_field(label, None, f"{key}-{label}") for label in ("From", "To"))
            return Period(fields.day_from(first, "first day"), fields.day_from(last, "last day"))
    usual = {
        "30": Period(today - timedelta(days=29), today),
        "year": Period(date(today.year, 1, 1), today),
        "before": Period(date(today.year - 1, 1, 1), date(today.year - 1, 12, 31)),
    }
    return usual.get(chosen or "all", Period())

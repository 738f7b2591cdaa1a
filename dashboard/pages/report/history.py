"""The earlier versions of a saved test's report."""

import streamlit as st

from dashboard.pages.report.signing import when
from dashboard.state import store
from dashboard.views import View
from dashboard.widgets.messages import message, note
from dashboard.widgets.picker import pick
from dashboard.widgets.tables import table
from kinetics_core.report.compare import differences
from kinetics_core.store.reports.versions import Version


def older_version_chosen(view: View) -> Version | None:
    """Offers the versions where there are several. None while the current one is shown."""
    if view.saved is None or view.saved.version.number == 1:
        return None
    versions = {each.number: each for each in store().tests.versions(view.id)}
    current = view.saved.version.number
    if len(versions) < 2:
        return None
    labels = {number: _label(each) for number, each in versions.items()}
    chosen = pick("Version", labels, key=view.key("version"), default=current)
    return versions[chosen] if chosen in versions and chosen != current else None


def _label(version: Version) -> str:
    sign_off = version.sign_off
    if sign_off.is_signed:
        return f"{version.number} · signed {when(sign_off.at)} · {sign_off.by}"
    cause = version.cause + ", with other methods or settings" * version.other_methods
    return " · ".join(filter(None, [str(version.number), f"{cause} {when(version.made_at)}", version.made_by]))


def tell_of_older(view: View, older: Version) -> None:
    current = view.report.sign_off
    stands = older.sign_off.is_signed and not current.is_signed and current.replaces == older.number
    if stands:
        message("info", f"This is version {older.number}, which stands until its amendment is signed.")
    else:
        message("warning", f"This is version {older.number}, which version {current.version} has replaced.")
    if older.report.is_overtaken:
        note("Its edited conclusion was written for other values, so it is shown with the automatic one.")
    if rows := differences(older.report, view.report).rows:
        with st.expander("What differs"):
            table(["What", f"Version {older.number}", f"Version {current.version}"], rows)

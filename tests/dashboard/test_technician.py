"""The pages offer a technician nothing that a report shows as the physician's."""

import pytest

from kinetics_core import Corrections
from kinetics_core.store.case import EditedConclusion
from kinetics_core.store.people.patients import Identity
from tests.dashboard.test_report_page import COMMENT, labels
from tests.store.filling import amended, save, signed
from tests.store.staff import add_staff


@pytest.mark.usefixtures("no_preview")
def test_a_technician_is_offered_nothing_that_is_the_physicians(app):
    corrections = Corrections(vt1=1000, recovery_start=955)
    id = save(app.store, conclusion=EditedConclusion("Fit.", "other values"), corrections=corrections).id
    add_staff(app.store)
    app.open("report", test=id).sign_in("tech")
    assert app.widget("Conclusion", "text_area").disabled and app.widget(COMMENT, "text_area").disabled
    assert not {"My wording still holds", "Use the automatic conclusion"} & set(labels(app, "button"))
    app.open("review").press("Adjust")
    assert "Thresholds" not in labels(app, "tab") and app.widget("VT1 at 1000 mL/min", "button").disabled
    assert app.press("Reset all").view.case.corrections == Corrections(vt1=1000)
    id = amended(app.store, signed(app.store, save(app.store, Identity("Bert"), 1))).id
    assert app.open("review", test=id).widget("Edit details", "button").disabled and "Adjust" not in labels(
        app, "button"
    )

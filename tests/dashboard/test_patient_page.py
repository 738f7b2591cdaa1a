from tests.made import case_of, recording
from tests.pdf import words_of

DOWNLOAD = "Download the patient's page"


def test_it_can_be_downloaded_only_beside_its_preview_and_follows_the_physicians_words(app):
    app.open("report", case=case_of(recording()))
    assert DOWNLOAD not in [button.label for button in app.at.button]
    name, pdf = app.choose("Sheet", "patient").download(DOWNLOAD)
    assert name.endswith(".patient.pdf") and "Your fitness" in words_of(pdf) and "own notes" not in words_of(pdf)
    assert "own notes" in words_of(app.fill("Physician's comment", "See me.").download(DOWNLOAD)[1])
    assert "can't be anonymous" in app.tick("Leave out identifying details").text
    assert DOWNLOAD not in [button.label for button in app.at.button]

from tests.files.exports import ramp_columns, written


def export(seed=0):
    columns = ramp_columns(seed)
    return written({**dict(columns[name] for name in ("time", "vo2", "vco2")), "Teho": columns["watts"][1]})


def test_the_user_assigns_a_load_and_the_answer_is_remembered(app):
    app.open().upload(("first.csv", export())).open("review")
    assert app.text.count("“Teho”") == 1
    app.choose("What it holds", ("speed", "m/s")).press("Use this answer")
    assert "its values don't fit its heading" in app.text
    app.choose("What it holds", ("work_rate", "W")).press("Use this answer")
    assert "“Teho”" not in app.text
    assert app.view.analysis.recording.ergometer == "cycle"
    app.open().upload(("second.csv", export(1))).open("review")
    assert app.view.analysis.recording.file == "second.csv"
    assert "work_rate" in app.view.analysis.recording.channels


def test_a_column_that_is_no_load_is_asked_about_once(app):
    app.open().upload(("first.csv", export())).open("review")
    app.choose("What it holds", ("", "")).press("Use this answer")
    assert "“Teho”" not in app.text
    assert "work_rate" not in app.view.analysis.recording.channels

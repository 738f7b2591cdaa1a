"""Small simulated exports, written the way that carts and spreadsheets write them."""

import csv
import io
import zipfile
from xml.sax.saxutils import escape

import numpy as np
import openpyxl
import xlwt

# One simulated test of 60 breaths: uneven steps, and V̇O₂ that rises from 300 mL/min past 2000.
TIME = np.cumsum(np.tile([3, 2, 4, 5, 2, 3], 10)).tolist()
VO2 = [300 + 31 * breath + 17 * (breath % 3) for breath in range(60)]
BREATHS = list(zip(TIME, VO2, strict=True))


def mmss(seconds):
    return f"{seconds // 60:02d}:{seconds % 60:02d}"


def text(rows, separator="\t", encoding="utf-8"):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows).encode(encoding)


def table(*, above=(), **columns):
    """Time and V̇O₂, with further columns given as a function of the breath's number, or as a constant."""
    extra = [[cell(row) if callable(cell) else cell for cell in columns.values()] for row in range(len(TIME))]
    return [*above, ["Time", "VO2", *columns], *([*breath, *more] for breath, more in zip(BREATHS, extra, strict=True))]


def xlsx(rows=None, **sheets):
    workbook = openpyxl.Workbook(write_only=True)
    for name, content in (sheets or {"Data": rows}).items():
        sheet = workbook.create_sheet(name)
        for row in content:
            sheet.append(list(row))
    out = io.BytesIO()
    workbook.save(out)
    return out.getvalue()


def xls(rows):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Data")
    for number, row in enumerate(rows):
        for index, cell in enumerate(row):
            sheet.write(number, index, cell)
    out = io.BytesIO()
    workbook.save(out)
    return out.getvalue()


def zipped(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return out.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _rows(rows, row_tag, word, number):
    cells = ("".join(word.format(escape(c)) if isinstance(c, str) else number.format(c) for c in row) for row in rows)
    return "".join(f"<{row_tag}>{row}</{row_tag}>" for row in cells)


def ods(rows, more=""):
    body = _rows(
        rows,
        "table:table-row",
        '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>',
        '<table:table-cell office:value-type="float" office:value="{}"/>',
    )
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    content = (
        f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="Data">'
        f"{body}{more}</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "content.xml": content, "META-INF/manifest.xml": "<manifest/>"})


def spreadsheet_xml(rows, more=""):
    cell = '<Cell><Data ss:Type="{}">{{}}</Data></Cell>'
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Worksheet ss:Name="Data"><Table>'
        f"{_rows(rows, 'Row', cell.format('String'), cell.format('Number'))}{more}</Table></Worksheet></Workbook>"
    ).encode()


def html(rows):
    return f"<html><body><table>{_rows(rows, 'tr', '<td><b>{}</b></td>', '<td>{}</td>')}</table></body></html>".encode()


def zan():
    columns = ["P=340,1000.0,Zeit", "P=300,1000.0,Vex", "P=301,1000.0,tex", "P=308,1000.0,tin", "P=305,1000.0,VO2"]
    lines = [
        *(
            "[person]",
            "name=Müller",
            "geschlecht=W",
            "groesse=164",
            "gewicht=60 ",
            "",
            "[parameter]",
            *columns,
            "[Data]",
        ),
        *(f"B{n}=1,{time * 1000},{2 * vo2},1200,800,{vo2}" for n, (time, vo2) in enumerate(BREATHS, 1)),
        *("[Start]", "BeginRest=13:00:00", "Rest=0", "Warmup=0", "Load=61", "Recovery=150"),
    ]
    return "\r\n".join(lines).encode("latin-1")


def assert_breaths(recording, time=TIME, vo2=VO2):
    np.testing.assert_allclose(recording.time, time, atol=1e-6)
    np.testing.assert_allclose(recording.vo2, vo2)


def phases(recording):
    return [(marker.phase, round(marker.time, 3)) for marker in recording.markers if marker.phase]


def warned(recording, words):
    return any(words in warning.sentence for warning in recording.reading.warnings)


def noted(recording):
    return {note.code: dict(note.figures) for note in recording.reading.notes}


def series(recording, name):
    return list(zip(*(values.tolist() for values in recording.every_value_of(name)), strict=True))


LONG = [["Subject", "Time", "VO2", "Age"]] + [
    [subject, t, v * scale, age] for subject, scale, age in (("A", 1, 50), ("B", 2, 70)) for t, v in BREATHS
]


def assert_same(again, original):
    np.testing.assert_allclose(again.time, original.time, atol=1e-6)
    assert list(again.channels) == list(original.channels)
    for name, values in original.channels.items():
        np.testing.assert_allclose(again.channels[name], values, rtol=1e-9)
    assert phases(again) == phases(original)
    for detail in ("age", "sex", "mass_kg", "height_cm"):
        assert getattr(again.patient, detail) == getattr(original.patient, detail)
    for detail in ("ergometer", "other_ergometer", "tested_on"):
        assert getattr(again, detail) == getattr(original, detail)


def saved(rows, separator=",", line_end="\n", **options):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator=line_end, **options).writerows(rows)
    return out.getvalue()


def with_commas(rows):
    return [[cell.replace(".", ",") if cell.lstrip(" -")[:1].isdigit() else cell for cell in row] for row in rows]


WAYS_TO_SAVE = {
    "UTF-16 with tabs": lambda rows: saved(rows, "\t", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": lambda rows: saved(rows, "\t").encode("utf-16-le"),
    "European": lambda rows: saved(with_commas(rows), ";").encode("cp1252"),
    "decimal commas in quotes": lambda rows: saved(with_commas(rows)).encode("utf-8-sig"),
    "old Mac line ends": lambda rows: saved(rows, ",", "\r", quoting=csv.QUOTE_ALL).encode(),
    "capitals": lambda rows: saved(rows).upper().encode(),
    "title and blank rows": lambda rows: saved([["Export, page 1"], *(r for row in rows for r in (row, []))]).encode(),
    "empty columns": lambda rows: saved([["", "", *row, ""] for row in rows], ";").encode(),
    "text cells in a workbook": xlsx,
    "whole lines in one cell": lambda rows: xlsx([[line] for line in saved(rows, ";").splitlines()]),
}


def ramp_columns(seed=0):
    """A simulated ramp whose channels agree: 2 min of rest, 10 of exercise and 3 of recovery. Each has its heading."""
    rng = np.random.default_rng(seed)
    time = np.cumsum(rng.uniform(3, 7, 180)).round(1)
    share = np.where(time < 720, np.clip((time - 120) / 600, 0, 1), 0)
    level = np.where(time < 720, share, np.exp(-(time - 720) / 70))
    peak_watts, mass = rng.uniform(80, 300), 70

    def noise(size):
        return rng.normal(1, size, len(time))

    vo2 = (300 + 10 * peak_watts * level) * noise(0.06)
    rer = np.where(time < 720, 0.8 + 0.35 * share**2, 1.25) * noise(0.02)
    ve = (3 + rng.uniform(0.024, 0.036) * vo2 * rer) * noise(0.03)
    rate = (14 + 24 * level) * noise(0.08)
    return {
        "time": ("Time (s)", time),
        "vo2": ("VO2 (mL/min)", vo2.round()),
        "per_kg": ("VO2/kg", (vo2 / mass).round(1)),
        "vco2": ("VCO2 (mL/min)", (vo2 * rer).round()),
        "rer": ("RER", rer.round(2)),
        "ve": ("VE (L/min)", ve.round(1)),
        "hr": ("HR", ((70 + rng.uniform(50, 110) * level) * noise(0.01)).round()),
        "watts": ("Load (W)", (peak_watts * share).round()),
        "speed": ("Speed (km/h)", np.where(share > 0, 2 + peak_watts / 60 * share, 0).round(1)),
        "grade": ("Grade (%)", (12 * share).round()),
        "rate": ("BF", rate.round()),
        "volume": ("VT (L)", (ve / rate).round(2)),
    }


def written(columns, above=(("Age", 54), ("Sex", "f"), ("Weight", 70))):
    rows = [
        ["" if np.isnan(cell) else f"{cell:.7g}" for cell in row] for row in np.array([*columns.values()]).T.tolist()
    ]
    return text([*above, list(columns), *rows])

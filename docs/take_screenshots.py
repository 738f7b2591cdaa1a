"""Takes the manual's screenshots, of a simulated patient: `python -m docs.take_screenshots`."""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from kinetics_core.files.tidy import tidy_csv
from kinetics_core.simulate.demos import DEMOS
from tests.browser.conftest import Server, Tab, launch

COLOURS = 128  # enough for flat pages, at a third of the size


def keep(name: str, screenshot: bytes) -> None:
    picture = Image.open(io.BytesIO(screenshot)).convert("RGB").quantize(COLOURS, Image.Quantize.FASTOCTREE)
    picture.save(Path(__file__).with_name(f"{name}.png"), optimize=True)


def walk_through(tab: Tab, export: Path) -> None:
    tab.open().upload(export).shows_page("Test review").press("Save")
    tab.fill("Name", "Practice patient").fill("Record number", "0001")
    keep("save", tab.page.get_by_role("dialog").screenshot())
    tab.press("Save the test").sees("Saved draft")
    tab.page.mouse.move(0, 0)
    keep("test-review", tab.page.screenshot())
    tab.visit("Report").press("Sign").fill("Your name", "Practice signer").press("Sign the report").sees("Signed by")
    tab.page.mouse.move(0, 0)
    keep("signed", tab.page.screenshot())


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        export = Path(folder, "practice.csv")
        export.write_text(tidy_csv(DEMOS["nyha3"].recording()), encoding="utf-8")
        server = Server(Path(folder)).start()
        try:
            walk_through(Tab(launch(playwright), server), export)
        finally:
            server.stop()


if __name__ == "__main__":
    main()

"""The real dashboard in a real Chromium."""

import re
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import trustme
from playwright.sync_api import expect, sync_playwright

from kinetics_core.store.store import Store
from tests.conftest import need
from tests.store.staff import PASSWORD, add_staff

ROOT = Path(__file__).resolve().parents[2]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
FORBIDDEN = re.compile(
    r"Traceback|\bnan\b|\bNaN\b|\bNone\b(?! (found|yet|saved|of))|\binf\b|Something went wrong|encountered an error"
)
HUMAN_CLICK_MS = 80  # a field that is left by a click sends its text in that time
expect.set_options(timeout=60_000)


class Server:
    """`cpet-dashboard` on a free port, with its own data folder. Its output goes to `log`."""

    def __init__(self, folder, port=None):
        self.data, self.log = folder / "data", folder / "server.log"
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = port or probe.getsockname()[1]
        self.url, self.process, self.flags = f"http://127.0.0.1:{self.port}", None, []

    def for_several_desks(self):
        """With the accounts of `tests.store.staff`, and `--host` over TLS. It still listens on loopback alone."""
        add_staff(Store(self.data))
        cert, key = self.log.with_name("cert.pem"), self.log.with_name("key.pem")
        authority, self.authority = trustme.CA(), self.log.with_name("authority.pem")
        authority.cert_pem.write_to_path(self.authority)
        issued = authority.issue_cert("127.0.0.1")
        issued.cert_chain_pems[0].write_to_path(cert)
        issued.private_key_pem.write_to_path(key)
        self.url, self.flags = f"https://127.0.0.1:{self.port}", ["--host", "127.0.0.1", "--cert", cert, "--key", key]
        return self

    def start(self):
        command = [sys.executable, "-m", "dashboard.launcher", "--no-browser", "--port", str(self.port), *self.flags]
        with self.log.open("a") as log:
            self.process = subprocess.Popen([*command, "--data-dir", self.data], cwd=ROOT, stdout=log, stderr=log)
        return self.wait()

    def wait(self):
        for _ in range(9000):
            assert self.process is None or self.process.poll() is None, self.log.read_text(encoding="utf-8")
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return self
            time.sleep(0.01)
        raise TimeoutError("The dashboard did not start")

    def stop(self):
        self.process.kill()
        self.process.wait()


class Tab:
    """A browser tab that notes every request, and every error in its console. `page` is Playwright's.

    Each has cookies of its own, as if it were in a browser of its own.
    """

    def __init__(self, browser, server, **options):
        self.server, self.requests, self.errors = server, [], []
        usual = {"viewport": {"width": 1366, "height": 768}, "reduced_motion": "reduce", "ignore_https_errors": True}
        self.page = browser.new_page(**{**usual, **options})
        self.page.set_default_timeout(60_000)
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("websocket", lambda websocket: self.requests.append(websocket.url))
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", self._note)

    def _note(self, message):
        # Opened at a page's address, Streamlit first looks for its server below that address.
        probing = re.search(r"/[a-z-]+/_stcore/(health|host-config)$", message.location.get("url", ""))
        if message.type == "error" and not probing:
            self.errors.append(message.text)

    def open(self, address=""):
        self.page.goto(f"{self.server.url}/{address}")
        expect(self.page.get_by_role("heading", level=1)).to_be_visible()
        return self.settle()

    def sign_in(self, login, password=PASSWORD):
        self.page.get_by_label("User name", exact=True).fill(login)
        self.page.get_by_label("Password", exact=True).fill(password)
        return self.press("Sign in").sees("Sign out")

    def settle(self):
        """Waits until the script has run and the page has stopped changing."""
        self.page.evaluate("window.quietSince = performance.now()")
        self.page.wait_for_function(
            """() => {
                const app = document.querySelector('[data-testid="stApp"]');
                if (!app || app.dataset.testScriptState !== "notRunning"
                    || document.querySelector('[data-testid="stSkeleton"], [data-stale="true"]'))
                    window.quietSince = performance.now();
                return performance.now() - window.quietSince > 300;
            }""",
            polling=25,
        )
        return self

    def visit(self, title):
        self.page.get_by_test_id("stSidebar").get_by_role("link", name=title).click(delay=HUMAN_CLICK_MS)
        return self.shows_page(title)

    def shows_page(self, title):
        expect(self.page.get_by_role("heading", level=1, name=title)).to_be_visible()
        return self.settle()

    def upload(self, *files, nth=0):
        self.page.locator("input[type=file]").nth(nth).set_input_files(list(files))
        return self.settle()

    def press(self, name):
        self.page.get_by_role("button", name=re.compile(rf"(^| ){re.escape(name)}$")).last.click()
        return self.settle()

    def unfold(self, title):
        """An expander slides open, and a click on what it holds can miss until it has stopped."""
        heading = self.page.locator("summary").filter(has_text=title)
        heading.click()
        self.settle()
        heading.evaluate("title => Promise.allSettled(title.parentElement.getAnimations().map(each => each.finished))")
        return self.settle()

    def fill(self, label, text):
        field = self.page.get_by_label(label, exact=True).last
        field.fill(text)
        field.blur()
        return self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=re.compile(rf"(^|\. ){re.escape(label)}$")).last
        box.scroll_into_view_if_needed()  # scrolling would close the open list
        self.settle()
        box.click()
        self.page.get_by_role("option", name=option, exact=isinstance(option, str)).click()
        return self.settle()

    def download(self, name):
        with self.page.expect_download() as pending:
            self.page.get_by_role("button", name=name).click(delay=HUMAN_CLICK_MS)
        return pending.value.suggested_filename, Path(pending.value.path()).read_bytes()

    def sees(self, text):
        expect(self.page.locator("body")).to_contain_text(text)
        return self.settle()

    @property
    def text(self):
        return self.page.locator("body").inner_text()

    def assert_clean(self):
        """No traceback, Python value or console error, and no request to any other host."""
        assert not FORBIDDEN.search(self.text), self.text
        assert self.errors == []
        hosts = {urlsplit(url).netloc for url in self.requests if not url.startswith(("data:", "blob:"))}
        assert hosts == {f"127.0.0.1:{self.server.port}"}


def launch(playwright):
    names = ("chromium", "chromium-browser", "google-chrome", "chrome", "Google Chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    need(path, "Chromium is not on PATH")
    return playwright.chromium.launch(executable_path=path, args=[*QUIET, "--no-first-run", "--disable-gpu"])


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def server(browser, tmp_path):
    running = Server(tmp_path).start()
    yield running
    running.stop()


@pytest.fixture
def new_tab(browser, server):
    tabs = []

    def opened(**options):
        tabs.append(Tab(browser, server, **options))
        return tabs[-1]

    yield opened
    for each in tabs:
        each.page.close()


@pytest.fixture
def new_desk(browser, tmp_path):
    """`new_desk("doc")` is another browser, signed in over TLS. All share one server, which is each one's `.server`."""
    running, tabs = Server(tmp_path).for_several_desks().start(), []

    def opened(login, address=""):
        tabs.append(Tab(browser, running))
        return tabs[-1].open(address).sign_in(login)

    yield opened
    for each in tabs:
        each.page.close()
    running.stop()


@pytest.fixture
def tab(new_tab):
    return new_tab().open()

"""The lock and the accounts, where a browser matters. Their logic is tested in tests/dashboard/test_lock.py."""

import re
import time
from urllib.parse import urlsplit

import pytest
from oidc_provider_mock import run_server_in_thread

from kinetics_core.store.people.patients import Identity
from kinetics_core.store.store import Store
from tests.browser.conftest import Server, Tab
from tests.store.filling import export, save

WORDS, NAME = "three plain words", "Unmistakable"
IDLE_S, NOTICED_WITHIN_S = 8, 6
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:authlib")  # of the mock provider


def held_back_download(tab, button):
    """The address of a download that the browser has been given and has not yet asked for."""
    tab.page.evaluate("() => { HTMLAnchorElement.prototype.click = function () { window.held = this.href }; }")
    tab.press(button)
    return tab.page.wait_for_function("window.held").json_value()


def status_of(tab, address):
    """As that browser gets it, with its cookies."""
    return tab.page.request.get(address).status


def test_a_download_outlasts_a_restart_and_nothing_outlasts_the_lock(new_tab, server):
    store = Store(server.data)
    saved = save(store, Identity(NAME))
    tab = new_tab().open(f"report?test={saved.id}")
    server.stop()
    with tab.page.expect_websocket():
        server.start()
    assert tab.settle().download("Download PDF")[1].startswith(b"%PDF")
    used = held_back_download(tab, "Download PDF")
    assert [status_of(tab, used), status_of(tab, used)] == [200, 404]
    pictures = tab.page.locator("img").evaluate_all("all => all.map(each => each.src)")
    assert pictures and all(each.startswith("data:") for each in pictures)

    tab.page.evaluate("delete window.held")
    waiting = held_back_download(tab, "Download PDF")
    store.passphrase.set(WORDS)
    assert status_of(tab, waiting) == 404
    assert NAME not in tab.shows_page("is locked").text  # with no click in that tab

    tab.fill("Passphrase", WORDS).press("Unlock").visit("Patients")
    with tab.page.expect_request(re.compile("upload_file")) as upload:
        tab.upload({"name": "a.csv", "mimeType": "text/csv", "buffer": export(1)})
    assert upload.value.response().status == 204
    tab.press("Lock").shows_page("is locked")
    assert "locked" in tab.page.request.put(upload.value.url).text()
    assert NAME not in server.log.read_text(encoding="utf-8") and "plain words" not in server.log.read_text(
        encoding="utf-8"
    )


def test_work_in_a_dialog_keeps_a_desk_open_and_idleness_signs_it_out(new_desk):
    tab = new_desk("tech")
    store = Store(tab.server.data)
    report = f"report?test={save(store, Identity(NAME)).id}"
    waiting = held_back_download(tab.open(report), "Download PDF")
    field = tab.visit("Patients").press("Record").page.get_by_role("dialog").get_by_label("Name", exact=True).first
    field.click()
    store.accounts.set_idle_minutes(IDLE_S / 60)
    until = time.monotonic() + IDLE_S + NOTICED_WITHIN_S
    while time.monotonic() < until:
        field.click()
        tab.page.wait_for_timeout(300)
    assert NAME not in tab.shows_page("Sign in").text and not tab.page.get_by_role("dialog").count()
    assert status_of(tab, waiting) == 404 and NAME not in tab.open(report).shows_page("Sign in").text


@pytest.fixture
def hospital(browser, tmp_path, monkeypatch):
    """A tab of a dashboard for several desks, whose provider is a mock on loopback."""
    monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")  # the mock has no certificate
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    server = Server(tmp_path).for_several_desks()
    with run_server_in_thread() as provider:
        (server.data / "provider.toml").write_text(
            f'server_metadata_url = "http://127.0.0.1:{provider.server_port}/.well-known/openid-configuration"\n'
            f'client_id = "cpet"\nclient_secret = "made up"\nredirect_uri = "{server.url}/oauth2callback"\n',
            encoding="utf-8",
        )
        tab = Tab(browser, server.start())
        # The mock's page names a style sheet on the web.
        tab.page.route(lambda url: urlsplit(url).hostname != "127.0.0.1", lambda route: route.abort())
        yield tab
        tab.page.close()
        server.stop()


def through_the_provider(tab, email):
    tab.page.get_by_role("button", name="Sign in with your hospital account").click()
    tab.page.get_by_placeholder("sub").fill(email)
    assert "prompt=login" in tab.page.url
    tab.page.get_by_role("button", name="Authorize").click()
    return tab


def test_the_provider_signs_in_only_those_who_have_an_account_and_only_while_they_do(hospital):
    tab, store, known, received = hospital, Store(hospital.server.data), "known@example.test", []
    report = f"report?test={save(store, Identity(NAME)).id}"
    store.accounts.add(known, "Known Physician", ["physician"], None)
    tab.page.on("websocket", lambda socket: socket.on("framereceived", received.append))

    def gets_nothing():
        received.clear()
        tab.open(report).shows_page("Sign in")
        return received and NAME.encode() not in b"".join(received)

    through_the_provider(tab.open(), "stranger@example.test").sees("no account here")
    assert gets_nothing()
    through_the_provider(tab, known).sees("Known Physician, physician").sees(NAME)
    waiting = held_back_download(tab.open(report), "Download PDF")  # a sign-in outlasts a reload
    (cookie,) = [each for each in tab.page.context.cookies() if each["name"].startswith("cpet")]
    assert (cookie["secure"], cookie["httpOnly"], cookie["sameSite"]) == (True, True, "Strict")
    tab.press("Sign out")
    assert status_of(tab, waiting) == 404 and gets_nothing()

    through_the_provider(tab, known).sees(NAME)
    waiting = held_back_download(tab.open(report), "Download PDF")
    store.accounts.update(known, "Known Physician", ["physician"], disabled=True)
    assert status_of(tab, waiting) == 404 and NAME not in tab.shows_page("Sign in").text and gets_nothing()
    deeds = [line.action for line in store.log.search("example.test") if line.login]
    assert deeds[::-1] == [
        "refused",
        "signed in",
        "opened",
        "exported",
        "signed out",
        "signed in",
        "opened",
        "exported",
    ]

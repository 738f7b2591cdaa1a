"""What the launcher refuses, and what the server's gate lets through. Nothing here listens."""

import logging
import re
import sys
from pathlib import Path

import pytest
import trustme
from starlette.responses import PlainTextResponse
from starlette.testclient import TestClient
from starlette.websockets import WebSocket, WebSocketDisconnect

import dashboard
from dashboard import gate, launcher, provider, server
from kinetics_core.errors import InputError
from tests.store.filling import save
from tests.store.staff import add_staff

HOST, TLS = ["--host", "127.0.0.1"], ["--cert", "cert.pem", "--key", "key.pem"]
PROVIDER = {
    "server_metadata_url": "https://127.0.0.1/metadata",
    "client_id": "cpet",
    "client_secret": "made up",
    "redirect_uri": "https://127.0.0.1/oauth2callback",
}


@pytest.fixture
def launch(app, tmp_path, monkeypatch):
    """Runs the command, in a folder with a certificate, and gives the address that it would serve at."""
    served, authority = [], trustme.CA()
    issued = authority.issue_cert("127.0.0.1")
    monkeypatch.chdir(tmp_path)
    issued.cert_chain_pems[0].write_to_path("cert.pem")
    issued.private_key_pem.write_to_path("key.pem")
    authority.private_key_pem.write_to_path("other-key.pem")
    monkeypatch.setattr(server, "serve", lambda address, _: served.append(address))
    monkeypatch.setattr("dashboard.address._is_free", lambda host, port: True)

    def launched(*flags):
        monkeypatch.setattr(sys, "argv", ["cpet-dashboard", *flags])
        launcher.main()
        return served[-1]

    return launched


@pytest.mark.parametrize(
    ("with_accounts", "flags", "why"),
    [
        (False, HOST, "accounts add”, and give --cert and --key."),
        (False, HOST + TLS, "accounts add”."),
        (True, HOST, "TLS; give --cert and --key."),
        (True, HOST + TLS[:2], "TLS; give --cert and --key."),
        (True, TLS[2:], "together"),
        (True, [*HOST, *TLS[:3], "other-key.pem"], "its own key"),
        (True, [*HOST, *TLS[:3], "missing.pem"], "can't be read"),
    ],
)
def test_other_desks_need_accounts_and_tls(app, launch, capsys, with_accounts, flags, why):
    app.store.passphrase.set("is no account")
    if with_accounts:
        add_staff(app.store)
    with pytest.raises(SystemExit) as ended:
        launch(*flags)
    (sentence,) = capsys.readouterr().err.splitlines()
    assert ended.value.code == 2 and why in sentence


def test_one_person_needs_nothing_and_accounts_with_tls_are_enough_for_several(app, launch):
    alone = launch()
    assert (alone.url, alone.for_other_desks) == ("http://127.0.0.1:8501", False) and not app.store.folder.exists()
    add_staff(app.store)
    several = launch(*HOST, *TLS)
    assert (several.url, several.for_other_desks) == ("https://127.0.0.1:8501", True)


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ({"client_id": ""}, "no text for client_id"),
        ({"clientid": "cpet"}, "unknown entry clientid"),
        ({"server_metadata_url": "http://provider.invalid/metadata"}, "no https address"),
        ({"redirect_uri": "https://127.0.0.1/"}, "with /oauth2callback added"),
        ({"client_id": '"'}, "can't be read"),
    ],
)
def test_a_fault_in_the_providers_file_is_named(tmp_path, change, why):
    lines = [f'{key} = "{value}"' for key, value in (PROVIDER | change).items()]
    (tmp_path / provider.FILE_NAME).write_text("\n".join(lines), encoding="utf-8")
    with pytest.raises(InputError, match=why):
        provider.set_up(tmp_path)
    assert provider.claim is None


def test_an_email_address_that_the_provider_has_not_confirmed_names_nobody(monkeypatch):
    monkeypatch.setattr(provider, "claim", "email")
    monkeypatch.setattr(provider, "_used", set())
    monkeypatch.setattr("streamlit.user", {"is_logged_in": True, "email": "doc@example.test", "email_verified": False})
    with pytest.raises(InputError, match="no confirmed"):
        provider.just_vouched_for()


def test_the_gate_closes_streamlits_files_and_the_pages_of_other_origins(app):
    async def answers_all(scope, receive, send):
        if scope["type"] == "websocket":
            await WebSocket(scope, receive, send).accept()
        else:
            await PlainTextResponse("A patient")(scope, receive, send)

    client = TestClient(gate.Gate(answers_all), base_url="http://127.0.0.1:8501")
    assert client.get("/review").headers["X-Frame-Options"] == "DENY"
    assert (client.get("/media/a.pdf").status_code, client.put("/_stcore/upload_file/no-tab/a").status_code) == (
        404,
        403,
    )
    stream = "ws://127.0.0.1:8501/_stcore/stream"
    with client.websocket_connect(stream, headers={"origin": "http://127.0.0.1:8501"}):
        pass
    with (
        pytest.raises(WebSocketDisconnect),
        client.websocket_connect(stream, headers={"origin": "http://127.0.0.1:8502"}),
    ):
        pass


def test_a_provider_that_is_away_gets_a_sentence():
    client = TestClient(gate.Gate(PlainTextResponse("Authentication error", 400)), base_url="http://127.0.0.1")
    assert "can't be reached; go back" in client.get("/auth/login").text


def test_every_download_and_picture_goes_through_the_one_widget():
    folder = Path(dashboard.__file__).parent
    with_an_address = re.compile(r"download_button|\.(image|video|audio|logo|pyplot)\(|st\.pdf\(|handover\.offer\(")
    users = [path for path in folder.rglob("*.py") if with_an_address.search(path.read_text(encoding="utf-8"))]
    assert users == [folder / "widgets" / "downloads.py"]


def test_an_error_in_a_download_is_logged_without_its_text_and_is_no_export(app, monkeypatch, caplog):
    def fail(*_):
        raise KeyError("Anna Müller")

    app.open("report", test=save(app.store).id)
    monkeypatch.setattr("dashboard.handover.File", fail)
    app.widget("Download PDF", "button").click().run()
    assert "Something went wrong" in app.text and app.store.log.search("exported") == []
    assert "KeyError" in caplog.text and "Anna" not in caplog.text


def test_an_error_that_escapes_to_streamlit_is_logged_without_its_text(caplog):
    usual = logging.getLogRecordFactory()
    try:
        server._keep_data_out_of_logs()
        error = KeyError("Anna Müller")
        logging.getLogger("any library").error("It failed: %s", error, exc_info=error)
    finally:
        logging.setLogRecordFactory(usual)
    assert "KeyError" in caplog.text and "Anna" not in caplog.text

"""Runs Streamlit with our settings, routes and guards, whatever its own configuration files say."""

import ctypes
import logging
import sys
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import streamlit as st
from starlette.middleware import Middleware
from streamlit import net_util

from dashboard import gate, loading, lock, provider
from dashboard.address import LOOPBACK, Address
from kinetics_core.errors import without_data
from kinetics_core.store.database import data_folder

_SCRIPT = str(Path(__file__).with_name("served") / "cpet_dashboard.py")
_SIGN_IN_LOGGER = "starlette_auth_routes"  # it sees no patient, and says why the provider failed
_M_ARENA_MAX = -8  # from glibc's malloc.h
_OPTIONS: dict[str, Any] = {
    "server.enableCORS": True,
    "server.enableXsrfProtection": True,
    "server.enableAgentApi": False,
    "server.baseUrlPath": "",
    "server.headless": True,
    "server.fileWatcherType": "none",
    "server.maxUploadSize": 1000,  # MB, for backups and zips; a single export has its own limit
    "browser.serverAddress": LOOPBACK,
    "browser.gatherUsageStats": False,
    "global.developmentMode": False,
    "global.disableWidgetStateDuplicationWarning": True,  # `fields.following` sets both, on purpose
    "client.showErrorDetails": "none",
    "client.disableDataExport": True,  # a grid's own download would let a file name run as a spreadsheet formula
    "client.showErrorLinks": False,
    "client.toolbarMode": "viewer",
    "logger.enableRich": False,  # it would print errors with their text
    "logger.level": "warning",
    "logger.hideWelcomeMessage": True,
    "runner.magicEnabled": False,
    "runner.postScriptGC": False,
    "theme.baseFontSize": 15,
    "theme.headingFontSizes": ["1.6rem", "1.25rem", "1.05rem"],
    "theme.light.primaryColor": "#0a6aa6",
    "theme.light.textColor": "#1c2733",
    "theme.light.secondaryBackgroundColor": "#f1f4f7",
    "theme.dark.primaryColor": "#2b83bd",
}


def serve(address: Address, when_ready: Callable[[], None]) -> None:
    lock.serves_other_desks = address.for_other_desks
    secrets = provider.set_up(data_folder())
    _keep_data_out_of_logs()
    _share_freed_memory()
    # Streamlit asks a public service for this machine's address whenever a page of another origin calls.
    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)

    @asynccontextmanager
    async def lifespan(_: object) -> AsyncIterator[None]:
        for task in (when_ready, _begin_work):
            threading.Thread(target=task, daemon=True).start()
        yield

    app = st.App(_SCRIPT, secrets=secrets, lifespan=lifespan, routes=gate.ROUTES, middleware=[Middleware(gate.Gate)])
    sys.argv = [_SCRIPT]  # Streamlit puts the folder of this file on Python's path
    with suppress(KeyboardInterrupt):
        app.run(config={**_OPTIONS, **_options_for(address)})


def _begin_work() -> None:
    loading.first_page()
    import_module("dashboard.watching").start()


def _options_for(address: Address) -> dict[str, Any]:
    return {
        "server.address": address.host,
        "server.port": address.port,
        # No web page may reach it under a name of its own. For other desks, the certificate sees to that.
        "server.allowedHosts": ["*"] if address.for_other_desks else ["localhost", LOOPBACK],
        "server.sslCertFile": address.cert and str(address.cert),
        "server.sslKeyFile": address.key and str(address.key),
    }


def _share_freed_memory() -> None:
    # Each page runs in a new thread, and glibc would keep a pool for each, with all that its reports once took.
    if sys.platform == "linux" and (set_option := getattr(ctypes.CDLL(None), "mallopt", None)):
        set_option(_M_ARENA_MAX, 1)


def _keep_data_out_of_logs() -> None:
    # Streamlit and its server log an error that escapes us with its text, which may quote a patient.
    make_record = logging.getLogRecordFactory()

    def without_text(*arguments: Any, **named: Any) -> logging.LogRecord:
        record = make_record(*arguments, **named)
        if record.exc_info and record.exc_info[1] and not record.name.endswith(_SIGN_IN_LOGGER):
            record.msg, record.args, record.exc_info = without_data(record.exc_info[1]), None, None
        return record

    logging.setLogRecordFactory(without_text)

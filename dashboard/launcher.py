"""`cpet-dashboard`: starts Streamlit so that nothing leaves the machine, wherever it is started from."""

import argparse
import os
import socket
import sys
import threading
import time
import webbrowser
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

_ADDRESS = "127.0.0.1"
_USUAL_PORT = 8501
_PORTS_TRIED = 50
_OPTIONS: dict[str, Any] = {
    "server.address": _ADDRESS,
    "server.allowedHosts": ["localhost", _ADDRESS],  # so that no web page can reach it under a name of its own
    "server.enableCORS": True,
    "server.enableXsrfProtection": True,
    "server.baseUrlPath": "",
    "server.headless": True,
    "server.fileWatcherType": "none",
    "server.maxUploadSize": 1000,  # MB, for backups and zips; a single export has its own limit
    "browser.serverAddress": _ADDRESS,
    "browser.gatherUsageStats": False,
    "global.developmentMode": False,
    "global.disableWidgetStateDuplicationWarning": True,  # `fields.following` sets both, on purpose
    "client.showErrorDetails": "none",
    "client.disableDataExport": True,  # a grid's own download would let a file name run as a spreadsheet formula
    "client.showErrorLinks": False,
    "client.toolbarMode": "viewer",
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


def main() -> None:
    parser = argparse.ArgumentParser(prog="cpet-dashboard", description="Start the CPET Kinetics dashboard.")
    parser.add_argument("--port", type=int, metavar="N", help=f"default: the first free one from {_USUAL_PORT}")
    parser.add_argument("--no-browser", action="store_true", help="don't open a browser")
    parser.add_argument("--data-dir", type=Path, metavar="DIR", help="where patients are saved")
    options = parser.parse_args()
    wanted = range(_USUAL_PORT, _USUAL_PORT + _PORTS_TRIED) if options.port is None else [options.port]
    port = next((each for each in wanted if _is_free(each)), None)
    if port is None:
        parser.exit(
            2, f"Port {wanted[0]} is in use or not allowed; close what uses it, or choose another with --port.\n"
        )
    # The matrices are small: more threads only take longer to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if options.data_dir:
        os.environ["CPET_KINETICS_DATA_DIR"] = str(options.data_dir.expanduser().resolve())
    threading.Thread(target=_when_ready, args=(port, not options.no_browser), daemon=True).start()
    _serve(port)


def _is_free(port: int) -> bool:
    with socket.socket() as probe:
        if sys.platform != "win32":  # there it would take a port that is in use
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((_ADDRESS, port))
        except (OSError, OverflowError):
            return False
    return port > 0 and not _answers(port)


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        probe.settimeout(0.2)
        return probe.connect_ex((_ADDRESS, port)) == 0


def _serve(port: int) -> None:
    import streamlit as st
    from streamlit import net_util

    from dashboard.gate import ROUTES

    # Streamlit asks a public service for this machine's address whenever a page of another origin calls.
    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)
    import_module("dashboard.app").warm_up()
    import_module("dashboard.watching").start()
    script = str(Path(__file__).with_name("served") / "cpet_dashboard.py")
    sys.argv = [script]  # Streamlit puts the folder of this file on Python's path
    with suppress(KeyboardInterrupt):
        st.App(script, routes=ROUTES).run(config={**_OPTIONS, "server.port": port})


def _when_ready(port: int, open_browser: bool) -> None:
    while not _answers(port):
        time.sleep(0.1)
    address = f"http://{_ADDRESS}:{port}"
    print(f"CPET Kinetics is running at {address} (press Ctrl+C to stop).", flush=True)
    if open_browser:
        webbrowser.open(address)


if __name__ == "__main__":
    main()

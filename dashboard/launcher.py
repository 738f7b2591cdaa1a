"""`cpet-dashboard`: starts the dashboard for this computer alone, or with accounts and TLS for other desks too."""

import argparse
import os
import webbrowser
from pathlib import Path

from dashboard.address import USUAL_PORT, address_for
from kinetics_core.errors import InputError
from kinetics_core.store.database import FOLDER_VARIABLE


def main() -> None:
    parser = argparse.ArgumentParser(prog="cpet-dashboard", description="Start the CPET Kinetics dashboard.")
    parser.add_argument("--port", type=int, metavar="N", help=f"default: {USUAL_PORT}, or without --host the next free")
    parser.add_argument("--no-browser", action="store_true", help="don't open a browser")
    parser.add_argument("--data-dir", type=_path, metavar="DIR", help="where patients are saved")
    parser.add_argument("--host", metavar="ADDRESS", help="serve other desks at this address; needs accounts and TLS")
    parser.add_argument("--cert", type=_path, metavar="FILE", help="the TLS certificate, as PEM")
    parser.add_argument("--key", type=_path, metavar="FILE", help="the certificate's private key, as PEM")
    try:
        _start(parser.parse_args())
    except InputError as error:
        parser.exit(2, f"{error}\n")


def _path(typed: str) -> Path:
    return Path(typed).expanduser().resolve()


def _start(options: argparse.Namespace) -> None:
    # The matrices are small: more threads only take longer to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if options.data_dir:
        os.environ[FOLDER_VARIABLE] = str(options.data_dir)
    if options.host:
        _require_fit_for_other_desks(has_tls=bool(options.cert and options.key))
    address = address_for(options.host, options.port, options.cert, options.key)

    def announce() -> None:
        print(f"CPET Kinetics is running at {address.url} (press Ctrl+C to stop).", flush=True)
        if not options.no_browser and not address.for_other_desks:
            webbrowser.open(address.url)

    from dashboard.server import serve

    serve(address, announce)


def _require_fit_for_other_desks(has_tls: bool) -> None:
    from dashboard import lock

    steps = [] if lock.accounts().in_use else ["add an account with “cpet-kinetics accounts add”"]
    steps += [] if has_tls else ["give --cert and --key"]
    if steps:
        raise InputError(f"--host serves other desks only with accounts and TLS; {', and '.join(steps)}.")


if __name__ == "__main__":
    main()

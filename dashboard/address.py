"""Where the dashboard listens, and whether it can."""

import errno
import socket
import ssl
import sys
from dataclasses import dataclass
from pathlib import Path

from kinetics_core.errors import InputError

LOOPBACK = "127.0.0.1"
USUAL_PORT = 8501
_PORTS_TRIED = 50
_EVERY_NETWORK = ("0.0.0.0", "::")


@dataclass(frozen=True)
class Address:
    host: str
    port: int
    for_other_desks: bool
    cert: Path | None
    key: Path | None

    @property
    def url(self) -> str:
        name = socket.gethostname() if self.host in _EVERY_NETWORK else self.host
        return f"{'https' if self.cert else 'http'}://{f'[{name}]' if ':' in name else name}:{self.port}"


def address_for(host: str | None, port: int | None, cert: Path | None, key: Path | None) -> Address:
    """Raises InputError unless the server can listen there. Other desks need a port that stays the same."""
    if cert or key:
        _require_certificate(cert, key)
    wanted = [port] if port is not None else range(USUAL_PORT, USUAL_PORT + (1 if host else _PORTS_TRIED))
    free = next((each for each in wanted if _is_free(host or LOOPBACK, each)), None)
    if free is None:
        raise InputError(
            f"Port {wanted[0]} is in use or not allowed; close what uses it, or choose another with --port."
        )
    return Address(host or LOOPBACK, free, bool(host), cert, key)


def _require_certificate(cert: Path | None, key: Path | None) -> None:
    if cert is None or key is None:
        raise InputError("TLS needs both a certificate and its key; give --cert and --key together.")
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(cert, key, password="")
    except ssl.SSLError:
        raise InputError(
            "--cert and --key are not a certificate and its own key; give two PEM files, the key without a password."
        ) from None
    except OSError as error:
        raise InputError(f"The certificate or its key can't be read ({error.strerror}); check both paths.") from None


def _is_free(host: str, port: int) -> bool:
    try:
        with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
            if sys.platform != "win32":  # there it would take a port that is in use
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind((host, port))
    except OverflowError:
        return False
    except (OSError, TypeError) as error:
        if getattr(error, "errno", None) in (errno.EADDRINUSE, errno.EACCES):
            return False
        raise InputError(f"{host} is no address of this computer; give --host one that is, without a port.") from None
    # macOS lets us bind beside a program that listens on every network.
    return port > 0 and not (host == LOOPBACK and _answers(port))


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        probe.settimeout(0.2)
        return probe.connect_ex((LOOPBACK, port)) == 0

"""Five desks that read at once over TLS, against one desk. Memory is read from /proc, so it needs Linux.

Each desk has a computer of its own, so browsers would be wrong here: five of them would use up the server's two
cores. A desk is a client that speaks Streamlit's protocol, and the clock runs until the whole page has arrived.
"""

import random
import re
import ssl
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import ClientConnection, connect

from benchmarks.timing import SHARED, Row, is_at_hand, print_rows
from kinetics_core.files.reader import SeveralTests
from kinetics_core.store.case import Case, Source
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.store import Store

_PATIENTS = SHARED / "clinic" / "patients"
_DESKS, _TESTS_EACH = 5, 3
_PAGES = ("review", "norms", "heart-failure", "follow-up", "report")
_READING_S = 2.0  # on average, between two page changes; our choice, and far quicker than anyone reads a page
_MOST_RATIO, _MOST_MB = 2.5, 1500


class _Desk:
    def __init__(self, connection: ClientConnection, password: str) -> None:
        self._connection = connection
        request = BackMsg()
        for element in self._run(BackMsg()):
            if element.HasField("text_input"):
                typed = "doc" if element.text_input.label == "User name" else password
                request.rerun_script.widget_states.widgets.add(id=element.text_input.id, string_value=typed)
            elif element.HasField("button"):
                request.rerun_script.widget_states.widgets.add(id=element.button.id, trigger_value=True)
        self._run(request)

    def wait_for(self, page: str, test: str, name: str) -> float:
        request = BackMsg()
        request.rerun_script.page_name, request.rerun_script.query_string = page, f"test={test}"
        began = time.perf_counter()
        elements = self._run(request)
        waited = time.perf_counter() - began
        text = "".join(element.html.body for element in elements)
        if name not in text or "message problem" in text:
            raise RuntimeError(f"The page {page} did not show its own patient.")
        return waited

    def _run(self, request: BackMsg) -> list[Any]:
        request.rerun_script.SetInParent()
        self._connection.send(request.SerializeToString())
        elements = []
        while True:
            message = ForwardMsg.FromString(self._connection.recv(timeout=120, decode=False))
            elements.append(message.delta.new_element)
            if message.HasField("script_finished") and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                return elements


def _read(server: Any, tests: dict[str, str], reading_s: float) -> list[float]:
    """The waits of one desk that goes through every page of these tests."""
    trust = ssl.create_default_context(cafile=server.authority)
    chance, waits = random.Random(min(tests.values())), []
    address = f"wss://127.0.0.1:{server.port}/_stcore/stream"
    with connect(address, ssl=trust, origin=server.url, max_size=None, proxy=None) as connection:
        desk = _Desk(connection, import_module("tests.store.staff").PASSWORD)
        for test, name in tests.items():
            for page in _PAGES:
                time.sleep(chance.uniform(0, 2 * reading_s))
                waits.append(desk.wait_for(page, test, name))
    return waits


def _first_test(file: Path) -> Source:
    source = Source(file.read_bytes(), file.name)
    try:
        source.read()
    except SeveralTests as several:
        return replace(source, test=several.tests[0])
    return source


def _saved(store: Store) -> list[dict[str, str]]:
    """Ids and names: a test to warm up on, then each desk's own."""
    tests = []
    for number, file in enumerate(sorted(_PATIENTS.glob("*.xlsx"))[: 1 + _DESKS * _TESTS_EACH]):
        source, owner = _first_test(file), Identity(f"Patient {number:02}")
        case = Case.of(source, source.read()).belonging_to(owner)
        tests.append((store.tests.add(owner, case, case.analyse()), str(owner.name)))
    return [dict(tests[:1]), *(dict(tests[1 + desk :: _DESKS]) for desk in range(_DESKS))]


def _measure(server: Any, tests: list[dict[str, str]], at_once: int, reading_s: float) -> tuple[float, float]:
    """The median wait in s, and the most memory in MB. The server is new, so that it has analysed no test before."""
    server.start()
    try:
        _read(server, tests[0], 0)
        with ThreadPoolExecutor(at_once) as desks:
            waits = [wait for each in desks.map(lambda own: _read(server, own, reading_s), tests[1:]) for wait in each]
        (most_kb,) = re.findall(
            r"VmHWM:\s*(\d+)", Path(f"/proc/{server.process.pid}/status").read_text(encoding="utf-8")
        )
        return statistics.median(waits), int(most_kb) / 1000
    finally:
        server.stop()


def rows() -> list[Row]:
    if not is_at_hand(_PATIENTS, "several desks at once"):
        return []
    with tempfile.TemporaryDirectory() as folder:
        server = import_module("tests.browser.conftest").Server(Path(folder)).for_several_desks()
        tests = _saved(Store(server.data))
        alone, _ = _measure(server, tests, 1, 0)
        reading, megabytes = _measure(server, tests, _DESKS, _READING_S)
        racing, most = _measure(server, tests, _DESKS, 0)
    megabytes, baseline = max(megabytes, most), f"one desk, {alone:.2f} s"
    return [
        *(
            Row(
                f"A page change at {_DESKS} desks, {pace}",
                baseline,
                f"{ratio:.2f}× the time",
                f"at most {_MOST_RATIO}×",
                ratio <= _MOST_RATIO,
            )
            for pace, ratio in ((f"each every {_READING_S:g} s", reading / alone), ("with no pause", racing / alone))
        ),
        Row(
            f"The server's memory with {_DESKS} desks",
            "",
            f"{megabytes:.0f} MB",
            f"under {_MOST_MB} MB",
            megabytes < _MOST_MB,
        ),
    ]


if __name__ == "__main__":
    print_rows(rows())

"""The real app under Streamlit's AppTest: any page, on any file or demo, with a store of its own.

def test_something(app):
    app.open("review", demo="nyha2").press("Edit details").fill("Body mass (kg)", "80").press("Apply")
    assert "80 kg" in app.text
"""

import re
from functools import cache
from html import unescape
from pathlib import Path
from unittest.mock import patch

from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

import dashboard.served
from dashboard import handover, lock, state, views
from kinetics_core.store.case import Case, Source
from kinetics_core.store.store import Store
from tests.store.staff import PASSWORD

SCRIPT = Path(dashboard.served.__file__).with_name("cpet_dashboard.py")
FORBIDDEN = re.compile(r"Traceback|\bnan\b|\bNaN\b|\bNone\b(?! (found|yet|saved|of))|\binf\b|Something went wrong")
_PATIENCE_S = 180


@cache
def _components():
    """AppTest would search every installed package for components, anew for each tab."""
    manager = BidiComponentManager()
    manager.discover_and_register_components(start_file_watching=False)
    return manager


class App:
    """One browser tab; a second `App()` is a second tab on the same store. `at` is the AppTest itself."""

    def __init__(self):
        self.at = AppTest.from_file(str(SCRIPT), default_timeout=_PATIENCE_S)
        self.at._bidi_component_manager = _components()

    @property
    def store(self):
        """For the test's own use, whoever is signed in."""
        return Store()

    @property
    def view(self):
        """The test in view, as it is now."""
        with patch.object(lock, "this_tab", lambda: self.at.session_state[lock.TAB]):
            return views.view_of(self.at.query_params["test"])

    def open(self, address="patients", *, demo=None, file=None, case=None, test=None):
        """Shows a demo by its name, a file by its path, a `Case` or a test by its id; else the test in view stays."""
        if file is not None:
            source = Source(Path(file).read_bytes(), Path(file).name)
            case = Case.of(source, state.recording_of(source))
        if case is not None:
            test = views.new_draft(case)
        if demo is not None:
            test = views.demo_id(demo)
        if test is not None:
            self.at.query_params["test"] = test
        self.at._page_hash = calc_hash(address)  # AppTest.switch_page takes only pages that are files
        return self.run()

    def run(self, widget=None):
        (widget or self.at).run()
        assert not self.at.exception, self.at.exception
        assert "Something went wrong" not in self.text, "an unexpected error: the captured log says where"
        return self

    def widget(self, label, *kinds, nth=-1):
        found = [each for each in self.at.main if each.type in kinds and each.label == label]
        found += [each for each in self._outside_main() if each.type in kinds and each.label == label]
        assert found, f"No {kinds[0]} is labelled {label!r} on this page:\n{self.text}"
        return found[nth]

    def _outside_main(self):
        """The sidebar and any dialog."""
        return [each for block in self.at._tree.children.values() if block is not self.at.main for each in block]

    def press(self, label, nth=-1):
        return self.run(self.widget(label, "button", nth=nth).click())

    def sign_in(self, login, password=PASSWORD):
        """To an account of `tests.store.staff`."""
        return self.fill("User name", login).fill("Password", password).press("Sign in")

    def download(self, label, nth=-1):
        """The name and content of the file that this button gives."""
        self.press(label, nth)
        addresses = re.findall(rf'"({handover.PATH}[\w-]+)"', "".join(each.proto.body for each in self.at.get("html")))
        assert addresses, f"No download began:\n{self.text}"
        file = handover.collect(addresses[0])
        return file.name, file.content

    def fill(self, label, text):
        return self._set(self.widget(label, "text_input", "text_area"), text)

    def tick(self, label, on=True):
        return self._set(self.widget(label, "checkbox", "toggle"), on)

    def choose(self, label, option):
        """By the option's label, as a user would, or by its value."""
        return self._set(self.widget(label, "selectbox", "radio", "button_group", "multiselect"), option)

    def upload(self, *files, nth=0):
        """Each file is a path, or a name with its bytes."""
        named = [each if isinstance(each, tuple) else (Path(each).name, Path(each).read_bytes()) for each in files]
        typed = [(name, content, "application/octet-stream") for name, content in named]
        uploader = self.at.file_uploader[nth]
        return self._set(uploader, typed if uploader.proto.multiple_files else typed[0])

    def _set(self, widget, value):
        """As in a browser, an entry in a form waits for the form's button."""
        widget.set_value(value)
        return self if widget.proto.form_id else self.run(widget)

    @property
    def title(self):
        return self.at.title[0].value

    @property
    def text(self):
        """Headings, prose, messages, cards and tables, without their markup."""
        shown = [each for each in self.at if each.type in ("html", "title", "header", "subheader", "markdown")]
        markup = "\n".join(each.proto.body for each in shown if not re.search("<style>|<script>", each.proto.body))
        return unescape(re.sub(r" *(<[^>]+> *)+", " ", markup))

    def assert_clean(self):
        """No traceback or Python value is shown."""
        assert not FORBIDDEN.search(self.text), self.text

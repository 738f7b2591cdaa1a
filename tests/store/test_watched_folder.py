import io
import os
import zipfile

import pytest

from kinetics_core.errors import InputError
from kinetics_core.store.arrivals.watched_folder import (
    ASK_ABOVE,
    FLOOD_WINDOW_S,
    GIVE_UP_S,
    QUIET_S,
    Watcher,
    answer_flood,
    held_back,
    start_watching,
    stop_watching,
)
from kinetics_core.store.backups.backup import Restored
from kinetics_core.store.folders import after_restore
from tests.cohort.test_from_files import zipped
from tests.store.filling import backup_of


class Cart:
    """A watched folder, with a clock that the test moves."""

    def __init__(self, store, folder):
        self.store, self.folder, self.now = store, folder, 0.0
        folder.mkdir()
        self.restart()

    def restart(self):
        self.watcher = Watcher(self.store, lambda: self.now)

    def after(self, seconds=QUIET_S):
        """The contents on the worklist, after a look now and another that much later."""
        self.watcher.look()
        self.now += seconds
        self.watcher.look()
        return [self.store.worklist.get(entry.id)[1].source.content for entry in self.store.worklist.entries()]


@pytest.fixture
def cart(store, tmp_path):
    cart = Cart(store, tmp_path / "exports")
    (cart.folder / "old.csv").write_bytes(b"old")
    start_watching(store, cart.folder)
    return cart


def test_a_file_joins_only_after_it_has_stopped_changing(cart):
    (cart.folder / "new.csv").write_bytes(b"first")
    assert cart.after(QUIET_S - 1) == []
    (cart.folder / "new.csv").write_bytes(b"first and second")
    assert cart.after(QUIET_S - 1) == [] and cart.after(1) == [b"first and second"]


def test_it_joins_once_even_if_it_is_discarded_touched_or_copied_and_the_program_restarts(cart):
    (cart.folder / "new.csv").write_bytes(b"new")
    assert cart.after() == cart.after() == [b"new"]
    cart.store.worklist.discard(*cart.store.worklist.entries())
    os.utime(cart.folder / "new.csv", (1, 1))
    (cart.folder / "copy.csv").write_bytes(b"new")
    cart.restart()
    assert cart.after() == []


def test_a_cart_that_always_writes_one_name_loses_nothing(cart):
    for content in (b"Anna", b"Berta"):
        (cart.folder / "export.csv").write_bytes(content)
        rows = cart.after()
    assert rows == [b"Anna", b"Berta"]


def test_the_whole_file_replaces_a_first_part_that_nobody_has_opened(cart):
    for content in (b"rest", b"rest, ramp"):
        (cart.folder / "slow.csv").write_bytes(content)
        assert cart.after() == [content]
    cart.store.worklist.mark_read(cart.store.worklist.entries()[0].id)
    (cart.folder / "slow.csv").write_bytes(b"rest, ramp, recovery")
    assert cart.after() == [b"rest, ramp", b"rest, ramp, recovery"]


def test_a_zip_is_unpacked_and_one_that_is_cut_short_waits_and_then_gets_its_reason(cart):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("a.csv", "inside")
    (cart.folder / "patient").mkdir()
    (cart.folder / "patient" / "whole.zip").write_bytes(packed.getvalue())
    (cart.folder / "cut.zip").write_bytes(packed.getvalue()[:-30])
    for name in ("~$open.xlsx", "coming.csv.part", ".DS_Store"):
        (cart.folder / name).write_bytes(name.encode())
    assert cart.after(GIVE_UP_S - 1) == [b"inside"]
    cart.now += 1
    cart.watcher.look()
    (_, cut) = cart.store.worklist.entries()
    assert cut.file_name == "cut.zip" and "damaged" in cut.reason


def test_the_folder_is_never_changed_and_is_left_alone_after_stopping(cart):
    def listing():
        return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in cart.folder.iterdir()}

    (cart.folder / "new.csv").write_bytes(b"new")
    before = listing()
    assert cart.after() == [b"new"] and listing() == before
    stop_watching(cart.store)
    (cart.folder / "later.csv").write_bytes(b"later")
    assert cart.after() == [b"new"]


def test_files_that_an_earlier_watch_passed_over_join_when_asked_and_the_others_do_not_join_twice(cart):
    (cart.folder / "new.csv").write_bytes(b"new")
    assert cart.after() == [b"new"]
    stop_watching(cart.store)
    start_watching(cart.store, cart.folder, take_present=True)
    assert cart.after() == [b"new", b"old"]


def test_files_of_one_name_are_told_apart_by_their_folders(cart):
    for name in ("Huber", "Maier"):
        (cart.folder / name).mkdir()
        (cart.folder / name / "cpet.xlsx").write_text(name, encoding="utf-8")
    cart.after()
    assert [entry.file_name for entry in cart.store.worklist.entries()] == ["Huber/cpet.xlsx", "Maier/cpet.xlsx"]


def put(cart, numbers):
    for number in numbers:
        (cart.folder / f"{number}.csv").write_text(f"test {number}", encoding="utf-8")


@pytest.mark.parametrize(("count", "held"), [(ASK_ABOVE, 0), (ASK_ABOVE + 1, ASK_ABOVE + 1)])
@pytest.mark.parametrize("packed", [False, True])
def test_a_flood_waits_for_an_answer(cart, count, held, packed):
    if packed:
        (cart.folder / "all.zip").write_bytes(zipped({f"{number}.csv": b"%d." % number for number in range(count)}))
    else:
        put(cart, range(count))
    assert len(cart.after()) == count - held and held_back(cart.store) == held
    cart.restart()
    answer_flood(cart.store, add=True)
    assert len(cart.after()) == count and held_back(cart.store) == 0


def test_a_slow_flood_is_held_too_and_a_later_test_still_joins(cart):
    put(cart, range(20))
    cart.after()
    put(cart, range(20, 40))
    assert len(cart.after()) == 20 and held_back(cart.store) == 20
    cart.now += FLOOD_WINDOW_S
    put(cart, ["of today"])
    (cart.folder / "39.csv").unlink()
    assert len(cart.after()) == 21 and held_back(cart.store) == 19
    answer_flood(cart.store, add=False)
    assert len(cart.after()) == 21 and held_back(cart.store) == 0


def test_a_restore_does_not_stop_the_watch_and_says_so(store, tmp_path):
    backup, cart = backup_of(store), Cart(store, tmp_path / "exports")
    assert "No folder is watched" in after_restore(store, Restored())
    start_watching(store, cart.folder)
    assert f"{cart.folder} is watched" in after_restore(store, store.restore(io.BytesIO(backup)))
    put(cart, [1])
    assert cart.after() == [b"test 1"]


def test_a_folder_that_cannot_be_watched_gets_a_sentence(cart, tmp_path):
    refused = {tmp_path / "absent": "can't be read", tmp_path: "own data", cart.folder.relative_to(tmp_path): "whole"}
    for folder, words in refused.items():
        with pytest.raises(InputError, match=words):
            start_watching(cart.store, folder)
    cart.folder.rename(tmp_path / "moved")
    with pytest.raises(InputError, match="can't be read"):
        cart.watcher.look()

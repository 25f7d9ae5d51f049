import errno
import os
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, QStandardPaths, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from greenlogistics_app.files.project_file import load_project, save_project
from greenlogistics_app.ui.document import Document
from greenlogistics_app.ui.project_files import ProjectFiles, autosave, commands
from greenlogistics_app.ui.user_folders import user_folder
from tests.files.projects import assert_same, depot_project
from tests.ui.answering import answering

CRASH = """
import os, sys
from PySide6.QtCore import QSettings, QStandardPaths
from PySide6.QtWidgets import QApplication, QWidget
from greenlogistics_app.ui.document import Document
from greenlogistics_app.ui.project_files import ProjectFiles, autosave

app, window, document = QApplication([]), QWidget(), Document()
QStandardPaths.writableLocation = lambda _: sys.argv[2]
QSettings.setDefaultFormat(QSettings.Format.IniFormat)
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv[2])
autosave.DELAY_SECONDS = 0
files = ProjectFiles(window, document)
files.open(sys.argv[1])
files.autosave.written.connect(lambda: os._exit(9))
document.edit("Notes", notes="unsaved")
app.exec()
"""


class Window(QWidget):
    def __init__(self):
        super().__init__()
        self.document = Document(self)
        self.files = ProjectFiles(self, self.document)

    def note(self, text):
        self.document.edit("Notes", notes=text)


@pytest.fixture
def new_window(qtbot):
    windows = []

    def make():
        windows.append(Window())
        qtbot.addWidget(windows[-1], before_close_func=lambda window: window.files.close())
        return windows[-1]

    return make


@pytest.fixture
def path(tmp_path):
    save_project(depot_project(), tmp_path / "north.glproj")
    return tmp_path / "north.glproj"


@pytest.fixture
def window(new_window, path):
    window = new_window()
    assert window.files.open(path)
    return window


def choose(monkeypatch, path):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))


def change_on_disk(path):
    save_project(replace(depot_project(), notes="theirs"), path)
    os.utime(path, (1, 1))


def copies():
    return list(user_folder("recovery").glob("*.glproj"))


def test_save_as_open_and_recent(window, new_window, path, tmp_path, monkeypatch):
    window.note("mine")
    choose(monkeypatch, tmp_path / "v1.2")
    assert window.files.save_as()
    assert (window.document.modified, window.document.title) == (False, "v1.2")
    other = new_window()
    assert other.files.open(path)
    assert other.files.recent() == [path, tmp_path / "v1.2.glproj"]
    assert_same(window.document.project, load_project(tmp_path / "v1.2.glproj"))


def test_adding_the_suffix_does_not_replace_a_file_unasked(new_window, path, monkeypatch):
    choose(monkeypatch, path.with_suffix(""))
    with answering("Cancel"):
        assert not new_window().files.save()
    assert load_project(path).runs


@pytest.mark.parametrize(
    ("answer", "replaced", "saved"), [("Save", True, True), ("Don't save", True, False), ("Cancel", False, False)]
)
def test_unsaved_changes_are_asked_about(window, path, answer, replaced, saved):
    window.note("mine")
    with answering(answer):
        assert window.files.new() == replaced
    assert (window.document.project.notes == "mine", load_project(path).notes == "mine") == (not replaced, saved)


def test_cancelling_the_file_dialog_keeps_the_work(new_window, monkeypatch):
    window = new_window()
    window.note("mine")
    choose(monkeypatch, "")
    with answering("Save"):
        assert not window.files.confirm_discard()


def test_a_full_disk_leaves_the_work_in_the_window(window, path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = path.read_bytes()
    window.note("mine")
    with monkeypatch.context() as patch, answering("Save", "OK") as messages:
        patch.setattr(os, "fsync", full)
        assert not window.files.new()
    assert "the disk is full" in messages[1]
    assert (window.document.modified, path.read_bytes()) == (True, before)
    assert window.files.save()
    assert load_project(path).notes == "mine"


def test_a_bad_file_leaves_the_open_project_alone(window, path, tmp_path):
    (tmp_path / "cut.glproj").write_bytes(path.read_bytes()[:5000])
    with answering("OK") as messages:
        assert not window.files.open(tmp_path / "cut.glproj")
    assert "cut short" in messages[0]
    assert (window.document.path, window.files.recent()) == (path, [path])


def test_the_window_runs_during_a_save_and_an_edit_made_then_is_still_unsaved(window, path, monkeypatch):
    edited = threading.Event()
    monkeypatch.setattr(commands, "save_project", lambda *given: (edited.wait(20), save_project(*given)))
    window.note("first")
    QTimer.singleShot(0, lambda: (window.note("second"), edited.set()))
    assert window.files.save()
    assert (load_project(path).notes, window.document.modified) == ("first", True)


def test_a_file_open_twice(window, new_window, path):
    second = new_window()
    with answering("Cancel", "Open a copy", "Cancel") as messages:
        assert not second.files.open(path)
        assert second.files.open(path)
        assert not second.files.save_as(path)
    assert "already open in another window" in messages[0]
    assert (second.document.path, len(second.document.project.runs)) == (None, 1)
    window.files.new()
    with answering():
        assert second.files.open(path)
    second.files.close()
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(("answer", "notes"), [("Cancel", "theirs"), ("Save As…", "theirs"), ("Overwrite", "mine")])
def test_saving_over_a_file_that_changed(window, path, monkeypatch, answer, notes):
    window.note("mine")
    change_on_disk(path)
    choose(monkeypatch, path.with_name("other.glproj"))
    with answering(answer):
        assert window.files.save() == (answer != "Cancel")
    assert load_project(path).notes == notes


@pytest.mark.parametrize(("answer", "notes"), [("Reload", "theirs"), ("Keep this version", "Places from an atlas.")])
def test_coming_back_to_a_file_that_changed_asks_once(window, path, qtbot, answer, notes):
    change_on_disk(path)
    with answering(answer) as messages:
        QApplication.sendEvent(window, QEvent(QEvent.Type.WindowActivate))
        qtbot.waitUntil(lambda: bool(messages) and window.document.project.notes == notes)
        window.files.check_disk()


def test_closing_after_the_file_was_deleted_offers_to_save(window, path):
    path.unlink()
    with answering("Save"):
        assert window.files.confirm_discard()
    assert load_project(path).runs


@pytest.mark.parametrize("ending", ["save", "undo", "close"])
def test_the_autosaved_copy_lasts_only_while_there_is_unsaved_work(window, new_window, qtbot, monkeypatch, ending):
    monkeypatch.setattr(autosave, "DELAY_SECONDS", 0)
    with qtbot.waitSignal(window.files.autosave.written):
        window.note("mine")
    assert [load_project(copy).notes for copy in copies()] == ["mine"]
    with answering():
        assert not new_window().files.offer_recovery()
    {"save": window.files.save, "undo": window.document.undo_stack.undo, "close": window.files.close}[ending]()
    assert not list(user_folder("recovery").iterdir())


@pytest.fixture
def crashed(path):
    data = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    done = subprocess.run([sys.executable, "-c", CRASH, path, data], cwd=Path(__file__).parents[3], timeout=120)
    assert done.returncode == 9


def test_work_is_recovered_after_a_crash(crashed, new_window, path):
    window = new_window()
    with answering("Not now", "Recover") as messages:
        assert not window.files.offer_recovery()
        assert window.files.offer_recovery()
    assert "“north”" in messages[0]
    assert (window.document.project.notes, window.document.path, window.document.modified) == ("unsaved", path, True)
    assert len(copies()) == 1
    with answering():
        assert window.files.save()
    assert (load_project(path).notes, copies()) == ("unsaved", [])


def test_recovered_work_does_not_overwrite_a_later_save_unasked(crashed, new_window, path):
    change_on_disk(path)
    window = new_window()
    with answering("Recover", "Cancel"):
        assert window.files.offer_recovery()
        assert not window.files.save()
    assert load_project(path).notes == "theirs"


def test_a_damaged_copy_is_reported_and_can_be_deleted(new_window):
    (user_folder("recovery") / "left.glproj").write_bytes(b"SQLite")
    window = new_window()
    with answering("Recover", "OK"):
        assert not window.files.offer_recovery()
    with answering("Delete them"):
        assert not window.files.offer_recovery()
    assert not copies()

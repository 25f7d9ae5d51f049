import sys
import tempfile
import threading

import pytest
from PySide6.QtCore import QStandardPaths, Qt, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from greenlogistics_app.files.project_file import load_project
from greenlogistics_app.ui.errors import install_error_handler, log_path, show_error
from greenlogistics_app.ui.jobs import Job
from greenlogistics_app.ui.project_files import ProjectFiles

pytestmark = pytest.mark.qt_no_exception_capture


@pytest.fixture
def install(monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(threading, "excepthook", threading.excepthook)
    return install_error_handler


def fail(*_):
    raise RuntimeError("<b>broken</b>")


STARTS = {
    "window": lambda: QTimer.singleShot(0, fail),
    "job": lambda: Job(fail).begin(),
    "thread": lambda: threading.Thread(target=fail).start(),
}


@pytest.mark.parametrize("place", STARTS)
def test_an_unexpected_error_is_shown_and_logged_and_the_project_can_be_saved(
    install, place, qtbot, document, tmp_path
):
    handler, window = install(), QWidget()
    files = ProjectFiles(window, document)
    document.edit("Notes", notes="mine")
    STARTS[place]()
    qtbot.waitUntil(lambda: handler.dialog is not None)
    qtbot.addWidget(handler.dialog)
    handler.dialog.copy_button.click()
    for text in (QApplication.clipboard().text(), log_path().read_text()):
        assert "RuntimeError: <b>broken</b>" in text
        assert "in fail" in text
    assert handler.dialog.isVisible()
    assert QApplication.activeModalWidget() is None
    assert files.save_as(tmp_path / "kept.glproj")
    assert load_project(tmp_path / "kept.glproj").notes == "mine"
    files.close()


def test_an_error_that_repeats_is_told_once(install, qtbot):
    handler = install()
    for _ in range(100):
        QTimer.singleShot(0, fail)
    qtbot.waitUntil(lambda: handler.dialog is not None)
    qtbot.addWidget(handler.dialog)
    assert (
        handler.dialog.details.toPlainText().count("RuntimeError:")
        == log_path().read_text().count("RuntimeError:")
        == 1
    )


def test_a_home_that_cannot_be_written_still_has_a_log(monkeypatch, tmp_path):
    (tmp_path / "home").touch()
    monkeypatch.setattr(QStandardPaths, "writableLocation", lambda _: str(tmp_path / "home"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert log_path().parent.is_dir()
    assert log_path().is_relative_to(tmp_path)


def test_a_long_message_stays_plain_text_and_fits_the_screen():
    text = "\n".join(f"<b>row {row}</b>" for row in range(100))
    box = show_error(None, "Import", text)
    assert (box.textFormat(), box.text().count("\n"), box.detailedText()) == (Qt.TextFormat.PlainText, 12, text)
    box.accept()

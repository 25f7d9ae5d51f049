"""Clicking through the real modal dialogs."""

from contextlib import contextmanager

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMessageBox, QProgressDialog


@contextmanager
def answering(*answers):
    """Each is a button's text, or a function of the dialog. Gives the messages shown; any unforeseen one fails."""
    left, messages, unforeseen = list(answers), [], []

    def answer():
        dialog = QApplication.activeModalWidget()
        if dialog is None or isinstance(dialog, QProgressDialog):
            return
        messages.append(dialog.text() if isinstance(dialog, QMessageBox) else dialog.windowTitle())
        wanted = left.pop(0) if left else None
        buttons = dialog.buttons() if isinstance(dialog, QMessageBox) else []
        actions = (
            [wanted]
            if callable(wanted)
            else [lambda _, b=b: b.click() for b in buttons if b.text().replace("&", "") == wanted]
        )
        try:
            if actions:
                actions[0](dialog)
            else:
                unforeseen.append(messages[-1])
        finally:
            if dialog.isVisible():
                dialog.reject()

    timer = QTimer(interval=5, timeout=answer)
    timer.start()
    try:
        yield messages
        # An error box does not hold up its caller.
        answer()
    finally:
        timer.stop()
    assert not unforeseen
    assert not left

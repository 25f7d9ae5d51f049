"""Collecting reference cycles on the window's thread only.

Python collects on whichever thread happens to allocate, and a widget destroyed on a worker's thread crashes Qt.
"""

from __future__ import annotations

import gc

from PySide6.QtCore import QObject, QTimer

_MILLISECONDS = 250


def collect_on_this_thread(owner: QObject) -> None:
    gc.disable()
    timer = QTimer(owner, interval=_MILLISECONDS)
    timer.timeout.connect(_collect)
    timer.start()


def set_aside_survivors() -> None:
    """Loaded libraries live for ever, and going through their objects again would stall the window each time."""
    if not gc.isenabled():
        gc.freeze()


def _collect() -> None:
    due = [count > limit for count, limit in zip(gc.get_count(), gc.get_threshold(), strict=True)]
    if due[0]:
        gc.collect(2 if due[2] else 1 if due[1] else 0)

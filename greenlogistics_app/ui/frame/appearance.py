"""The user's choice of light or dark, kept between launches."""

from __future__ import annotations

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication

from greenlogistics_app.ui.theme import apply_theme

APPEARANCES = {"system": ("Follow the &System", None), "light": ("&Light", False), "dark": ("&Dark", True)}

_KEY = "window/theme"


def chosen_appearance() -> str:
    name = str(QSettings().value(_KEY))
    return name if name in APPEARANCES else "system"


def choose_appearance(name: str) -> None:
    QSettings().setValue(_KEY, name)
    apply_appearance()


def apply_appearance() -> None:
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    apply_theme(app, APPEARANCES[chosen_appearance()][1])

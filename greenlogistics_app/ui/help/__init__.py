"""The Help menu's two windows. They load on first use, to keep out of the way of start-up."""

from __future__ import annotations

from PySide6.QtWidgets import QDialog, QWidget


def show_guide(parent: QWidget) -> QDialog:
    from greenlogistics_app.ui.help.guide import GuideWindow

    return _shown(parent.findChild(GuideWindow) or GuideWindow(parent))


def show_about(parent: QWidget) -> QDialog:
    from greenlogistics_app.ui.help.about import AboutDialog

    return _shown(parent.findChild(AboutDialog) or AboutDialog(parent))


def _shown(dialog: QDialog) -> QDialog:
    dialog.show()
    dialog.raise_()
    dialog.activateWindow()
    return dialog

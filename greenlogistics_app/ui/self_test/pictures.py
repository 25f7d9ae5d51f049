"""The pictures of the README and the guide."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QWidget

from greenlogistics_app.analysis.decisions import CO2_CAP, RULE
from greenlogistics_app.ui.application import FIRST_EXAMPLE
from greenlogistics_app.ui.frame.appearance import choose_appearance
from greenlogistics_app.ui.frame.workbench import DATA
from greenlogistics_app.ui.main_window import MainWindow
from greenlogistics_app.ui.results.showing import show_recommended
from greenlogistics_app.ui.self_test.checks import CHAIN_EXAMPLE, solved
from greenlogistics_app.ui.self_test.driving import pause, require, settle

SIZE = QSize(1366, 768)

_CAP_IN_KG = 1_850_000.0


def take_pictures(window: MainWindow, folder: Path, target: Path) -> None:
    target.mkdir(parents=True, exist_ok=True)

    def take(name: str, widget: QWidget = window) -> None:
        settle()
        pause(200)
        # PNG is lossless: a quality of 0 only asks for the smallest file.
        require(
            widget.grab().save(str(target / f"{name}.png"), quality=0), f"{name}.png cannot be written in {target}."
        )

    choose_appearance("light")
    window.open_example(FIRST_EXAMPLE)
    window.notice.hide()
    window.go_to(DATA)
    window.tables.show_table("depots").go_to(3, "capacity")
    take("data")
    window.selection.pick()
    solved(window)
    take("main")
    window.document.record(choices={RULE: CO2_CAP, CO2_CAP: _CAP_IN_KG})
    show_recommended(window.document, window.selection)
    window.reveal("decide")
    window.reveal("compare")
    take("decide")
    window.document.load(window.document.project, "")
    choose_appearance("dark")
    window.open_example(CHAIN_EXAMPLE)
    window.workbench.reset()
    solved(window)
    take("chain")

"""The row of buttons under the menus."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from greenlogistics_app.ui.solving.solve_bar import SolveBar

_ICON_SIZE = QSize(18, 18)


class ToolBar(QToolBar):
    """In a narrow window its buttons give up their words, so that Solve never slips into the overflow."""

    def __init__(
        self, stages: Sequence[QAction], tools: Sequence[QAction], files: Sequence[QAction], solve_bar: SolveBar
    ) -> None:
        super().__init__("Tools", movable=False, iconSize=_ICON_SIZE)
        self.setObjectName("tools")
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self._stages = [self._add_labelled(entry) for entry in stages]
        self.addSeparator()
        self.addActions(list(tools))
        self.addSeparator()
        self._files = [self._add_labelled(entry) for entry in files]
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)
        self.addWidget(solve_bar)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest) and self.isVisible():
            self._fit()
        return super().event(event)

    def _add_labelled(self, entry: QAction) -> QToolButton:
        button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setIconSize(_ICON_SIZE)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.setProperty("roomy", True)
        button.setDefaultAction(entry)
        self.addWidget(button)
        return button

    def _fit(self) -> None:
        worded, bare = Qt.ToolButtonStyle.ToolButtonTextBesideIcon, Qt.ToolButtonStyle.ToolButtonIconOnly
        groups = (self._stages, self._files)
        words = [
            sum(self.fontMetrics().horizontalAdvance(f"{button.text()}    ") for button in group) for group in groups
        ]
        shown = sum(width for width, group in zip(words, groups, strict=True) if group[0].toolButtonStyle() == worded)
        room = self.width() - self.sizeHint().width() + shown
        for width, group in zip(words, groups, strict=True):
            room -= width
            # The margin keeps a width on the edge from switching back and forth.
            wanted = worded if room >= (0 if group[0].toolButtonStyle() == worded else 40) else bare
            for button in group:
                button.setToolButtonStyle(wanted)

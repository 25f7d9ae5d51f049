"""Saving any drawing as PNG or SVG."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QPoint, QRect, QRectF, QSize
from PySide6.QtGui import QColor, QGuiApplication, QImage, QPaintDevice, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QFileDialog, QMenu, QWidget

from greenlogistics_app.files.atomic import WriteError, replacing

_FILTERS = {"PNG picture (*.png)": ".png", "SVG drawing (*.svg)": ".svg"}
_PNG_DETAIL = 3
_LONGEST_SIDE = 30_000
# XML cannot hold these, and a name pasted from a spreadsheet may.
_CONTROL_CHARACTERS = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]")


@dataclass(frozen=True)
class Picture:
    name: str
    size: QSize
    background: QColor
    paint: Callable[[QPainter, QRectF], None]

    def image(self) -> QImage:
        detail = min(_PNG_DETAIL, _LONGEST_SIDE / max(self.size.width(), self.size.height(), 1))
        image = QImage(self.size * detail, QImage.Format.Format_RGB32)
        self._draw(image, detail)
        return image

    def save(self, path: Path) -> None:
        """The suffix chooses the format. Raises WriteError."""
        if path.suffix.lower() not in _FILTERS.values():
            raise WriteError(f"{path} could not be written: a picture's name must end in .png or .svg.")
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        if path.suffix.lower() == ".png":
            self.image().save(buffer, "PNG")  # type: ignore[call-overload]
            content = bytes(buffer.data().data())
        else:
            drawing = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
            drawing.setOutputDevice(buffer)
            drawing.setResolution(96)
            drawing.setSize(self.size)
            drawing.setViewBox(QRect(QPoint(), self.size))
            drawing.setTitle(self.name)
            drawing.setDescription("")
            self._draw(drawing, 1)
            content = _CONTROL_CHARACTERS.sub(b" ", bytes(buffer.data().data()))
        with replacing(path) as draft:
            draft.write_bytes(content)

    def _draw(self, device: QPaintDevice, detail: float) -> None:
        with QPainter(device) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(detail, detail)
            whole = QRectF(0, 0, self.size.width(), self.size.height())
            painter.fillRect(whole.adjusted(0, 0, 1, 1), self.background)
            self.paint(painter, whole)


def choose_and_save(parent: QWidget, picture: Picture) -> None:
    from greenlogistics_app.ui.errors import show_error

    suggested = re.sub(r"\W+", "-", picture.name.replace("₂", "2")).strip("-").lower() or "picture"
    name, chosen = QFileDialog.getSaveFileName(parent, "Save picture", suggested, ";;".join(_FILTERS))
    if not name:
        return
    path = Path(name)
    if path.suffix.lower() not in _FILTERS.values():
        path = _unused(path, _FILTERS.get(chosen, ".png"))
    try:
        picture.save(path)
    except WriteError as error:
        show_error(parent, "The picture was not saved", error)


def _unused(path: Path, suffix: str) -> Path:
    """The dialog asked about replacing the name as it was typed, not the name with its suffix."""
    found, number = path.with_name(path.name + suffix), 1
    while found.exists():
        number += 1
        found = path.with_name(f"{path.name}-{number}{suffix}")
    return found


def add_picture_actions(menu: QMenu, parent: QWidget, picture: Callable[[], Picture]) -> None:
    menu.addAction("Save picture…", lambda: choose_and_save(parent, picture()))
    menu.addAction("Copy picture", lambda: QGuiApplication.clipboard().setImage(picture().image()))

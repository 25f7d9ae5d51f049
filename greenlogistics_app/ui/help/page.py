"""A page of Markdown, with pictures that fit and links that go where they should."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt, QUrl, Signal
from PySide6.QtGui import (
    QDesktopServices,
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser

from greenlogistics_app.ui.theme import theme

_MARGIN = 18


class Heading(NamedTuple):
    level: int
    text: str
    anchor: str
    block: int


class Page(QTextBrowser):
    """A link to another local page is left to the owner, as `page_requested(path, anchor)`."""

    page_requested = Signal(Path, str)

    def __init__(self) -> None:
        super().__init__()
        self.setOpenLinks(False)
        self.anchorClicked.connect(self._follow)
        self.document().setUndoRedoEnabled(False)
        self.document().setDocumentMargin(_MARGIN)
        # Else fitting a picture could add or remove the bar, and so change the width that it was fitted to.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self._folder = Path()
        self._markdown = ""
        self._pictures: dict[str, QImage] = {}
        theme().changed.connect(self._restyle)

    def show_markdown(self, text: str, folder: Path) -> None:
        self._folder, self._markdown, self._pictures = folder, text, {}
        self.setMarkdown(text)
        self._restyle()
        self._fit_pictures()

    def headings(self) -> list[Heading]:
        return [
            Heading(level, block.text(), _anchor(block.text()), block.blockNumber())
            for block in self._blocks()
            if (level := block.blockFormat().headingLevel())
        ]

    def scroll_to(self, anchor: str) -> None:
        found = next((heading for heading in self.headings() if heading.anchor == anchor), None)
        block = self.document().findBlockByNumber(found.block if found else 0)
        layout = self.document().documentLayout()
        layout.documentSize()  # Layout is lazy, and the scroll bar's range with it.
        self.setTextCursor(QTextCursor(block))
        self.verticalScrollBar().setValue(int(layout.blockBoundingRect(block).top()) - _MARGIN)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_pictures()

    def _follow(self, url: QUrl) -> None:
        if url.scheme() in ("http", "https"):
            QDesktopServices.openUrl(url)
        elif url.path():
            self.page_requested.emit(self._folder / url.path(), url.fragment())
        else:
            self.scroll_to(url.fragment())

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def _runs(self) -> list[tuple[QTextCursor, QTextCharFormat]]:
        """Each stretch of one format, selected."""
        runs = []
        for block in self._blocks():
            for stretch in block.textFormats():
                cursor = QTextCursor(block)
                cursor.setPosition(block.position() + stretch.start)
                cursor.setPosition(block.position() + stretch.start + stretch.length, QTextCursor.MoveMode.KeepAnchor)
                runs.append((cursor, QTextCharFormat(stretch.format)))
        return runs

    def _restyle(self) -> None:
        if not self._markdown:
            return
        edit = QTextCursor(self.document())
        edit.beginEditBlock()
        for block in self._blocks():
            _style_block(block)
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                _style_table(frame)
        for cursor, style in self._runs():
            if style.isAnchor():
                style.setForeground(theme().accent)
                cursor.setCharFormat(style)
        edit.endEditBlock()

    def _fit_pictures(self) -> None:
        """Qt would show them at full size, or scale them without smoothing."""
        ratio, room = self.devicePixelRatioF(), max(100, self.viewport().width() - 2 * _MARGIN - 4)
        for cursor, style in self._runs() if "![" in self._markdown else ():
            if style.isImageFormat():
                place = style.toImageFormat()
                if place.name() not in self._pictures:
                    self._pictures[place.name()] = QImage(str(self._folder / place.name()))
                picture = self._pictures[place.name()]
                width = min(room, picture.width())
                if width and width != place.width():
                    fitted = picture.scaledToWidth(round(width * ratio), Qt.TransformationMode.SmoothTransformation)
                    self.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(place.name()), fitted)
                    place.setWidth(width)
                    place.setHeight(fitted.height() / ratio)
                    cursor.setCharFormat(place)


def _style_block(block: QTextBlock) -> None:
    style, cursor = block.blockFormat(), QTextCursor(block)
    if style.headingLevel():
        style.setTopMargin(20 if block.blockNumber() else 0)
        style.setBottomMargin(8)
    elif style.hasProperty(QTextFormat.Property.BlockCodeLanguage):
        style.setBackground(theme().window)
        style.setNonBreakableLines(False)
    elif cursor.currentTable() is None:
        style.setLineHeight(3, QTextBlockFormat.LineHeightTypes.LineDistanceHeight.value)
    cursor.setBlockFormat(style)


def _style_table(table: QTextTable) -> None:
    style = table.format()
    style.setBorder(1)
    style.setBorderBrush(theme().border)
    style.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
    style.setBorderCollapse(True)
    style.setCellSpacing(0)
    style.setCellPadding(5)
    style.setTopMargin(8)
    style.setBottomMargin(8)
    table.setFormat(style)


def _anchor(heading: str) -> str:
    """As GitHub makes them, so that a link works in both places."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")

"""The survey of an OpenDocument spreadsheet, in which a few bytes can repeat a row a million times."""

from __future__ import annotations

from xml.parsers import expat
from zipfile import ZipFile

from greenlogistics_app.files.importing.limits import (
    MOST_CELLS,
    MOST_UNPACKED_BYTES,
    FileError,
    require_extent,
    require_within,
)
from greenlogistics_app.files.importing.sheet import Progress
from greenlogistics_app.files.importing.workbooks.survey import ErrorCells, pieces_of

_CELLS = ("table:table-cell", "table:covered-table-cell")
_VALUES = {
    f"office:{name}" for name in ("value-type", "value", "string-value", "date-value", "time-value", "boolean-value")
}


def survey_ods(archive: ZipFile, name: str, progress: Progress) -> ErrorCells:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise FileError(f"{name} is protected by a password. Save a copy without one.")
    survey, parser = _Survey(name), expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler = survey.start, survey.text
    for piece in pieces_of(archive, "content.xml"):
        parser.Parse(piece)
        progress(f"Checking {name}")
    parser.Parse(b"", True)
    return survey.errors


class _Survey:
    """Empty cells and rows count only if something follows them, as spreadsheets pad every sheet with them."""

    def __init__(self, name: str) -> None:
        self.errors: ErrorCells = {}
        self._name, self._title = name, ""
        self._earlier_cells = self._bytes = self._rows = self._columns = 0
        self._row = self._column = self._row_repeats = self._column_repeats = self._copies = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            self._cell(attributes)
        elif tag == "table:table-row":
            self._row += self._row_repeats
            self._row_repeats = _count(attributes, "table:number-rows-repeated")
            self._column = self._column_repeats = 0
        elif tag == "table:table":
            self._title = attributes.get("table:name", "")
            self._earlier_cells += self._rows * self._columns
            self._rows = self._columns = self._row = self._row_repeats = 0
        elif tag == "text:s":
            self._add_text(_count(attributes, "text:c"))

    def text(self, text: str) -> None:
        self._add_text(len(text))

    def _add_text(self, size: int) -> None:
        self._bytes += size * max(1, self._copies)
        require_within(self._name, self._bytes, MOST_UNPACKED_BYTES, "or more bytes of text in its cells")

    def _cell(self, attributes: dict[str, str]) -> None:
        self._column += self._column_repeats
        self._column_repeats, self._copies = _count(attributes, "table:number-columns-repeated"), 0
        valued = not _VALUES.isdisjoint(attributes)
        if not valued and "table:formula" not in attributes:
            return
        self._copies = self._row_repeats * self._column_repeats
        self._rows = self._row + self._row_repeats
        self._columns = max(self._columns, self._column + self._column_repeats)
        if self._earlier_cells + self._rows * self._columns > MOST_CELLS or self._copies > 1:
            require_extent(f"{self._name}, sheet {self._title},", self._rows, self._columns)
            require_within(self._name, self._earlier_cells + self._rows * self._columns, MOST_CELLS, "cells")
            self._add_text(len(attributes.get("office:string-value", "")))
        if attributes.get("calcext:value-type") == "error":
            self.errors.setdefault(self._title, {}).setdefault(self._row, {})[self._column] = "#ERROR"


def _count(attributes: dict[str, str], name: str) -> int:
    return max(1, int(attributes.get(name, 1)))

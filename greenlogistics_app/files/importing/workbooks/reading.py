"""A workbook's sheets."""

from __future__ import annotations

import io
import lzma
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, PasswordError
from python_calamine import SheetTypeEnum as SheetType
from python_calamine import SheetVisibleEnum as Visibility

from greenlogistics_app.files.importing.limits import MOST_SHEETS, FileError, require_within
from greenlogistics_app.files.importing.sheet import Progress, Sheet, gather
from greenlogistics_app.files.importing.workbooks.ods import survey_ods
from greenlogistics_app.files.importing.workbooks.survey import ErrorCells, require_honest_size
from greenlogistics_app.files.importing.workbooks.xls import SIGNATURE, survey_xls
from greenlogistics_app.files.importing.workbooks.xlsx import survey_xlsx

# What the zip, XML and record readers raise for a malformed file. SyntaxError is ElementTree's.
_DAMAGE = (
    *(BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError),
    *(ExpatError, SyntaxError, struct.error, ValueError, LookupError, OverflowError, CalamineError),
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06", SIGNATURE))


def read_workbook(data: bytes, name: str, prefix: str, progress: Progress) -> list[Sheet]:
    """Each sheet's name is `prefix` and its title."""
    sheets, old = [], data.startswith(SIGNATURE)
    with _reporting_damage(name):
        errors = survey_xls(data, name) if old else _survey_archive(data, name, progress)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    require_within(name, len(book.sheet_names), MOST_SHEETS, "sheets")
    for position, about in enumerate(book.sheets_metadata):
        if about.typ != SheetType.WorkSheet:
            continue
        progress(f"Reading {name}: {about.name}")
        with _reporting_damage(name):
            source = book.get_sheet_by_name(about.name)
            faulty = errors.get(str(position) if old else about.name, {})
            height = max(source.end[0] if source.end else 0, max(faulty, default=0)) + 1
            cells = gather(prefix + about.name, _rows(source, faulty, height), height, object, progress)
        sheets.append(Sheet(prefix + about.name, about.name, *cells, hidden=about.visible != Visibility.Visible))
    return sheets


def _survey_archive(data: bytes, name: str, progress: Progress) -> ErrorCells:
    with ZipFile(io.BytesIO(data)) as archive:
        require_honest_size(archive, name, len(data))
        entries = {entry.lower().replace("\\", "/") for entry in archive.namelist()}
        kinds = entries & {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
        if kinds == {"xl/workbook.xml"}:
            return survey_xlsx(archive, name, progress)
        if kinds == {"content.xml"}:
            return survey_ods(archive, name, progress)
    remedy = "Save it as xlsx." if kinds else "If it is a zipped folder, unpack it first."
    raise FileError(f"{name} is not an xlsx, xls or ods workbook. {remedy}")


def _rows(source: CalamineSheet, errors: dict[int, dict[int, str]], height: int) -> Iterator[list[Any]]:
    """From cell A1 on. calamine gives the empty rows above the first cell, but not the columns before it."""
    rows, margin = (source.iter_rows(), [""] * source.start[1]) if source.start else (iter(()), [])
    # A cell that is merged down several rows shows its value in each.
    merges: dict[int, list[tuple[int, int]]] = {}
    carried: dict[int, tuple[Any, int]] = {}
    for (top, left), (bottom, _) in source.merged_cell_ranges or ():
        merges.setdefault(top, []).append((left, bottom))
    for index in range(height):
        row: list[Any] = margin + next(rows, [])
        for column, text in errors.get(index, {}).items():
            row += [""] * (column + 1 - len(row))
            row[column] = text
        for column, bottom in merges.get(index, ()):
            carried[column] = row[column] if column < len(row) else "", bottom
        carried = carried and {
            column: merge for column, merge in carried.items() if merge[1] >= index and column < len(row)
        }
        if carried and any(cell != "" for cell in row):
            for column, (value, _) in carried.items():
                row[column] = value
        yield row


@contextmanager
def _reporting_damage(name: str) -> Iterator[None]:
    try:
        yield
    except PasswordError as error:
        raise FileError(f"{name} is protected by a password. Save a copy without one.") from error
    except BaseException as error:
        # A panic in calamine has no importable class, and is not an Exception.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        raise FileError(f"{name} is damaged or cut short. Open it in a spreadsheet and save it again.") from error

"""The survey of an Excel 97–2003 workbook: a stream of records ([MS-XLS]) inside a compound file ([MS-CFB])."""

from __future__ import annotations

import struct
from collections.abc import Iterator, Sequence

from greenlogistics_app.files.importing.limits import MOST_CELLS, FileError, require_extent, require_within
from greenlogistics_app.files.importing.workbooks.survey import ErrorCells

SIGNATURE = bytes.fromhex("d0cf11e0a1b11ae1")

_LAST_SECTOR = 0xFFFFFFFA
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64
_START, _SHEET, _DIMENSIONS, _TEXTS, _FORMULA, _BOOL_OR_ERROR, _NUMBERS = 0x809, 0x85, 0x200, 0xFC, 0x06, 0x205, 0xBD
_CELL_RECORDS = {_FORMULA, _BOOL_OR_ERROR, _NUMBERS, 0x203, 0x204, 0x27E, 0xFD, 0xD6}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_MOST_COLUMNS = 256


def survey_xls(data: bytes, name: str) -> ErrorCells:
    """The errors are keyed by each sheet's position among the sheets."""
    errors: ErrorCells = {}
    starts: dict[int, str] = {}
    extents: dict[str, tuple[int, int]] = {}
    sheet = ""
    for offset, kind, body in _records(_workbook_stream(data, name)):
        if kind == _SHEET:
            starts[struct.unpack_from("<I", body)[0]] = str(len(starts))
        elif kind == _START:
            sheet = starts.get(offset, sheet)
        elif kind == _TEXTS:
            require_within(name, struct.unpack_from("<I", body, 4)[0], len(data), "texts by its own count")
        elif kind == _DIMENSIONS:
            top, bottom, left, right = struct.unpack_from("<IIHH" if len(body) >= 14 else "<HHHH", body)
            if top > bottom or left > right:
                raise ValueError("A sheet ends before it starts.")
            require_extent(name, bottom, right)
        elif kind in _CELL_RECORDS:
            row, column = struct.unpack_from("<HH", body)
            last = column + (len(body) - 12) // 6 if kind == _NUMBERS else column
            if last >= _MOST_COLUMNS:
                raise ValueError("A cell lies beyond the last column.")
            rows, columns = extents.get(sheet, (0, 0))
            extents[sheet] = max(rows, row + 1), max(columns, last + 1)
            if (code := _error_code(kind, body)) is not None:
                errors.setdefault(sheet, {}).setdefault(row, {})[column] = _ERRORS.get(code, "#ERROR")
    require_within(name, sum(rows * columns for rows, columns in extents.values()), MOST_CELLS, "cells")
    return errors


def _error_code(kind: int, body: bytes) -> int | None:
    if kind == _BOOL_OR_ERROR and body[7]:
        return body[6]
    return body[8] if kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff" else None


def _records(stream: bytes) -> Iterator[tuple[int, int, bytes]]:
    offset = 0
    while offset + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, offset)
        yield offset, kind, stream[offset + 4 : offset + 4 + size]
        offset += 4 + size


def _workbook_stream(data: bytes, name: str) -> bytes:
    (shift,) = struct.unpack_from("<H", data, 30)
    *counts, directory_at, _, _, small_at, small_count, more_at, more_count = struct.unpack_from("<9I", data, 40)
    size = 1 << shift
    if shift not in (9, 12) or max(*counts, small_count, more_count) > len(data) // size:
        raise ValueError("The header claims more than the file holds.")
    sectors = [data[first : first + size] for first in range(size, len(data), size)]
    listing = list(_integers(data[76:512]))
    for _ in range(more_count):
        *more, more_at = _integers(sectors[more_at])
        listing += more
    if more_at < _LAST_SECTOR or len(listing) > 109 + len(sectors):
        raise ValueError("The list of sectors does not end.")
    table = _integers(b"".join(sectors[index] for index in listing if index < _LAST_SECTOR))
    directory, entries = _chain(sectors, table, directory_at), {}
    for first in range(0, len(directory), 128):
        title = directory[first : first + 64].decode("utf-16-le", "replace").partition("\0")[0]
        entries[title if first else "root"] = struct.unpack_from("<II", directory, first + 116)
    if "EncryptedPackage" in entries:
        raise FileError(f"{name} is protected by a password. Save a copy without one.")
    start, length = entries.get("Workbook") or entries["Book"]
    if max(length, entries["root"][1]) > len(data):
        raise ValueError("A stream claims more than the file holds.")
    small, small_table = _chain(sectors, table, entries["root"][0]), _integers(_chain(sectors, table, small_at))
    if length >= _SMALL_STREAM:
        return _chain(sectors, table, start)[:length]
    pieces = [small[first : first + _SMALL_SECTOR] for first in range(0, len(small), _SMALL_SECTOR)]
    return _chain(pieces, small_table, start)[:length]


def _integers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def _chain(sectors: Sequence[bytes], table: Sequence[int], index: int) -> bytes:
    parts: list[bytes] = []
    while index < _LAST_SECTOR:
        if len(parts) > len(sectors):
            raise ValueError("The sectors run in a circle.")
        parts.append(sectors[index])
        index = table[index]
    return b"".join(parts)

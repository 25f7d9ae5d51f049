"""One-dimensional arrays as compressed pieces, each small enough that the window's thread never waits long."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from greenlogistics_app.files.project_file.container import (
    MOST_PIECE_BYTES,
    Body,
    DamagedError,
    Sink,
    Source,
    to_json,
)
from greenlogistics_app.network.table import Cells

PIECE_ROWS = 65_536

TEXT = "text"
_NUMBER_TYPES = {
    "bool": "|b1",
    "int8": "|i1",
    "int16": "<i2",
    "int32": "<i4",
    "int64": "<i8",
    "uint8": "|u1",
    "uint16": "<u2",
    "uint32": "<u4",
    "uint64": "<u8",
    "float32": "<f4",
    "float64": "<f8",
}
_CODES = np.dtype("<i4")
_WORDS_A_PIECE = 16_384
_WORD_OVERHEAD = 64  # of a Python string, in bytes
_SCALARS = {str, int, float, bool, type(None)}


def memory_of(body: Body) -> int:
    """What the array will take, known before any of it is read."""
    length, words, size = body["length"], body.get("word_count", 0), body.get("word_bytes", 0)
    if not all(type(count) is int and count >= 0 for count in (length, words, size)):
        raise DamagedError("a column has no proper length")
    if "fill" not in body and len(body["pieces"]) != -(-length // PIECE_ROWS):
        raise DamagedError(f"a column claims {length:,} rows that it does not have")
    return length * _dtype(body).itemsize + words * _WORD_OVERHEAD + size


def write_array(sink: Sink, values: Cells, base: Cells | None = None) -> Body:
    """Numbers are stored as their difference from `base`: neighbouring plans agree on nearly every customer."""
    body: Body = {"type": TEXT if values.dtype == object else values.dtype.name, "length": len(values)}
    if len(values) > 1 and values.strides == (0,):
        return body | {"fill": _scalar(values[0])}
    if values.dtype == object:
        return body | _write_text(sink, values)
    stored = _dtype(body)
    pieces = []
    for rows in _blocks(len(values)):
        planes = _planes(values[rows], stored)
        pieces.append(sink.piece((planes if base is None else planes ^ _planes(base[rows], stored)).tobytes()))
    return body | {"pieces": pieces}


def read_array(source: Source, body: Body, base: Cells | None) -> Cells:
    length, stored = body["length"], _dtype(body)
    if "fill" in body:
        return np.broadcast_to(np.array(body["fill"], dtype=stored.type).reshape(()), length)
    words = _read_words(source, body) if body["type"] == TEXT else None
    values = np.empty(length, dtype=stored.type)
    for rows, number in zip(_blocks(length), body["pieces"], strict=True):
        packed = stored if words is None else _CODES
        count = len(values[rows])
        planes = np.frombuffer(source.piece(number, count * packed.itemsize), np.uint8).reshape(packed.itemsize, count)
        if base is not None:
            planes = planes ^ _planes(base[rows], packed)
        cells = np.ascontiguousarray(planes.T).view(packed)[:, 0]
        if words is not None:
            cells = words[cells]
        values[rows] = cells.view(np.uint8) != 0 if body["type"] == "bool" else cells
    values.flags.writeable = False
    return values


def _dtype(body: Body) -> np.dtype[Any]:
    return np.dtype(object if body["type"] == TEXT else _NUMBER_TYPES[body["type"]])


def _blocks(length: int, size: int = PIECE_ROWS) -> Iterator[slice]:
    return (slice(first, first + size) for first in range(0, length, size))


def _planes(values: Cells, stored: np.dtype[Any]) -> Cells:
    """Every value's first byte, then every second byte, and so on: like bytes side by side compress far better."""
    return np.ascontiguousarray(values, dtype=stored).view(np.uint8).reshape(len(values), stored.itemsize).T


def _write_text(sink: Sink, values: Cells) -> Body:
    """Each distinct text once, and a code for each row. A million lanes name only a few depots."""
    codes: dict[Any, int] = {}
    pieces = []
    for rows in _blocks(len(values)):
        cells = values[rows].tolist()
        if set(map(type, cells)) != {str}:
            # A study's findings may mix text and numbers; 1, 1.0 and True are equal as keys but not as JSON.
            cells = [cell if isinstance(cell, str) else (to_json(_scalar(cell)),) for cell in cells]
        block = np.array([codes.setdefault(cell, len(codes)) for cell in cells], dtype=_CODES)
        pieces.append(sink.piece(_planes(block, _CODES).tobytes()))
    keys, words, size = list(codes), [], 0
    for rows in _blocks(len(keys), _WORDS_A_PIECE):
        for data in _word_pieces([json.loads(key[0]) if type(key) is tuple else key for key in keys[rows]]):
            words.append(sink.piece(data))
            size += len(data)
    return {"pieces": pieces, "words": words, "word_count": len(keys), "word_bytes": size}


def _word_pieces(words: list[Any]) -> Iterator[bytes]:
    data = to_json(words).encode("ascii")
    if len(data) <= MOST_PIECE_BYTES or len(words) == 1:
        yield data
    else:
        yield from _word_pieces(words[: len(words) // 2])
        yield from _word_pieces(words[len(words) // 2 :])


def _read_words(source: Source, body: Body) -> Cells:
    words, count, left = np.empty(body["word_count"], dtype=object), 0, body["word_bytes"]
    for number in body["words"]:
        data = source.piece(number, min(left, MOST_PIECE_BYTES))
        found = json.loads(data)
        if type(found) is not list or not set(map(type, found)) <= _SCALARS or count + len(found) > len(words):
            raise DamagedError("a column of text holds something else")
        words[count : count + len(found)] = found
        count, left = count + len(found), left - len(data)
    if count != len(words):
        raise DamagedError("a column of text lacks some of it")
    return words


def _scalar(cell: Any) -> Any:
    cell = cell.item() if isinstance(cell, np.generic) else cell
    if not isinstance(cell, str | int | float | None):
        raise TypeError(f"A table's cell cannot hold a {type(cell).__name__}.")
    return cell

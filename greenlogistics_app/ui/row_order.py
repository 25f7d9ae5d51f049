"""Which rows of a table to show, and in what order. Text is handled in pieces, so that this can run on a thread."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

import numpy as np

from greenlogistics_app.network.table import Cells, is_blank
from solver.arrays import Flags, Ints

_PIECE = 10_000
_DIGITS = re.compile(r"\d+")
# Keys are held at a fixed width, so one very long cell must not set it.
_KEY_LENGTH = 64
_COMPARISON = re.compile(r"(<=|>=|<>|!=|<|>|=)\s*(.*)")
_TESTS: dict[str, Callable[[Cells, float], Flags]] = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "=": np.equal,
}


def sorted_rows(values: Cells, rows: Ints, *, descending: bool) -> Ints:
    """Stable, with blanks last either way. Text sorts without regard to case, and D2 before D10."""
    keys = _ranks(values) if values.dtype == object else values.astype(float)
    return rows[np.argsort(-keys[rows] if descending else keys[rows], kind="stable")]


def searched(columns: Sequence[Cells], text: str, length: int) -> Flags:
    """Rows in which each word is part of some text, or equal to some number."""
    found = np.ones(length, dtype=bool)
    for word in text.casefold().split():
        anywhere = np.zeros(length, dtype=bool)
        for values in columns:
            anywhere |= _containing(values, word) if values.dtype == object else values == _number(word)
        found &= anywhere
    return found


def filtered(values: Cells, condition: str) -> Flags:
    """A condition is text to contain, or a comparison such as "> 500" or "= D4". "=" alone finds blanks."""
    match = _COMPARISON.fullmatch(condition.strip())
    sign, wanted = match.groups() if match else ("", condition.strip())
    if sign in ("<>", "!="):
        return ~filtered(values, f"={wanted}")
    if not wanted:
        return is_blank(values)
    if values.dtype != object:
        return _TESTS[sign or "="](values, _number(wanted))
    folded = wanted.casefold()
    if sign == "=":
        return _where(values, lambda cell: cell.casefold() == folded)
    return _containing(values, condition.strip().casefold())


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "").replace("−", "-"))
    except ValueError:
        return np.nan


def _containing(values: Cells, word: str) -> Flags:
    return _where(values, lambda cell: word in cell.casefold())


def _where(values: Cells, test: Callable[[str], bool]) -> Flags:
    if values.strides == (0,) and len(values):
        return np.full(len(values), test(values[0]))
    distinct, codes = _coded(values)
    return np.array([test(cell) for cell in distinct], dtype=bool)[codes]


def _coded(values: Cells) -> tuple[list[str], Ints]:
    seen: dict[str, int] = {}
    codes = np.empty(len(values), dtype=np.int64)
    for first in range(0, len(values), _PIECE):
        piece = values[first : first + _PIECE].tolist()
        codes[first : first + _PIECE] = [seen.setdefault(cell, len(seen)) for cell in piece]
    return [str(cell) for cell in seen], codes


def _ranks(values: Cells) -> Cells:
    distinct, codes = _coded(values)
    keys = [_DIGITS.sub(_with_length, cell.casefold())[:_KEY_LENGTH] for cell in distinct]
    fixed = np.array(keys, dtype=str)
    ranks = np.empty(len(keys))
    ranks[np.argsort(fixed, kind="stable")] = np.arange(len(keys))
    ranks[fixed == ""] = np.nan
    return ranks[codes]


def _with_length(digits: re.Match[str]) -> str:
    number = digits.group().lstrip("0")
    return f"{len(number):02d}{number}"

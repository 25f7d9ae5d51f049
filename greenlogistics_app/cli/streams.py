"""Standard streams that cannot fail a job: not by a character they cannot show, nor by a reader that has gone."""

from __future__ import annotations

import codecs
import errno
import io
import os
import sys
import unicodedata
from collections.abc import Callable
from typing import Any, TextIO, cast

_NEAREST = "greenlogistics-nearest"
_LOOKALIKES = {"−": "-", "–": "-", "—": "-", "×": "x", "·": "-", "‘": "'", "’": "'", "“": '"', "”": '"', "→": "->"}
_LOOKALIKES |= {"£": "GBP ", "€": "EUR ", "≤": "<=", "≥": ">=", "±": "+/-"}


def make_streams_safe() -> None:
    sys.stdout, sys.stderr = _safe(sys.stdout), _safe(sys.stderr)


def as_shown(text: str) -> str:
    """What standard output will make of the text, for lining up columns."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, _NEAREST).decode(encoding)


def _safe(stream: TextIO | None) -> TextIO:
    """A program without a console has None for a stream."""
    if stream is None:
        stream = io.TextIOWrapper(io.FileIO(os.devnull, "w"), "utf-8")
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors=_NEAREST)
    return cast(TextIO, _Outliving(stream))


class _Outliving:
    """Once the pipe is closed, as by `head`, what is written is dropped and the job goes on to write its files."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._attempt(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except OSError as error:
            # Whatever the cause, what is still buffered must not fail again as Python exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
            # Windows reports a closed pipe as an invalid argument.
            if error.errno not in (errno.EPIPE, errno.EINVAL):
                raise


def _nearest(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _LOOKALIKES.get(character) or plain or "?"


codecs.register_error(_NEAREST, _nearest)

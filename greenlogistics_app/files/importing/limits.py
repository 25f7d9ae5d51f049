"""How large an input may be. Each limit is checked before the memory for it is taken."""

from __future__ import annotations

from pathlib import Path

from solver.errors import InputError

MOST_FILE_BYTES = 500_000_000
MOST_UNPACKED_BYTES = 1_500_000_000
MOST_ROWS = 10_000_000
MOST_COLUMNS = 200_000
MOST_TABLE_COLUMNS = 1_000
MOST_CELLS = 50_000_000
MOST_SHEETS = 200

# Real workbooks unpack to 5 to 30 times their size. Small ones are let off, as they can do no harm.
MOST_INFLATION = 200
HARMLESS_BYTES = 20_000_000


class FileError(InputError):
    """A file that cannot be read at all."""


def require_within(name: str, count: int, limit: int, what: str) -> None:
    if count > limit:
        raise FileError(f"{name} is too large: it has {count:,} {what}, and the limit is {limit:,}.")


def require_extent(name: str, rows: int, columns: int) -> None:
    require_within(name, rows, MOST_ROWS, "rows")
    require_within(name, columns, MOST_COLUMNS, "columns")
    if rows * columns > MOST_CELLS:
        raise FileError(
            f"{name} is too large: it spans {rows:,} rows and {columns:,} columns, and the limit is "
            f"{MOST_CELLS:,} cells. If the table is smaller, delete the stray cells beyond it."
        )


def read_bytes(path: Path, most: int = -1) -> bytes:
    """The whole file, or its first `most` bytes."""
    try:
        if not path.is_file():
            raise FileError(f"{path} is not a file." if path.exists() else f"There is no file or folder {path}.")
        if most < 0:
            require_within(path.name, path.stat().st_size, MOST_FILE_BYTES, "bytes")
        with path.open("rb") as file:
            return file.read(most)
    except OSError as error:
        raise FileError(f"{path} cannot be read: {error.strerror}.") from error

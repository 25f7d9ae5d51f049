"""What the surveys of the three formats share."""

from __future__ import annotations

from collections.abc import Iterator
from zipfile import ZipFile

from greenlogistics_app.files.importing.limits import HARMLESS_BYTES, MOST_INFLATION, MOST_UNPACKED_BYTES, FileError

# For each sheet, row and column (both from 0), the text of a cell that shows an error.
ErrorCells = dict[str, dict[int, dict[int, str]]]

NOT_CALCULATED = "#formula without a saved result"

_PIECE = 200_000
_LONGEST_RUN = 20 * _PIECE


def require_honest_size(archive: ZipFile, name: str, packed: int) -> None:
    """An entry that lies about its size fails its checksum when it is read here, before calamine sees it."""
    unpacked = sum(entry.file_size for entry in archive.infolist())
    limit = min(MOST_UNPACKED_BYTES, max(HARMLESS_BYTES, MOST_INFLATION * packed))
    if unpacked > limit:
        raise FileError(
            f"{name} is too large: its {packed:,} bytes unpack to {unpacked:,}, and the limit for it is {limit:,}."
        )
    if len({entry.lower() for entry in archive.namelist()}) < len(archive.namelist()):
        raise ValueError("Two parts have one name.")


def pieces_of(archive: ZipFile, entry: str, ending: bytes = b">") -> Iterator[bytes]:
    """Each piece ends just after `ending`, so that no tag is split between two."""
    rest = b""
    with archive.open(entry) as stream:
        while block := stream.read(_PIECE):
            whole, found, rest = (rest + block).rpartition(ending)
            if b"<!ENTITY" in whole:
                raise ValueError("A workbook defines no entities.")
            if not found and len(rest) > _LONGEST_RUN:
                whole, rest = rest, b""
            yield whole + found
    yield rest

"""Small files for import tests, and the network that all their variants must give."""

import zipfile
from xml.sax.saxutils import escape

import pytest
import xlsxwriter

from greenlogistics_app.files.importing.findings import ImportFailedError
from greenlogistics_app.files.inputs import open_input
from greenlogistics_app.network.network import Network
from greenlogistics_app.network.table import Table

DEPOTS = "id,capacity,fixed_cost,latitude,longitude\nD1,5000,1200.5,53.4,-2.9\nD2,160000,900,51.3,-0.5\n"
CUSTOMERS = (
    "id,name,latitude,longitude,demand\n"
    "007,Café Zoë,51.5074,-0.1278,1234\n1E5,Leeds,53.8,-1.55,157680\nNA,York,53.96,-1.08,12.5\n"
)
DEPOT_ROWS = [
    ["id", "capacity", "fixed_cost", "latitude", "longitude"],
    ["D1", 5000, 1200.5, 53.4, -2.9],
    ["D2", 160000, 900, 51.3, -0.5],
]
CUSTOMER_ROWS = [
    ["id", "name", "latitude", "longitude", "demand"],
    ["007", "Café Zoë", 51.5074, -0.1278, 1234],
    ["1E5", "Leeds", 53.8, -1.55, 157680],
    ["NA", "York", 53.96, -1.08, 12.5],
]


def table_of(rows):
    return Table({cells[0]: list(cells[1:]) for cells in zip(*rows, strict=True)})


CLEAN = Network("depots", {"depots": table_of(DEPOT_ROWS), "customers": table_of(CUSTOMER_ROWS)})


def write(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def folder(path, **files):
    """The clean depots and customers, unless given otherwise; None leaves a table out."""
    for name, content in ({"depots": DEPOTS, "customers": CUSTOMERS} | files).items():
        if content is not None:
            write(path / f"{name}.csv", content)
    return path


def read(path, answers=None):
    return open_input(path, answers=answers).network


def notes(path, answers=None):
    told = []
    open_input(path, answers=answers, tell=told.append)
    return "\n".join(told)


def refusal(path, answers=None):
    with pytest.raises(ImportFailedError) as caught:
        open_input(path, answers=answers)
    return caught.value


def places(error):
    return [(problem.source, problem.row, problem.column) for problem in error.problems]


def asked(error):
    return [question.key for question in error.questions]


def lanes(network, column):
    return {(row["depot"], row["customer"]): row[column] for row in network["lanes"].rows()}


def xlsx(path, sheets, extra=None):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
        if extra:
            extra(book)
    return path


def ods_rows(rows):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    return "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)


def ods(path, sheets):
    """Each sheet is given as the XML of its rows."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    tables = "".join(f'<table:table table:name="{name}">{rows}</table:table>' for name, rows in sheets.items())
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet", zipfile.ZIP_STORED)
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    return path


def rewritten(path, entry, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    changed = change(parts[entry])
    assert changed != parts[entry]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in (parts | {entry: changed}).items():
            archive.writestr(name, data)
    return path

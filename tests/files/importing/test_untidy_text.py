import codecs

import pytest

from tests.files.importing.builders import CLEAN, CUSTOMERS, asked, folder, notes, places, read, refusal, write

HEAD, BODY = CUSTOMERS.split("\n", 1)
SEMICOLONS = CUSTOMERS.replace(",", ";")

SAME_AS_CLEAN = {
    "bom": codecs.BOM_UTF8 + CUSTOMERS.encode(),
    "utf-16": CUSTOMERS.replace(",", "\t").encode("utf-16"),
    "utf-16 big-endian": codecs.BOM_UTF16_BE + CUSTOMERS.encode("utf-16-be"),
    "utf-16 unmarked": CUSTOMERS.encode("utf-16-le"),
    "utf-32": CUSTOMERS.encode("utf-32"),
    "cp1252": CUSTOMERS.encode("cp1252"),
    "decomposed accents": CUSTOMERS.replace("é", "e\u0301"),
    "crlf": CUSTOMERS.replace("\n", "\r\n"),
    "cr": CUSTOMERS.replace("\n", "\r"),
    "doubled cr": CUSTOMERS.replace("\n", "\r\r\n"),
    "no final line end": CUSTOMERS.rstrip(),
    "padding at the end": CUSTOMERS + "\x1a\0\0\0",
    "semicolons": SEMICOLONS,
    "bars": CUSTOMERS.replace(",", "|"),
    "declared separator": "sep=;\n" + SEMICOLONS,
    "decimal commas": SEMICOLONS.replace(".", ","),
    "quoted decimal commas": '"' + SEMICOLONS.replace(".", ",").replace(";", '","').replace("\n", '"\n"')[:-1],
    "thousands commas": CUSTOMERS.replace("1234", '"1,234"').replace("157680", '"157,680"'),
    "thousands points": SEMICOLONS.replace(".", ",").replace("1234", "1.234").replace("157680", "157.680"),
    "thousands spaces": CUSTOMERS.replace("1234", "1 234").replace("157680", "157\u202f680"),
    "lakhs": CUSTOMERS.replace("1234", '"1,234"').replace("157680", '"1,57,680"'),
    "apostrophes": CUSTOMERS.replace("157680", "157'680"),
    "aliases": "Store,Store name,Lat,lng,Weekly cases\n" + BODY,
    "a code and a name": "Store No.,Store,LATITUDE (deg),Long,Demand (cases/week)\n" + BODY,
    "case and spaces": " ID , Name,LATITUDE ,\u00a0Longitude,demand \n" + BODY.replace(",", " , "),
    "title": "Our stores, September\n\nExported:,today\n" + CUSTOMERS,
    "title that is a header word": "Customer\n" + CUSTOMERS,
    "empty rows": "\n,,,,\n" + CUSTOMERS.replace("\n", "\n \n,,,,\n"),
    "trailing separators": CUSTOMERS.replace("\n", ",\n"),
    "empty first column": "," + CUSTOMERS.replace("\n", "\n,"),
    "totals": CUSTOMERS + "Total,,,,158926.5\n",
    "totals of every column": CUSTOMERS + "Total,,159.2674,-2.7578,158926.5\n",
    "totals that are out of date": CUSTOMERS + "Total,,,,150000\n",
    "rounded totals": CUSTOMERS + 'GRAND TOTAL:,,,,"158,927"\n',
    "totals under the name": CUSTOMERS + ",Total,,,158926.5\n",
    "totals without a label": CUSTOMERS + ",,,,158926.5\n",
    "subtotals": CUSTOMERS.replace("1E5", "South total,,,,1234\n1E5") + "North total,,,,157692.5\nTotal,,,,158926.5",
    "totals and a footnote": CUSTOMERS + "Total,,,,158926.5\n\nSource: the sales ledger\n",
    "repeated header": CUSTOMERS.replace("NA,", f"{HEAD}\nNA,"),
    "row of units": f"{HEAD}\n,,deg,deg,cases/week\n{BODY}",
    "protected ids": CUSTOMERS.replace("007", '="007"'),
    "space after a quote": CUSTOMERS.replace("Leeds", '"Leeds" '),
    "compass points": CUSTOMERS.replace("-1.55", "1.55° W").replace("53.8", "53°48′N"),
}


@pytest.mark.parametrize("content", SAME_AS_CLEAN.values(), ids=SAME_AS_CLEAN)
def test_a_file_as_people_save_it_gives_the_clean_network(tmp_path, content):
    assert read(folder(tmp_path, customers=content)).equals(CLEAN)


@pytest.mark.parametrize("name", ["Stores.CSV", "customers 2024 (final).tsv", "export1.txt", "customers.xls"])
def test_a_table_is_known_by_its_name_or_its_headers(tmp_path, name):
    write(tmp_path / name, CUSTOMERS)
    write(tmp_path / "README.txt", '"Never closed\nquote')
    write(tmp_path / "~$customers.xlsx", b"\1\2\3")
    assert read(folder(tmp_path, customers=None)).equals(CLEAN)


@pytest.mark.parametrize(
    ("page", "name"), [("cp1250", "Łódź"), ("cp1251", "Нижний Новгород"), ("cp1252", "Besançon – L’Île")]
)
def test_a_code_page_is_known_by_its_words(tmp_path, page, name):
    folder(tmp_path, customers=CUSTOMERS.replace("Café Zoë", name).encode(page))
    assert read(tmp_path)["customers"]["name"][0] == name
    assert name in notes(tmp_path)


def test_an_unclear_code_page_is_asked_for(tmp_path):
    folder(tmp_path, customers=CUSTOMERS.replace("Café Zoë", "北京市").encode("gbk"))
    assert "北京市" in refusal(tmp_path).questions[0].options["gbk"]
    assert read(tmp_path, {"encoding": "gbk"})["customers"]["name"][0] == "北京市"


def test_a_stray_byte_does_not_spoil_utf8(tmp_path):
    folder(tmp_path, customers=CUSTOMERS.encode().replace(b"York", b"Y\xf6rk"))
    assert list(read(tmp_path)["customers"]["name"]) == ["Café Zoë", "Leeds", "Yörk"]


def plain(tmp_path, customers):
    return folder(tmp_path, depots="id,x,y\nD1,0,0\n", customers=customers)


def test_three_decimals_in_a_comma_separated_file_are_decimals(tmp_path):
    plain(tmp_path, "id,x,y,demand\nA,1.234,2.345,9.576\nB,3.456,4.567,7.661\n")
    assert list(read(tmp_path)["customers"]["demand"]) == [9.576, 7.661]
    assert notes(tmp_path) == ""


def test_quoted_thousands_in_a_comma_separated_file_are_thousands(tmp_path):
    plain(tmp_path, 'id,x,y,demand\nA,1,2,"9,576"\nB,3,4,850\n')
    assert list(read(tmp_path)["customers"]["demand"]) == [9576, 850]


@pytest.mark.parametrize(
    ("rows", "point", "comma"),
    [
        ("id;x;y;demand\nA;1;2;1.234\nB;3;4;850\n", 1.234, 1234),
        ("id;x;y;demand\nA;1;2;1,234\nB;3;4;850\n", 1234, 1.234),
        ("id\tx\ty\tdemand\nA\t1\t2\t1.234\n", 1.234, 1234),
        ('id,x,y,demand\nA,1,2,"1,234"\nB,3,4,5678\n', 1234, 1.234),
        ("id;latitude;longitude;demand\nA;53.8;-1.5;1.234\n", 1.234, 1234),
    ],
)
def test_a_number_that_can_be_read_two_ways_is_asked_about(tmp_path, rows, point, comma):
    folder(tmp_path, customers=rows, depots="id\nD1\n")
    error = refusal(tmp_path)
    assert asked(error) == ["customers.csv:decimal"]
    assert "row 2" in str(error)
    assert '--answer "customers.csv:decimal=comma"' in str(error)
    assert read(tmp_path, {"customers.csv:decimal": "point"})["customers"]["demand"][0] == point
    assert read(tmp_path, {"decimal": "comma"})["customers"]["demand"][0] == comma


def test_another_file_with_the_same_separator_shows_the_decimal_mark(tmp_path):
    folder(tmp_path, depots="id;x;y\nD1;0,5;0\n", customers="id;x;y;demand\nA;1;2;1.234\n")
    assert read(tmp_path)["customers"]["demand"][0] == 1234


def test_one_mistyped_number_does_not_rescale_its_column(tmp_path):
    plain(tmp_path, 'id,x,y,demand\nA,1,2,"1,500"\nB,3,4,"2,500"\nC,5,6,"1,50"\n')
    assert asked(refusal(tmp_path)) == ["customers.csv:decimal"]
    assert places(refusal(tmp_path, {"decimal": "point"})) == [("customers.csv", 4, "D (demand)")]


@pytest.mark.parametrize("ending", ["", ","])
def test_an_unquoted_thousands_comma_is_not_read_as_two_cells(tmp_path, ending):
    plain(tmp_path, f"id,x,y,demand{ending and ',remark'}\nA,1,2,850{ending}\nB,3,4,1,234{ending}\n")
    assert places(refusal(tmp_path)) == [("customers.csv", 3, "")]


def test_an_unclosed_quote_does_not_swallow_rows(tmp_path):
    folder(tmp_path, customers=CUSTOMERS.replace("Leeds", '"Leeds'))
    assert "customers.csv, line 3: a quotation mark" in str(refusal(tmp_path))


def test_a_dash_is_blank_or_zero_as_the_user_says(tmp_path):
    folder(tmp_path, depots="id,capacity,latitude,longitude\nD1,-,53,-2\nD2,n/a,52,-1\n")
    assert asked(refusal(tmp_path)) == ["depots.csv:dash"]
    assert str(read(tmp_path, {"dash": "zero"})["depots"]["capacity"].tolist()) == "[0.0, nan]"
    assert str(read(tmp_path, {"dash": "blank"})["depots"]["capacity"].tolist()) == "[nan, nan]"
    assert "“n/a” in capacity" in notes(tmp_path, {"dash": "blank"})


def test_a_customer_called_total_is_kept(tmp_path):
    plain(tmp_path, "id,x,y,demand\nA,1,2,5\nTotal,3,9,7\nB,1,1,2\n")
    assert list(read(tmp_path)["customers"]["id"]) == ["A", "Total", "B"]
    folder(
        tmp_path, depots="id\nD\n", customers="id,demand\nA,5\nTotal,5\n", lanes="depot,customer,cost\nD,A,1\nD,Total,2"
    )
    assert list(read(tmp_path)["customers"]["id"]) == ["A", "Total"]


def test_totals_in_two_tables_do_not_vouch_for_each_other(tmp_path):
    lanes = "depot,customer,km\nD1,007,1\nD1,NA,2\nD1,Total,3\n"
    folder(tmp_path, customers=CUSTOMERS + "Total,,,,158926.5\n", lanes=lanes)
    assert asked(refusal(tmp_path)) == ["customers.csv:totals"]
    assert list(read(tmp_path, {"totals": "skip"})["lanes"]["customer"]) == ["007", "NA"]


def test_a_total_that_does_not_add_up_is_asked_about(tmp_path):
    folder(tmp_path, customers=CUSTOMERS.replace("NA,", "Total,,,,999\nNA,"))
    assert asked(refusal(tmp_path)) == ["customers.csv:totals"]
    assert read(tmp_path, {"totals": "skip"}).equals(CLEAN)
    assert len(read(tmp_path, {"totals": "keep"})["customers"]) == 4


def test_a_file_without_a_header_loses_no_row(tmp_path):
    columns = {f"customers.csv:{name}": f"Column {c}" for name, c in zip(HEAD.split(","), "ABCDE", strict=True)}
    assert read(folder(tmp_path, customers=BODY), {"customers.csv:header": "none", **columns}).equals(CLEAN)

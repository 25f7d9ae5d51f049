import json
import sqlite3
import tracemalloc
import zlib
from contextlib import closing, suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from greenlogistics_app.files.project_file import ProjectFileError, is_project_file, load_project, save_project
from tests.files.projects import assert_same, everything


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    path, project = tmp_path_factory.mktemp("whole") / "whole.glproj", everything()
    save_project(project, path)
    return path.read_bytes(), project


@pytest.fixture
def path(whole, tmp_path):
    (tmp_path / "project.glproj").write_bytes(whole[0])
    return tmp_path / "project.glproj"


def execute(path, statement, *values):
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute("PRAGMA synchronous = OFF")
        return database.execute(statement, values).fetchall()


def bodies(path, kind="%"):
    return {
        row: json.loads(text) for row, text in execute(path, "SELECT id, body FROM records WHERE kind LIKE ?", kind)
    }


def forge(path, number, body):
    """As someone would who has read the format, and mends the checksum."""
    text = json.dumps(body)
    execute(path, "UPDATE records SET body = ?, crc = ? WHERE id = ?", text, zlib.crc32(text.encode(), number), number)


def assert_refused(path, words):
    before = path.read_bytes()
    tracemalloc.start()
    with pytest.raises(ProjectFileError, match=words) as refusal:
        load_project(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10_000_000
    assert path.name in str(refusal.value)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("kept", [1, 15, 99, 100, 4096, 9000, -4096, -1])
def test_a_truncated_file(path, kept):
    path.write_bytes(path.read_bytes()[:kept])
    assert_refused(path, "cut short")


@pytest.mark.parametrize(
    ("content", "words"), [(b"", "empty"), (b"id,demand\n" * 50, "not a GreenLogistics"), (b"PK", "not a")]
)
def test_a_foreign_file(path, content, words):
    path.write_bytes(content)
    assert not is_project_file(path)
    assert_refused(path, words)


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("PRAGMA application_id = 0", "not a GreenLogistics project"),
        ("PRAGMA user_version = 999", "newer GreenLogistics, in format 999"),
        ("PRAGMA user_version = 0", "no format version"),
        ("DROP TABLE pieces", "damaged"),
        ("DELETE FROM records", "damaged"),
        ("DELETE FROM records WHERE kind = 'project'", "damaged"),
        ("DELETE FROM records WHERE kind = 'depot plan'", "missing"),
        ("DELETE FROM pieces WHERE id = 3", "piece 3"),
        ("UPDATE records SET body = replace(body, '2000.0', '1000.0')", "checksum"),
        ("UPDATE pieces SET data = (SELECT data FROM pieces WHERE id = 1)", "checksum"),
    ],
)
def test_a_file_changed_with_sqlite(path, statement, words):
    execute(path, statement)
    assert_refused(path, words)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(ProjectFileError, match="There is no file"):
        load_project(tmp_path / "missing.glproj")
    with pytest.raises(ProjectFileError, match="not a GreenLogistics project"):
        load_project(tmp_path)
    assert not list(tmp_path.iterdir())


def test_an_endless_view_in_the_place_of_a_table(path):
    execute(path, "DROP TABLE records")
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i, 'run', '{}', 0 FROM n"
    execute(path, f"CREATE VIEW records (id, kind, body, crc) AS {endless}")
    assert_refused(path, "not those of a project")


def test_a_piece_that_inflates(path):
    bomb = zlib.compress(bytes(50_000_000))
    execute(path, "UPDATE pieces SET data = ?, crc = ? WHERE id = 1", bomb, zlib.crc32(bomb, 1))
    assert_refused(path, "inflates")


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({"type": "float64", "length": 10**12, "fill": 0}, "limit of 8 GB"),
        ({"type": "float64", "length": 10**9, "pieces": [1]}, "claims 1,000,000,000 rows"),
        ({"type": "float64", "length": 65536 * 20_000, "pieces": [1] * 20_000}, "limit of 8 GB"),
        ({"type": "text", "length": 1, "pieces": [1], "words": [2], "word_count": 10**10}, "limit of 8 GB"),
        ({"type": "float64", "length": -(10**12), "fill": 0}, "no proper length"),
        ({"type": "object", "length": 3, "pieces": [1]}, "damaged"),
    ],
)
def test_a_column_that_claims_too_much(path, body, words):
    forge(path, min(bodies(path, "array")), body)
    assert_refused(path, words)


def test_a_plan_that_does_not_fit_its_tables(path):
    plans = bodies(path, "depot plan")
    longest = max(plans.values(), key=lambda plan: bodies(path, "array")[plan["assignment"]]["length"])
    forge(path, max(plans), plans[max(plans)] | {"assignment": longest["assignment"]})
    assert_refused(path, "does not fit its tables")


@settings(max_examples=150)
@given(data=st.data())
def test_flipped_bytes_give_the_same_project_or_a_clear_error(data, whole, path):
    content = bytearray(whole[0])
    for place, change in data.draw(
        st.lists(st.tuples(st.integers(0, len(content) - 1), st.integers(1, 255)), min_size=1, max_size=4)
    ):
        content[place] ^= change
    path.write_bytes(content)
    with suppress(ProjectFileError):
        assert_same(whole[1], load_project(path))


@settings(max_examples=150)
@given(data=st.data())
def test_forged_records_give_a_project_that_can_be_saved_or_a_clear_error(data, whole, path):
    path.write_bytes(whole[0])
    records = bodies(path, data.draw(st.sampled_from(["array", "table", "network", "%plan", "run", "study", "p%"])))
    number = data.draw(st.sampled_from(sorted(records)))
    value = st.sampled_from([None, True, -1, 1.5, 10**30, "", "text", [], {}, [[1]], {"a": []}]) | st.integers(0, 150)
    forge(path, number, records[number] | {data.draw(st.sampled_from(sorted(records[number]))): data.draw(value)})
    try:
        project = load_project(path)
    except ProjectFileError as error:
        assert path.name in str(error)
    else:
        save_project(project, path)
        assert_same(project, load_project(path))

import json
import os
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest

from greenlogistics_app.files.atomic import StoppedError, WriteError
from greenlogistics_app.files.project_file import load_project, save_project
from solver.stopping import Stop
from tests.files.projects import depot_project, everything

forks = pytest.mark.skipif(not hasattr(os, "fork"), reason="It needs fork and resource limits.")


def outcomes(scenario, folder):
    command = [sys.executable, "-m", "tests.files.project_file.interrupted", scenario, str(folder)]
    done = subprocess.run(command, cwd=Path(__file__).parents[3], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@forks
def test_a_process_killed_at_any_point_leaves_the_old_or_the_new_file_whole(tmp_path):
    said, files, draft_sizes = zip(*outcomes("kill", tmp_path), strict=True)
    assert said.count(None) >= 35
    assert set(files) == {"old", "new"}
    assert len(set(draft_sizes)) >= 3, "Some kills must come when the new file is half written."


@forks
def test_a_disk_that_takes_no_more_leaves_the_old_file_and_no_litter(tmp_path):
    for said, file, entries in outcomes("fill", tmp_path):
        assert "could not be written: the disk" in said
        assert (file, entries) == ("old", 1)


@forks
def test_a_read_only_folder_or_file(tmp_path):
    for said, file, entries in outcomes("forbid", tmp_path):
        assert "read-only" in said
        assert (file, entries) == ("old", 1)


def test_sqlites_own_report_of_a_full_disk(tmp_path, monkeypatch):
    path, connect = tmp_path / "project.glproj", sqlite3.connect
    save_project(depot_project(), path)
    before = path.read_bytes()

    def cramped(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.execute("PRAGMA max_page_count = 4")
        return connection

    monkeypatch.setattr(sqlite3, "connect", cramped)
    with pytest.raises(WriteError, match="the disk is full"):
        save_project(everything(), path)
    assert [entry.read_bytes() for entry in tmp_path.iterdir()] == [before]


def test_stopping(tmp_path):
    path, stop = tmp_path / "project.glproj", Stop()
    save_project(depot_project(), path)
    stop.request()
    with pytest.raises(StoppedError):
        save_project(everything(), path, stop)
    with pytest.raises(StoppedError):
        load_project(path, stop)
    assert len(load_project(path).runs) == 1

"""Saves that go wrong for real, each in a forked process. Run with a scenario and a folder; it prints JSON."""

import json
import os
import resource
import signal
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from greenlogistics_app.files.exporting.csv_files import write_csv
from greenlogistics_app.files.exporting.workbook import write_workbook
from greenlogistics_app.files.project_file import load_project, save_project
from greenlogistics_app.network.table import Table
from solver.errors import InputError
from tests.files.projects import assert_same, depot_project

NOBODY = 65534
OLD = depot_project()
# Larger than SQLite's cache, so that pages reach the disk all through the save.
LANES = Table({"distance": np.random.default_rng(0).random(400_000)})
NEW = replace(OLD, network=OLD.network.with_table("lanes", LANES), notes="new")


def in_child(prepare, write):
    """The error's text, "" for success, or None if the child was killed."""
    reading, writing = os.pipe()
    child = os.fork()
    if not child:
        try:
            prepare()
            write()
            os.write(writing, b" ")
        except InputError as error:
            os.write(writing, str(error).encode())
        except BaseException as error:
            os.write(writing, f"unexpected {error!r}".encode())
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as stream:
        said = stream.read()
    os.waitpid(child, 0)
    return said.strip() if said else None


def which(path):
    project = load_project(path)
    assert_same(NEW if project.notes == "new" else OLD, project)
    return "new" if project.notes == "new" else "old"


def kill(folder):
    """At calls spread over the whole save, and before and after every call that touches the disk."""
    path, calls = folder / "project.glproj", []
    save_project(OLD, path)
    save_project(NEW, path)
    sys.setprofile(lambda frame, event, function: calls.append(function.__name__ if event.startswith("c_") else ""))
    save_project(NEW, path)
    sys.setprofile(None)
    counts = {name: calls.count(name) for name in ("execute", "commit", "fsync", "chmod", "replace", "unlink", "close")}
    points = [(name, n) for name, count in counts.items() for n in range(0, count, 1 + count // 25)]
    outcomes = []
    for name, survived in points:
        save_project(OLD, path)
        left = iter(range(survived))

        def watch(frame, event, function, name=name, left=left):
            if event.startswith("c_") and function.__name__ == name and next(left, None) is None:
                os.kill(os.getpid(), signal.SIGKILL)

        said = in_child(lambda watch=watch: sys.setprofile(watch), lambda: save_project(NEW, path))
        drafts = list(folder.glob(".*"))
        outcomes.append([said, which(path), sum(draft.stat().st_size for draft in drafts)])
        for draft in drafts:
            draft.unlink()
    return outcomes


def limit_size(size):
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def fill(folder):
    path, table = folder / "file", LANES.take(np.arange(3000))
    writers = (
        lambda: save_project(NEW, path),
        lambda: write_csv(table, path),
        lambda: write_workbook({"a": table}, path),
    )
    cases = [(writers[0], size) for size in (0, 5000, 1_000_000, 2_500_000)]
    cases += [(write, size) for write in writers[1:] for size in (10, 20_000)]
    outcomes = []
    for write, size in cases:
        save_project(OLD, path)
        outcomes.append([in_child(lambda size=size: limit_size(size), write), which(path), len(list(folder.iterdir()))])
    return outcomes


def forbid(folder):
    def as_a_user():
        # The folders above may be closed to that user, so the name stays relative.
        os.chdir(folder)
        if os.getuid() == 0:
            os.path.realpath = os.fspath
            os.setuid(NOBODY)

    path = folder / "project.glproj"
    save_project(OLD, path)
    outcomes = []
    for file_mode, folder_mode in ((0o666, 0o555), (0o444, 0o777)):
        path.chmod(file_mode)
        folder.chmod(folder_mode)
        outcomes.append(
            [in_child(as_a_user, lambda: save_project(NEW, path.name)), which(path), len(list(folder.iterdir()))]
        )
    return outcomes


if __name__ == "__main__":
    print(json.dumps({"kill": kill, "fill": fill, "forbid": forbid}[sys.argv[1]](Path(sys.argv[2]))))

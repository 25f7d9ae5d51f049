import os
import sys
import threading

import pytest

from greenlogistics_app.files.atomic import WriteError, replacing, same_file

posix = pytest.mark.skipif(sys.platform == "win32", reason="It needs modes, links or pipes.")


def write(path, text):
    with replacing(path) as draft:
        draft.write_text(text)


def test_an_error_leaves_the_old_file_and_nothing_else(tmp_path):
    write(tmp_path / "file", "old")
    with pytest.raises(ZeroDivisionError), replacing(tmp_path / "file") as draft:
        draft.write_text("new")
        raise ZeroDivisionError
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@posix
def test_the_content_is_flushed_before_the_rename_and_the_folder_after(tmp_path, monkeypatch):
    path, flushes = tmp_path / "file", []
    monkeypatch.setattr(os, "fsync", lambda descriptor: flushes.append((os.fstat(descriptor).st_ino, path.exists())))
    write(path, "new")
    assert flushes == [(path.stat().st_ino, False), (tmp_path.stat().st_ino, True)]


@posix
def test_links_and_modes_are_kept(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    write(real, "old")
    real.chmod(0o640)
    link.symlink_to(real)
    write(link, "new")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (True, "new", 0o640)
    assert same_file(link, real)
    assert not same_file(link, tmp_path / "other")


@posix
def test_a_pipe_is_fed_and_stays_a_pipe(tmp_path):
    pipe, received = tmp_path / "pipe", []
    os.mkfifo(pipe)
    reader = threading.Thread(target=lambda: received.append(pipe.read_text()), daemon=True)
    reader.start()
    write(pipe, "through")
    reader.join(10)
    assert (received, pipe.is_fifo()) == (["through"], True)


@pytest.mark.parametrize(
    ("name", "words"), [("missing/file", "folder does not exist"), (".", "a folder has that name")]
)
def test_impossible_places(tmp_path, name, words):
    with pytest.raises(WriteError, match=words):
        write(tmp_path / name, "")


def test_only_old_drafts_of_the_same_file_are_cleared_away(tmp_path):
    stale, fresh, foreign = (tmp_path / name for name in (".a[1].0123abcd.part", ".a[1].4567abcd.part", ".a[1].x.part"))
    for path in (stale, fresh, foreign):
        path.touch()
    for path in (stale, foreign):
        os.utime(path, (0, 0))
    write(tmp_path / "a[1]", "")
    assert set(tmp_path.iterdir()) == {fresh, foreign, tmp_path / "a[1]"}

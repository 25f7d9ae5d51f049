"""The program as a whole: its dispatch, streams, signals and exit."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from greenlogistics_app import __version__
from greenlogistics_app.cli.main import COMMANDS, WindowJobs, build_parser
from tests.cli.running import PROGRAM, ROOT, command, environment, process, two_depots

posix = pytest.mark.skipif(os.name != "posix", reason="It uses POSIX signals or pipes.")
linux = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux can lack a display or Qt's libraries.")


def python(script):
    return (sys.executable, "-c", f"{script}\nfrom greenlogistics_app.__main__ import main\nmain()")


def test_version_and_help(capsys):
    assert command(capsys, "--version") == (0, f"GreenLogistics {__version__}\n", "")
    listed = command(capsys, "--help").out
    for name in COMMANDS:
        assert f"    {name}" in listed
        assert command(capsys, name, "--help").out.startswith(f"usage: greenlogistics {name}")


def test_every_flag_is_in_the_manual():
    manual = "".join((ROOT / "docs" / f"{page}.md").read_text("utf-8") for page in ("command-line", "studies"))
    commands = build_parser()._subparsers._group_actions[0].choices
    flags = {flag for parser in commands.values() for flag in parser._option_string_actions if flag != "-h"}
    assert {flag for flag in flags if not re.search(rf"{flag}(?![\w-])", manual)} == set()


def test_a_file_or_nothing_goes_to_the_window(capsys, tmp_path):
    calls = []
    window = WindowJobs(lambda path: calls.append(path) or 0, lambda folder: calls.append(folder) or 1, None)
    (tmp_path / "a b.glproj").touch()
    requests = [[], [tmp_path / "a b.glproj"], ["example:uk-grocery"], ["self-test", "--screenshots", tmp_path / "s"]]
    assert [command(capsys, *request, window=window).status for request in requests] == [0, 0, 0, 1]
    assert calls == [None, tmp_path / "a b.glproj", Path("example:uk-grocery"), tmp_path / "s"]


def test_a_mistyped_command_opens_no_window(capsys):
    assert command(capsys, "slove", "x") == (
        2,
        "",
        "Error: There is no file or command named 'slove'. Did you mean solve?\n",
    )


@linux
@pytest.mark.parametrize("display", [{}, {"DISPLAY": "not a display"}])
def test_no_display_is_a_message_and_not_an_abort(tmp_path, display):
    status, _, err = process(tmp_path, **display)
    assert status == 2
    assert "no display" in err


@linux
def test_a_missing_library_is_named_with_the_command_that_installs_it(tmp_path):
    script = """
import shutil
from greenlogistics_app import desktop
desktop.DRAWING = (desktop.Library("libabsent.so.7", "libabsent7", "absent"),)
shutil.which = lambda name: name == "apt-get"
"""
    status, _, err = process(tmp_path, program=python(script), QT_QPA_PLATFORM="offscreen")
    assert status == 2
    assert "libabsent.so.7" in err
    assert "sudo apt-get install -y libabsent7\n" in err


def test_solving_loads_no_qt_and_survives_an_ascii_console(tmp_path):
    without_qt = python("import sys; sys.modules['PySide6'] = None")
    status, out, _ = process(
        tmp_path, "solve", two_depots(tmp_path / "t"), program=without_qt, PYTHONIOENCODING="ascii"
    )
    header, rule, *_ = out.splitlines()
    assert status == 0
    assert "CO2 (t a week)" in header
    assert header.index("Open") == rule.rindex(" ") + 1


@posix
def test_closed_pipes_lose_no_output_file(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    arguments = [*PROGRAM, "solve", two_depots(tmp_path / "t"), "--json", tmp_path / "a.json"]
    ended = subprocess.run(arguments, stdout=writer, stderr=writer, env=environment(tmp_path), timeout=600)
    os.close(writer)
    assert ended.returncode == 0
    assert len(json.loads((tmp_path / "a.json").read_text())["plans"]) == 3


@posix
def test_json_on_standard_output_is_alone_there(tmp_path):
    _, out, err = process(tmp_path, "solve", two_depots(tmp_path / "t"), "--json", "/dev/stdout")
    assert len(json.loads(out)["plans"]) == 3
    assert "3 plans in" in err


@posix
def test_ctrl_c_keeps_what_was_found(capsys, tmp_path):
    command(capsys, "generate", tmp_path / "t", "--depots", 40, "--customers", 200)
    endless = ["--method", "seamo2", "--iterations", "1000000000", "--time-limit", "120", "--threads", "1"]
    arguments = [*PROGRAM, "solve", tmp_path / "t", *endless, "--json", tmp_path / "a.json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen(arguments, env=environment(tmp_path, PYTHONUTF8="1"), **pipes) as solving:
        assert any(", best " in line for line in solving.stderr)
        solving.send_signal(signal.SIGINT)
        out, err = solving.communicate()
    front = json.loads((tmp_path / "a.json").read_text())
    assert (solving.returncode, front["stopped"]) == (0, True)
    assert front["plans"]
    assert front["seconds"] < 120
    assert "stopped early" in out
    assert "Traceback" not in err


def test_python_is_not_finalised_under_an_abandoned_highs_thread(tmp_path):
    script = """
import atexit, threading, time
atexit.register(print, "finalising")
threading.Thread(target=time.sleep, args=(600,), name="highs", daemon=True).start()
"""
    assert process(tmp_path, "--version", program=python(script)) == (
        0,
        f"GreenLogistics {__version__}{os.linesep}",
        "",
    )

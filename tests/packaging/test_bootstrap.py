"""Its decisions. The whole set-up takes minutes and a network, so .ci/run is its test."""

import os
import subprocess
import sys

import pytest

import bootstrap
from greenlogistics_app import desktop

linux = pytest.mark.skipif(sys.platform != "linux", reason="It is about Linux's packages.")
ABSENT = desktop.Library("libabsent.so.7", "libabsent7", "absent")


class Machine:
    """Records commands in place of running them. Those that contain a phrase of `failing` fail."""

    def __init__(self):
        self.commands = []
        self.failing = []

    def run(self, command, **_):
        line = " ".join(command)
        self.commands.append(line)
        return subprocess.CompletedProcess(command, int(any(phrase in line for phrase in self.failing)))

    def ran(self, phrase):
        return [line for line in self.commands if phrase in line]


@pytest.fixture
def machine(tmp_path, monkeypatch):
    made = Machine()
    (tmp_path / "pyproject.toml").write_text("one")
    (tmp_path / ".venv").mkdir()
    monkeypatch.setattr(bootstrap, "ROOT", tmp_path)
    monkeypatch.setattr(bootstrap, "VENV", tmp_path / ".venv")
    monkeypatch.setattr(bootstrap.subprocess, "run", made.run)
    monkeypatch.setattr(bootstrap.shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr(bootstrap, "hand_over", lambda command, *_: made.run(command).returncode)
    monkeypatch.setattr(os, "geteuid", lambda: 1000, raising=False)
    monkeypatch.setattr(desktop, "missing_libraries", lambda _: [])
    monkeypatch.setattr(desktop, "qt_platform", lambda: "xcb")
    return made


def test_it_needs_only_the_standard_library():
    ended = subprocess.run([sys.executable, "-I", "-S", bootstrap.__file__, "--help"], capture_output=True, text=True)
    assert ended.returncode == 0
    assert "bootstrap.py app" in ended.stderr


def test_pip_runs_again_only_for_a_new_extra_or_a_changed_project(machine, tmp_path):
    for extras in [(), (), ("test",), (), ("build",), ("test",)]:
        bootstrap.install(*extras)
    (tmp_path / "pyproject.toml").write_text("two")
    bootstrap.install("test")
    assert [line.split()[-1] for line in machine.ran("pip install")] == [".", ".[test]", ".[build]", ".[test]"]


def test_a_failed_install_is_tried_again(machine, capsys):
    machine.failing = ["pip install"]
    assert bootstrap.main(["app"]) == 2
    assert "network connection" in capsys.readouterr().err
    machine.failing = []
    assert bootstrap.main(["app"]) == 0
    assert len(machine.ran("pip install")) == 2


def test_without_a_display_it_says_so_and_solves_the_example(machine, monkeypatch, capsys):
    monkeypatch.setattr(desktop, "qt_platform", lambda: None)
    assert bootstrap.main(["app"]) == 0
    assert "no display" in capsys.readouterr().err
    assert machine.commands[-1].endswith("-m greenlogistics_app solve example:uk-grocery")


@linux
def test_missing_libraries_are_installed_where_it_may(machine, monkeypatch):
    monkeypatch.setattr(desktop, "missing_libraries", lambda _: [] if machine.ran("libabsent7") else [ABSENT])
    assert bootstrap.main(["app"]) == 0
    assert machine.ran("apt-get install -y libabsent7")[0].startswith("sudo -n")
    assert machine.commands[-1].endswith("-m greenlogistics_app")


@linux
def test_missing_libraries_are_named_where_it_may_not(machine, monkeypatch, capsys):
    monkeypatch.setattr(desktop, "missing_libraries", lambda _: [ABSENT])
    machine.failing = ["sudo"]
    assert bootstrap.main(["app"]) == 2
    assert "sudo apt-get install -y libabsent7\n" in capsys.readouterr().err
    assert not machine.ran("apt-get") + machine.ran("-m greenlogistics_app")


@linux
def test_debians_python_without_venv(machine, monkeypatch, capsys):
    machine.failing = ["python -c", "ensurepip", "-m pip", "sudo"]
    assert bootstrap.main(["app"]) == 2
    assert f"sudo apt-get install -y python3.{sys.version_info.minor}-venv" in capsys.readouterr().err
    machine.failing = ["python -c", "ensurepip", "-m pip --version", "sudo"]
    assert bootstrap.main(["app"]) == 0
    assert machine.ran("-m venv --clear --without-pip")
    assert machine.ran(f"-m pip --python {bootstrap.PYTHON} install")

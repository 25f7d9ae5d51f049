"""The command line, in this process and in one of its own."""

import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from greenlogistics_app.cli.main import WindowJobs, run

ROOT = Path(__file__).parents[2]
PROGRAM = (sys.executable, "-m", "greenlogistics_app")


class Ended(NamedTuple):
    status: int
    out: str
    err: str


def _no_window(*_, **__):
    raise AssertionError("This command should need no window.")


def command(capsys, *arguments, window=None):
    status = run([str(argument) for argument in arguments], window or WindowJobs(_no_window, _no_window, _no_window))
    return Ended(status, *capsys.readouterr())


def environment(home, **changes):
    left_out = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM", "XDG_", "PYTHON")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(left_out)}
    return kept | {"HOME": str(home), "PYTHONPATH": str(ROOT)} | changes


def process(folder, *arguments, program=PROGRAM, **changes):
    ended = subprocess.run(
        [*program, *map(str, arguments)],
        cwd=folder,
        env=environment(folder, **changes),
        capture_output=True,
        timeout=600,
    )
    return Ended(ended.returncode, ended.stdout.decode(errors="replace"), ended.stderr.decode(errors="replace"))


def two_depots(folder):
    """Its front, by hand: North alone (cost 130, 9 t), South alone (150, 8 t), and both (240, 3 t)."""
    folder.mkdir()
    tables = {
        "depots": "id,name,fixed_cost,fixed_co2\nN,Northampton é,100,0\nS,Southend,100,0\n",
        "customers": "id,demand\na,1\nb,1\n",
        "lanes": "depot,customer,cost,co2\nN,a,10,1000\nN,b,20,8000\nS,a,20,6000\nS,b,30,2000\n",
    }
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder

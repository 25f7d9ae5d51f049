"""The program's entry. It stands above the window and the command line, and loads only the one that is wanted."""

from __future__ import annotations

import logging
import os
import sys
import threading
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from greenlogistics_app import desktop, kernel_cache
from greenlogistics_app.cli.main import INTERRUPTED, WindowJobs, run
from greenlogistics_app.cli.streams import make_streams_safe
from solver.errors import InputError

if TYPE_CHECKING:
    from greenlogistics_app.analysis.project import Project


def main() -> NoReturn:
    make_streams_safe()
    try:
        kernel_cache.prepare()
        if sys.argv[1:] == [kernel_cache.COMPILE_FLAG]:
            kernel_cache.compile_kernels()
            _leave(0)
        _leave(run(sys.argv[1:], WindowJobs(_open_window, _self_test, _write_report)))
    except KeyboardInterrupt:
        _leave(INTERRUPTED)


def _open_window(path: Path | None) -> int:
    platform = desktop.qt_platform()
    if platform is None:
        raise InputError(
            "There is no display to open the window on. The command line needs none: "
            "try 'greenlogistics solve example:uk-grocery', or 'greenlogistics --help'."
        )
    _require_libraries(platform)
    from greenlogistics_app.ui.application import run_window

    return run_window(path)


def _self_test(screenshots: Path | None) -> int:
    if desktop.qt_platform() is None and not os.environ.get("QT_QPA_PLATFORM"):
        print("There is no display, so the window is drawn off screen.", file=sys.stderr)
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    platform = desktop.qt_platform()
    if platform is None:
        raise InputError(f"QT_QPA_PLATFORM is {os.environ['QT_QPA_PLATFORM']}, but there is no such display.")
    _require_libraries(platform)
    from greenlogistics_app.ui.self_test import self_test

    return self_test(screenshots)


def _write_report(project: Project, path: Path, **choices: Any) -> None:
    # On Windows and macOS the native platform needs no display, and only it finds the system's fonts.
    if sys.platform == "linux":
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    _require_libraries("offscreen")
    from greenlogistics_app.ui.report import write_report

    write_report(project, path, **choices)


def _require_libraries(platform: str) -> None:
    if missing := desktop.missing_libraries(platform):
        raise InputError(desktop.advice(missing))


def _leave(code: int) -> NoReturn:
    """A HiGHS thread that was left behind would abort the process if it called back into a finalising Python."""
    sys.stdout.flush()
    sys.stderr.flush()
    if any(thread.name == "highs" for thread in threading.enumerate()):
        logging.shutdown()
        os._exit(code)
    sys.exit(code)


if __name__ == "__main__":
    main()

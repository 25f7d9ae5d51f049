"""Sets up everything that GreenLogistics needs, in .venv, and runs it. It needs only Python 3.11 or later.

python3 packaging/bootstrap.py app [ARGUMENT ...]    open the window, or run a command of the command line
python3 packaging/bootstrap.py test [ARGUMENT ...]   run the tests; the arguments go to pytest
python3 packaging/bootstrap.py build                 make the app and this system's installer, in dist/
"""

from __future__ import annotations

import hashlib
import os
import shlex
import shutil
import signal
import subprocess
import sys
import sysconfig
from collections.abc import Sequence
from pathlib import Path

# This runs before anything else, so that an older Python gets a sentence and not a failed install.
if sys.version_info[:2] < (3, 11):  # noqa: UP036
    sys.exit(f"GreenLogistics needs Python 3.11 or later, and this is Python {sys.version.split()[0]}.")

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from greenlogistics_app import desktop  # noqa: E402

VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# -P keeps a folder named solver in the working folder from being taken for ours.
APPLICATION = (str(PYTHON), "-P", "-m", "greenlogistics_app")
EXAMPLE = "example:uk-grocery"
PYTHON_PACKAGE = f"python{sys.version_info.major}.{sys.version_info.minor}"


class SetupError(Exception):
    """Its text says what the user has to do."""


def app(arguments: Sequence[str]) -> int:
    install()
    platform = desktop.qt_platform()
    if platform is None and not arguments:
        say("There is no display to open the window on, so the example is solved here in the terminal.")
        return hand_over([*APPLICATION, "solve", EXAMPLE])
    if not arguments or arguments[0] == "self-test" or "--pdf" in arguments or Path(arguments[0]).exists():
        install_qt_libraries(platform or "offscreen")
    return hand_over([*APPLICATION, *arguments])


def test(arguments: Sequence[str]) -> int:
    install("test")
    install_qt_libraries("offscreen")
    compile_kernels()
    return hand_over([str(PYTHON), "-m", "pytest", *arguments], ROOT)


def build(arguments: Sequence[str]) -> int:
    install("build")
    install_qt_libraries("xcb", "wayland")
    install_build_tools()
    return hand_over([str(PYTHON), str(ROOT / "packaging" / "release.py"), *arguments], ROOT)


def install(*extras: str) -> None:
    """Does nothing, and so needs no network, once it has been done for this pyproject.toml in this place."""
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    record = VENV / "installed.txt"
    usable = _succeeds([str(PYTHON), "-c", ""])
    recorded = record.read_text().split() if usable and record.is_file() else []
    have = set(recorded[1:]) if recorded[:1] == [state] else None
    if have is not None and have >= set(extras):
        return
    if not usable:
        _make_venv()
    say("Installing the libraries into .venv. This takes a minute or two, the first time only.")
    target = f".[{','.join(extras)}]" if extras else "."
    flags = ["--quiet", "--disable-pip-version-check", "--prefer-binary", "--editable"]
    if subprocess.run([*_pip(), "install", *flags, target], cwd=ROOT, stdout=sys.stderr).returncode:
        raise SetupError("pip could not install the libraries; its message is above. It needs a network connection.")
    record.write_text(" ".join([state, *sorted({*(have or ()), *extras})]))


def _make_venv() -> None:
    if VENV.exists() and not (VENV / "pyvenv.cfg").is_file() and any(VENV.iterdir()):
        raise SetupError(f"{VENV} is not a virtual environment. Move it away and try again.")
    # Debian and Ubuntu leave ensurepip out of Python. Any recent pip can fill the environment in its place.
    if not _has_ensurepip() and not _outer_pip_serves():
        require_packages([f"{PYTHON_PACKAGE}-venv"], "This Python cannot make a virtual environment.")
    flags = [] if _has_ensurepip() else ["--without-pip"]
    if subprocess.run([sys.executable, "-m", "venv", "--clear", *flags, str(VENV)]).returncode:
        raise SetupError(f"The virtual environment {VENV} could not be made. Is the folder read-only?")


def _pip() -> list[str]:
    own = [str(PYTHON), "-m", "pip"]
    if _succeeds([*own, "--version"]):
        return own
    if _outer_pip_serves():
        return [sys.executable, "-m", "pip", "--python", str(PYTHON)]
    _make_venv()
    return own


def _outer_pip_serves() -> bool:
    return _succeeds([sys.executable, "-m", "pip", "--python", sys.executable, "--version"])


def _has_ensurepip() -> bool:
    return _succeeds([sys.executable, "-m", "ensurepip", "--version"])


def compile_kernels() -> None:
    """Ahead of the tests, so that none of them waits for the compiler."""
    with subprocess.Popen([*APPLICATION, "--compile-kernels"], stdout=subprocess.PIPE, text=True) as compiler:
        say("Preparing the solver's kernels. They are compiled the first time only.")
        compiler.communicate()
    if compiler.returncode:
        raise SetupError("The solver's kernels could not be compiled; the message is above.")


def install_qt_libraries(*platforms: str) -> None:
    def missing() -> list[desktop.Library]:
        return list(dict.fromkeys(library for name in platforms for library in desktop.missing_libraries(name)))

    if missing() and (command := desktop.install_command(missing())):
        _run_as_root(command)
    if missing():
        raise SetupError(desktop.advice(missing()))


def install_build_tools() -> None:
    if sys.platform != "linux" or not shutil.which("apt-get"):
        return
    tools = {"objdump": "binutils", "dpkg-shlibdeps": "dpkg-dev", "xz": "xz-utils"}
    packages = [package for tool, package in tools.items() if not shutil.which(tool)]
    shared_python = Path(sysconfig.get_config_var("LIBDIR"), sysconfig.get_config_var("INSTSONAME"))
    if sys.base_prefix == "/usr" and not shared_python.exists():
        packages.append(f"lib{PYTHON_PACKAGE}")
    if packages:
        require_packages(packages, "The build needs tools that are not installed.")


def require_packages(packages: Sequence[str], reason: str) -> None:
    command = ["apt-get", "install", "-y", *packages]
    if not _run_as_root(command):
        raise SetupError(f"{reason} Run this, and try again:\n\n    sudo {shlex.join(command)}\n")


def _run_as_root(command: list[str]) -> bool:
    """Only where no password is needed: this script does not ask for one."""
    if sys.platform != "linux" or not shutil.which(command[0]):
        return False
    prefix = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if prefix and not _succeeds([*prefix, "true"]):
        return False
    say(f"Installing system packages: {shlex.join(command)}")
    steps = [command]
    if command[0] == "apt-get":
        prefix += ["env", "DEBIAN_FRONTEND=noninteractive"]
        steps = [["apt-get", "-qq", "update"], [*command, "-qq", "--no-install-recommends"]]
    results = [subprocess.run([*prefix, *step], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL) for step in steps]
    return results[-1].returncode == 0


def _succeeds(command: Sequence[str]) -> bool:
    try:
        return subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL).returncode == 0
    except OSError:
        return False


def hand_over(command: list[str], folder: Path | None = None) -> int:
    """Signals, such as Ctrl+C in a solve, are then the program's to handle."""
    if folder is not None:
        os.chdir(folder)
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.run(command).returncode


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def main(arguments: Sequence[str]) -> int:
    jobs = {"app": app, "test": test, "build": build}
    if not arguments or arguments[0] not in jobs:
        say(__doc__)
        return 0 if list(arguments) in (["-h"], ["--help"]) else 2
    try:
        return jobs[arguments[0]](arguments[1:])
    except (SetupError, OSError) as error:
        say(f"Error: {error}")
        return 2
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

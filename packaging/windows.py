"""The per-user installer. NSIS compiles it on any system."""

import os
import shutil
import subprocess
from pathlib import Path

from greenlogistics_app import __version__
from layout import FOLDER, HERE, WORK, artefact, megabytes


def installers() -> list[Path]:
    return [compile_installer(FOLDER, WORK / "icon.ico", artefact("windows", "-setup.exe"))]


def compile_installer(app: Path, icon: Path, installer: Path) -> Path:
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    makensis = shutil.which("makensis") or shutil.which("makensis", path=usual)
    if makensis is None:
        raise SystemExit(f"The app is in {app}, but its installer needs NSIS. Run: winget install NSIS.NSIS")
    values = {
        "VERSION": __version__,
        "FILES": app / "*",
        "ICON": icon,
        "OUTPUT": installer,
        "KILOBYTES": round(megabytes(app) * 1000),
    }
    defines = [f"-D{name}={value}" for name, value in values.items()]
    subprocess.run([makensis, "-V2", "-WX", *defines, HERE / "installer.nsi"], check=True)
    return installer

"""PyInstaller's recipe. release.py runs it, once the kernels and icons are in build/."""

import sys

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.utils.hooks import copy_metadata

import contents
import layout

analysis = Analysis(
    [str(layout.HERE / "launcher.py")],
    pathex=[str(layout.ROOT)],
    hiddenimports=[*contents.own_modules(), "numba.cpython.hashing", "_cffi_backend"],
    excludes=contents.EXCLUDED_MODULES,
    datas=copy_metadata("moocore"),  # It reads its own version as it is imported.
)
collected = list(filter(contents.is_wanted, analysis.binaries))
credits = contents.credits_file(analysis.pure, collected)
binaries = [contents.without_symbols(entry) for entry in collected]
data = [*filter(contents.is_wanted, analysis.datas), *contents.own_data(), credits]
modules = PYZ(analysis.pure)


def executable(name, *, console):
    icon = {"win32": str(layout.WORK / "icon.ico"), "darwin": str(layout.WORK / "icon.icns")}.get(sys.platform)
    return EXE(modules, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False)


# On macOS the bundle's own executable has a terminal's streams when it is run from one.
executables = [executable(layout.COMMAND, console=sys.platform != "darwin")]
if sys.platform == "win32":
    executables.append(executable(layout.WINDOWED_COMMAND, console=False))
folder = COLLECT(*executables, binaries, data, name=layout.NAME, upx=False)

if sys.platform == "darwin":
    from PyInstaller.building.osx import BUNDLE

    import macos

    BUNDLE(
        folder,
        name=layout.BUNDLE.name,
        icon=str(layout.WORK / "icon.icns"),
        bundle_identifier=macos.IDENTIFIER,
        info_plist=macos.INFO,
    )

"""Makes the app and this system's installer, in dist/. `bootstrap.py build` installs what it needs and runs it."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import icons
import linux
import macos
import windows
from contents import KERNELS
from greenlogistics_app import kernel_cache
from layout import APP, DIST, EXECUTABLE, HERE, MOST_MEGABYTES, WORK, megabytes


def main() -> None:
    parser = argparse.ArgumentParser(prog="bootstrap.py build", description="Make the app and its installer.")
    parser.add_argument("--app-only", action="store_true", help="make the app's folder, but no installer")
    args = parser.parse_args()
    for folder in (WORK, DIST):
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
    (WORK / "icon.ico").write_bytes(icons.ico())
    (WORK / "icon.icns").write_bytes(icons.icns())
    compile_kernels()
    freeze()
    check_app()
    make_installers = {"win32": windows.installers, "darwin": macos.installers}.get(sys.platform, linux.installers)
    for path in () if args.app_only else make_installers():
        print(f"Made {path} ({path.stat().st_size / 1e6:.0f} MB).")


def compile_kernels() -> None:
    processors = kernel_cache.shipped_processors()
    print(f"Compiling the kernels for {' and '.join(processors)}.", flush=True)
    compilers = [
        subprocess.Popen(
            kernel_cache.compile_command(),
            env=_environment(NUMBA_CACHE_DIR=str(KERNELS), NUMBA_CPU_NAME=processor, NUMBA_CPU_FEATURES=""),
            stdout=subprocess.DEVNULL,
        )
        for processor in processors
    ]
    if [compiler for compiler in compilers if compiler.wait()]:
        sys.exit("The kernels could not be compiled.")


def freeze() -> None:
    print("Freezing the app.", flush=True)
    places = ["--workpath", str(WORK), "--distpath", str(DIST)]
    command = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", *places]
    subprocess.run([*command, HERE / "greenlogistics.spec"], env=_environment(PYTHONPATH=str(HERE)), check=True)


def check_app() -> None:
    size = megabytes(APP)
    print(f"Made {APP} ({size:.0f} MB).", flush=True)
    if size > MOST_MEGABYTES:
        sys.exit(f"The app is over its limit of {MOST_MEGABYTES} MB.")
    for processor in kernel_cache.shipped_processors():
        with tempfile.TemporaryDirectory() as spare:
            environment = _environment(NUMBA_CPU_NAME=processor, NUMBA_CACHE_DIR=spare)
            subprocess.run([EXECUTABLE, kernel_cache.COMPILE_FLAG], env=environment, check=True, stdout=subprocess.PIPE)
            if missed := sorted(path.name for path in Path(spare).glob("*.kernel")):
                sys.exit(f"The app compiled kernels that it should have had for {processor}: {', '.join(missed)}")


def _environment(**changes: str) -> dict[str, str]:
    """A developer's numba settings must not shape the shipped kernels."""
    return {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")} | changes


if __name__ == "__main__":
    main()

"""What goes into the built app, and what is left out."""

import json
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable, Sequence
from importlib import metadata
from pathlib import Path

from greenlogistics_app import credits
from greenlogistics_app.kernel_cache import SHIPPED_FOLDER
from layout import ROOT, WORK

# PyInstaller's name for a file in the app, where it comes from, and its kind.
Entry = tuple[str, str, str]

KERNELS = WORK / SHIPPED_FOLDER
PACKAGE = "greenlogistics_app"

EXCLUDED_MODULES = [
    # Optional extras of our libraries, which may happen to be installed where the app is built.
    *("scipy", "matplotlib", "PIL", "IPython", "jinja2", "yaml", "pygments", "rich", "h5py", "cupy", "OpenGL"),
    *("pytest", "hypothesis", "mypy", "setuptools", "pkg_resources", "distutils", "pip", "pymoo"),
    *("tkinter", "curses", "readline", "pydoc_data", "xmlrpc", "numpy.f2py", "numba.tests", "numba.testing"),
    *("pyqtgraph.opengl", "pyqtgraph.examples", "pyqtgraph.jupyter"),
    # With these goes the means to make a secure network request, and the duty to keep OpenSSL up to date.
    *("ssl", "_ssl", "_hashlib", "PySide6.QtNetwork"),
    *(f"PySide6.Qt{name}" for name in ("Qml", "Quick", "Sql", "UiTools", "Designer", "PrintSupport", "DBus")),
    # numba's threading layers, which need libraries of the system. The solver has its own pool.
    *("numba.np.ufunc.tbbpool", "numba.np.ufunc.omppool"),
]

_QT_PLUGINS = re.compile(
    r"platforms/(lib)?q(xcb|wayland.*|offscreen|windows|cocoa)\.|(imageformats|iconengines)/(lib)?q(svg|svgicon|jpeg)\."
    r"|platformthemes/libqxdgdesktopportal|platforminputcontexts/lib(compose|ibus)|styles/"
    r"|wayland-shell-integration/libxdg-shell|wayland-decoration-client/"
)
_UNUSED = re.compile(
    r"Qt6?(Quick|Qml|Pdf|Network|VirtualKeyboard|EglFS|EglFs|WlShell|WaylandCompositor|Lottie)"
    r"|opengl32sw|PySide6/(Qt/)?translations/|^lib(ssl|crypto)[-.]"
)
# Python's own needs, whose file names differ between distributions, and X helpers that desktops often lack.
_SYSTEM_LIBRARIES = re.compile(
    r"lib(python|ffi|sqlite3|bz2|lzma|mpdec|xcb-(cursor|icccm|image|keysyms|render-util|util)\.)"
)


def own_modules() -> list[str]:
    """Methods, kernels and commands are imported by name, which PyInstaller cannot follow."""
    files = [file.relative_to(ROOT) for package in ("solver", PACKAGE) for file in (ROOT / package).rglob("*.py")]
    return sorted(".".join(file.with_suffix("").parts).removesuffix(".__init__") for file in files)


def own_data() -> list[Entry]:
    folders = {"resources": ROOT / "resources", "docs": ROOT / "docs", SHIPPED_FOLDER: KERNELS}
    return [
        (str(Path(PACKAGE, name, file.relative_to(folder))), str(file), "DATA")
        for name, folder in folders.items()
        for file in sorted(folder.rglob("*"))
        if file.is_file() and file.suffix not in (".py", ".pyc")
    ]


def is_wanted(entry: Entry) -> bool:
    name = entry[0].replace("\\", "/")
    if _UNUSED.search(name):
        return False
    if name.startswith("PySide6/") and "/plugins/" in name:
        return bool(_QT_PLUGINS.search(name))
    return not _is_system_library(entry) or bool(_SYSTEM_LIBRARIES.match(name))


def without_symbols(entry: Entry) -> Entry:
    """A Python that was compiled locally is mostly debugging data. Libraries from wheels can break if stripped."""
    name, source, kind = entry
    if sys.platform != "linux" or kind == "SYMLINK" or not (name.startswith("libpython") or "lib-dynload" in name):
        return entry
    stripped = WORK / "stripped" / Path(name).name
    stripped.parent.mkdir(exist_ok=True)
    subprocess.run(["strip", "--strip-unneeded", "-o", stripped, source], check=True)
    return name, str(stripped), kind


def credits_file(modules: Iterable[Entry], binaries: Sequence[Entry]) -> Entry:
    """For exactly what was collected."""
    owners = metadata.packages_distributions()
    tops = {re.split(r"[./\\]", name)[0] for name, _, _ in (*modules, *binaries)} - {PACKAGE, "solver"}
    packages = {package for top in tops for package in owners.get(top, ())} | {"pyinstaller"}
    found = credits.credits_of(packages - {"greenlogistics"})
    found += [_system_credit(entry) for entry in binaries if _is_system_library(entry) and "python" not in entry[0]]
    path = WORK / credits.SHIPPED_FILE
    path.write_text(json.dumps(sorted(found, key=lambda credit: credit.name.lower())), encoding="utf-8")
    return str(Path(PACKAGE, path.name)), str(path), "DATA"


def _is_system_library(entry: Entry) -> bool:
    name, source, kind = entry
    in_system = source.startswith(("/lib/", "/lib64/", "/usr/lib/", "/usr/lib64/"))
    return sys.platform == "linux" and kind == "BINARY" and "/" not in name and in_system


def _system_credit(entry: Entry) -> credits.Credit:
    name, source, _ = entry
    text = "A library of the system on which this app was built."
    if shutil.which("dpkg-query"):
        search = ["dpkg-query", "--search", f"*/{Path(source).resolve().name}"]
        package = subprocess.run(search, capture_output=True, text=True).stdout.partition(":")[0]
        notice = Path("/usr/share/doc", package, "copyright")
        text = notice.read_text(encoding="utf-8", errors="replace") if notice.is_file() else text
    return credits.Credit(name.partition(".so")[0], "", "", text)

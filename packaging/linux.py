"""The portable archive and the .deb."""

import os
import shutil
import subprocess
import tarfile
from pathlib import Path

import icons
from greenlogistics_app import __version__
from layout import COMMAND, DIST, FOLDER, HERE, NAME, WORK, artefact, megabytes

_INSTALLED = Path("opt", COMMAND)
_ICON_SIDES = (32, 48, 128, 256)
_DESCRIPTION = """design logistics networks that trade cost against CO2
 Finds which depots to run, whom each should serve, and what each tonne of
 CO2 saved costs. It works offline, in a window or on the command line."""
_COPYRIGHT = f"""{NAME} includes software and data of others.
Help > About lists each with its licence, as does
/{_INSTALLED}/_internal/greenlogistics_app/credits.json.
"""


def installers() -> list[Path]:
    _open_to_all(FOLDER)
    if not shutil.which("dpkg-shlibdeps"):
        print("This system has no Debian tools, so it makes no .deb.")
        return [archive()]
    return [archive(), deb()]


def archive() -> Path:
    def anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo:
        member.uid = member.gid = 0
        member.uname = member.gname = "root"
        return member

    path = artefact("linux", ".tar.gz")
    with tarfile.open(path, "w:gz", compresslevel=6) as packed:
        packed.add(FOLDER, NAME, filter=anonymous)
    return path


def deb() -> Path:
    """The triggers of the desktop's own packages refresh its menus, types and icons, so it needs no scripts."""
    root = WORK / "deb"
    shutil.rmtree(root, ignore_errors=True)
    shutil.copytree(FOLDER, root / _INSTALLED, symlinks=True)
    add_desktop_files(root)
    architecture = _output("dpkg", "--print-architecture")
    control = {
        "Package": COMMAND,
        "Version": __version__,
        "Architecture": architecture,
        "Maintainer": f"The {NAME} project",
        "Installed-Size": round(megabytes(root) * 1e6 / 1024),
        "Depends": f"{_libraries_needed(root / _INSTALLED)}, fonts-dejavu-core",
        "Recommends": "desktop-file-utils, hicolor-icon-theme, shared-mime-info",
        "Section": "science",
        "Priority": "optional",
        "Description": _DESCRIPTION,
    }
    _write(root / "DEBIAN" / "control", "".join(f"{name}: {value}\n" for name, value in control.items()).encode())
    _open_to_all(root)
    path = DIST / f"{COMMAND}_{__version__}_{architecture}.deb"
    _output("dpkg-deb", "--build", "--root-owner-group", "-Zxz", "-z1", root, path)
    return path


def add_desktop_files(root: Path) -> None:
    share = root / "usr" / "share"
    _write(share / "applications" / f"{COMMAND}.desktop", (HERE / f"{COMMAND}.desktop").read_bytes())
    _write(share / "mime" / "packages" / f"{COMMAND}.xml", (HERE / f"{COMMAND}-mime.xml").read_bytes())
    _write(share / "doc" / COMMAND / "copyright", _COPYRIGHT.encode())
    theme = share / "icons" / "hicolor"
    _write(theme / "scalable" / "apps" / f"{COMMAND}.svg", icons.SOURCE.read_bytes())
    for side in _ICON_SIDES:
        _write(theme / f"{side}x{side}" / "apps" / f"{COMMAND}.png", icons.png(side))
    (root / "usr" / "bin").mkdir()
    (root / "usr" / "bin" / COMMAND).symlink_to("/" / _INSTALLED / COMMAND)


def _libraries_needed(app: Path) -> str:
    """Read from the binaries, so that the list cannot fall behind them."""
    binaries = [path for path in app.rglob("*") if path.is_file() and not path.is_symlink() and _is_elf(path)]
    _write(WORK / "debian" / "control", f"Source: {COMMAND}\n\nPackage: {COMMAND}\nArchitecture: any\n".encode())
    own = [f"-l{folder}" for folder in sorted({path.parent for path in binaries if path.name.startswith("lib")})]
    found = _output("dpkg-shlibdeps", "-O", "--ignore-missing-info", "--warnings=0", *own, *binaries)
    return found.removeprefix("shlibs:Depends=")


def _is_elf(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"\x7fELF"


def _open_to_all(folder: Path) -> None:
    """Whatever the builder's umask."""
    for path in (folder, *folder.rglob("*")):
        if not path.is_symlink():
            path.chmod(0o755 if path.is_dir() or os.access(path, os.X_OK) else 0o644)


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def _output(*command: str | Path) -> str:
    result = subprocess.run(command, cwd=WORK, capture_output=True, text=True)
    if result.returncode:
        raise SystemExit(f"{command[0]} failed:\n{result.stderr}")
    return result.stdout.strip()

"""Whether a window can open here. Qt aborts the process when it cannot, so this is asked first.

It uses the standard library alone, because the bootstrap script reads it before anything is installed.
"""

from __future__ import annotations

import ctypes
import os
import shlex
import shutil
import sys
from collections.abc import Sequence
from typing import NamedTuple


class Library(NamedTuple):
    """A shared library, and its package for each package manager."""

    file: str
    apt: str
    pacman: str


# Qt's wheels leave these to the system, even for drawing off screen.
DRAWING = (
    Library("libEGL.so.1", "libegl1", "libglvnd"),
    Library("libGL.so.1", "libgl1", "libglvnd"),
    Library("libX11.so.6", "libx11-6", "libx11"),
    Library("libdbus-1.so.3", "libdbus-1-3", "dbus"),
    Library("libfontconfig.so.1", "libfontconfig1", "fontconfig"),
    Library("libfreetype.so.6", "libfreetype6", "freetype2"),
    Library("libglib-2.0.so.0", "libglib2.0-0", "glib2"),
    Library("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon"),
    Library("libzstd.so.1", "libzstd1", "zstd"),
)
X11 = (
    Library("libX11-xcb.so.1", "libx11-xcb1", "libx11"),
    Library("libxcb.so.1", "libxcb1", "libxcb"),
    Library("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor"),
    Library("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm"),
    Library("libxcb-image.so.0", "libxcb-image0", "xcb-util-image"),
    Library("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms"),
    Library("libxcb-randr.so.0", "libxcb-randr0", "libxcb"),
    Library("libxcb-render.so.0", "libxcb-render0", "libxcb"),
    Library("libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil"),
    Library("libxcb-shape.so.0", "libxcb-shape0", "libxcb"),
    Library("libxcb-shm.so.0", "libxcb-shm0", "libxcb"),
    Library("libxcb-sync.so.1", "libxcb-sync1", "libxcb"),
    Library("libxcb-util.so.1", "libxcb-util1", "xcb-util"),
    Library("libxcb-xfixes.so.0", "libxcb-xfixes0", "libxcb"),
    Library("libxcb-xkb.so.1", "libxcb-xkb1", "libxcb"),
    Library("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11"),
)
WAYLAND = (
    Library("libwayland-client.so.0", "libwayland-client0", "wayland"),
    Library("libwayland-cursor.so.0", "libwayland-cursor0", "wayland"),
)


def qt_platform() -> str | None:
    """The platform that Qt will draw on, or None if there is no display."""
    chosen = os.environ.get("QT_QPA_PLATFORM", "").split(";")[0].partition(":")[0]
    if sys.platform != "linux":
        return chosen or "native"
    if chosen and chosen != "xcb" and not chosen.startswith("wayland"):
        return chosen
    if chosen != "xcb" and os.environ.get("WAYLAND_DISPLAY"):
        return "wayland"
    return "xcb" if os.environ.get("DISPLAY") and _x_server_answers() else None


def missing_libraries(platform: str) -> list[Library]:
    if sys.platform != "linux":
        return []
    wanted = DRAWING + {"xcb": X11, "wayland": WAYLAND}.get(platform, ())
    return [library for library in wanted if _load(library.file) is None]


def install_command(libraries: Sequence[Library]) -> list[str] | None:
    """To be run as root. None where the package manager is not one that we know."""
    provided = [f"{library.file}()(64bit)" for library in libraries]
    commands = (
        ["apt-get", "install", "-y", *(library.apt for library in libraries)],
        ["dnf", "install", "-y", *provided],
        ["zypper", "install", "-y", *provided],
        ["pacman", "-S", "--needed", "--noconfirm", *dict.fromkeys(library.pacman for library in libraries)],
    )
    return next((command for command in commands if shutil.which(command[0])), None)


def advice(libraries: Sequence[Library]) -> str:

    names = ", ".join(library.file for library in libraries)
    command = install_command(libraries)
    remedy = f"Install them with:\n\n    sudo {shlex.join(command)}\n" if command else "Install them and try again."
    return f"Qt needs system libraries that are not installed: {names}. {remedy}"


def _load(file: str) -> ctypes.CDLL | None:
    try:
        return ctypes.CDLL(file)
    except OSError:
        return None


def _x_server_answers() -> bool:
    xcb = _load("libxcb.so.1")
    if xcb is None:
        return True
    xcb.xcb_connect.restype = ctypes.c_void_p
    # It is left open: a server with no other client would reset on losing this one, just as Qt connects.
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    return bool(xcb.xcb_connection_has_error(connection) == 0)

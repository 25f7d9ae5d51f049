"""What can be checked without building the app. .ci/check-deb.sh checks the built one."""

import importlib.util
import plistlib
import shutil

import pytest
from PySide6.QtGui import QImage, QImageReader

import contents
import icons
import macos
import windows
from greenlogistics_app.cli.main import COMMANDS
from solver.methods import METHODS


def test_everything_that_is_imported_by_name_is_collected():
    methods = {name.partition(":")[0] for method in METHODS.values() for name in method.functions.values()}
    commands = {f"greenlogistics_app.cli.{name.replace('-', '_')}" for name in COMMANDS}
    collected = set(contents.own_modules())
    assert methods | commands <= collected
    assert [name for name in collected if importlib.util.find_spec(name) is None] == []


@pytest.mark.parametrize(
    ("name", "wanted"),
    [
        ("PySide6/Qt/plugins/platforms/libqxcb.so", True),
        ("PySide6/Qt/plugins/platforms/libqoffscreen.so", True),
        ("PySide6/Qt/plugins/platforms/libqcocoa.dylib", True),
        ("PySide6\\plugins\\platforms\\qwindows.dll", True),
        ("PySide6\\plugins\\iconengines\\qsvgicon.dll", True),
        ("PySide6\\Qt6Widgets.dll", True),
        ("PySide6/Qt/plugins/platforms/libqvnc.so", False),
        ("PySide6/Qt/lib/QtNetwork.framework/Versions/A/QtNetwork", False),
        ("PySide6\\opengl32sw.dll", False),
    ],
)
def test_each_system_keeps_the_parts_of_qt_that_it_needs(name, wanted):
    assert contents.is_wanted((name, "/wheel/file", "BINARY")) is wanted


@pytest.mark.parametrize(
    ("kind", "sides"), [("ico", {16, 24, 32, 48, 64, 256}), ("icns", {32, 64, 128, 256, 512, 1024})]
)
def test_icon_files_hold_every_size(qapp, tmp_path, kind, sides):
    (tmp_path / f"icon.{kind}").write_bytes(getattr(icons, kind)())
    reader = QImageReader(str(tmp_path / f"icon.{kind}"))
    pictures = [reader.read() for index in range(reader.imageCount()) if reader.jumpToImage(index)]
    assert {picture.width() for picture in pictures} == sides


def test_the_icon_is_drawn_on_a_clear_ground(qapp):
    picture = QImage.fromData(icons.png(64))
    assert (picture.pixelColor(0, 0).alpha(), picture.pixelColor(32, 32).alpha()) == (0, 255)


@pytest.mark.skipif(shutil.which("makensis") is None, reason="NSIS is not installed.")
def test_the_windows_installer_compiles_without_a_warning(qapp, tmp_path):
    app = tmp_path / "an app"
    (app / "_internal").mkdir(parents=True)
    for name in ("greenlogistics.exe", "greenlogistics-window.exe", "_internal/library.dll"):
        (app / name).write_text(name)
    (tmp_path / "icon.ico").write_bytes(icons.ico())
    installer = windows.compile_installer(app, tmp_path / "icon.ico", tmp_path / "a-setup.exe").read_bytes()
    assert installer.startswith(b"MZ")
    assert b'level="asInvoker"' in installer


def test_the_mac_bundle_opens_the_type_that_it_declares():
    info = plistlib.loads(plistlib.dumps(macos.INFO))
    (declared,), (opened,) = info["UTExportedTypeDeclarations"], info["CFBundleDocumentTypes"]
    assert opened["LSItemContentTypes"] == [declared["UTTypeIdentifier"]]
    assert declared["UTTypeTagSpecification"]["public.filename-extension"] == ["glproj"]

"""The bundle's description and its disk image."""

import shutil
import subprocess
from pathlib import Path

from greenlogistics_app import __version__
from layout import BUNDLE, NAME, WORK, artefact

IDENTIFIER = "app.greenlogistics.GreenLogistics"
_PROJECT_TYPE = "app.greenlogistics.project"

# Finder passes a document as an event, which the window handles, and not as an argument.
INFO = {
    "CFBundleShortVersionString": __version__,
    "CFBundleVersion": __version__,
    "LSApplicationCategoryType": "public.app-category.business",
    "NSHighResolutionCapable": True,
    "NSPrincipalClass": "NSApplication",
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": f"{NAME} project",
            "CFBundleTypeRole": "Editor",
            "CFBundleTypeIconFile": "icon.icns",
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [_PROJECT_TYPE],
        }
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": _PROJECT_TYPE,
            "UTTypeDescription": f"{NAME} project",
            "UTTypeConformsTo": ["public.data", "public.content"],
            "UTTypeTagSpecification": {"public.filename-extension": ["glproj"]},
        }
    ],
}


def installers() -> list[Path]:
    volume = WORK / "dmg"
    shutil.rmtree(volume, ignore_errors=True)
    volume.mkdir()
    # ditto keeps the links and attributes that the bundle's signature covers.
    subprocess.run(["ditto", BUNDLE, volume / BUNDLE.name], check=True)
    (volume / "Applications").symlink_to("/Applications")
    path = artefact("macos", ".dmg")
    image = ["-volname", NAME, "-srcfolder", str(volume), "-fs", "HFS+", "-format", "UDZO"]
    subprocess.run(["hdiutil", "create", "-ov", *image, path], check=True)
    return [path]

"""The software and data of others that GreenLogistics uses, with their licences."""

from __future__ import annotations

import json
import platform
import re
import sys
import sysconfig
import tomllib
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from greenlogistics_app.files.examples import examples
from greenlogistics_app.locations import FROZEN, PACKAGE, resource_path

# A built app has no package metadata, so the build writes its credits to this file.
SHIPPED_FILE = "credits.json"

_NOTICE_FILE = re.compile(r"LICEN[CS]E|COPYING|COPYRIGHT|NOTICE", re.IGNORECASE)
_QT = (
    "Qt and Qt for Python are copyright The Qt Company Ltd and other contributors. GreenLogistics uses them unchanged, "
    "as shared libraries that you may replace, under the GNU Lesser General Public License, version 3. "
    "Their source is at https://code.qt.io. Qt's wheels include the Unicode library ICU, whose notice comes last."
)
# For packages that name a licence without carrying its text.
_TEXTS_LEFT_OUT = {
    "pyside6-essentials": ("LGPL-3.0", "GPL-3.0", "ICU"),
    "shiboken6": ("LGPL-3.0", "GPL-3.0"),
    "moocore": ("LGPL-2.1", "MPL-2.0"),
    "python-calamine": ("Apache-2.0",),
}


class Credit(NamedTuple):
    name: str
    version: str
    licence: str
    text: str


def software_credits() -> list[Credit]:
    if FROZEN:
        return [Credit(*row) for row in json.loads((PACKAGE / SHIPPED_FILE).read_text(encoding="utf-8"))]
    return credits_of(_required_packages())


def credits_of(packages: Iterable[str]) -> list[Credit]:
    """Python's, and those of the installed packages named."""
    found = [_package_credit(metadata.distribution(name)) for name in packages]
    return sorted([_python_credit(), *found], key=lambda credit: credit.name.lower())


def data_credits() -> list[Credit]:
    """Each folder of resources that holds data says where it is from in a README.md."""
    found = [Credit(f"Example: {example.title}", "", "", example.notes) for example in examples()]
    for readme in sorted(resource_path().glob("*/README.md")):
        if readme.parent.name != "licences":
            heading, _, body = _read(readme).partition("\n")
            notices = [file for file in sorted(readme.parent.iterdir()) if _NOTICE_FILE.match(file.name)]
            text = "\n\n".join([body.strip(), *(f"### {file.name}\n\n```\n{_read(file)}\n```" for file in notices)])
            found.append(Credit(heading.lstrip("# "), "", "", text))
    return found


def _required_packages() -> list[str]:
    project = PACKAGE.parent / "pyproject.toml"
    own = tomllib.loads(_read(project))["project"]["dependencies"] if project.is_file() else None
    waiting = list(own or metadata.requires("greenlogistics") or ())
    found: list[str] = []
    while waiting:
        requirement = waiting.pop()
        name = _normalised(re.split(r"[^\w.-]", requirement)[0])
        if name not in found and "extra" not in requirement.partition(";")[2]:
            try:
                waiting += metadata.requires(name) or ()
            except metadata.PackageNotFoundError:  # It is for another system.
                continue
            found.append(name)
    return found


def _package_credit(package: metadata.Distribution) -> Credit:
    key, facts = _normalised(package.name), package.metadata
    files = [
        file for file in package.files or () if _NOTICE_FILE.search(file.name) and not file.suffix.startswith(".py")
    ]
    sections = [_QT] if key == "pyside6-essentials" else []
    sections += [f"Source: {url}" for url in _source_urls(facts)[:1]]
    sections += [f"== {'/'.join(file.parts[1:])} ==\n\n{_read(Path(str(file.locate())))}" for file in files]
    sections += [
        f"== {name} ==\n\n{_read(resource_path('licences', f'{name}.txt'))}" for name in _TEXTS_LEFT_OUT.get(key, ())
    ]
    classified = [line.split(" :: ")[-1] for line in facts.get_all("Classifier", []) if line.startswith("License")]
    stated = [*facts.get_all("License-Expression", []), *classified, *facts.get_all("License", []), ""]
    return Credit(package.name, package.version, stated[0].partition("\n")[0], "\n\n".join(sections))


def _source_urls(facts: metadata.PackageMetadata) -> list[str]:
    links = [link.partition(",") for link in facts.get_all("Project-URL", [])]
    wanted = [url.strip() for label, _, url in links if label.lower().startswith(("source", "repository", "home"))]
    return wanted + facts.get_all("Home-page", [])


def _python_credit() -> Credit:
    places = (Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt"))
    text = next((_read(place) for place in places if place.is_file()), "See https://docs.python.org/3/license.html")
    return Credit("Python", platform.python_version(), "PSF-2.0", text)


def _normalised(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name).lower()


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace").strip("\n")

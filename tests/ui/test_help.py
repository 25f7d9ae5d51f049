import re

import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage
from PySide6.QtWidgets import QLabel, QWidget

from greenlogistics_app import __version__
from greenlogistics_app.locations import docs_path
from greenlogistics_app.ui.help import show_about, show_guide
from greenlogistics_app.ui.help.guide import GuideWindow
from greenlogistics_app.ui.help.page import Page


@pytest.fixture
def parent(qtbot):
    widget = QWidget()
    qtbot.addWidget(widget)
    return widget


@pytest.fixture
def guide(qtbot, tmp_path):
    picture = QImage(3000, 1500, QImage.Format.Format_RGB32)
    picture.fill(Qt.GlobalColor.red)
    picture.save(str(tmp_path / "wide.png"))
    filler = "Words.\n\n" * 100
    (tmp_path / "guide.md").write_text(f"# Guide\n\n![A window](wide.png)\n\n{filler}")
    (tmp_path / "about-lanes.md").write_text(f"# Lanes\n\n{filler}## Cost, by mode\n\nBarges.\n\n{filler}")
    window = GuideWindow(folder=tmp_path)
    qtbot.addWidget(window)
    window.show()
    qtbot.waitExposed(window)
    return window


def top_line(page):
    return page.cursorForPosition(QPoint(30, 25)).block().text()


def test_a_wide_picture_is_fitted_to_the_page(guide):
    shot = guide.page.viewport().grab().toImage()
    red = [x for x in range(shot.width()) if shot.pixelColor(x, 200) == Qt.GlobalColor.red]
    assert shot.width() - 60 < len(red) < shot.width()
    assert guide.page.horizontalScrollBar().maximum() == 0


def test_a_link_leads_to_its_section_and_back_returns(guide):
    guide.page.verticalScrollBar().setValue(300)
    guide.page.anchorClicked.emit(QUrl("about-lanes.md#cost-by-mode"))
    assert top_line(guide.page) == "Cost, by mode"
    assert guide.contents.topLevelItem(1).child(0).text(0) == "Cost, by mode"
    guide.back.click()
    assert (guide.current.name, guide.page.verticalScrollBar().value()) == ("guide.md", 300)
    assert not guide.back.isEnabled()


def test_only_a_web_link_leaves_the_application(guide, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toString()))
    for link in ("https://example.org/a", "../solver/front.py"):
        guide.page.anchorClicked.emit(QUrl(link))
    assert (opened, guide.current.name) == (["https://example.org/a"], "guide.md")
    assert "front.py is in the source code" in guide.notice.text()


def test_search_goes_on_through_the_other_pages(guide, qtbot):
    qtbot.keyClicks(guide.search, "barges")
    qtbot.keyClick(guide.search, Qt.Key.Key_Return)
    assert (guide.current.name, guide.page.textCursor().selectedText()) == ("about-lanes.md", "Barges")
    guide.search.setText("zeppelins")
    qtbot.keyClick(guide.search, Qt.Key.Key_Return)
    assert guide.notice.text() == "Not found."


def test_help_opens_one_window_on_the_guide(parent):
    window = show_guide(parent)
    assert window.current.name == "guide.md"
    assert show_guide(parent) is window


def test_every_link_and_picture_of_the_manual_leads_somewhere(qtbot):
    page = Page()
    qtbot.addWidget(page)
    texts = {path.resolve(): path.read_text("utf-8") for path in docs_path().glob("*.md")}
    anchors = {}
    for path, text in texts.items():
        page.show_markdown(text, path.parent)
        anchors[path] = {"", *(heading.anchor for heading in page.headings())}
    broken = []
    for path, text in texts.items():
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", text):
            target = (path.parent / name).resolve() if name else path
            if not target.exists() or anchor not in anchors.get(target, {anchor}):
                broken.append(f"{path.name}: {name}#{anchor}")
    assert broken == []


def pages_of(credits):
    pages = {}
    for row in range(credits.names.count()):
        credits.names.setCurrentRow(row)
        pages[credits.names.item(row).text()] = credits.page.toPlainText()
    return pages


def test_about_shows_the_version_and_every_licence(parent):
    about = show_about(parent)
    assert f"GreenLogistics {__version__}" in [label.text() for label in about.findChildren(QLabel)]
    software = {name.split()[0].lower(): text for name, text in pages_of(about.software).items()}
    assert {"python", "numpy", "numba", "llvmlite", "highspy", "moocore", "pyqtgraph", "shiboken6"} <= set(software)
    assert "pytest" not in software
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in software["pyside6_essentials"]
    assert "Permission is hereby granted" in software["highspy"]
    data = " ".join(pages_of(about.data).values())
    assert all(source in data for source in ("GeoNames", "Natural Earth", "Open Government Licence"))

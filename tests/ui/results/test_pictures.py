import subprocess
import sys
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from greenlogistics_app.files.atomic import WriteError
from greenlogistics_app.ui.map.map_panel import MapPanel
from greenlogistics_app.ui.plots.plot import Plot, tick_texts
from greenlogistics_app.ui.results.detail_panel import DetailPanel
from greenlogistics_app.ui.results.figures import paint_front, paint_map
from greenlogistics_app.ui.results.front_panel import FrontPanel
from greenlogistics_app.ui.theme import apply_theme
from tests.ui.results import toy


@pytest.mark.parametrize(
    ("kind", "drawing", "text"),
    [
        (FrontPanel, lambda panel: panel.plot, "Cheapest"),
        (MapPanel, lambda panel: panel.canvas, toy.NAMES[0]),
        (DetailPanel, lambda panel: panel.loads.bars, toy.NAMES[0]),
    ],
)
def test_every_drawing_saves_as_png_and_svg(show, run, tmp_path, kind, drawing, text):
    panel = show(kind)
    picture = drawing(panel).picture()
    for name in ("a.png", "a.svg"):
        picture.save(tmp_path / name)
    assert QImage(str(tmp_path / "a.png")).size() == picture.size * 3
    assert text in ElementTree.parse(tmp_path / "a.svg").getroot().itertext()
    with pytest.raises(WriteError, match="folder does not exist"):
        picture.save(tmp_path / "missing" / "a.png")


def test_a_curve_of_large_close_values_survives_svg(qtbot, tmp_path):
    plot = Plot()
    qtbot.addWidget(plot)
    plot.plot([54_476_601, 54_476_609], [9_535_001, 9_535_003], pen={"color": "red", "width": 6})
    plot.lay_out(QSize(400, 300))
    before = plot.viewRange()
    plot.save(tmp_path / "a.svg")
    image = QImage(400, 300, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        QSvgRenderer(str(tmp_path / "a.svg")).render(painter)
    assert image.pixelColor(plot.getViewBox().sceneBoundingRect().center().toPoint()).name() == "#ff0000"
    assert plot.viewRange() == before


def test_ticks_have_no_exponent_and_differ():
    assert tick_texts([54.4e6, 54.5e6], 1e5) == ["54.4M", "54.5M"]
    assert tick_texts([54_476_600, 54_476_650], 50) == ["54,476,600", "54,476,650"]
    assert tick_texts([-0.00002, 0], 0.00002) == ["−0.00002", "0"]


def test_figures_for_paper_are_light_in_a_dark_window(qapp, run, selection):
    apply_theme(qapp, True)
    image = QImage(400, 600, QImage.Format.Format_RGB32)
    image.fill("white")
    with QPainter(image) as painter:
        paint_front(painter, QRectF(0, 0, 400, 300), run)
        paint_map(painter, QRectF(0, 300, 400, 300), run.network, selection.shown.detail)
    for top in (0, 300):
        lightness = [image.pixelColor(x, top + y).lightness() for x in range(0, 400, 3) for y in range(0, 300, 3)]
        assert sum(lightness) / len(lightness) > 200
        assert min(lightness) < 100


def test_the_panels_load_no_slow_library():
    panels = [
        f"results.{name}_panel" for name in ("front", "plans", "detail", "decide", "compare", "robustness", "runs")
    ]
    imports = "".join(f"import greenlogistics_app.ui.{name};" for name in (*panels, "map.map_panel"))
    script = imports + "import sys; print({'numba', 'pandas', 'highspy', 'moocore'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"

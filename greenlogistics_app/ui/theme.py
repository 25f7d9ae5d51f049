"""The colours and icons of the window, light and dark."""

from __future__ import annotations

from functools import cache, lru_cache

from PySide6.QtCore import QByteArray, QObject, QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QIconEngine, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from greenlogistics_app.locations import resource_path

# name: (light, dark)
_COLOURS = {
    "window": ("#f2f4f3", "#1b1f1e"),
    "surface": ("#ffffff", "#242928"),
    "stripe": ("#f7f9f8", "#282e2d"),
    "hover": ("#e4e9e6", "#343c3a"),
    "border": ("#cfd6d2", "#424b48"),
    "grid": ("#e6eae8", "#333a38"),
    "text": ("#1b2420", "#e6ebe8"),
    "muted": ("#5a6761", "#a2aea8"),
    "faint": ("#97a29c", "#6f7a75"),
    "accent": ("#17734f", "#52c596"),
    "on_accent": ("#ffffff", "#0c1f17"),
    "selection": ("#cfe9dc", "#2b5343"),
    "good": ("#17734f", "#52c596"),
    "warning": ("#8f5b00", "#efb84f"),
    "warning_fill": ("#fdf1d4", "#4a3c1b"),
    "error": ("#b82f26", "#ff8f85"),
    "error_fill": ("#fce1de", "#542a27"),
    "land": ("#f4f3ec", "#2e3432"),
    "water": ("#dde9f0", "#1c252b"),
}

# The first six are Okabe and Ito's. Each later one is the mid-tone farthest in CIELAB from those before it, for
# normal vision and simulated protanopia, deuteranopia and tritanopia. One list serves both themes and print.
_SITE_COLOURS = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#cfcf87", "#6c5124", "#877efc", "#2de1ea"),
    *("#ea365a", "#a20975", "#fcbdb4", "#99e15a", "#903651", "#c69951", "#2451b4", "#f37587", "#b4632d", "#7590ea"),
)
_PART_COLOURS = ("#3d7ea6", "#e0a33c", "#4f9d7e", "#a46fa8", "#8a9499", "#cf6a4c", "#8cc3e0", "#b9b86a")


class Theme(QObject):
    """Read a colour when drawing, and draw again on `changed`. `surface` is the ground of plots and tables."""

    changed = Signal()

    window: QColor
    surface: QColor
    stripe: QColor
    hover: QColor
    border: QColor
    grid: QColor
    text: QColor
    muted: QColor
    faint: QColor
    accent: QColor
    on_accent: QColor
    selection: QColor
    good: QColor
    warning: QColor
    warning_fill: QColor
    error: QColor
    error_fill: QColor
    land: QColor
    water: QColor

    def __init__(self, dark: bool = False) -> None:
        """Make one only for a look apart from the window's, such as a printed page; otherwise call `theme()`."""
        super().__init__()
        self.override: bool | None = None
        self.set_dark(dark)

    def set_dark(self, dark: bool) -> None:
        self.dark = dark
        for name, pair in _COLOURS.items():
            setattr(self, name, QColor(pair[dark]))


@cache
def theme() -> Theme:
    return Theme()


def site_colour(row: int) -> QColor:
    """By the site's row in its table. Later rounds of the list are lighter or darker; no site (-1) is grey."""
    if row < 0:
        return QColor(theme().faint)
    turn, index = divmod(int(row), len(_SITE_COLOURS))
    return QColor(_SITE_COLOURS[index]).lighter((100, 122, 80)[turn % 3])


def part_colour(index: int) -> QColor:
    """For the parts of a breakdown, transport modes and other series that are not sites."""
    return QColor(_PART_COLOURS[index % len(_PART_COLOURS)])


@cache
def icon(name: str, colour: str = "text") -> QIcon:
    """A file of resources/icons in one of the theme's colours. It follows the theme by itself."""
    return QIcon(_TintedIcon(resource_path("icons", f"{name}.svg").read_text(encoding="utf-8"), colour))


def apply_theme(app: QApplication, dark: bool | None = None) -> None:
    """None follows the system, now and when it changes."""
    current = theme()
    if not app.property("themed"):
        app.setProperty("themed", True)
        app.setStyle("Fusion")
        app.styleHints().colorSchemeChanged.connect(_follow_system)
    current.override = dark
    schemes = {None: Qt.ColorScheme.Unknown, False: Qt.ColorScheme.Light, True: Qt.ColorScheme.Dark}
    # This also sets the colour of the title bar, where the system lets an application choose it.
    app.styleHints().setColorScheme(schemes[dark])
    _restyle(app, _system_is_dark() if dark is None else dark)


def _system_is_dark() -> bool:
    return QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark


def _follow_system() -> None:
    app = QApplication.instance()
    if isinstance(app, QApplication) and theme().override is None:
        _restyle(app, _system_is_dark())


def _restyle(app: QApplication, dark: bool) -> None:
    current = theme()
    if current.dark == dark and app.styleSheet():
        return
    current.set_dark(dark)
    app.setPalette(_palette(current))
    sheet = resource_path("window.qss").read_text(encoding="utf-8")
    for name in sorted(_COLOURS, key=len, reverse=True):
        sheet = sheet.replace(f"@{name}", _COLOURS[name][dark])
    tick = resource_path("icons", "tick-dark.svg" if dark else "tick-light.svg")
    app.setStyleSheet(sheet.replace("@tick", tick.as_posix()))
    current.changed.emit()


def _palette(colours: Theme) -> QPalette:
    role = QPalette.ColorRole
    # Fusion draws outlines in a darker shade of the window's colour, so dark controls need a lighter ground.
    palette = QPalette(colours.hover if colours.dark else colours.surface, colours.window)
    roles = {
        colours.text.name(): (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText),
        colours.surface.name(): (role.Base, role.ToolTipBase),
        colours.stripe.name(): (role.AlternateBase,),
        colours.faint.name(): (role.PlaceholderText,),
        colours.selection.name(): (role.Highlight,),
        colours.accent.name(): (role.Accent, role.Link, role.LinkVisited),
        colours.border.name(): (role.Mid,),
    }
    for colour, names in roles.items():
        for name in names:
            palette.setColor(name, QColor(colour))
    for name in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, name, colours.faint)
    return palette


class _TintedIcon(QIconEngine):
    def __init__(self, svg: str, colour: str) -> None:
        super().__init__()
        self._svg, self._colour = svg, colour

    def clone(self) -> QIconEngine:
        return _TintedIcon(self._svg, self._colour)

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        colour = theme().faint if mode == QIcon.Mode.Disabled else getattr(theme(), self._colour)
        return QPixmap(_rendered(self._svg, colour.name(), min(size.width(), size.height())))

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        side = min(rect.width(), rect.height())
        square = QRect(QPoint(0, 0), QSize(side, side))
        square.moveCenter(rect.center())
        painter.drawPixmap(square, self.pixmap(square.size() * painter.device().devicePixelRatioF(), mode, state))


@lru_cache(maxsize=512)
def _rendered(svg: str, colour: str, side: int) -> QPixmap:
    pixmap = QPixmap(max(1, side), max(1, side))
    pixmap.fill(Qt.GlobalColor.transparent)
    painter = QPainter(pixmap)
    QSvgRenderer(QByteArray(svg.replace("currentColor", colour).encode())).render(painter)
    painter.end()
    return pixmap

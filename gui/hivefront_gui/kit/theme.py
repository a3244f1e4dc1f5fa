"""Colours and sizes. A role keeps its colour in every view.

The hues are Okabe and Ito's, which colour-blind viewers can tell apart.
"""

from dataclasses import dataclass, replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from hivefront import Phase
from hivefront.figures import COLOURS

_RUN_SHAPES = "d", "t1", "p", "o", "t", "star", "h"  # pyqtgraph's names
_PETALS = 8, 4, 5, 3, 6, 12, 7  # for each colony's colour


@dataclass(frozen=True)
class Theme:
    """Colours, as "#rrggbb", each named after what is painted in it."""

    dark: bool
    window: str
    canvas: str  # behind plots, tables and fields
    text: str
    muted: str  # less important text
    line: str  # borders
    accent: str  # selections and links
    good: str  # a success
    bad: str  # a failure or an error
    source: str
    archive: str
    true_front: str
    grid: str
    employed: str
    onlooker: str
    scout: str
    migration: str
    wilted: str  # a source that has reached its limit of failures
    houses: str  # on the town's map
    water: str
    colonies: tuple[str, ...]  # all differ from the colours of the bees' roles
    series: tuple[str, ...]  # for runs and algorithms
    scale: float = 1.0  # of fonts and markers

    def of_phase(self, phase: Phase) -> str:
        return {
            Phase.INITIAL: self.source,
            Phase.EMPLOYED: self.employed,
            Phase.OFFSPRING: self.employed,
            Phase.ONLOOKER: self.onlooker,
            Phase.SCOUT: self.scout,
            Phase.MIGRATION: self.migration,
        }.get(phase, self.archive)

    def of_colony(self, index: int) -> str:
        return self.colonies[index % len(self.colonies)]

    def petals_of(self, colour: str) -> int:
        """A colony's flowers differ from the others' in their number of petals too."""
        return _PETALS[self.colonies.index(colour) if colour in self.colonies else 0]

    def of_series(self, index: int) -> str:
        return self.series[index % len(self.series)]


LIGHT = Theme(
    dark=False,
    window="#f3f2ef",
    canvas="#ffffff",
    text="#1d2127",
    muted="#5f6670",
    line="#d5d4cf",
    accent="#0a66a8",
    good="#007a59",
    bad="#b8400a",
    source="#e69f00",
    archive="#1d2127",
    true_front="#9aa0a8",
    grid="#0072b2",
    employed="#0072b2",
    onlooker="#009e73",
    scout="#d55e00",
    migration="#b8459b",
    wilted="#9c948a",
    houses="#8a7560",
    water="#7db8dc",
    colonies=("#e69f00", "#7a5fd0", "#8c2d4e", "#4fc3d0", "#7a5230", "#f29bb0", "#98a81c"),
    series=COLOURS,
)
DARK = Theme(
    dark=True,
    window="#22262c",
    canvas="#15181c",
    text="#e8e9eb",
    muted="#a0a7b1",
    line="#3b414a",
    accent="#56b4e9",
    good="#3ecf9f",
    bad="#ff8f5a",
    source="#f0b429",
    archive="#f4f4f4",
    true_front="#737b86",
    grid="#56b4e9",
    employed="#56b4e9",
    onlooker="#2cc598",
    scout="#ff7f3f",
    migration="#e58fc4",
    wilted="#857d74",
    houses="#9c8a76",
    water="#3f7fa8",
    colonies=("#f0b429", "#a58cf5", "#d1476f", "#9fe8ef", "#b98a5e", "#ffc9d6", "#b9cc33"),
    series=(
        *("#56b4e9", "#ff7f3f", "#2cc598", "#b43c90"),
        *("#fce454", "#846c3c", "#486ce4", "#cce49c"),
    ),
)


class _Themes(QObject):
    """Holds the current theme. Connect `changed` to a widget's bound method, never a lambda."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.current = LIGHT
        self._system_font_size: float | None = None

    def apply(self, dark: bool, scale: float = 1.0) -> None:
        self.current = replace(DARK if dark else LIGHT, scale=scale)
        font = QApplication.font()
        if self._system_font_size is None:
            self._system_font_size = font.pointSizeF()
            QApplication.setStyle("Fusion")
        font.setPointSizeF(self._system_font_size * scale)
        QApplication.setFont(font)
        QApplication.setPalette(_palette(self.current))
        # Fusion outlines a check box in a darker window colour, which a dark theme would hide.
        check_boxes = _palette(self.current)
        outline = self.current.muted if dark else self.current.window
        check_boxes.setColor(QPalette.ColorRole.Window, QColor(outline))
        for kind in ("QCheckBox", "QListWidget"):
            QApplication.setPalette(check_boxes, kind)  # type: ignore[arg-type]
        self.changed.emit()


themes = _Themes()


def faded(colour: str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def tint(colour: str, strength: float) -> QColor:
    """Mix a colour into the canvas. Over large areas that paints far quicker than `faded`."""
    return mixed(colour, themes.current.canvas, strength)


def mixed(first: str, second: str, strength: float) -> QColor:
    """Return the first colour at a strength of 1, the second at 0, and a mixture in between."""
    over, under = QColor(first), QColor(second)
    red = strength * over.red() + (1 - strength) * under.red()
    green = strength * over.green() + (1 - strength) * under.green()
    blue = strength * over.blue() + (1 - strength) * under.blue()
    return QColor(round(red), round(green), round(blue))


def _palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    button_colour = "#30363e" if theme.dark else "#fbfbfa"
    palette = QPalette(QColor(button_colour), QColor(theme.window))
    colours = {
        (role.Base, role.ToolTipBase, role.HighlightedText): theme.canvas,
        (role.AlternateBase,): theme.window,
        (role.Text, role.WindowText, role.ButtonText, role.ToolTipText): theme.text,
        (role.PlaceholderText,): theme.muted,
        (role.Highlight, role.Link, role.Accent): theme.accent,
        (role.BrightText,): theme.bad,
        (role.Mid,): theme.line,
    }
    for roles, colour in colours.items():
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded(theme.muted, 0.6))
    return palette


def run_style(colour: int | None) -> tuple[str, str]:
    """Return a run's colour and marker. A run that is not pinned has those of the archive."""
    if colour is None:
        return themes.current.archive, "s"
    return themes.current.of_series(colour), _RUN_SHAPES[colour % len(_RUN_SHAPES)]

"""The legend, whose entries switch layers on and off."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractButton, QWidget

import hivefront as hf
from hivefront_gui.kit.theme import SHAPES, faded, themes
from hivefront_gui.plots.layers import MOVE_LAYERS, Look
from hivefront_gui.plots.painting import draw_shape


class Entry(NamedTuple):
    layer: str
    text: str
    shape: str
    colour: str
    hollow: bool = False


def entries_for(setup: hf.Setup, look: Look) -> list[Entry]:
    theme, algorithm = themes.current, setup.algorithm
    bees = hf.Phase.EMPLOYED in algorithm.phases
    sources = "Sources, by colony" if "colonies" in setup.parameters else "Sources"
    entries = [Entry("sources", sources if bees else "Population", "o", theme.source)]
    for phase in algorithm.phases:
        if layer := MOVE_LAYERS.get(phase):
            entries.append(Entry(layer, layer.capitalize(), SHAPES[phase], theme.of_phase(phase)))
    known = "True front" if look.reference is setup.problem.reference_front() else "Reference"
    optional = (
        (True, Entry("archive", "Archive", "s", theme.archive)),
        (algorithm.grid and setup.problem.n_obj < 4, Entry("grid", "Grid", "s", theme.grid, True)),
        (look.reference is not None, Entry("true_front", known, "o", theme.true_front)),
        ("limit" in setup.parameters, Entry("trials", "Failures", "o", theme.scout, True)),
        (setup.problem.constrained, Entry("infeasible", "Infeasible", "x", theme.text)),
    )
    entries += [entry for wanted, entry in optional if wanted]
    return entries + [
        Entry("others", name[:24], "o", hue, True) for name, _, hue in look.others[:6]
    ]


class Legend(QWidget):
    toggled = Signal(str, bool)

    def __init__(self) -> None:
        super().__init__()
        self.keys: list[Key] = []

    def show_entries(self, entries: Sequence[Entry], hidden: set[str]) -> None:
        if list(entries) != [key.entry for key in self.keys]:
            for key in self.keys:
                key.hide()
                key.deleteLater()
            self.keys = [Key(entry, self) for entry in entries]
        for key in self.keys:
            key.setChecked(key.entry.layer not in hidden)
            key.show()
        self._flow()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._flow()

    def _flow(self) -> None:
        x = y = height = 0
        for key in self.keys:
            size = key.sizeHint()
            if x and x + size.width() > self.width():
                x, y = 0, y + size.height()
            key.setGeometry(x, y, size.width(), size.height())
            x, height = x + size.width(), y + size.height()
        self.setFixedHeight(height)


class Key(QAbstractButton):
    def __init__(self, entry: Entry, legend: Legend) -> None:
        super().__init__(legend)
        self.entry, self._legend = entry, legend
        self.setCheckable(True)
        self.setAccessibleName(f"Show {entry.text}")
        self.setToolTip("Click to show or hide")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.clicked.connect(self._tell)

    def sizeHint(self) -> QSize:
        line = self.fontMetrics().height()
        return QSize(self.fontMetrics().horizontalAdvance(self.entry.text) + line + 13, line + 7)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.paint(painter)

    def paint(self, painter: QPainter) -> None:
        theme, entry, line = themes.current, self.entry, self.fontMetrics().height()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.hasFocus():
            painter.fillRect(self.rect(), faded(theme.accent, 0.2))
        painter.setOpacity(1.0 if self.isChecked() else 0.3)
        centre = QPointF(line / 2 + 3, self.height() / 2)
        draw_shape(
            painter, centre, entry.shape, 0.6 * line, entry.colour, entry.hollow, theme.canvas
        )
        painter.setPen(QColor(theme.text))
        area = QRectF(self.rect()).adjusted(line + 5, 0, 0, 0)
        painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, entry.text)

    def _tell(self, checked: bool) -> None:
        self._legend.toggled.emit(self.entry.layer, checked)

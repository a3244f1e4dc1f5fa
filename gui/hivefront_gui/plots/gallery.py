"""Small fronts side by side, on the same axes."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPen

from hivefront_gui.kit.theme import themes
from hivefront_gui.plots.axes import paint_axes
from hivefront_gui.plots.canvas import Painted, draw_fitted
from hivefront_gui.plots.grid_painting import to_pixels
from hivefront_gui.plots.painting import paint_backdrop, paint_lines, paint_scene
from hivefront_gui.plots.scene import Box, Lines, Projection, Scene

# The unit cube seen from the corner opposite the origin, within the unit square.
_FROM_CORNER = np.array([(-0.47, -0.2), (0.47, -0.2), (0.0, 0.55)])


class Gallery(Painted):
    chosen = Signal(int)
    activated = Signal(int)  # by a double click, or Return

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.panels: Sequence[tuple[str, Scene]] = ()
        self._box, self.focused, self.marked = Box(np.zeros(2), np.ones(2)), 0, -1
        self._names: Sequence[str] = ("", "")

    def show_panels(self, panels: Sequence[tuple[str, Scene]], box: Box, names: Any) -> None:
        self.panels, self._box, self._names = panels, box, names
        self.update()

    def frames(self) -> list[QRectF]:
        count, line = max(len(self.panels), 1), self.fontMetrics().height()
        area = QRectF(self.rect()).adjusted(4, 0, -line, -4)
        if len(self._names) != 3:
            area.adjust(3.6 * line, 0, 0, -2.2 * line)
        columns = max(
            range(1, count + 1),
            key=lambda n: min(area.width() / n, 1.2 * area.height() / math.ceil(count / n)),
        )
        width, height = area.width() / columns, area.height() / math.ceil(count / columns)
        return [
            QRectF(area.left() + i % columns * width, i // columns * height, width, height)
            for i in range(len(self.panels))
        ]

    def mousePressEvent(self, event: QMouseEvent) -> None:
        double = event.type() == QEvent.Type.MouseButtonDblClick
        for index, frame in enumerate(self.frames()):
            if frame.contains(event.position()):
                self.focused = index
                (self.activated if double else self.chosen).emit(index)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        way = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key()), 0)
        if self.panels and way:
            self.focused = (self.focused + way) % len(self.panels)
            self.chosen.emit(self.focused)
            self.update()
        elif self.focused < len(self.panels) and event.key() == Qt.Key.Key_Return:
            self.activated.emit(self.focused)
        else:
            event.ignore()

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        theme, line, frames = themes.current, painter.fontMetrics().height(), self.frames()
        for index, ((title, scene), frame) in enumerate(zip(self.panels, frames, strict=True)):
            plot = frame.adjusted(8, line + 8, -8, -2)
            heading = QRectF(plot.left(), frame.top() + 5, plot.width(), line)
            draw_fitted(painter, heading, title, Qt.AlignmentFlag.AlignCenter, theme.text)
            lit = index == self.marked or (self.hasFocus() and index == self.focused)
            painter.setPen(QPen(QColor(theme.accent if lit else theme.line), 1 + lit))
            painter.drawRect(plot)
            if len(self._names) != 3:  # the panels share the axes at the left and at the bottom
                lowest, leftmost = frame.top() == frames[-1].top(), frame.left() == frames[0].left()
                titles = self._names[0] if lowest else None, self._names[1] if leftmost else None
                paint_axes(painter, Box(self._box.low[:2], self._box.high[:2]), plot, titles)
            self._paint_panel(painter, scene, plot, vector)

    def _paint_panel(self, painter: QPainter, scene: Scene, plot: QRectF, vector: bool) -> None:
        def project(points: Any) -> Any:
            unit = self._box.unit(points)
            flat = unit @ _FROM_CORNER + (0.5, 0.42) if unit.shape[1] == 3 else unit[:, :2]
            return to_pixels(flat, Box(np.zeros(2), np.ones(2)), plot)

        painter.save()
        painter.setClipRect(plot, Qt.ClipOperation.IntersectClip)
        paint_backdrop(painter, scene, project, plot, vector)
        if len(self._names) == 3:
            self._paint_tripod(painter, project, plot)
        paint_scene(painter, scene, project, plot, vector)
        painter.restore()

    def _paint_tripod(self, painter: QPainter, project: Projection, plot: QRectF) -> None:
        """Three axes from the lowest corner, each with the value at its end."""
        low, metrics = self._box.low, painter.fontMetrics()
        tips = low + np.diag(self._box.span)
        paint_lines(painter, Lines(np.tile(low, (3, 1)), tips, themes.current.muted), project)
        for axis, (x, y) in enumerate(project(tips).tolist()):
            text = f"{self._names[axis][:12]} {self._box.high[axis]:.2g}"
            left = min(x + 4 * (axis == 2), plot.right() - 3 - metrics.horizontalAdvance(text))
            painter.drawText(QPointF(left, y + metrics.ascent()), text)

"""Small fronts side by side, on the same axes."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPen

from hivefront_gui.kit.theme import themes
from hivefront_gui.plots.canvas import Painted
from hivefront_gui.plots.grid_painting import to_pixels
from hivefront_gui.plots.painting import paint_backdrop, paint_scene
from hivefront_gui.plots.scene import Box, Scene

# The unit cube seen from the corner opposite the origin, within the unit square.
_FROM_CORNER = np.array([(-0.5, -0.25), (0.5, -0.25), (0.0, 0.5)])


class Gallery(Painted):
    chosen = Signal(int)

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.panels: Sequence[tuple[str, Scene]] = ()
        self._box, self._names, self.focused = Box(np.zeros(2), np.ones(2)), ("", ""), 0

    def show_panels(self, panels: Sequence[tuple[str, Scene]], box: Box, names: Any) -> None:
        self.panels, self._box, self._names = panels, box, names
        self.update()

    def frames(self) -> list[QRectF]:
        count = max(len(self.panels), 1)
        area = QRectF(self.rect()).adjusted(4, 0, -4, -1.4 * self.fontMetrics().height())
        columns = max(
            range(1, count + 1),
            key=lambda n: min(area.width() / n, 1.2 * area.height() / math.ceil(count / n)),
        )
        width, height = area.width() / columns, area.height() / math.ceil(count / columns)
        return [
            QRectF(area.left() + i % columns * width, i // columns * height, width, height)
            for i in range(len(self.panels))
        ]

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        for index, frame in enumerate(self.frames()):
            if frame.contains(event.position()):
                self.chosen.emit(index)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        way = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key()), 0)
        if self.panels and way:
            self.focused = (self.focused + way) % len(self.panels)
            self.update()
        elif self.focused < len(self.panels) and event.key() == Qt.Key.Key_Return:
            self.chosen.emit(self.focused)
        else:
            event.ignore()

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        theme, metrics = themes.current, painter.fontMetrics()
        for index, ((title, scene), frame) in enumerate(
            zip(self.panels, self.frames(), strict=True)
        ):
            plot = frame.adjusted(4, metrics.height() + 8, -4, -2)
            painter.setPen(QColor(theme.text))
            text = metrics.elidedText(title, Qt.TextElideMode.ElideMiddle, int(plot.width()))
            painter.drawText(frame.adjusted(0, 5, 0, 0), Qt.AlignmentFlag.AlignHCenter, text)
            focused = self.hasFocus() and index == self.focused
            painter.setPen(QPen(QColor(theme.accent if focused else theme.line), 1 + focused))
            painter.drawRect(plot)
            self._paint_panel(painter, scene, plot, vector)
        if self.panels:
            spans = zip(self._names[: 3 if len(self._names) == 3 else 2], *self._box, strict=False)
            text = ",  ".join(f"{name} from {low:.3g} to {high:.3g}" for name, low, high in spans)
            painter.setPen(QColor(theme.muted))
            bottom = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom
            painter.drawText(area.adjusted(0, 0, 0, -3), bottom, text)

    def _paint_panel(self, painter: QPainter, scene: Scene, plot: QRectF, vector: bool) -> None:
        def project(points: Any) -> Any:
            unit = self._box.unit(points)
            flat = unit @ _FROM_CORNER + 0.5 if unit.shape[1] == 3 else unit[:, :2]
            return to_pixels(flat, Box(np.zeros(2), np.ones(2)), plot)

        painter.save()
        painter.setClipRect(plot, Qt.ClipOperation.IntersectClip)
        paint_backdrop(painter, scene, project, plot, vector)
        paint_scene(painter, scene, project, plot, vector)
        painter.restore()

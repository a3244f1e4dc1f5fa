"""The two axes of a flat plot."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from hivefront_gui.kit.theme import themes
from hivefront_gui.plots.scene import Box, tick_texts, ticks


def paint_axes(painter: QPainter, box: Box, plot: QRectF, titles: Sequence[str | None]) -> None:
    """Paint them just outside `plot`, the upright title at the far left. None leaves one out."""
    theme, metrics = themes.current, painter.fontMetrics()
    line = metrics.height()
    painter.setPen(QColor(theme.muted))
    painter.drawLine(plot.bottomLeft(), plot.bottomRight())
    painter.drawLine(plot.bottomLeft(), plot.topLeft())
    for upright, low, high in zip((False, True), box.low.tolist(), box.high.tolist(), strict=True):
        if titles[upright] is None:
            continue
        length = plot.height() if upright else plot.width()
        widest = metrics.horizontalAdvance(f"{max(abs(low), abs(high)):.4g}") + 1.2 * line
        most = int(min(max(length / (2.2 * line if upright else widest), 3), 10))
        values = ticks(low, high, most)
        for value, text in zip(values.tolist(), tick_texts(values), strict=True):
            along, width = length * (value - low) / (high - low), metrics.horizontalAdvance(text)
            if upright:
                x, y = plot.left(), plot.bottom() - along
                painter.drawLine(QPointF(x - 4, y), QPointF(x, y))
                painter.drawText(QPointF(max(x - 6 - width, 0), y + 0.3 * line), text)
            else:
                x, y = plot.left() + along, plot.bottom()
                painter.drawLine(QPointF(x, y), QPointF(x, y + 4))
                left = min(x - width / 2, plot.right() + 0.8 * line - width)
                painter.drawText(QPointF(left, y + 2 + line), text)
    painter.setPen(QColor(theme.text))
    centre, cut = Qt.AlignmentFlag.AlignCenter, Qt.TextElideMode.ElideRight
    below = QRectF(plot.left(), plot.bottom() + 1.3 * line, plot.width(), line)
    painter.drawText(below, centre, metrics.elidedText(titles[0] or "", cut, int(plot.width())))
    painter.save()
    painter.translate(3, plot.bottom())
    painter.rotate(-90)
    beside = QRectF(0, 0, plot.height(), line)
    painter.drawText(beside, centre, metrics.elidedText(titles[1] or "", cut, int(plot.height())))
    painter.restore()

"""Saving the plots within a widget as PNG, SVG or PDF, under a title and above a caption."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QMarginsF, QPoint, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QWidget

from hivefront.files import atomic_write
from hivefront_gui.kit.theme import themes
from hivefront_gui.plots.canvas import Painted, draw_fitted
from hivefront_gui.plots.legend import Entry, Legend
from hivefront_gui.plots.plot_view import PlotView

PICTURE_FILTERS = "PNG picture (*.png);;SVG drawing (*.svg);;PDF drawing (*.pdf)"
_MARGIN = 8


class Figure(NamedTuple):
    widget: QWidget
    title: str
    caption: str = ""  # where the widget has none of its own
    legend: Sequence[Entry] = ()  # likewise


def save_picture(figure: Figure, path: Path) -> None:
    """Save as SVG, as PDF or, for any other suffix, as PNG at twice the size on screen."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if path.suffix.lower() == ".svg":
        page = _Page(figure)
        generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the first that can clip
        generator.setOutputDevice(buffer)
        generator.setTitle(figure.title)
        generator.setDescription(figure.caption)
        generator.setSize(page.size)
        generator.setViewBox(QRect(QPoint(), page.size))
        generator.setResolution(figure.widget.logicalDpiX())
        with QPainter(generator) as painter:
            page.paint(painter, vector=True)
    elif path.suffix.lower() == ".pdf":
        page, writer, dpi = _Page(figure), QPdfWriter(buffer), figure.widget.logicalDpiX()
        writer.setTitle(figure.title)
        writer.setResolution(dpi)
        size = page.size.toSizeF() / dpi
        writer.setPageSize(
            QPageSize(size, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch)
        )
        writer.setPageMargins(QMarginsF())
        with QPainter(writer) as painter:
            page.paint(painter, vector=True)
    else:
        take_picture(figure, 2).save(buffer, "PNG")  # type: ignore[call-overload]
    with atomic_write(path) as stream:
        stream.write(buffer.data().data())


def take_picture(figure: Figure, scale: float) -> QImage:
    page = _Page(figure)
    image = QImage(page.size * scale, QImage.Format.Format_RGB32)
    image.setDotsPerMeterX(round(figure.widget.logicalDpiX() / 0.0254))
    image.setDotsPerMeterY(round(figure.widget.logicalDpiY() / 0.0254))
    image.fill(QColor(themes.current.canvas))
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        page.paint(painter, vector=scale != 1)
    return image


class _Page:
    def __init__(self, figure: Figure) -> None:
        self._figure, widget, self._legend = figure, figure.widget, Legend()
        metrics, width = widget.fontMetrics(), widget.width() - 2 * _MARGIN
        self._legend.resize(widget.width(), 0)
        self._legend.show_entries(figure.legend)
        self._title = QRectF(_MARGIN, 0, width, 2 * metrics.height())
        room = QRect(0, 0, width, 10_000)
        needed = metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, figure.caption).height()
        top = self._title.height() + self._legend.height() + widget.height()
        self._caption = QRectF(_MARGIN, top, width, (needed + 2 * _MARGIN) * bool(figure.caption))
        self.size = QSize(widget.width(), round(self._caption.bottom()))

    def paint(self, painter: QPainter, vector: bool) -> None:
        figure, theme, middle = self._figure, themes.current, Qt.AlignmentFlag.AlignVCenter
        painter.fillRect(QRect(QPoint(), self.size), QColor(theme.canvas))
        font = QFont(figure.widget.font())
        painter.setFont(font)
        draw_fitted(painter, self._caption, figure.caption, middle, theme.text)
        font.setBold(True)
        font.setPointSizeF(1.2 * font.pointSizeF())
        painter.setFont(font)
        draw_fitted(painter, self._title, figure.title, middle, theme.text)
        painter.translate(0, self._title.height())
        _paint(self._legend, painter, vector)
        painter.translate(0, self._legend.height())
        _paint(figure.widget, painter, vector)


def _paint(widget: QWidget, painter: QPainter, vector: bool) -> None:
    """Paint the plots and the legend, and leave the controls out."""
    for part in (widget, *widget.findChildren(QWidget)):
        if not isinstance(part, Painted | PlotView | Legend) or not part.isVisibleTo(widget):
            continue
        painter.save()
        painter.translate(part.mapTo(widget, QPoint()))
        painter.setClipRect(part.rect())
        painter.setFont(part.font())
        if isinstance(part, Painted | PlotView):
            part.paint_whole(painter, vector)
        else:
            part.paint_shown(painter)
        painter.restore()

"""Saving the plots within a widget as PNG, SVG or PDF, under a title and above a caption."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QMarginsF, QPoint, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPageSize, QPainter, QPdfWriter, QPicture
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QWidget

from hivefront.files import atomic_write
from hivefront_gui.kit.theme import themes
from hivefront_gui.plots.canvas import Painted, draw_fitted
from hivefront_gui.plots.legend import Entry, Legend
from hivefront_gui.plots.plot_view import PlotView
from hivefront_gui.plots.svg_strokes import portable_svg

PICTURE_FILTERS = "PNG picture (*.png);;SVG drawing (*.svg);;PDF drawing (*.pdf)"
_MARGIN = 8  # pixels
_ANY_HEIGHT = 10_000  # pixels
_TITLE_FONT_SCALE = 1.2
_METRES_AN_INCH = 0.0254


class Figure(NamedTuple):
    """What is saved as a picture.

    Attributes:
        widget: It contains the plots.
        title: The text above them.
        caption: The text below them, if the widget has no caption of its own.
        legend: The legend's entries, if the widget has no legend of its own.
    """

    widget: QWidget
    title: str
    caption: str = ""
    legend: Sequence[Entry] = ()


def save_picture(figure: Figure, path: Path) -> None:
    """Save as SVG, as PDF or, for any other suffix, as PNG at twice the size on screen."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if path.suffix.lower() == ".svg":
        _write_svg(figure, buffer)
    elif path.suffix.lower() == ".pdf":
        _write_pdf(figure, buffer)
    else:
        take_picture(figure, scale=2).save(buffer, "PNG")  # type: ignore[call-overload]
    content = bytes(buffer.data().data())
    if path.suffix.lower() == ".svg":
        content = portable_svg(content)
    with atomic_write(path) as stream:
        stream.write(content)


def _write_svg(figure: Figure, buffer: QBuffer) -> None:
    page = _Page(figure)
    generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the first version that can clip
    generator.setOutputDevice(buffer)
    generator.setTitle(figure.title)
    generator.setDescription(figure.caption)
    generator.setSize(page.size)
    generator.setViewBox(QRect(QPoint(), page.size))
    generator.setResolution(figure.widget.logicalDpiX())
    # Qt's SVG writer keeps a clip after `restore` has ended it, and so hides what comes later.
    # A recording has no `save` and `restore`: it states each change of the clip.
    recording = QPicture()
    with QPainter(recording) as painter:
        page.paint(painter, vector=True)
    with QPainter(generator) as painter:
        recording.play(painter)


def _write_pdf(figure: Figure, buffer: QBuffer) -> None:
    page = _Page(figure)
    dpi = figure.widget.logicalDpiX()
    writer = QPdfWriter(buffer)
    writer.setTitle(figure.title)
    writer.setResolution(dpi)
    inches = page.size.toSizeF() / dpi
    exact = QPageSize.SizeMatchPolicy.ExactMatch
    writer.setPageSize(QPageSize(inches, QPageSize.Unit.Inch, "", exact))
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as painter:
        page.paint(painter, vector=True)


def take_picture(figure: Figure, scale: float) -> QImage:
    page = _Page(figure)
    image = _blank_image(page.size * scale, figure.widget)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        page.paint(painter, vector=scale != 1)
    return image


def picture_of(widget: QWidget, scale: float) -> QImage:
    """Paint the plots within a widget, with no title or caption."""
    image = _blank_image(widget.size() * scale, widget)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        _paint(widget, painter, vector=True)
    return image


def _blank_image(size: QSize, widget: QWidget) -> QImage:
    """It has the widget's resolution, so that text keeps its size."""
    image = QImage(size, QImage.Format.Format_RGB32)
    image.setDotsPerMeterX(round(widget.logicalDpiX() / _METRES_AN_INCH))
    image.setDotsPerMeterY(round(widget.logicalDpiY() / _METRES_AN_INCH))
    image.fill(QColor(themes.current.canvas))
    return image


class _Page:
    """From the top down: the title, the legend, the plots and the caption."""

    def __init__(self, figure: Figure) -> None:
        self._figure = figure
        widget = figure.widget
        metrics = widget.fontMetrics()
        width = widget.width() - 2 * _MARGIN
        self._legend = Legend()
        self._legend.resize(widget.width(), 0)
        self._legend.show_entries(figure.legend)
        self._title = QRectF(_MARGIN, 0, width, 2 * metrics.height())
        caption_height = 0
        if figure.caption:
            room = QRect(0, 0, width, _ANY_HEIGHT)
            text_area = metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, figure.caption)
            caption_height = text_area.height() + 2 * _MARGIN
        top = self._title.height() + self._legend.height() + widget.height()
        self._caption = QRectF(_MARGIN, top, width, caption_height)
        self.size = QSize(widget.width(), round(self._caption.bottom()))

    def paint(self, painter: QPainter, vector: bool) -> None:
        figure = self._figure
        theme = themes.current
        middle = Qt.AlignmentFlag.AlignVCenter
        painter.fillRect(QRect(QPoint(), self.size), QColor(theme.canvas))
        font = QFont(figure.widget.font())
        painter.setFont(font)
        draw_fitted(painter, self._caption, figure.caption, middle, theme.text)
        font.setBold(True)
        font.setPointSizeF(_TITLE_FONT_SCALE * font.pointSizeF())
        painter.setFont(font)
        draw_fitted(painter, self._title, figure.title, middle, theme.text)
        painter.translate(0, self._title.height())
        _paint(self._legend, painter, vector)
        painter.translate(0, self._legend.height())
        _paint(figure.widget, painter, vector)


def _paint(widget: QWidget, painter: QPainter, vector: bool) -> None:
    """Paint the plots and the legend, and leave the controls out."""
    for part in (widget, *widget.findChildren(QWidget)):
        shown = part is widget or part.isVisibleTo(widget)
        if not (shown and isinstance(part, Painted | PlotView | Legend)):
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

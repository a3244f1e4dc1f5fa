"""The flower, the bee and the hive, each drawn around the painter's origin."""

import functools
import math
from collections.abc import Callable, Hashable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPainterPath, QPen, QPixmap

from hivefront_gui.kit.theme import Theme, faded, mixed, themes

_INK = "#1d2127"
_WING = "#dfe9f2"
_LABEL_SIZES = 0.43, 0.43, 0.35, 0.25, 0.2  # as shares of the flower's, for 0 to 4 or more digits
# The bee and the hive are drawn on squares of these sizes, and then scaled.
_BEE_UNITS = 24
_HIVE_UNITS = 40
_COIL_HALF_WIDTHS = 8, 13.5, 17, 19, 19.5  # from the top down


def stamp(
    painter: QPainter,
    glyph: Callable[..., None],
    at: tuple[float, float],
    vector: bool,
    size: float,
    *details: Hashable,
) -> None:
    """Draw a glyph. On screen it is copied from a cache, which is many times quicker."""
    if vector:
        painter.save()
        painter.translate(*at)
        glyph(painter, themes.current, size, *details)
        painter.restore()
        return
    ratio = painter.device().devicePixelRatioF()
    sprite = _sprite(glyph, themes.current, round(size), details, ratio)
    # The corner falls on a whole pixel of the screen, so that the picture stays sharp.
    left, top = (round(each * ratio - sprite.width() / 2) / ratio for each in at)
    painter.drawPixmap(QPointF(left, top), sprite)


def painted(half: int, ratio: float, draw: Callable[[QPainter], None]) -> QPixmap:
    """Return a transparent square on which `draw` has painted, with the origin at its centre."""
    pixmap = QPixmap(2 * half, 2 * half)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(half, half)
        painter.scale(ratio, ratio)
        draw(painter)
    return pixmap


@functools.lru_cache(maxsize=2048)
def _sprite(
    glyph: Callable[..., None], theme: Theme, size: int, details: tuple[Hashable, ...], ratio: float
) -> QPixmap:
    half = math.ceil((0.6 * size + 2) * ratio)
    pixmap = painted(half, ratio, lambda painter: glyph(painter, theme, size, *details))
    pixmap.setDevicePixelRatio(ratio)
    return pixmap


def flower(
    painter: QPainter, theme: Theme, size: float, colour: str, wilt: float, label: str, square: bool
) -> None:
    """As it wilts, its petals lose their colour, grow thin and hang down."""
    petals = mixed(theme.wilted, colour, wilt**1.5)
    painter.setPen(QPen(petals.darker(135), size / 40))
    painter.setBrush(petals)
    count = theme.petals_of(colour)
    half_width = min(1 / count, 0.26) * (1 - 0.48 * wilt)
    for number in range(count):
        from_below = (number + 0.5) * 360 / count - 180
        painter.save()
        painter.rotate(from_below * (1 - 0.42 * wilt))
        painter.drawEllipse(QPointF(0, 0.33 * size), half_width * size, 0.18 * size)
        painter.restore()
    radius = (0.27 if label else 0.2) * size
    centre = QRectF(-radius, -radius, 2 * radius, 2 * radius)
    painter.setBrush(QColor(theme.archive if square else theme.canvas))
    if square:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.drawRect(centre.adjusted(size / 60, size / 60, -size / 60, -size / 60))
    else:
        painter.drawEllipse(centre)
    font = QFont()
    font.setBold(True)
    label_size = _LABEL_SIZES[min(len(label), len(_LABEL_SIZES) - 1)]
    font.setPixelSize(max(round(size * label_size), 1))
    painter.setFont(font)
    painter.setPen(QColor(theme.canvas if square else theme.text))
    painter.drawText(QRectF(-size, -size, 2 * size, 2 * size), Qt.AlignmentFlag.AlignCenter, label)


def bee(painter: QPainter, theme: Theme, size: float, colour: str, heading: float) -> None:
    """Seen from above. A heading of 0 is to the right."""
    painter.rotate(heading)
    painter.scale(size / _BEE_UNITS, size / _BEE_UNITS)
    outline = QPen(QColor(theme.text), 0.8)
    painter.setPen(outline)
    for side in (-1, 1):  # the antennae
        painter.drawLine(QPointF(8, side), QPointF(12, 3.4 * side))
    body, stripes = _body_and_stripes()
    painter.fillPath(body, QColor(colour).lighter(100 if theme.dark else 122))
    painter.fillPath(stripes, QColor(_INK))
    painter.strokePath(body, outline)
    painter.setBrush(faded(_WING, 0.8))
    for side in (-1, 1):  # the wings
        painter.save()
        painter.translate(2.5, 1.8 * side)
        painter.rotate(104 * side)
        painter.drawEllipse(QPointF(4.8, 0), 4.9, 2.7)
        painter.restore()
    painter.setBrush(QColor(colour))
    painter.drawEllipse(QPointF(2.6, 0), 3.2, 3.2)  # the thorax
    painter.setBrush(QColor(_INK))
    painter.drawEllipse(QPointF(7, 0), 2.5, 2.7)  # the head


@functools.cache
def _body_and_stripes() -> tuple[QPainterPath, QPainterPath]:
    body = QPainterPath()
    body.addEllipse(QPointF(-3.2, 0), 8.4, 5.2)
    stripes = QPainterPath()
    for left in (-8.6, -5):
        stripes.addRect(left, -6, 1.3, 12)
    return body, stripes.intersected(body)


def hive(painter: QPainter, theme: Theme, size: float, colour: str, number: str) -> None:
    """A hive of straw coils. It shows its colony's number, or else a door."""
    painter.scale(size / _HIVE_UNITS, size / _HIVE_UNITS)
    painter.setPen(QPen(QColor(colour).darker(150), 0.9))
    painter.setBrush(mixed(colour, "#ffffff", 0.7))
    for coil, half in enumerate(_COIL_HALF_WIDTHS):
        painter.drawRoundedRect(QRectF(-half, 7.4 * coil - 19, 2 * half, 8), 4, 4)
    if number:
        font = QFont()
        font.setBold(True)
        font.setPixelSize(21)
        painter.setFont(font)
        painter.setPen(QColor(_INK))
        painter.drawText(QRectF(-20, -16, 40, 36), Qt.AlignmentFlag.AlignCenter, number)
        return
    door = QPainterPath(QPointF(-5, 18.5))
    door.arcTo(QRectF(-5, 7, 10, 12), 180, -180)
    door.lineTo(5, 18.5)
    painter.fillPath(door, QColor(_INK))

"""Small fronts side by side, on the same axes."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSizeF

from hivefront_gui.kit.theme import themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.chart_axis import ChartAxis
from hivefront_gui.plots.chart_items import LEFT, RIGHT, Label, Pool, SceneItem
from hivefront_gui.plots.choice_chart import ChoiceChart
from hivefront_gui.plots.objective_view import values_text
from hivefront_gui.plots.pointing import REACH
from hivefront_gui.plots.projection import FlatProjection
from hivefront_gui.plots.scene import Box, Lines, Projection, Scene, evenly

# The unit cube, seen from the corner opposite the origin, within the unit square.
_CUBE_EDGES = np.array([(-0.47, -0.2), (0.47, -0.2), (0.0, 0.55)])
_CUBE_ORIGIN = np.array([0.5, 0.42])
_UNIT_SQUARE = Box(np.zeros(2), np.ones(2))
_LEFT_AXIS_LINES = 3.9
_BOTTOM_AXIS_LINES = 2.6
_GAP = 8  # pixels around a panel
_PIXELS_PER_DOT = 150  # of a panel, for each dot of a true front in 3D
_BEST_ASPECT = 1.2  # of a panel's width to its height


class Panel(NamedTuple):
    title: str
    scene: Scene


class _PanelItems(pg.ItemGroup):
    """All that one panel is drawn with. `corner_labels` name the three axes of a 3D front."""

    def __init__(self) -> None:
        super().__init__()
        self.view_box = pg.ViewBox(enableMenu=False)
        self.left_axis = ChartAxis("left")
        self.bottom_axis = ChartAxis("bottom")
        self.front = SceneItem()
        self.title = Label()
        self.corner_labels = [Label(), Label(), Label()]
        for axis in (self.left_axis, self.bottom_axis):
            axis.linkToView(self.view_box)
            self.addItem(axis)
        for item in (self.view_box, self.front, self.title, *self.corner_labels):
            self.addItem(item)


class Gallery(ChoiceChart):
    """A zoom in one panel applies to all. Of more than three objectives, it shows the first two.

    panels: the fronts.
    """

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.panels: Sequence[Panel] = ()
        self._box = _UNIT_SQUARE
        self._objectives: Sequence[str] = ()
        self._items = Pool(_PanelItems, self._add_panel)
        self.plot.hide()  # each panel has a view box and axes of its own

    def show_panels(self, panels: Sequence[Panel], box: Box, objectives: Sequence[str]) -> None:
        self.panels = panels
        self._box = box
        self._objectives = objectives
        self.zoom.set_whole(_UNIT_SQUARE if self._is_3d else Box(box.low[:2], box.high[:2]))
        self.redraw()

    def frames(self) -> list[QRectF]:
        if not self.panels:
            return []
        area = QRectF(self.rect()).adjusted(4, 0, -self.line, -4)
        if not self._is_3d:
            area.adjust(_LEFT_AXIS_LINES * self.line - _GAP, 0, 0, -_BOTTOM_AXIS_LINES * self.line)
        count = len(self.panels)

        def panel_size(columns: int) -> float:
            rows = math.ceil(count / columns)
            return min(area.width() / columns, _BEST_ASPECT * area.height() / rows)

        columns = max(range(1, count + 1), key=panel_size)
        width = area.width() / columns
        height = area.height() / math.ceil(count / columns)
        cells = [divmod(index, columns) for index in range(count)]
        return [QRectF(area.left() + at * width, row * height, width, height) for row, at in cells]

    def draw(self) -> None:
        theme = themes.current
        frames = self.frames()
        for index, items in enumerate(self._items.take(len(frames))):
            title, scene = self.panels[index]
            frame = frames[index]
            area = self._area_in(frame)
            title_area = QRectF(area.left(), frame.top() + 5, area.width(), self.line)
            items.title.show_text(title, title_area, theme.text)
            items.view_box.setGeometry(area)
            if self.hasFocus() and index == self.focused:
                items.view_box.setBorder(self.pen(theme.accent, 2))
            else:
                items.view_box.setBorder(self.pen(theme.line))
            # The panels share the axes at the left and at the bottom.
            items.left_axis.setVisible(not self._is_3d and frame.left() == frames[0].left())
            items.bottom_axis.setVisible(not self._is_3d and frame.top() == frames[-1].top())
            for label in items.corner_labels:
                label.setVisible(self._is_3d)
            if self._is_3d:
                scene = self._in_3d(scene, area)
                self._label_corners(items.corner_labels, area)
            else:
                self._place_axes(items, area)
            items.front.show_scene(scene, self._projection(area), area, self.vector)

    def text_at(self, place: QPointF) -> str:
        index = self.part_at(place)
        if index is None:
            return ""
        title, scene = self.panels[index]
        area = self._area_in(self.frames()[index])
        if not area.contains(place):
            return title
        if hit := scene.nearest(self._projection(area), (place.x(), place.y()), REACH):
            return f"{title}\n{values_text(self._objectives, hit.point)}"
        if self._is_3d:
            return title
        point = FlatProjection((0, 1), self.zoom.shown, area).point_at(place)
        return f"{title}\nAt the pointer:\n{values_text(self._objectives[:2], point)}"

    @property
    def _is_3d(self) -> bool:
        return len(self._objectives) == 3

    def _add_panel(self, items: _PanelItems) -> None:
        self.scene().addItem(items)
        self.zoom.add(items.view_box)
        self.new_axis(items.left_axis)
        self.new_axis(items.bottom_axis)

    def _area_in(self, frame: QRectF) -> QRectF:
        """Return the part of a panel that lies below its title."""
        area = frame.adjusted(_GAP, self.line + _GAP, -_GAP, -2)
        area.setSize(area.size().expandedTo(QSizeF(1, 1)))
        return QRectF(area.toRect())

    def _projection(self, area: QRectF) -> Projection:
        to_pixels = FlatProjection((0, 1), self.zoom.shown, area)
        if not self._is_3d:
            return to_pixels
        box = self._box

        def project(points: Floats) -> Floats:
            return to_pixels(box.unit(points) @ _CUBE_EDGES + _CUBE_ORIGIN)

        return project

    def _place_axes(self, items: _PanelItems, area: QRectF) -> None:
        width = round(_LEFT_AXIS_LINES * self.line)
        height = round(_BOTTOM_AXIS_LINES * self.line)
        items.left_axis.setWidth(width)
        items.left_axis.setGeometry(area.left() - width, area.top(), width, area.height())
        items.bottom_axis.setHeight(height)
        items.bottom_axis.setGeometry(area.left(), area.bottom(), area.width(), height)
        items.bottom_axis.show_title(self._objectives[0])
        items.left_axis.show_title(self._objectives[1])

    def _in_3d(self, scene: Scene, area: QRectF) -> Scene:
        """Add the axes, and thin the true front, which would hide the solutions."""
        backdrop = scene.backdrop
        if backdrop is not None:
            backdrop = evenly(backdrop, round(area.width() * area.height() / _PIXELS_PER_DOT))
        return replace(scene, backdrop=backdrop, lines=[self._corner_axes(), *scene.lines])

    def _corner_axes(self) -> Lines:
        """Return three axes that start in the lowest corner."""
        starts = np.tile(self._box.low, (3, 1))
        return Lines(starts, starts + np.diag(self._box.span), themes.current.muted)

    def _label_corners(self, labels: Sequence[Label], area: QRectF) -> None:
        """Give each of the three axes its name, and the value at its end."""
        tips = self._projection(area)(self._corner_axes().ends)
        for axis, (x, y) in enumerate(tips.tolist()):
            text = f"{self._objectives[axis][:12]} {self._box.high[axis]:.2g}"
            room = QRectF(x + 3, y, area.width() / 2 - 6, self.line)
            points_right = axis == 1
            if points_right:
                room.moveRight(x)
            labels[axis].setVisible(area.contains(x, y))
            labels[axis].show_text(
                text, room, themes.current.muted, RIGHT if points_right else LEFT
            )

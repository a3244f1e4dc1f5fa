"""The timeline of the run on show. Its three rows: progress, scouts and edits, and evaluations."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QMouseEvent, QPainter, QPen, QPolygonF
from PySide6.QtWidgets import QApplication

import hivefront as hf
from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.progress import Progress
from hivefront_gui.plots.caching import CachedLayer
from hivefront_gui.plots.painting import draw_polygon, draw_segments, draw_shape
from hivefront_gui.plots.scene import ticks
from hivefront_gui.views.timeline import Timeline

_SMALLER = 0.88
_LINES_HIGH = 3.7
_SNAP = 3  # pixels
_WIDEST_NAME = "hypervolume 100%"


class RunTimeline(Timeline):
    mark_chosen = Signal(object)  # the step of a scout, a migration or an edit

    def __init__(self) -> None:
        super().__init__()
        self.setToolTip("Drag to any moment. Click a tick, or the ▼ of an edit, to go there.")
        self.progress: Progress | None = None
        self._recording: hf.Recording | None = None  # whose ticks are drawn
        self._latest: hf.Recording | None = None
        self._rows = CachedLayer(self, self._paint_rows)
        self._tick_kind = ""  # "scout" or "migration"

    def prepare(self, setup: hf.Setup) -> None:
        """A Python function may be slow, and then an even scale tells how much time is left."""
        self.logarithmic = setup.problem.compiled
        self._recording = self._latest = None
        self._tick_kind = ""
        if hf.Phase.SCOUT in setup.algorithm.phases:
            self._tick_kind = "scout"
        elif hf.Phase.MIGRATION in setup.algorithm.phases:
            self._tick_kind = "migration"
        self.show_moment(0, 0, setup.evaluations)
        self.update()

    def show_recording(self, recording: hf.Recording, present: int, busy: bool) -> None:
        """While the run plays, new ticks wait for the next progress."""
        self._latest = recording
        self.show_moment(present, recording.reached.evaluations, self.budget)
        if not busy:
            self.show_progress(self.progress)

    def show_progress(self, progress: Progress | None) -> None:
        self.progress = progress
        self._recording = self._latest
        self.update()

    def fit_type(self) -> None:
        font = QFont(QApplication.font())
        font.setPointSizeF(_SMALLER * font.pointSizeF())
        self.setFont(font)
        line = QFontMetrics(font).height()
        self.setMinimumWidth(20 * line)
        self.setFixedHeight(round(_LINES_HIGH * line))

    def track(self) -> QRectF:
        metrics, scale = self.fontMetrics(), themes.current.scale
        left = metrics.horizontalAdvance(_WIDEST_NAME) + 12 * scale
        top = self.height() - metrics.height() - 6 * scale
        return QRectF(round(left), round(top), self.width() - round(left) - 9 * scale, 3 * scale)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        steps, places = np.hstack([self._marks(self._tick_kind), self._marks("edit")])
        distances = np.abs(places - event.position().x())
        row = self._tick_row()
        in_row = row.top() <= event.position().y() < row.bottom()
        if in_row and distances.min(initial=np.inf) <= _SNAP:
            self.mark_chosen.emit(int(steps[distances.argmin()]))
        else:
            super().mousePressEvent(event)

    def paint(self, painter: QPainter) -> None:
        state = self.budget, self.logarithmic, self._tick_kind, self._measure(), themes.current
        self._rows.draw(painter, state, (self.progress, self._recording), vector=False)
        super().paint(painter)

    def _paint_rows(self, painter: QPainter) -> None:
        self._paint_names(painter)
        self._paint_scale(painter)
        self._paint_marks(painter)
        self._paint_progress(painter)

    def _measure(self) -> str:
        progress = self.progress
        if progress and progress.of_true_front and progress.is_known_at(self.present):
            return f"hypervolume {progress.share_at(self.present):.0%}"
        return "hypervolume"

    def _tick_row(self) -> QRectF:
        track, height = self.track(), 7 * themes.current.scale
        return QRectF(track.left(), track.top() - height, track.width(), height)

    def _marks(self, kind: str) -> Floats:
        """Return a row of steps, and one of places."""
        if self._recording is None or kind not in self._recording.marks:
            return np.empty((2, 0))
        steps, evaluations = self._recording.marks[kind].T
        if kind != "edit":  # those evaluations are too coarse for a logarithmic scale
            known = [(0, 0), *((each.step, each.evaluations) for each in self._recording.samples)]
            evaluations = np.interp(steps, *np.array(known).T)
        return np.array([steps, self.place_of(evaluations)])

    def _paint_names(self, painter: QPainter) -> None:
        theme, line = themes.current, self.fontMetrics().height()
        ticks_name = f"{self._tick_kind}s" if self._tick_kind else ""
        ticks_colour = theme.scout if self._tick_kind == "scout" else theme.migration
        right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        width = self.track().left() - 10 * theme.scale
        for text, colour, lines_up in (
            (self._measure(), theme.text, 3.2),
            (ticks_name, ticks_colour, 2.1),
            ("evaluations", theme.muted, 1.0),
        ):
            painter.setPen(QColor(colour))
            painter.drawText(QRectF(0, self.height() - lines_up * line, width, line), right, text)

    def _paint_scale(self, painter: QPainter) -> None:
        """From right to left, leaving out a number that would touch the last."""
        metrics, track = self.fontMetrics(), self.track()
        values = 10 ** np.arange(1, 11) if self.logarithmic else ticks(0, self.budget, 5)
        painter.setPen(QColor(themes.current.muted))
        free_up_to = float(self.width())
        for value in [self.budget, *values[values < self.budget][::-1].tolist()]:
            text = f"{value:,.0f}"
            width = metrics.horizontalAdvance(text)
            place = float(self.place_of(value))
            left = min(place - width / 2, self.width() - width - 1)
            if left + width < free_up_to:
                painter.drawText(QPointF(left, self.height() - metrics.descent()), text)
                painter.drawLine(QPointF(place, track.bottom()), QPointF(place, track.bottom() + 2))
                free_up_to = left - metrics.height() / 2

    def _paint_marks(self, painter: QPainter) -> None:
        theme, row = themes.current, self._tick_row()
        x = np.unique(self._marks(self._tick_kind)[1].round())
        painter.setPen(faded(theme.scout if self._tick_kind == "scout" else theme.migration, 0.7))
        top, bottom = np.full(len(x), row.top() + 2), np.full(len(x), row.bottom() - 1)
        draw_segments(painter, np.column_stack([x, top, x, bottom]))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for place in np.unique(self._marks("edit")[1].round()).tolist():
            at = QPointF(place, row.center().y())
            draw_shape(painter, at, "t", 8 * theme.scale, theme.text, False, theme.window)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)

    def _paint_progress(self, painter: QPainter) -> None:
        """The box reaches up to the true front's hypervolume, or to the latest."""
        theme, row = themes.current, self._tick_row()
        box = QRectF(row.left(), 1, row.width(), row.top() - 1)
        painter.fillRect(box, QColor(theme.canvas))
        if self.progress is None or len(self.progress.shares) < 2:
            return
        x = self.place_of(np.minimum(self.progress.evaluations, self.budget))
        y = box.bottom() - self.progress.shares.clip(0, 1) * (box.height() - 1)
        curve = np.column_stack([x, y])
        feet = (x[-1], box.bottom()), (x[0], box.bottom())
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        draw_polygon(painter, np.vstack([curve, feet]), faded(theme.accent, 0.2))
        painter.setPen(QPen(QColor(theme.accent), 1))
        painter.drawPolyline(QPolygonF([QPointF(*point) for point in curve.tolist()]))
        painter.restore()

"""The drawer that gives the step on show with its real numbers."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPalette, QResizeEvent
from PySide6.QtWidgets import QApplication, QWidget

import hivefront as hf
from hivefront_gui.hive.sketch import Moment
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import column, label
from hivefront_gui.plots.canvas import Painted, shrink_to_fit
from hivefront_gui.plots.curve_chart import CurveChart, Series
from hivefront_gui.story.acts import stage_of
from hivefront_gui.teach.pseudocode import Pseudocode

_LINES_WIDE = 20
_SCHEDULE_LINES = 5
_STORY_LINES = 13
_LEAST_CODE_LINES = 3
_SPENT = np.linspace(0, 1, 30)
_FITNESS = (
    "A source's fitness is SPEA2's: it is the worse, the more sources dominate it, the more "
    "those dominate in turn, and the nearer its neighbours are."
)


class Paragraph(NamedTuple):
    text: str
    colour: str


class Story(Painted):
    """Paragraphs of plain text, in type that shrinks until they fit."""

    def __init__(self) -> None:
        super().__init__("The numbers of this step")
        self.paragraphs: list[Paragraph] = []

    def show_text(self, paragraphs: list[Paragraph]) -> None:
        self.paragraphs = [each for each in paragraphs if each.text]
        self.setAccessibleDescription(self.text())
        self.update()

    def text(self) -> str:
        return "\n".join(each.text for each in self.paragraphs)

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        shrink_to_fit(painter, area, self.text())
        room = QRectF(area)
        for text, colour in self.paragraphs:
            painter.setPen(QColor(colour))
            room.setTop(painter.drawText(room, Qt.TextFlag.TextWordWrap, text).bottom())


class NumbersPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.story = Story()
        self.code = Pseudocode()
        self.schedule = CurveChart("Regulation operators")
        self.plain_version = label(tone="muted")
        self.plain_version.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setLayout(
            column(
                self.code, self.plain_version, (self.story, 1), self.schedule, margin=5, spacing=3
            )
        )
        self._fit_type()
        themes.changed.connect(self._fit_type)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self._state: object = None

    def show_moment(self, moment: Moment) -> None:
        now, act = moment.now, moment.act
        stage = stage_of(moment.progress)
        if (state := (now, act, stage, themes.current)) == self._state:
            return
        self._state = state
        self.code.show_line(now, act.phase if act else None, stage)
        self._show_plain_version(now.setup.algorithm)
        self._show_schedule(now)
        self._share_height()
        if act is None:
            hint = "Pause or step, and each move is worked out here."
            self.story.show_text([Paragraph(hint, themes.current.muted)])
            return
        last = f"The last of these {len(act.events):,} steps. " * (len(act.events) > 1)
        self.story.show_text(_explanation(act.events[-1], now, stage, last))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share_height()

    def _share_height(self) -> None:
        """The numbers come first. The pseudo-code gets what they leave, but some lines at least."""
        line = QFontMetrics(QApplication.font()).height()
        needed = _STORY_LINES + (0 if self.schedule.isHidden() else _SCHEDULE_LINES)
        self.code.setMaximumHeight(max(self.height() - needed * line, _LEAST_CODE_LINES * line))

    def _fit_type(self) -> None:
        line = QFontMetrics(QApplication.font()).height()
        self.setFixedWidth(_LINES_WIDE * line)
        self.schedule.setFixedHeight(_SCHEDULE_LINES * line)
        self._share_height()

    def _show_plain_version(self, algorithm: hf.Algorithm) -> None:
        module = algorithm.plain_module
        self.plain_version.setVisible(module is not None)
        if module is not None:
            path = module.replace(".", "/") + ".py"
            self.plain_version.setText(f"In Python: {path.partition('/')[2]}")
            self.plain_version.setToolTip(f"A short version to be read is in {path}.")

    def _show_schedule(self, now: hf.Snapshot) -> None:
        schedules, budget = now.setup.algorithm.schedules, now.setup.evaluations
        chart, theme = self.schedule, themes.current
        chart.setVisible(bool(schedules))
        chart.series, titles = [], []
        for (name, curve), colour in zip(schedules.items(), theme.series, strict=False):
            values = curve(_SPENT)
            chart.series = [*chart.series, Series(_SPENT * budget, values, colour)]
            trend = "↘" if values[-1] < values[0] else "↗"
            titles.append(
                f"{name} = {float(curve(np.array(now.evaluations / budget))):.2f} {trend}"
            )
        chart.title, chart.present, chart.x_range = "  ".join(titles), now.evaluations, (0, budget)
        chart.redraw()


def _explanation(event: hf.Event, now: hf.Snapshot, stage: str, lead: str) -> list[Paragraph]:
    theme, told = themes.current, hf.explain(event, now.setup.problem)
    paragraphs = [Paragraph(f"{lead}{told.title}. {told.action}", theme.text)]
    if not isinstance(event, hf.Move):
        return paragraphs + [Paragraph(line, theme.text) for line in told.archive]
    if told.formula:
        formula = f"v = {told.formula} = {told.filled} = {told.outcome}".replace("*", "·")
        formula = formula.replace(" - ", " − ").replace("(-", "(−").replace("= -", "= −")
        paragraphs.append(Paragraph(formula, theme.of_phase(event.phase)))
    if "φ" in event.operands and "x" in event.operands:
        least, greatest = now.traits.phi_range or (-1, 1)
        span = f"from {least:g} to {greatest:g}".replace("-", "−")
        meaning = f"x is the old value, v the new one, and φ a random number {span}."
        paragraphs.append(Paragraph(meaning, theme.muted))
    if "fitness" in event.operands:
        paragraphs.append(Paragraph(_FITNESS, theme.muted))
    if stage == "judge":
        values = f"{told.before} → " * bool(told.before) + told.after
        tone = theme.good if event.kept else theme.bad
        paragraphs.append(Paragraph(f"Objectives: {values}. {told.verdict}", tone))
        paragraphs += [Paragraph(f"Archive: {line}", theme.muted) for line in told.archive[:3]]
    return paragraphs

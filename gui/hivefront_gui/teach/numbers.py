"""The panel that explains the current step with its real numbers."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPalette, QResizeEvent
from PySide6.QtWidgets import QWidget

import hivefront as hf
from hivefront_gui.hive.sketch import Moment
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import column, label, line_height
from hivefront_gui.plots.canvas import Painted, shrink_to_fit
from hivefront_gui.plots.curve_chart import CurveChart, Series
from hivefront_gui.story.acts import stage_of
from hivefront_gui.teach.pseudocode import Pseudocode

_LINES_WIDE = 20
_SCHEDULE_LINES = 5
_STORY_LINES = 13
_LEAST_CODE_LINES = 3
_MOST_ARCHIVE_LINES = 3
_SPENT = np.linspace(0, 1, 30)  # shares of the budget, at which a schedule is drawn
_FITNESS = (
    "A source's fitness is SPEA2's. It is worse if more sources dominate it, if those dominate "
    "many others, and if its neighbours are near."
)


class Paragraph(NamedTuple):
    text: str
    colour: str


class Paragraphs(Painted):
    """Paragraphs of plain text, in a font that shrinks until they fit."""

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
    """The algorithm's pseudo-code, above the current step's calculation.

    Attributes:
        code: The pseudo-code.
        plain_version: Names the file that has the algorithm in plain Python.
        story: The step's formula with its numbers, and its outcome.
        schedule: The curves of the weights that change during the run, if there are any.
    """

    def __init__(self) -> None:
        super().__init__()
        self.story = Paragraphs()
        self.code = Pseudocode()
        self.schedule = CurveChart("Regulation operators")
        self.plain_version = label(tone="muted")
        self.plain_version.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setLayout(
            column(
                self.code, self.plain_version, (self.story, 1), self.schedule, margin=5, spacing=3
            )
        )
        self._fit_to_font()
        themes.changed.connect(self._fit_to_font)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self._state: object = None  # what is shown, so that it is not worked out again

    def show_moment(self, moment: Moment) -> None:
        now = moment.now
        act = moment.act
        stage = stage_of(moment.progress)
        state = now, act, stage, themes.current
        if state == self._state:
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
        lead = f"The last of these {len(act.events):,} steps. " if len(act.events) > 1 else ""
        self.story.show_text(_explanation(act.events[-1], now, stage, lead))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share_height()

    def _share_height(self) -> None:
        """The pseudo-code gets the height that the numbers leave, but at least a few lines."""
        line = line_height()
        needed = _STORY_LINES + (0 if self.schedule.isHidden() else _SCHEDULE_LINES)
        self.code.setMaximumHeight(max(self.height() - needed * line, _LEAST_CODE_LINES * line))

    def _fit_to_font(self) -> None:
        line = line_height()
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
        schedules = now.setup.algorithm.schedules
        budget = now.setup.evaluations
        series = []
        titles = []
        for (name, curve), colour in zip(schedules.items(), themes.current.series, strict=False):
            values = curve(_SPENT)
            series.append(Series(_SPENT * budget, values, colour))
            present = float(curve(np.array(now.evaluations / budget)))
            trend = "↘" if values[-1] < values[0] else "↗"
            titles.append(f"{name} = {present:.2f} {trend}")
        chart = self.schedule
        chart.setVisible(bool(schedules))
        chart.series = series
        chart.title = "  ".join(titles)
        chart.present = now.evaluations
        chart.x_range = 0, budget
        chart.redraw()


def _explanation(event: hf.Event, now: hf.Snapshot, stage: str, lead: str) -> list[Paragraph]:
    theme = themes.current
    explanation = hf.explain(event, now.setup.problem)
    paragraphs = [Paragraph(f"{lead}{explanation.title}. {explanation.action}", theme.text)]
    if not isinstance(event, hf.Move):
        return paragraphs + [Paragraph(line, theme.text) for line in explanation.archive]
    if explanation.weight:
        paragraphs.append(Paragraph(_with_maths_signs(explanation.weight), theme.onlooker))
    if explanation.formula:
        formula = _with_maths_signs(
            f"v = {explanation.formula} = {explanation.filled} = {explanation.outcome}"
        )
        paragraphs.append(Paragraph(formula, theme.of_phase(event.phase)))
    if "φ" in event.operands and "x" in event.operands:
        least, greatest = now.traits.phi_range or (-1, 1)
        span = f"from {least:g} to {greatest:g}".replace("-", "−")
        meaning = f"x is the old value, v the new one, and φ a random number {span}."
        paragraphs.append(Paragraph(meaning, theme.muted))
    if "fitness" in event.operands:
        paragraphs.append(Paragraph(_FITNESS, theme.muted))
    if stage == "judge":
        values = (
            f"{explanation.before} → {explanation.after}"
            if explanation.before
            else explanation.after
        )
        tone = theme.good if event.kept else theme.bad
        paragraphs.append(Paragraph(f"Objectives: {values}. {explanation.verdict}", tone))
        for line in explanation.archive[:_MOST_ARCHIVE_LINES]:
            paragraphs.append(Paragraph(f"Archive: {line}", theme.muted))
    return paragraphs


def _with_maths_signs(formula: str) -> str:
    """Write · for * and a real minus sign, but leave the hyphen in a number such as 1e-5."""
    formula = formula.replace("**", "^").replace("*", "·")
    return formula.replace(" - ", " − ").replace("(-", "(−").replace("= -", "= −")

"""The panel that says what just happened, with the real numbers."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPalette
from PySide6.QtWidgets import QFrame, QScrollArea

import hivefront as hf
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import column, holder
from hivefront_gui.live.player import Frame
from hivefront_gui.plots.canvas import Painted
from hivefront_gui.plots.charts import CurveChart, Series
from hivefront_gui.plots.layers import Look, shown_snapshot, stage_of
from hivefront_gui.teach.cycle import PhaseStrip, Pseudocode, SourceBars

_WIDTH = 330
_LONGEST_LINE = 44
_SPENT = np.linspace(0, 1, 30)


class Story(Painted):
    """Paragraphs of plain text, in a space that does not jump about as they change."""

    def __init__(self) -> None:
        super().__init__("What just happened")
        self.paragraphs: list[tuple[str, str, bool]] = []  # text, colour, bold

    def show_text(self, paragraphs: list[tuple[str, str, bool]]) -> None:
        paragraphs = [each for each in paragraphs if each[0]]
        if paragraphs != self.paragraphs:
            self.paragraphs = paragraphs
            self.setAccessibleDescription(self.text())
            self.update()

    def text(self) -> str:
        return "\n".join(text for text, _, _ in self.paragraphs)

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        top, font = 0.0, QFont(painter.font())
        for text, colour, bold in self.paragraphs:
            font.setBold(bold)
            painter.setFont(font)
            painter.setPen(QColor(colour))
            room = QRectF(2, top, area.width() - 4, 10_000)
            top += painter.drawText(room, Qt.TextFlag.TextWordWrap, text).height() + 4
        self.setMinimumHeight(max(round(top), self.minimumHeight()))


class TeachPanel(QScrollArea):
    def __init__(self) -> None:
        super().__init__()
        self.strip, self.story, self.code = PhaseStrip(), Story(), Pseudocode()
        self.bars, self.schedule = SourceBars(), CurveChart("Regulation operators")
        parts = self.strip, self.code, self.bars, self.schedule
        self.setWidget(holder(column(*parts, (self.story, 1), margin=6, spacing=6)))
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.schedule.hide()
        self._state: object = None
        self._fit_type()
        themes.changed.connect(self._fit_type)

    def prepare(self, setup: hf.Setup) -> None:
        self._state = None
        self.strip.show_phase(setup.algorithm, None)
        self.code.show_line(setup.algorithm, None, None)
        self.story.show_text([])
        self.bars.hide()
        self.schedule.hide()

    def show_step(self, frame: Frame, look: Look) -> None:
        stage = None if look.progress is None else stage_of(look.progress)
        if (state := (frame, stage, look.followed, themes.current)) == self._state:
            return
        self._state, now = state, shown_snapshot(frame, look.progress)
        algorithm = now.setup.algorithm
        event = frame.events[-1] if frame.events and stage else None
        phase = event.phase if event else now.phase if now.step else None
        self.strip.show_phase(algorithm, phase)
        self.code.show_line(algorithm, phase, stage)
        self.bars.show_sources(
            now, event.index if isinstance(event, hf.Move) else None, look.followed
        )
        self._show_schedule(now)
        if event is None:
            self.story.setMinimumHeight(0)
        self.story.show_text(_explanation(event, now, stage) if event else _summary(now))

    def _show_schedule(self, now: hf.Snapshot) -> None:
        schedules, budget, chart = (
            now.setup.algorithm.schedules,
            now.setup.evaluations,
            self.schedule,
        )
        chart.setVisible(bool(schedules))
        if schedules:
            spent, colours = (
                np.array(now.evaluations / budget),
                (themes.current.employed, themes.current.migration),
            )
            chart.series = [
                Series(_SPENT * budget, curve(_SPENT), colour)
                for curve, colour in zip(schedules.values(), colours, strict=False)
            ]
            trends = {
                name: "falls" if curve(_SPENT)[-1] < curve(_SPENT)[0] else "rises"
                for name, curve in schedules.items()
            }
            chart.title = ",  ".join(
                f"{n} = {float(c(spent)):.3f} {trends[n]}" for n, c in schedules.items()
            )
            chart.present, chart.x_range = now.evaluations, (0, budget)
            chart.update()

    def _fit_type(self) -> None:
        self.setFixedWidth(round(_WIDTH * themes.current.scale))
        self.schedule.setFixedHeight(round(92 * themes.current.scale))


def _summary(now: hf.Snapshot) -> list[tuple[str, str, bool]]:
    theme, front = themes.current, now.front
    if now.step == 0:
        title, text = "Ready", "Press Space to play, or → to take one step and see it explained."
    elif now.finished:
        title, text = (
            "Finished",
            "The Front tab lists the solutions and exports them. Drag the timeline to go back.",
        )
    else:
        title, text = f"Cycle {now.cycle:,}", "Pause, step or slow down to see each move explained."
    count = f"The archive holds {len(front.F):,} solutions." * bool(now.step)
    notes = [(note, theme.bad, False) for note in front.notes()]
    return [
        (title, theme.text, True),
        (count, theme.text, False),
        *notes,
        (text, theme.muted, False),
    ]


def _explanation(
    event: hf.Event, now: hf.Snapshot, stage: str | None
) -> list[tuple[str, str, bool]]:
    theme, told = themes.current, hf.explain(event, now.setup.problem)
    paragraphs = [(told.title, theme.of_phase(event.phase), True), (told.action, theme.text, False)]
    if told.formula and stage != "pick":
        lines = f"v = {told.formula}\n   = {told.filled}\n   = {told.outcome}"
        if len(told.filled) > _LONGEST_LINE:
            lines = ")\n      + ".join(lines.rsplit(") + ", 1))
        lines = (
            lines.replace("*", "·").replace(" - ", " − ").replace("(-", "(−").replace("= -", "= −")
        )
        paragraphs.append((lines, theme.text, False))
    if not isinstance(event, hf.Move):
        return paragraphs + [(line, theme.text, False) for line in told.archive]
    if stage == "judge":
        values = f"Old: {told.before}\n" * bool(told.before) + f"New: {told.after}"
        paragraphs.append((values, theme.text, False))
        paragraphs.append((told.verdict, theme.good if event.kept else theme.bad, True))
        paragraphs += [(f"Archive: {line}", theme.muted, False) for line in told.archive]
    return paragraphs

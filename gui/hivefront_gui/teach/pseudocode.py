"""The algorithm's pseudo-code, in which the current step's lines are highlighted."""

import math
from typing import NamedTuple

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter

import hivefront as hf
from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.plots.canvas import Painted

_FONT_SCALE = 0.9
_HIGHLIGHT_OPACITY = 0.22
_MARGIN = 4  # pixels
_SPACE_WIDTH = 0.35  # of the indentation, in line heights
_SLACK = 9  # pixels, so that the longest line is not cut off
_LONGEST_RULE = 50  # characters


class _ShownLine(NamedTuple):
    text: str
    phase: hf.Phase | None


class Pseudocode(Painted):
    """`lit` holds the positions of the highlighted lines."""

    def __init__(self) -> None:
        super().__init__("Pseudo-code")
        self._lines: list[_ShownLine] = []
        self.lit: list[int] = []

    def show_line(self, now: hf.Snapshot, phase: hf.Phase | None, stage: str | None) -> None:
        algorithm = now.setup.algorithm
        lines = _lines_for(now)
        lit = [
            number
            for number, line in enumerate(algorithm.pseudocode)
            if phase is not None and line.phase == phase and line.stage in (stage, "all")
        ]
        if lines != self._lines or lit != self.lit:
            self._lines = lines
            self.lit = lit
            self.setAccessibleDescription("; ".join(lines[n].text for n in lit))
            self.updateGeometry()
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(100, math.ceil(len(self._lines) * _FONT_SCALE * self.fontMetrics().height()))

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        """Where not all lines fit, show those around the first highlighted one."""
        if not self._lines:
            return
        theme = themes.current
        metrics = painter.fontMetrics()
        height = metrics.height()
        width = max(metrics.horizontalAdvance(line.text) for line in self._lines) + height
        scale = min(area.width() / width, _FONT_SCALE)
        count = int(area.height() / (scale * height))
        middle = self.lit[0] if self.lit else 0
        first = max(min(middle - count // 2, len(self._lines) - count), 0)
        painter.scale(scale, scale)
        for number, line in list(enumerate(self._lines))[first : first + count]:
            box = QRectF(0, (number - first) * height, area.width() / scale, height)
            if number in self.lit and line.phase is not None:
                painter.fillRect(box, faded(theme.of_phase(line.phase), _HIGHLIGHT_OPACITY))
            painter.setPen(QColor(theme.text if number in self.lit else theme.muted))
            text = line.text.lstrip()
            spaces = len(line.text) - len(text)
            indent = _MARGIN + spaces * _SPACE_WIDTH * height
            room = box.adjusted(indent, 0, _SLACK, 0)
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, text)


def _lines_for(now: hf.Snapshot) -> list[_ShownLine]:
    """Formulas that the user has typed replace what the paper does."""
    algorithm = now.setup.algorithm
    rules = [each for each in algorithm.parameters if each.kind == "rule"]
    typed = {each.name for each in rules if now.parameters[each.name] != each.default}
    # One move may be "in the same way" as the other, so both are written out if either is typed.
    moves_typed = bool(typed & {"employed_rule", "onlooker_rule"})
    lines = []
    for line in algorithm.pseudocode:
        text = line.text
        if line.rule in typed:
            text = line.typed_text.format(_rule_text(str(now.parameters[line.rule])))
        elif moves_typed and line.stage == "move" and line.phase is not None:
            rule = now.parameters[f"{line.phase.name.lower()}_rule"]
            text = f"    try v = {_rule_text(str(rule))}"
        lines.append(_ShownLine(text, line.phase))
    return lines


def _rule_text(rule: str) -> str:
    text = rule.replace("*", "·").replace("-", "−")
    return text if len(text) <= _LONGEST_RULE else text[:_LONGEST_RULE] + "…"

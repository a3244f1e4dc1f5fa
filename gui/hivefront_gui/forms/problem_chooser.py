"""A button that names some problems, and opens a list in which to tick them."""

import re
from collections.abc import Sequence

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent
from PySide6.QtWidgets import QCheckBox, QFrame, QWidget

import hivefront as hf
from hivefront_gui.kit.controls import Picker
from hivefront_gui.kit.widgets import as_html, button, column, label, row
from hivefront_gui.model.runs import identity

_OWN = "From Explore"
_UNNUMBERED = "Small and applied"
_LONGEST_NAME = 30


class ProblemList(QFrame):
    """A column of check boxes for each family of problems.

    boxes: by their text.
    done: closes the list, as a click beside it does.
    """

    closed = Signal(object)  # the ticked problems

    def __init__(self, parent: QWidget, own: Sequence[hf.Problem], ticked: Sequence[str]) -> None:
        """`own` are offered besides the built-in ones. `ticked` has texts of boxes."""
        super().__init__(parent, Qt.WindowType.Popup)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.boxes: dict[str, QCheckBox] = {}
        self._cancelled = False
        families: dict[str, list[str]] = {}
        for name in hf.problem_names():
            numbered = re.fullmatch(r"([A-Z]+)\d+", name)
            families.setdefault(numbered[1] if numbered else _UNNUMBERED, []).append(name)
        if own:
            families[_OWN] = [own_text(place, problem) for place, problem in enumerate(own)]
        columns = []
        for family, texts in families.items():
            for text in texts:
                self.boxes[text] = QCheckBox(text.replace("&", "&&"))
                self.boxes[text].setChecked(text in ticked)
            boxes = (self.boxes[text] for text in texts)
            columns.append(column(label(family, "bold"), *boxes, None, spacing=2))
        self.done = button("Done", self.close)
        buttons = row(button("Untick all", self._untick), None, self.done)
        self.setLayout(column(row(*columns, spacing=18), buttons, margin=10))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self._cancelled = event.key() == Qt.Key.Key_Escape
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.close()
        else:
            super().keyPressEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        if not self._cancelled:
            self.closed.emit([text for text, box in self.boxes.items() if box.isChecked()])

    def _untick(self) -> None:
        for box in self.boxes.values():
            box.setChecked(False)


class ProblemChooser(Picker):
    """It looks like the pickers beside it, but its list has check boxes.

    list: the open list, if any.
    """

    changed = Signal(object)  # the problems

    def __init__(self) -> None:
        super().__init__("Problems", 14)
        self.list: ProblemList | None = None
        self._own: list[hf.Problem] = []
        self._built_in: dict[str, hf.Problem] = {}  # kept, since runs are known by the object
        self._ticked: list[str] = []
        self.addItem("")

    def show_problems(self, problems: Sequence[hf.Problem]) -> None:
        self._ticked = [self._text_of(problem) for problem in problems]
        names = ", ".join(problem.name for problem in problems)
        self.setItemText(0, f"{len(problems)}: {names}" if len(problems) > 5 else names)
        self.setToolTip(as_html(f"{names}\nTick one problem or several."))

    def showPopup(self) -> None:
        self.list = ProblemList(self, self._own, self._ticked)
        self.list.closed.connect(self._take_ticks)
        self.list.adjustSize()
        corner = self.mapToGlobal(QPoint(0, self.height()))
        rightmost = self.screen().availableGeometry().right() - self.list.width()
        self.list.move(max(min(corner.x(), rightmost), 0), corner.y())
        self.list.show()
        self.list.boxes[self._ticked[0]].setFocus()

    def _text_of(self, problem: hf.Problem) -> str:
        """Return the text of a problem's box. A problem that has none gets one."""
        if problem.name in hf.problem_names():
            usual = self._built_in.get(problem.name) or hf.get_problem(problem.name)
            if identity(usual) == identity(problem):
                self._built_in[problem.name] = problem
                return problem.name
        known = [identity(each) for each in self._own]
        if identity(problem) not in known:
            self._own.append(problem)
            known.append(identity(problem))
        place = known.index(identity(problem))
        self._own[place] = problem
        return own_text(place, problem)

    def _take_ticks(self, texts: list[str]) -> None:
        self.list = None
        if set(texts) == set(self._ticked):
            return
        own = {own_text(place, problem): problem for place, problem in enumerate(self._own)}
        for text in texts:
            if text not in own and text not in self._built_in:
                self._built_in[text] = hf.get_problem(text)
        self.changed.emit([own.get(text) or self._built_in[text] for text in texts])


def own_text(place: int, problem: hf.Problem) -> str:
    return f"{place + 1}. {problem.name[:_LONGEST_NAME]}"

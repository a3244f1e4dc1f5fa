"""A lesson's text above the picture, and its controls below."""

import functools
from collections.abc import Mapping, Set

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent, QPalette
from PySide6.QtWidgets import QApplication, QLabel, QPushButton, QSizePolicy, QWidget

import hivefront as hf
from hivefront_gui.forms.fields import Field, NumberField, WidthsField, extent_of, parameter_field
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import button, label, line_height, row

_FONT_SCALE = 1.6
_LINES = 2  # are always kept free, so that the picture seldom moves
_KEY_STEP = 0.05  # of a slider's length


class Banner(QLabel):
    """The one narrator, in the largest type of the window."""

    def __init__(self) -> None:
        super().__init__(wordWrap=True)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setContentsMargins(14, 6, 14, 2)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setWordWrap(True)
        self._lines = _LINES
        self._fit_to_font()
        themes.changed.connect(self._fit_to_font)

    def keep_lines(self, lines: int) -> None:
        self._lines = lines
        self._fit_to_font()

    def _fit_to_font(self) -> None:
        font = QFont(QApplication.font())
        font.setPointSizeF(_FONT_SCALE * font.pointSizeF())
        self.setFont(font)
        self.setMinimumHeight(self._lines * self.fontMetrics().lineSpacing() + 8)


class Controls(QWidget):
    """The lesson's title, a button for each answer or a slider, and the way back and on.

    Attributes:
        answers: Each choice's button, under its key.
        field: The slider that the stop offers, if any.
    """

    picked = Signal(str)  # a choice's key
    value_entered = Signal(object)
    next_pressed = Signal()
    next_wanted = Signal()  # by Page Down, which unlike the button never closes the lesson
    back_wanted = Signal()
    run_toggled = Signal()
    close_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.title = label(tone="bold")
        self.title.setMinimumWidth(1)
        self.answers: dict[str, QPushButton] = {}
        self.field: Field | None = None
        tip = "Step, rewind and play the run that this picture is taken from"
        self.run = button("Open the run", self.run_toggled.emit, tip)
        self.back = button("Back", self.back_wanted.emit, "Page Up")
        self.next = button("Next", self.next_pressed.emit, "Page Down")
        self.leave = button("Close", self.close_wanted.emit)
        buttons = self.run, self.back, self.next, self.leave
        for each in buttons:
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._middle = row(spacing=3)
        self.setLayout(row((self.title, 1), self._middle, None, *buttons, margin=3))

    def offer_choices(self, choices: Mapping[str, str]) -> None:
        for each in self.answers.values():
            _discard(each)
        self.answers = {}
        for key, name in choices.items():
            answer = button(name, functools.partial(self.picked.emit, key), f"Or type {key}")
            answer.setCheckable(True)
            answer.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            if len(name) == 1:
                answer.setFixedWidth(2 * line_height())
            self._middle.addWidget(answer)
            self.answers[key] = answer

    def show_chosen(self, chosen: Set[str], still_open: bool) -> None:
        for key, answer in self.answers.items():
            answer.setChecked(key in chosen)
            answer.setEnabled(still_open)

    def offer_slider(self, name: str, setup: hf.Setup) -> None:
        """Without a name there is none. The slider takes the focus, so the arrow keys move it."""
        if self.field:
            _discard(self.field)
        self.field = field = parameter_field(setup.algorithm.parameter(name)) if name else None
        if field is None:
            return
        if isinstance(field, WidthsField):
            field.extent = extent_of(setup.problem.reference_front())
        if isinstance(field, NumberField):
            field.slider.setSingleStep(round(_KEY_STEP * field.slider.maximum()))
        field.show_value(setup.parameters[name])
        field.make_compact()
        field.entered.connect(self._report_value)
        self._middle.addWidget(field)
        field.show()
        field.controls()[0].installEventFilter(self)
        field.controls()[0].setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A slider would keep Page Up and Page Down for itself."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            if event.key() == Qt.Key.Key_PageDown:
                self.next_wanted.emit()
                return True
            if event.key() == Qt.Key.Key_PageUp:
                self.back_wanted.emit()
                return True
        return False

    def _report_value(self, name: str, value: object) -> None:
        self.value_entered.emit(value)


def _discard(widget: QWidget) -> None:
    widget.hide()
    widget.deleteLater()

"""The rows of the form that say how a Python function is called."""

import functools
import math
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from hivefront_gui.forms.fields import Field, without_grouping
from hivefront_gui.kit.widgets import as_html, column, named, row
from hivefront_gui.model.calls import MOST_WORKERS, CallSettings

_TIMEOUT_HELP = "Seconds for one call. After that its design fails, and its solver is ended."
# By the name of its setting, each check box's text and help.
_BOXES = {
    "skip_failures": (
        "Skip failures",
        "If the function raises an error, count that design as failed and go on.",
    ),
    "cache": ("Cache answers", "A design that comes again gets its earlier answer."),
    "check_workers": (
        "Check the workers",
        "Repeat up to two evaluations alone, to see that workers do not mix up their answers.",
    ),
}


class CallFields(QWidget):
    """Emits `entered` with the settings that the user has asked for.

    Attributes:
        workers, timeout: The typed fields.
        boxes: The check boxes, by the names of their settings.
    """

    entered = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._settings = CallSettings()
        self.workers = Field("workers", "Workers", "Processes that evaluate designs at once.")
        self.timeout = Field("timeout", "Timeout (s)", _TIMEOUT_HELP)
        self.timeout.text.setPlaceholderText("none")
        self.workers.entered.connect(self._enter_workers)
        self.timeout.entered.connect(self._enter_timeout)
        self.boxes: dict[str, QCheckBox] = {}
        for name, (text, help_) in _BOXES.items():
            box = named(QCheckBox(text), text, as_html(help_))
            box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            box.clicked.connect(functools.partial(self._enter_box, name))
            self.boxes[name] = box
        usual_boxes = row(self.boxes["skip_failures"], self.boxes["cache"], None)
        rows = (self.workers, self.timeout, usual_boxes, self.boxes["check_workers"])
        self.setLayout(column(*rows, spacing=5))

    def controls(self) -> list[QWidget]:
        return [self.workers.text, self.timeout.text, *self.boxes.values()]

    def show_settings(self, settings: CallSettings) -> None:
        self._settings = settings
        self.workers.show_value(settings.workers)
        self.timeout.show_value("" if settings.timeout is None else f"{settings.timeout:g}")
        for name, box in self.boxes.items():
            box.setChecked(getattr(settings, name))
        self.boxes["check_workers"].setVisible(settings.workers > 1)

    def _enter_workers(self, name: str, text: str) -> None:
        text = text.strip()
        is_small_number = text.isdecimal() and len(text) < 4
        if is_small_number and 1 <= int(text) <= MOST_WORKERS:
            self.entered.emit(replace(self._settings, workers=int(text)))
        else:
            self.workers.refuse(f"workers must be a number from 1 to {MOST_WORKERS}.")

    def _enter_timeout(self, name: str, text: str) -> None:
        text = without_grouping(text.strip().lower())
        if text in ("", "none"):
            self.entered.emit(replace(self._settings, timeout=None))
            return
        try:
            seconds = float(text.removesuffix("s"))
        except ValueError:
            seconds = math.nan
        if 0 < seconds < math.inf:
            self.entered.emit(replace(self._settings, timeout=seconds))
        else:
            self.timeout.refuse("timeout must be a number of seconds above 0, or empty.")

    def _enter_box(self, name: str, *_: object) -> None:
        changes: dict[str, Any] = {name: self.boxes[name].isChecked()}
        self.entered.emit(replace(self._settings, **changes))

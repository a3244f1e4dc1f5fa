"""Actions that show and set a field of the model."""

from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction


class Switch(QAction):
    """It is checked while the field is `on`. Without an `off`, it is one of a set of choices."""

    def __init__(
        self,
        parent: QObject,
        text: str,
        key: str,
        model: Any,
        field: str,
        on: object = True,
        off: object = False,
    ) -> None:
        super().__init__(text, parent, checkable=True)
        self._model, self._field, self._on, self._off = model, field, on, off
        self.setShortcut(key)
        self.setToolTip(key)
        self.triggered.connect(self._set)
        model.events[field].connect(self._show)
        self._show()

    def _set(self, checked: bool) -> None:
        setattr(self._model, self._field, self._on if checked or self._off is None else self._off)
        self._show()

    def _show(self) -> None:
        self.setChecked(getattr(self._model, self._field) == self._on)

"""Actions that show and set one of the view's options."""

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction

from hivefront_gui.kit.key_names import with_native_keys
from hivefront_gui.model.options import ViewOptions


class Switch(QAction):
    """It is checked while the field has the value `on`. Unchecking it sets the field to `off`.

    If `off` is None, it is one of a set of choices, and the user cannot uncheck it.
    """

    def __init__(
        self,
        parent: QObject,
        text: str,
        key: str,
        options: ViewOptions,
        field: str,
        *,
        on: object = True,
        off: object = False,
    ) -> None:
        super().__init__(text, parent, checkable=True)
        self._options = options
        self._field = field
        self._on = on
        self._off = off
        self.setShortcut(key)
        self.setToolTip(with_native_keys(key))
        self.triggered.connect(self._set)
        options.events[field].connect(self._show)
        self._show()

    def _set(self, checked: bool) -> None:
        value = self._on if checked or self._off is None else self._off
        setattr(self._options, self._field, value)
        self._show()

    def _show(self) -> None:
        self.setChecked(getattr(self._options, self._field) == self._on)

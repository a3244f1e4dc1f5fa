"""The window's theme, size and layout: as last time, and full screen for a projector."""

from dataclasses import replace

from PySide6.QtCore import QByteArray, QObject, QSettings, QSize, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QMainWindow

from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import line_height
from hivefront_gui.model.options import ViewOptions

_USUAL_SIZE = QSize(1400, 900)
_TITLE_BAR_HEIGHT = 50  # pixels, at most
_NEEDED_SIZE = QSize(1120, 630)  # at a scale of 1
_LEAST_SCALE = 1.1  # while presenting
_LINES_FOR_FORM_AND_DRAWER = 56  # of width
_NO_LIMIT = 2**24 - 1  # Qt's largest size
# The options that are kept for the next launch, each with its key in the settings.
_REMEMBERED = {
    "dark": "Dark Theme",
    "reduced_motion": "reduced_motion",
    "form": "form",
    "legend": "legend",
    "decision_space": "decision_space",
    "drawer": "drawer",
}


class Appearance(QObject):
    def __init__(self, window: QMainWindow, view: ViewOptions) -> None:
        super().__init__(window)
        self._window = window
        self._view = view
        # As they were before presenting.
        self._options_before = replace(view)
        self._usual_form: bool | None = None  # while the form is hidden for a time
        self._cramped = False  # whether a drawer is open in a narrow window
        self._window_state_before = Qt.WindowState.WindowNoState
        self._escape = QShortcut(QKeySequence("Esc"), window, enabled=False)
        self._escape.activated.connect(self._stop_presenting)
        view.events.dark.connect(self._apply_theme)
        view.events.presenting.connect(self._present)
        view.events.teaching.connect(self._show_form)
        view.events.teaching.connect(self._show_status)
        view.events.drawer.connect(self.check_room)
        window.statusBar().messageChanged.connect(self._show_status)

    def restore(self) -> None:
        settings = QSettings()
        view = self._view
        window = self._window
        view.dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        room = window.screen().availableSize()
        window.resize(room.boundedTo(_USUAL_SIZE))
        if room.height() < _USUAL_SIZE.height() + _TITLE_BAR_HEIGHT:
            window.setWindowState(Qt.WindowState.WindowMaximized)
        if isinstance(geometry := settings.value("geometry"), QByteArray):
            window.restoreGeometry(geometry)
        for name, key in _REMEMBERED.items():
            usual = getattr(view, name)
            setattr(view, name, settings.value(key, usual, type(usual)))
        self._apply_theme()
        self.check_room()

    def remember(self) -> None:
        self._stop_presenting()
        settings = QSettings()
        settings.setValue("geometry", self._window.saveGeometry())
        for name, key in _REMEMBERED.items():
            settings.setValue(key, getattr(self._view, name))
        if self._usual_form is not None:
            settings.setValue(_REMEMBERED["form"], self._usual_form)

    def check_room(self) -> None:
        narrow = self._window.width() < _LINES_FOR_FORM_AND_DRAWER * line_height()
        cramped = narrow and bool(self._view.drawer)
        if cramped != self._cramped:
            self._cramped = cramped
            self._show_form()

    def _stop_presenting(self) -> None:
        self._view.presenting = False

    def _show_status(self) -> None:
        bar = self._window.statusBar()
        needs_room = self._view.presenting or self._view.teaching
        bar.setVisible(not needs_room or bool(bar.currentMessage()))

    def _show_form(self) -> None:
        """A lesson, the full screen and lack of room each hide the form while they last."""
        view = self._view
        if view.presenting or view.teaching or self._cramped:
            if self._usual_form is None:
                self._usual_form = view.form
            view.form = False
        elif self._usual_form is not None:
            view.form = self._usual_form
            self._usual_form = None

    def _present(self, presenting: bool) -> None:
        window = self._window
        view = self._view
        if presenting:
            self._options_before = replace(view)
            self._window_state_before = window.windowState()
        self._show_form()
        view.legend = self._options_before.legend and not presenting
        # The menu bar is not hidden, because its shortcuts would then stop working.
        window.menuBar().setMaximumHeight(0 if presenting else _NO_LIMIT)
        self._escape.setEnabled(presenting)
        window.statusBar().clearMessage()
        self._show_status()
        self._apply_theme()
        # Update the layouts now, or the old font's minimum sizes would keep the window large.
        QApplication.sendPostedEvents()
        window.setWindowState(
            Qt.WindowState.WindowFullScreen if presenting else self._window_state_before
        )

    def _apply_theme(self) -> None:
        screen = self._window.screen().size()
        fitting = min(
            screen.width() / _NEEDED_SIZE.width(), screen.height() / _NEEDED_SIZE.height()
        )
        scale = round(max(fitting, _LEAST_SCALE), 2) if self._view.presenting else 1.0
        themes.apply(self._view.dark, scale)

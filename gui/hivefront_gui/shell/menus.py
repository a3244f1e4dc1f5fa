"""The menus, and with them every keyboard shortcut."""

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

import hivefront as hf
from hivefront.files import command_for, python_for, read_text, write_text
from hivefront_gui.kit.widgets import ask_folder, show_note
from hivefront_gui.model.lesson import MAX_BYTES, built_in_lessons, read_lesson

if TYPE_CHECKING:
    from hivefront_gui.shell.window import MainWindow

_Standard = QKeySequence.StandardKey
_KEYS = """Space: play or pause
→ and ←: a step forward or back
Home and End: restart, or run to the end
[ and ]: slower and faster
Page Down and Page Up: through a lesson
Ctrl+1 to Ctrl+4: Explore, Compare, Tune, Study
Shift and an arrow key: orbit the 3D plot, once it has the focus

In a plot, drag to pan or orbit, and use the wheel to zoom.
Click a food source to follow it, or an archive member to select it."""


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        self._window = window
        self.actions: dict[str, QAction] = {}  # by their text
        bar = window.menuBar()
        bar.setNativeMenuBar(False)  # it also holds the views' tabs
        self._fill_file(bar.addMenu("&File"))
        self._fill_run(bar.addMenu("&Run"))
        self._fill_view(bar.addMenu("&View"))
        self._fill_learn(bar.addMenu("&Learn"))
        help_ = bar.addMenu("&Help")
        self._add(
            help_, "&Keys and Mouse", lambda: show_note(window, "Keys and mouse", _KEYS), "F1"
        )
        self._add(help_, "&About", self._about)

    def _add(self, menu: QMenu, text: str, act: Callable[[], object], key: Any = None) -> QAction:
        action = menu.addAction(text)
        action.triggered.connect(lambda: self._window.attempt(act))
        if key is not None:
            action.setShortcut(key)
        self.actions[text.replace("&", "").rstrip("…")] = action
        return action

    def _switch(self, menu: QMenu, text: str, key: str, on: bool = False) -> None:
        action = self._add(menu, text, self._window.apply_view_options, key)
        action.setCheckable(True)
        action.setChecked(on)

    def _fill_file(self, menu: QMenu) -> None:
        window, documents, exports = self._window, self._window.documents, self._window.exports
        self._add(menu, "&Your Own Problem…", window.edit_problem, _Standard.New)
        self._add(menu, "&Open…", documents.ask_open, _Standard.Open)
        self.recent = menu.addMenu("Open &Recent")
        self.recent.aboutToShow.connect(self._list_recent)
        self._add(menu, "&Save Workspace", documents.save, _Standard.Save)
        self._add(menu, "Save Workspace &As…", documents.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        self._add(menu, "&Import a Front…", documents.ask_import, "Ctrl+I")
        self._add(menu, "Remove I&mported Fronts", lambda: window.session.set_overlays([]))
        menu.addSeparator()
        self._add(
            menu, "&Export the Front as CSV…", lambda: exports.front(window.front()), "Ctrl+E"
        )
        self._add(menu, "Export the &History as CSV…", exports.history)
        self._add(
            menu, "Export the &Plot…", lambda: exports.picture(window.picture()), "Ctrl+Shift+E"
        )
        self._add(menu, "Export an A&nimation…", window.export_animation)
        menu.addSeparator()
        self._add(menu, "&Quit", window.close, "Ctrl+Q")

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self._window.documents.recent():
            action = self.recent.addAction(str(path).replace("&", "&&"))
            action.triggered.connect(functools.partial(self._window.open_file, path))
        if self.recent.isEmpty():
            self.recent.addAction("None yet").setEnabled(False)

    def _fill_run(self, menu: QMenu) -> None:
        explore, exports = self._window.explore, self._window.exports
        menu.addActions([*explore.transport.controls.values(), *explore.transport.speed_controls])
        menu.addSeparator()
        self._add(menu, "P&in This Run", explore.pin, "Ctrl+P")
        self._add(menu, "Copy as a &Command", lambda: exports.copy(command_for))
        self._add(menu, "Copy as P&ython", lambda: exports.copy(python_for))

    def _fill_view(self, menu: QMenu) -> None:
        window, stage = self._window, self._window.explore.stage
        for place in range(window.tabs.count()):
            show = functools.partial(window.tabs.setCurrentIndex, place)
            self._add(menu, window.tabs.tabText(place), show, f"Ctrl+{place + 1}")
        menu.addSeparator()
        self._switch(menu, "&Decision Space", "Ctrl+D")
        self._switch(menu, "E&xplanation", "Ctrl+J", on=True)
        self._switch(menu, "Dar&k Theme", "Ctrl+T")
        self._switch(menu, "&Presentation Mode", "F5")
        menu.addSeparator()
        self._add(menu, "Zoom &In", lambda: stage.objectives.zoom(0.8), _Standard.ZoomIn)
        self._add(menu, "Zoom &Out", lambda: stage.objectives.zoom(1.25), _Standard.ZoomOut)
        self._add(menu, "&Reset the View", stage.reset_view, "Ctrl+0")

    def _fill_learn(self, menu: QMenu) -> None:
        window = self._window
        for number, (title, path) in enumerate(built_in_lessons().items(), 1):
            self._add(
                menu,
                f"&{number}  {title}",
                functools.partial(lambda p: window.teach(read_lesson(p)), path),
            )
        menu.addSeparator()
        self._add(menu, "&Next Stop", window.explore.guide.go_on, "PgDown")
        self._add(menu, "&Previous Stop", window.explore.guide.go_back, "PgUp")
        menu.addSeparator()
        self._add(menu, "&Copy the Lessons to Edit…", self._copy_lessons)

    def _copy_lessons(self) -> None:
        if folder := ask_folder(self._window, "Copy the lessons into a folder"):
            fresh = [
                path for path in built_in_lessons().values() if not (folder / path.name).exists()
            ]
            for path in fresh:
                write_text(folder / path.name, read_text(path, MAX_BYTES))
            self._window.say(
                f"Copied {len(fresh)} lessons to {folder}. Edit one, then use File > Open."
            )

    def _about(self) -> None:
        algorithms = map(hf.get_algorithm, hf.algorithm_names())
        origins = "\n".join(f"{each.title}: {each.origin}" for each in algorithms)
        show_note(self._window, "About Hivefront", f"Hivefront {hf.__version__}\n\n{origins}")

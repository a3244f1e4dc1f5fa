"""The menus, and with them every keyboard shortcut."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QTabBar

import hivefront as hf
from hivefront.files import command_for, python_for
from hivefront_gui.kit.key_names import with_native_keys
from hivefront_gui.kit.switches import Switch
from hivefront_gui.kit.widgets import attempt, show_note
from hivefront_gui.model.lesson import built_in_lessons, read_lesson
from hivefront_gui.shell.documents import Documents
from hivefront_gui.shell.exports import Exports
from hivefront_gui.shell.learning import Learning
from hivefront_gui.views.explore import ExploreView

_Standard = QKeySequence.StandardKey
_ZOOM_IN = 0.8  # factors for the size of what is in view
_ZOOM_OUT = 1.25
_KEYS_HELP = """Space: play or pause
→ and ←: a step forward or back
0: the automatic pace
1 to 4: bee by bee, phase by phase, cycle by cycle, full speed
[ and ]: slower and faster
Home and End: restart, or run to the end
Page Down and Page Up: through a lesson, or else a step
In a lesson: type an answer, or use the arrow keys and Space
F5 and Esc: full screen, and back
Ctrl+1 to Ctrl+4: Explore, Compare, Tune, Study
Shift and an arrow key: orbit the 3D plot, once it has the focus
On many laptops, Fn and an arrow key give Home, End, Page Up or Page Down.

In a plot, drag to pan or orbit, and use the wheel to zoom.
Click a food source to follow it, or an archive member to select it."""


class Commands(NamedTuple):
    """The commands that depend on the current view. The main window carries them out."""

    edit_problem: Callable[[], None]
    export_front: Callable[[], None]
    export_figure: Callable[[], None]
    export_picture: Callable[[], None]
    export_animation: Callable[[], None]


class Menus:
    def __init__(
        self,
        window: QMainWindow,
        tabs: QTabBar,
        explore: ExploreView,
        documents: Documents,
        exports: Exports,
        commands: Commands,
    ) -> None:
        self._window = window
        self._explore = explore
        self._documents = documents
        self._exports = exports
        self._learning = Learning(window, explore)
        self._learning.said.connect(documents.said)
        bar = window.menuBar()
        bar.setNativeMenuBar(False)  # it also holds the views' tabs
        self._fill_file(bar.addMenu("&File"), commands)
        self._fill_run(bar.addMenu("&Run"))
        self._fill_view(bar.addMenu("&View"), tabs)
        self._fill_learn(bar.addMenu("&Learn"))
        self._fill_help(bar.addMenu("&Help"))

    def _add(
        self, menu: QMenu, text: str, act: Callable[[], object], key: str | _Standard | None = None
    ) -> QAction:
        action = menu.addAction(text)
        action.triggered.connect(lambda: attempt(self._window, act))
        if key is not None:
            action.setShortcut(key)
        return action

    def _fill_file(self, menu: QMenu, commands: Commands) -> None:
        documents = self._documents
        session = self._explore.session
        self._add(menu, "&Your Own Problem…", commands.edit_problem, _Standard.New)
        self._add(menu, "&Open…", documents.ask_open, _Standard.Open)
        self.recent = menu.addMenu("Open &Recent")
        self.recent.aboutToShow.connect(self._list_recent)
        self._add(menu, "&Save Workspace", documents.save, _Standard.Save)
        self._add(menu, "Save Workspace &As…", documents.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        self._add(menu, "&Import a Front…", documents.ask_import, "Ctrl+I")
        removal = self._add(menu, "Remove I&mported Fronts", lambda: session.set_overlays([]))
        menu.aboutToShow.connect(lambda: removal.setVisible(bool(session.overlays)))
        menu.addSeparator()
        self._add(menu, "&Export the Front as CSV…", commands.export_front, "Ctrl+E")
        self._add(menu, "Export E&very Evaluation as CSV…", self._exports.evaluations)
        menu.addSeparator()
        self._add(menu, "Export a &Figure for a Paper…", commands.export_figure, "Ctrl+Shift+F")
        self._add(menu, "Export a &Picture for Slides…", commands.export_picture, "Ctrl+Shift+E")
        self._add(menu, "Export an A&nimation…", commands.export_animation)
        self._add(menu, "Export a &Web Page…", self._learning.export_page)
        menu.addSeparator()
        self._add(menu, "&Quit", self._window.close, "Ctrl+Q")

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self._documents.recent():
            text = str(path).replace("&", "&&")
            self._add(self.recent, text, functools.partial(self._documents.open, path))
        if self.recent.isEmpty():
            self.recent.addAction("None yet").setEnabled(False)

    def _fill_run(self, menu: QMenu) -> None:
        transport = self._explore.transport
        exports = self._exports
        menu.addActions(list(transport.controls.values()))
        menu.addMenu("S&kip Ahead").addActions(list(transport.skips.values()))
        menu.addMenu("P&ace").addActions([*transport.paces.values(), *transport.speed_controls])
        menu.addSeparator()
        self._add(menu, "Start Fr&om This Front", self._start_from_front)
        self._add(menu, "Start From a Table of &Designs…", self._documents.ask_start)
        menu.addAction(self._explore.pinning)
        self._add(menu, "Copy as a &Command", lambda: exports.copy(command_for))
        self._add(menu, "Copy as P&ython", lambda: exports.copy(python_for))

    def _start_from_front(self) -> None:
        frame = self._explore.engine.frame
        if frame is None or len(frame.snapshot.front.F) == 0:
            raise hf.HivefrontError("There is no front to start from yet. Play the run first.")
        self._explore.form.start_from(frame.snapshot.front)
        self._explore.session.view.tab = "Explore"

    def _fill_view(self, menu: QMenu, tabs: QTabBar) -> None:
        explore = self._explore
        stage = explore.stage
        view = explore.session.view
        for place in range(tabs.count()):
            show = functools.partial(tabs.setCurrentIndex, place)
            self._add(menu, tabs.tabText(place), show, f"Ctrl+{place + 1}")
        menu.addSeparator()
        menu.addActions([*explore.layouts, *explore.drawers.switches])
        menu.addSeparator()
        menu.addAction(Switch(menu, "&Present Full Screen", "F5", view, "presenting"))
        menu.addAction(Switch(menu, "Dar&k Theme", "Ctrl+T", view, "dark"))
        menu.addAction(Switch(menu, "Reduced &Motion", "", view, "reduced_motion"))
        menu.addSeparator()
        menu.addAction(Switch(menu, "Fit &All Sources", "", view, "all_sources"))
        self._add(menu, "Zoom &In", lambda: stage.objectives.zoom(_ZOOM_IN), _Standard.ZoomIn)
        self._add(menu, "Zoom O&ut", lambda: stage.objectives.zoom(_ZOOM_OUT), _Standard.ZoomOut)
        self._add(menu, "&Reset the View", stage.reset_view, "Ctrl+0")
        self._add(menu, "&Follow the Next Source", stage.follow_next, "Ctrl+F")

    def _fill_learn(self, menu: QMenu) -> None:
        for number, (title, path) in enumerate(built_in_lessons().items(), 1):
            self._add(menu, f"&{number}  {title}", functools.partial(self._teach, path))
        menu.addSeparator()
        self._add(menu, "&Next", self._go_on, "PgDown")
        self._add(menu, "&Back", self._go_back, "PgUp")
        menu.addSeparator()
        learning = self._learning
        self._add(menu, "Set a &Homework…", learning.set_homework)
        self._add(menu, "Read Homework &Results…", learning.read_results)
        self._add(menu, "&Copy the Lessons to Edit…", learning.copy_lessons)

    def _go_on(self) -> None:
        """A presenter's clicker sends Page Down and Page Up, so they also step a run."""
        if self._explore.guide.lesson:
            self._explore.guide.go_on()
        else:
            self._explore.transport.controls["step"].trigger()

    def _go_back(self) -> None:
        if self._explore.guide.lesson:
            self._explore.guide.go_back()
        else:
            self._explore.transport.controls["back"].trigger()

    def _teach(self, path: Path) -> None:
        self._documents.lesson_opened.emit(read_lesson(path))

    def _fill_help(self, menu: QMenu) -> None:
        self._add(menu, "&Keys and Mouse", self._show_keys, "F1")
        self._add(menu, "&About", self._about)

    def _show_keys(self) -> None:
        show_note(self._window, "Keys and mouse", with_native_keys(_KEYS_HELP))

    def _about(self) -> None:
        algorithms = map(hf.get_algorithm, hf.algorithm_names())
        origins = "\n".join(f"{each.title}: {each.origin}" for each in algorithms)
        show_note(self._window, "About Hivefront", f"Hivefront {hf.__version__}\n\n{origins}")

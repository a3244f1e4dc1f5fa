"""The main window: four views, and the signals that connect them."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Protocol, TypeVar

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QApplication,
    QMainWindow,
    QStackedWidget,
    QTabBar,
)

import hivefront as hf
from hivefront.files import SavedRun
from hivefront.studies import Study
from hivefront_gui.forms.editor import ProblemEditor
from hivefront_gui.forms.python_guide import PythonGuide
from hivefront_gui.kit.widgets import attempt, named, show_error
from hivefront_gui.model.lesson import Lesson
from hivefront_gui.model.options import Pace
from hivefront_gui.model.recipe import Recipe, opening
from hivefront_gui.model.session import Session
from hivefront_gui.plots.pictures import Figure
from hivefront_gui.shell.appearance import Appearance
from hivefront_gui.shell.documents import Documents
from hivefront_gui.shell.exports import Exports
from hivefront_gui.shell.menus import Commands, Menus
from hivefront_gui.views.compare import CompareView
from hivefront_gui.views.explore import ExploreView
from hivefront_gui.views.study import StudyView
from hivefront_gui.views.tune import TuneView

Outcome = TypeVar("Outcome")
View = TypeVar("View", CompareView, TuneView, StudyView)

VIEWS = ("Explore", "Compare", "Tune", "Study")
ICON = Path(__file__).parents[1] / "icon.png"
_MESSAGE_MS = 20_000  # in the status bar
_MESSAGE_MS_PRESENTING = 5000
_Key = Qt.Key
_NAVIGATION_KEYS = (
    _Key.Key_Left,
    _Key.Key_Right,
    _Key.Key_Home,
    _Key.Key_End,
    _Key.Key_PageUp,
    _Key.Key_PageDown,
)


class _Part(Protocol):
    """A part of the window that has threads or timers to stop."""

    def shut_down(self) -> None: ...


class MainWindow(QMainWindow):
    """Only Explore is built at the start. Each other view or dialog is built on its first use.

    Attributes:
        session: The user's work, which all views share.
        explore: The view of one run.
        documents: Opens and saves files.
        exports: Writes tables, pictures and animations.
        pages: The views that have been built.
        tabs: Choose the view.
        menus: The menu bar's contents.
        appearance: The theme and the window's size.
    """

    def __init__(self) -> None:
        super().__init__()
        self.session = Session()
        self.explore = ExploreView(self.session)
        self.documents = Documents(self, self.explore)
        self.exports = Exports(self, self.explore)
        self.pages = QStackedWidget()
        self.tabs = named(QTabBar(drawBase=False), "Views")
        self._parts: list[_Part] = [self.explore, self.documents, self.exports]
        self.pages.addWidget(self.explore)
        self.setCentralWidget(self.pages)
        for name in VIEWS:
            self.tabs.addTab(name)
        commands = Commands(
            edit_problem=self.edit_problem,
            export_front=self._export_front,
            export_figure=self._export_figure,
            export_picture=lambda: self.exports.picture(self.figure()),
            export_animation=self.export_animation,
        )
        self.menus = Menus(self, self.tabs, self.explore, self.documents, self.exports, commands)
        self.menuBar().setCornerWidget(self.tabs)
        self.setWindowIcon(QIcon(str(ICON)))
        self.setAcceptDrops(True)
        self._connect()
        self.statusBar().setSizeGripEnabled(False)
        self.appearance = Appearance(self, self.session.view)
        self.appearance.restore()
        self.explore.load(opening())
        self.explore.setFocus()
        workspaces = [path for path in self.documents.recent() if path.suffix == ".hive"]
        if workspaces:
            self.say(f"To go on with {workspaces[0].name}, use File > Open Recent.")
        self._show_title()

    @functools.cached_property
    def compare(self) -> CompareView:
        view = self._add_view(CompareView(self.session))
        view.watch_requested.connect(self._watch_saved)
        view.study_requested.connect(self._propose_study)
        view.export_requested.connect(self._export_view)
        return view

    @functools.cached_property
    def tune(self) -> TuneView:
        view = self._add_view(TuneView(self.session))
        view.watch_requested.connect(self.watch)
        view.said.connect(self.say)
        view.study_requested.connect(self._propose_study)
        view.export_requested.connect(self._export_view)
        return view

    @functools.cached_property
    def study(self) -> StudyView:
        view = self._add_view(StudyView(self.session))
        view.shown.watch_requested.connect(self.watch)
        view.export_requested.connect(self._export_view)
        view.said.connect(self.say)
        return view

    @functools.cached_property
    def editor(self) -> ProblemEditor:
        editor = ProblemEditor(self)
        editor.problem_ready.connect(self.solve)
        editor.python_wanted.connect(lambda: self.python_guide.open())
        self._parts.append(editor)
        return editor

    @functools.cached_property
    def python_guide(self) -> PythonGuide:
        guide = PythonGuide(self)
        guide.file_chosen.connect(self.open_file)
        return guide

    def say(self, text: str) -> None:
        duration = _MESSAGE_MS_PRESENTING if self.session.view.presenting else _MESSAGE_MS
        self.statusBar().showMessage(text, duration)

    def attempt(self, act: Callable[[], Outcome]) -> Outcome | None:
        return attempt(self, act)

    def open_file(self, path: Path, *_: object) -> None:
        self.attempt(lambda: self.documents.open(path))

    def show_view(self, name: str = "Explore") -> None:
        self.session.view.tab = name

    def figure(self) -> Figure:
        return self._current_view().figure()

    def front(self) -> hf.Result | None:
        """Return the front that is on show: in Compare, the selected run's."""
        if recording := self._selected_in_compare():
            return recording.front
        frame = self.explore.engine.frame
        if frame and frame.replaying:
            raise hf.HivefrontError("The saved run is still being replayed. Export in a moment.")
        return frame.snapshot.front if frame else None

    def solve(self, problem: hf.Problem) -> None:
        self.show_view()
        recipe = Recipe(problem, hf.get_algorithm("forager"))
        self.explore.solve(recipe.for_workers(self.explore.form.workers).setup())

    def watch(self, setup: hf.Setup, preset: str = "") -> None:
        if setup.algorithm not in map(hf.get_algorithm, hf.algorithm_names()):
            self.say(f"{setup.algorithm.title} is not built in, so its runs cannot be watched.")
            return
        self.show_view()
        if self.explore.load(setup):
            if preset:
                self.explore.form.name_preset(preset)
            self.session.view.pace = Pace.FULL_SPEED
            self.explore.engine.play()

    def teach(self, lesson: Lesson) -> None:
        self.show_view()
        self.explore.teach_lesson(lesson)

    def edit_problem(self) -> None:
        source = self.explore.setup.problem.source or {}
        # If the problem came from the editor, the editor may hold newer text, which must stay.
        if source.get("kind") == "formulas" and self.editor.solved != source["text"]:
            path = Path(source["path"]) if "path" in source else None
            self.editor.edit(source["text"], path)
        self.editor.open()

    def export_animation(self) -> None:
        self.show_view()
        self.exports.animation()

    def event(self, event: QEvent) -> bool:
        """Leave a key to the focused control, if it has a use for it."""
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.ShortcutOverride
            and _focused_control_uses(event.key())
        ):
            event.accept()
            return True
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.appearance.check_room()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        # They are opened later, so that no dialog blocks the application that the files came from.
        for path in paths:
            QTimer.singleShot(0, self, functools.partial(self.open_file, path))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not (self.explore.guide.may_end() and self.attempt(self.documents.may_discard)):
            event.ignore()
            return
        self.explore.guide.end()
        self.appearance.remember()
        for part in self._parts:
            part.shut_down()

    def _connect(self) -> None:
        explore = self.explore
        documents = self.documents
        for part in (explore, documents, self.exports):
            part.said.connect(self.say)
        self.tabs.currentChanged.connect(self._select_tab)
        self.session.view.events.tab.connect(self._switch_view)
        self.session.work_changed.connect(self._show_title)
        self.session.changed.connect(self._show_title)
        self.session.view.events.choice.connect(self._show_title)
        explore.engine.failed.connect(self._show_failure)
        explore.engine.playing_changed.connect(self._show_title)
        explore.stage.narration.export_wanted.connect(self._export_front)
        explore.form.editor_requested.connect(self.edit_problem)
        explore.drawers.front.export_requested.connect(self._export_choice)
        documents.front_opened.connect(self.show_view)
        documents.workspace_opened.connect(self._switch_view)
        documents.problem_opened.connect(self.solve)
        documents.problem_refused.connect(self._correct_problem)
        documents.lesson_opened.connect(self.teach)
        documents.study_opened.connect(self._show_study)

    def _current_view(self) -> ExploreView | CompareView | TuneView | StudyView:
        view = self.pages.currentWidget()
        assert isinstance(view, ExploreView | CompareView | TuneView | StudyView)
        return view

    def _add_view(self, view: View) -> View:
        self.pages.addWidget(view)
        self._parts.append(view)
        return view

    def _select_tab(self, place: int) -> None:
        self.show_view(VIEWS[place])

    def _switch_view(self) -> None:
        explore = self.explore
        name = self.session.view.tab
        name = name if name in VIEWS else VIEWS[0]
        view = getattr(self, name.lower())
        self.tabs.setCurrentIndex(VIEWS.index(name))
        self.pages.setCurrentWidget(view)
        view.setFocus()
        for action in explore.transport.commands():
            action.setEnabled(view is explore)
        if view is not explore and explore.engine.playing:
            explore.engine.pause()
        if isinstance(view, CompareView):
            view.show_current(explore.current)
        elif isinstance(view, TuneView):
            view.enter(explore.form.recipe)

    def _export_view(self) -> None:
        self.attempt(self._export_figure)

    def _export_figure(self) -> None:
        view = self._current_view()
        if isinstance(view, ExploreView):
            self.exports.explored_figure(self.front())
        else:
            self.exports.paper_figure(view.paper_figures(), view.table_rows())

    def _watch_saved(self, run: SavedRun) -> None:
        self.show_view()
        if run in self.session.pinned:
            self.explore.load(run.recording.setup, run)

    def _propose_study(self, study: Study) -> None:
        self.show_view("Study")
        self.study.propose(study)

    def _show_study(self, study: Study) -> None:
        self.show_view("Study")
        self.study.propose(study, start=False)

    def _correct_problem(self, text: str, path: Path) -> None:
        self.editor.edit(text, path)
        self.editor.open()

    def _selected_in_compare(self) -> hf.Recording | None:
        view = self._current_view()
        run = view.selected() if isinstance(view, CompareView) else None
        return run.recording if run else None

    def _export_front(self) -> None:
        recording = self._selected_in_compare()
        setup = recording.setup if recording else self.explore.setup
        self.attempt(lambda: self.exports.front(self.front(), setup.problem))

    def _export_choice(self) -> None:
        front, rows = self.explore.drawers.front.chosen()
        self.attempt(lambda: self.exports.front(front, self.explore.setup.problem, rows))

    def _show_failure(self, message: str) -> None:
        show_error(self, f"{message}\n\nThe run is paused, and the front so far is kept.")

    def _show_title(self) -> None:
        # Qt replaces [*] by a mark for unsaved work. A doubled one stands for itself.
        if self.session.path:
            name = self.session.path.name.replace("[*]", "[*][*]")
            self.setWindowTitle(f"{name}[*] – Hivefront")
        else:
            self.setWindowTitle("Hivefront[*]")
        self.setWindowModified(self.documents.unsaved)


def _focused_control_uses(key: int) -> bool:
    focus = QApplication.focusWidget()
    if isinstance(focus, QAbstractSlider | QAbstractItemView | QTabBar):
        return key in _NAVIGATION_KEYS
    return isinstance(focus, QAbstractButton) and key == _Key.Key_Space

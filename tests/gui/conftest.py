import gc
import threading

import numpy as np
import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QSettings, Qt, QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import (
    QApplication,
    QFileDialog,
    QGraphicsView,
    QInputDialog,
    QMenu,
    QMessageBox,
)

from hivefront_gui.model.recipe import Recipe
from hivefront_gui.shell.window import MainWindow
from hivefront_gui.story.acts import HOLD

QCoreApplication.setAttribute(Qt.ApplicationAttribute.AA_ShareOpenGLContexts)
PATIENCE = 120_000  # milliseconds; a first run may have to compile


class User:
    """Works a real window with mouse and keys."""

    def __init__(self, qtbot, monkeypatch):
        self.qtbot, self._monkeypatch = qtbot, monkeypatch
        self.windows, self.messages, self.answers = [], [], []
        self._doorman = QTimer(interval=10)
        self._doorman.timeout.connect(self._answer_box)
        self._doorman.start()

    def launch(self):
        self.window = MainWindow()
        self.windows.append(self.window)
        self.explore, self.engine = self.window.explore, self.window.explore.engine
        self.window.showNormal()
        self.window.resize(1366, 740)
        with self.qtbot.waitActive(self.window, timeout=PATIENCE):
            self.window.activateWindow()
        return self.settle()

    def close_all(self):
        for window in self.windows:
            self.answers[:] = ["Discard"]
            if window.isVisible():
                window.close()
            window.deleteLater()
        self.windows.clear()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def leave(self):
        self.close_all()
        self._doorman.stop()

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def settle(self):
        """Wait for the engine, and return the snapshot on show."""
        self.wait(lambda: self.engine.settled and self.explore.stage.progress_watcher.up_to_date)
        return self.engine.frame.snapshot

    def press(self, keys):
        self.window.activateWindow()
        # On Windows, `isActiveWindow` is true while a dialog that has closed still has the focus.
        self.wait(lambda: QApplication.activeWindow() is self.window)
        self.qtbot.keySequence(self.window.focusWidget() or self.window, keys)

    def click(self, widget, place=None):
        options = {"pos": place} if place else {}
        if isinstance(widget, QGraphicsView):
            widget = widget.viewport()
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton, **options)

    def type(self, field, text):
        field.selectAll()
        self.qtbot.keyClick(field, Qt.Key.Key_Delete)
        self.qtbot.keyClicks(field, text)
        self.qtbot.keyClick(field, Qt.Key.Key_Return)

    def enter(self, name, text, form=None):
        self.type((form or self.explore.form).fields[name].text, text)

    def pick(self, picker, text):
        index = picker.findText(text)
        assert index >= 0, text
        picker.setCurrentIndex(index)
        picker.activated.emit(index)
        picker.textActivated.emit(text)

    def choose(self, problem=None, algorithm=None):
        for picker, text in (
            (self.explore.form.problem, problem),
            (self.explore.form.algorithm, algorithm),
        ):
            if text:
                self.pick(picker, text)
        return self.settle()

    def load(self, problem, algorithm, **changes):
        self.explore.load(Recipe(problem, algorithm, changes=changes).setup())
        return self.settle()

    def load_classroom(self):
        """Its budget is small, and stays when another problem is picked."""
        self.choose("Binh-Korn")
        self.explore.form.preset.addItem("Classroom")
        self.pick(self.explore.form.preset, "Classroom")
        return self.settle()

    def step(self, count=1):
        """Step, and return the last act, posed with its outcome on show."""
        for _ in range(count):
            self.press("Right")
            self.settle()
        return self.pose()

    def pose(self, progress=HOLD):
        beat = self.engine.frame.beat
        self.explore.stage.pose(beat.share_at(progress) if beat else 1.0)
        return beat and beat.acts[-1]

    def finish(self):
        self.explore.transport.controls["finish"].trigger()
        return self.settle()

    @staticmethod
    def pixels(widget):
        """Return rows of red, green and blue, in the screen's own pixels."""
        image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
        rows = np.array(image.constBits()).reshape(image.height(), -1, 4)
        return rows[:, : image.width(), 2::-1].astype(int)

    def tuned(self):
        tune = self.window.tune
        self.wait(lambda: tune.report and not tune.busy)
        return tune.report

    def studied(self):
        view = self.window.study
        self.wait(lambda: view.shown.report and not view.busy)
        return view.shown.report.results

    def menu(self, text, path=None, kind=""):
        """Choose a menu item. Any file dialog is answered with `path`."""
        self.expect_file(path, kind)
        self.commands()[text].trigger()

    def commands(self):
        menus = self.window.menuBar().findChildren(QMenu)
        actions = [each for menu in menus for each in menu.actions() if each.text()]
        return {a.text().replace("&", "").rstrip("…"): a for a in actions if not a.menu()}

    def expect_file(self, path, kind=""):
        for name in ("getOpenFileName", "getSaveFileName"):
            self._monkeypatch.setattr(QFileDialog, name, lambda *_: (str(path or ""), kind))
        self._monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(path or ""))

    def _answer_box(self):
        box = QApplication.activeModalWidget()
        if isinstance(box, QInputDialog):
            self.messages.append(box.labelText())
            if self.answers and box.inputMode() == QInputDialog.InputMode.TextInput:
                box.setTextValue(self.answers.pop(0))
                box.accept()
            else:
                box.reject()
        elif isinstance(box, QMessageBox):
            self.messages.append(box.text())
            buttons = {each.text(): each for each in box.buttons()}
            if self.answers and self.answers[0] in buttons:
                buttons[self.answers.pop(0)].click()
            else:
                (box.escapeButton() or box.buttons()[0]).click()


@pytest.fixture
def user(newcomer):
    newcomer.load_classroom()
    return newcomer


@pytest.fixture
def newcomer(qapp, qtbot, tmp_path, monkeypatch):
    """A first launch, with settings and data out of the real folders. No thread may leak."""
    qapp.setOrganizationName("hivefront-tests")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "ini"))
    monkeypatch.setattr("platformdirs.user_data_dir", lambda *_: str(tmp_path / "data"))
    monkeypatch.setattr("hivefront_gui.views.study._store", lambda: tmp_path / "studies")
    before = set(threading.enumerate())
    gc.disable()  # as in the application
    user = User(qtbot, monkeypatch)
    user.launch()
    yield user
    user.leave()
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive(), f"{thread.name} outlived its test"
    gc.collect()
    gc.enable()

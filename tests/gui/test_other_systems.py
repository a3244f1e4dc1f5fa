"""The window as on macOS, with files from another system, and on a machine without the compiler."""

import dataclasses
import sys

import pytest
from PySide6.QtGui import QAction, QFileOpenEvent
from PySide6.QtWidgets import QAbstractButton, QLabel, QWidget

import hivefront as hf
from hivefront import compiler_status
from hivefront.files import SavedRun
from hivefront_gui.shell.system_setup import FinderFiles, say_when_slow


@pytest.fixture
def as_on_macos(monkeypatch):
    monkeypatch.setattr("hivefront_gui.kit.key_names.sys", type("Sys", (), {"platform": "darwin"}))


def test_macos_is_told_of_the_command_key(as_on_macos, newcomer):
    window = newcomer.window
    for view in ("Compare", "Explore"):
        window.show_view(view)
    window.editor.ensurePolished()
    newcomer.menu("Keys and Mouse")
    newcomer.wait(lambda: newcomer.messages)
    texts = list(newcomer.messages)
    for kind in (QWidget, QAction):
        texts += [each.toolTip() for each in window.findChildren(kind)]
    for kind in (QLabel, QAbstractButton):
        texts += [each.text() for each in window.findChildren(kind)]
    assert [text for text in texts if "Ctrl" in text] == []
    assert "⌘1 to ⌘4" in newcomer.messages[0] and "⌘Return" in texts


def test_the_finder_opens_files_but_not_the_program(qapp, tmp_path, can_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", [str(tmp_path / "hivefront-gui")])
    opened = []
    finder = FinderFiles(None, opened.append)
    qapp.installEventFilter(finder)
    for name in ("hivefront-gui", str(can_path)):
        qapp.sendEvent(qapp, QFileOpenEvent(name))
    qapp.removeEventFilter(finder)
    assert opened == [can_path]


def test_without_the_compiler_a_typed_problem_gets_a_budget_for_python(newcomer, monkeypatch):
    window = newcomer.window
    say_when_slow(window, window.say)
    monkeypatch.setattr(compiler_status, "_notice", "")
    with pytest.warns(UserWarning, match="numba is not installed"):
        compiler_status.record_failure("numba", ModuleNotFoundError(name="numba"))
    newcomer.wait(lambda: "slower" in window.statusBar().currentMessage())
    window.editor.templates.textActivated.emit("Welded beam")
    window.editor.solve.click()
    newcomer.wait(lambda: newcomer.explore.setup.problem.name == "Welded beam")
    assert newcomer.explore.setup.evaluations == 20_000


@pytest.mark.parametrize(("factor", "diverges"), [(1 + 4e-16, False), (1 + 1e-9, True)])
def test_a_run_from_another_system_may_differ_in_its_last_bits(newcomer, factor, diverges):
    run = hf.Run(hf.Setup.of("UF1", "moabc", evaluations=300))
    run.advance()
    recording = run.recording()
    front = dataclasses.replace(recording.front, F=recording.front.F * factor)
    recording = dataclasses.replace(recording, front=front)
    diverged = []
    newcomer.engine.diverged.connect(diverged.append)
    newcomer.explore.load(recording.setup, SavedRun("Saved", recording, recording.reached.step))
    assert newcomer.settle().finished != diverges
    assert bool(diverged) == diverges

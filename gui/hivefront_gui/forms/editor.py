"""The editor for problems written as formulas."""

import re
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QSettings, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QFontDatabase, QSyntaxHighlighter, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QTextEdit, QWidget

import hivefront as hf
from hivefront.files import MAX_TOML_BYTES, read_text, write_text
from hivefront_gui.kit.background import Background, describe_error
from hivefront_gui.kit.controls import Picker
from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.kit.widgets import ask_save_path, button, column, holder, label, named, row
from hivefront_gui.plots.objective_view import values_text

TEMPLATES = Path(__file__).with_name("templates")
_CRIB = """+ − * /  and ^ or ** for powers
sqrt  abs  exp  ln  log10  sin  cos  tan
min  max  floor  round  pi
a if x < 1 else b
sum(x[i]^2 for i in 1..5)
Constraints: <=  >=  ==  1 <= x <= 2
A choice's property: metal.rho"""


class ProblemEditor(QDialog):
    """Its text outlives the dialog and the application, until other text replaces it."""

    problem_ready = Signal(object)
    python_wanted = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Your own problem")
        self.resize(960, 600)
        self.problem: hf.Problem | None = None
        self.solved: str | None = None  # the text that Solve last passed on
        self._file: tuple[Path, str] | None = None  # the path, and the text that it holds
        self._solve_when_checked = False
        self.text = named(QPlainTextEdit(tabChangesFocus=True), "Problem")
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self._highlighter = _Highlighter(self.text.document())
        self.templates = Picker("Template", 20)
        self.templates.setPlaceholderText("Start from a template")
        self._texts = _templates()
        self.templates.addItems(list(self._texts))
        self.error, self.trial = label(tone="error", wrap=True), label(wrap=True)
        self.solve = button("Solve", self._solve, "Ctrl+Return")
        self.solve.setShortcut("Ctrl+Return")
        self.python = button("A Python model…", self._turn_to_python, "For a simulator of your own")
        self.save = button("Save as…", self._save)
        side = column(
            label("At the middle of the bounds", "bold"), self.trial, None, label(_CRIB, "muted")
        )
        panel = holder(side)
        panel.setFixedWidth(round(275 * themes.current.scale))
        self.error.setMinimumHeight(2 * self.fontMetrics().height())
        footer = row(
            self.templates, self.save, self.python, None, button("Close", self.reject), self.solve
        )
        self.setLayout(
            column((row((self.text, 1), panel, spacing=10), 1), self.error, footer, margin=10)
        )

        self.background, self._pause = (
            Background("editor"),
            QTimer(self, singleShot=True, interval=250),
        )
        self._warm_up = Background("warm-up")
        self._pause.timeout.connect(self._check)
        self.text.textChanged.connect(self._changed)
        self.templates.textActivated.connect(self._use_template)
        self.background.done.connect(self._show_trial)
        self.background.failed.connect(self._show_error)
        self.text.setPlainText(
            str(QSettings().value("draft", "")) or next(iter(self._texts.values()))
        )

    def edit(self, text: str, path: Path | None = None) -> None:
        """Replace the text, in a way that Undo takes back."""
        self._file = (path, text) if path else None
        if text != self.text.toPlainText():
            cursor = self.text.textCursor()
            cursor.select(QTextCursor.SelectionType.Document)
            cursor.insertText(text)
            self.text.moveCursor(QTextCursor.MoveOperation.Start)

    def shut_down(self) -> None:
        self._pause.stop()
        self.background.close()
        self._warm_up.close()
        QSettings().setValue("draft", self.text.toPlainText()[:MAX_TOML_BYTES])

    def _use_template(self, name: str) -> None:
        self.edit(self._texts[name])
        self.templates.setCurrentIndex(-1)
        self.text.setFocus()

    def _changed(self) -> None:
        self.problem, self._solve_when_checked = None, False
        self.background.cancel()
        self._pause.start()

    def _check(self) -> None:
        self._pause.stop()
        source = {"kind": "formulas", "text": self.text.toPlainText()}
        if self._file and self._file[1] == source["text"]:
            source["path"] = str(self._file[0])
        QSettings().setValue("draft", source["text"][:MAX_TOML_BYTES])
        self.background.submit(lambda request: _evaluate(hf.problem_from_source(source)))

    def _turn_to_python(self) -> None:
        self.reject()
        self.python_wanted.emit()

    def _show_trial(self, checked: tuple[hf.Problem, str]) -> None:
        self.problem, text = checked
        self.trial.setText(text)
        self.error.clear()
        if not self._warm_up.busy:  # the solver compiles while the user is still typing
            self._warm_up.submit(lambda request: hf.minimize("Welded beam", evaluations=1))
        self.text.setExtraSelections([])
        if self._solve_when_checked:
            self._solve_when_checked = False
            self.solved = self.text.toPlainText()
            self.accept()
            self.problem_ready.emit(self.problem)

    def _show_error(self, error: Exception) -> None:
        self.trial.setText("It appears once the problem has no errors.")
        self.error.setText(describe_error(error)[:400])
        self.text.setExtraSelections([])
        if span := getattr(error, "span", None):
            mark: Any = QTextEdit.ExtraSelection()
            text, cursor = self.text.toPlainText(), self.text.textCursor()
            start, end = (len(text[:place].encode("utf-16-le")) // 2 for place in span)
            cursor.setPosition(start)
            cursor.setPosition(end, QTextCursor.MoveMode.KeepAnchor)
            mark.cursor = cursor
            mark.format.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
            mark.format.setUnderlineColor(QColor(themes.current.bad))
            mark.format.setBackground(faded(themes.current.bad, 0.2))
            self.text.setExtraSelections([mark])
            if self._solve_when_checked:
                cursor.setPosition(start)
                self.text.setTextCursor(cursor)
                self.text.setFocus(Qt.FocusReason.OtherFocusReason)
        self._solve_when_checked = False

    def _solve(self) -> None:
        self._solve_when_checked = True
        self._check()

    def _save(self) -> None:
        name = self._file[0].name if self._file else "problem.toml"
        if chosen := ask_save_path(self, "Save the problem", name, "Problem (*.toml)"):
            try:
                write_text(chosen[0], self.text.toPlainText())
            except hf.HivefrontError as error:
                self.error.setText(str(error))
            else:
                self._file = chosen[0], self.text.toPlainText()


class _Highlighter(QSyntaxHighlighter):
    def highlightBlock(self, text: str) -> None:
        theme = themes.current
        for pattern, colour in (
            (r"^\s*\[.*\]", theme.accent),
            (r'"[^"]*"', theme.good),
            (r"^\s*#.*", theme.muted),
        ):
            for match in re.finditer(pattern, text):
                self.setFormat(match.start(), len(match[0]), QColor(colour))


def _templates() -> dict[str, str]:
    texts = {
        path.stem[2:].replace("-", " ").capitalize(): read_text(path, MAX_TOML_BYTES)
        for path in sorted(TEMPLATES.glob("*.toml"))
    }
    sources = {name: hf.get_problem(name).source or {} for name in hf.problem_names()}
    return texts | {name: source["text"] for name, source in sources.items() if "text" in source}


def _evaluate(problem: hf.Problem) -> tuple[hf.Problem, str]:
    (x,) = problem.nearest_designs((problem.lower + problem.upper) / 2)
    (f,), (violation,) = problem.evaluate([x])
    verdict = "It meets every constraint." * problem.constrained
    if violation == np.inf:
        verdict = "A value is undefined or infinite here. Runs leave such points out."
    elif violation:
        verdict = f"It breaks the constraints by {violation:.4g}."
    choices = {problem.variables[i]: names for i, names in problem.choices.items()}
    inputs, outputs = (
        values_text(problem.variables, x, 8, choices),
        values_text(problem.objectives, f),
    )
    return problem, f"{inputs}\n\ngives\n\n{outputs}\n\n{verdict}"

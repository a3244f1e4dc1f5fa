"""The editor for problems written as formulas."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QSettings, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QFontDatabase, QSyntaxHighlighter, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QTextEdit, QWidget

import hivefront as hf
from hivefront.files import MAX_TOML_BYTES, read_text, write_text
from hivefront_gui.forms.log_rewrite import with_log_scales
from hivefront_gui.kit.background import Background, describe_error
from hivefront_gui.kit.controls import Picker
from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.kit.widgets import ask_save_path, button, column, holder, label, named, row
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.objective_view import values_text

TEMPLATES = Path(__file__).with_name("templates")
_SYNTAX_HELP = """+ − * /  and ^ or ** for powers
sqrt  abs  exp  ln  log10  sin  cos  tan
min  max  floor  round  pi
a if x < 1 else b
sum(x[i]^2 for i in 1..5)
Constraints: <=  >=  ==  1 <= x <= 2
A choice's property: metal.rho
R = {min=1, max=1e6, log=true, unit="Ω"}
P = {formula="U^2/R", unit="W"}
Further columns go under [outputs]"""
_TYPING_PAUSE_MS = 250  # after which the text is checked
_SIDE_PANEL_WIDTH = 275  # pixels
_LONGEST_ERROR = 400  # characters
_MOST_CONSTRAINTS_NAMED = 5


class _File(NamedTuple):
    path: Path
    text: str  # that the file holds


class ProblemEditor(QDialog):
    """It checks the text while the user types. The text is kept for the next launch.

    Attributes:
        problem: What the text describes, or None while it is unchecked or has an error.
        solved: The text for which the user last pressed Solve.
        advice: Says how the problem could be declared better.
        trial: Shows the problem's values at the middle of the bounds.
    """

    problem_ready = Signal(object)
    python_wanted = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Your own problem")
        self.resize(960, 600)
        self.problem: hf.Problem | None = None
        self.solved: str | None = None
        self._file: _File | None = None
        self._solve_when_checked = False
        self.text = named(QPlainTextEdit(tabChangesFocus=True), "Problem")
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self._highlighter = _Highlighter(self.text.document())
        self.templates = Picker("Template", characters=20)
        self.templates.setPlaceholderText("Start from a template")
        self._template_texts = _templates()
        self.templates.addItems(list(self._template_texts))
        self.error = label(tone="error", wrap=True)
        self.advice = label(wrap=True)
        self.use_log = button("Use a log scale", self._use_log_scales, "Adds log = true")
        self.trial = label(wrap=True)
        self.solve = button("Solve", self._solve, "Ctrl+Return")
        self.solve.setShortcut("Ctrl+Return")
        self.python = button(
            "A Python model…", self._open_python_guide, "For a simulator of your own"
        )
        self.save = button("Save as…", self._save)
        self._arrange()

        self.background = Background("editor")
        self._typing_pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._warm_up = Background("warm-up")
        self._typing_pause.timeout.connect(self._check)
        self.text.textChanged.connect(self._changed)
        self.templates.textActivated.connect(self._use_template)
        self.background.done.connect(self._show_trial)
        self.background.failed.connect(self._show_error)
        draft = str(QSettings().value("draft", ""))
        first_template = next(iter(self._template_texts.values()))
        self.text.setPlainText(draft or first_template)

    def edit(self, text: str, path: Path | None = None) -> None:
        """Replace the text, in a way that Undo takes back."""
        self._file = _File(path, text) if path else None
        if text != self.text.toPlainText():
            cursor = self.text.textCursor()
            cursor.select(QTextCursor.SelectionType.Document)
            cursor.insertText(text)
            self.text.moveCursor(QTextCursor.MoveOperation.Start)

    def shut_down(self) -> None:
        self._typing_pause.stop()
        self.background.close()
        self._warm_up.close()
        QSettings().setValue("draft", self.text.toPlainText()[:MAX_TOML_BYTES])

    def _arrange(self) -> None:
        heading = label("At the middle of the bounds", "bold")
        side_panel = holder(column(heading, self.trial, None, label(_SYNTAX_HELP, "muted")))
        side_panel.setFixedWidth(round(_SIDE_PANEL_WIDTH * themes.current.scale))
        body = row((self.text, 1), side_panel, spacing=10)
        for message in (self.error, self.advice):  # so that the text does not jump
            message.setMinimumHeight(round(2.5 * self.fontMetrics().height()))
        close = button("Close", self.reject)
        footer = row(self.templates, self.save, self.python, None, close, self.solve)
        messages = row((self.error, 1), (self.advice, 1), self.use_log, spacing=10)
        self.setLayout(column((body, 1), messages, footer, margin=10))
        self._show_advice(None)

    def _use_template(self, name: str) -> None:
        self.edit(self._template_texts[name])
        self.templates.setCurrentIndex(-1)
        self.text.setFocus()

    def _use_log_scales(self) -> None:
        if self.problem:
            self.edit(self._text_with_log_scales(self.problem))
            self.text.setFocus()

    def _text_with_log_scales(self, problem: hf.Problem) -> str:
        names = {problem.variables[i] for i in np.flatnonzero(problem.log_advised)}
        return with_log_scales(self.text.toPlainText(), names)

    def _show_advice(self, problem: hf.Problem | None) -> None:
        """It takes the place of the error."""
        notes = problem.notes() if problem else []
        can_rewrite = False
        if problem and notes:
            can_rewrite = self._text_with_log_scales(problem) != self.text.toPlainText()
        self.advice.setText(" ".join(notes))
        self.advice.setVisible(bool(notes))
        self.error.setVisible(not notes)
        self.use_log.setVisible(can_rewrite)

    def _changed(self) -> None:
        self.problem = None
        self._solve_when_checked = False
        self.background.cancel()
        self._typing_pause.start()

    def _check(self) -> None:
        self._typing_pause.stop()
        source = {"kind": "formulas", "text": self.text.toPlainText()}
        if self._file and self._file.text == source["text"]:
            source["path"] = str(self._file.path)
        QSettings().setValue("draft", source["text"][:MAX_TOML_BYTES])
        self.background.submit(lambda request: _evaluate(hf.problem_from_source(source)))

    def _open_python_guide(self) -> None:
        self.reject()
        self.python_wanted.emit()

    def _show_trial(self, checked: tuple[hf.Problem, str]) -> None:
        self.problem, text = checked
        self.trial.setText(text)
        self.error.clear()
        self._show_advice(self.problem)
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
        self._show_advice(None)
        self.error.setText(describe_error(error)[:_LONGEST_ERROR])
        self.text.setExtraSelections([])
        if span := getattr(error, "span", None):
            self._underline(*span)
        self._solve_when_checked = False

    def _underline(self, start: int, end: int) -> None:
        """Mark the characters that are wrong. After Solve, also move the cursor to them."""
        text = self.text.toPlainText()
        cursor = self.text.textCursor()
        cursor.setPosition(_qt_position(text, start))
        cursor.setPosition(_qt_position(text, end), QTextCursor.MoveMode.KeepAnchor)
        mark: Any = QTextEdit.ExtraSelection()  # PySide's type information lacks its attributes
        mark.cursor = cursor
        mark.format.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
        mark.format.setUnderlineColor(QColor(themes.current.bad))
        mark.format.setBackground(faded(themes.current.bad, 0.2))
        self.text.setExtraSelections([mark])
        if self._solve_when_checked:
            cursor.setPosition(_qt_position(text, start))
            self.text.setTextCursor(cursor)
            self.text.setFocus(Qt.FocusReason.OtherFocusReason)

    def _solve(self) -> None:
        self._solve_when_checked = True
        self._check()

    def _save(self) -> None:
        name = self._file.path.name if self._file else "problem.toml"
        chosen = ask_save_path(self, "Save the problem", name, "Problem (*.toml)")
        if chosen is None:
            return
        file = _File(chosen.path, self.text.toPlainText())
        try:
            write_text(file.path, file.text)
        except hf.HivefrontError as error:
            self._show_advice(None)
            self.error.setText(str(error))
        else:
            self._file = file


class _Highlighter(QSyntaxHighlighter):
    def highlightBlock(self, text: str) -> None:
        theme = themes.current
        for pattern, colour in (
            (r"^\s*\[.*\]", theme.accent),  # a table's heading
            (r'"[^"]*"', theme.good),  # a string
            (r"^\s*#.*", theme.muted),  # a comment
        ):
            for match in re.finditer(pattern, text):
                self.setFormat(match.start(), len(match[0]), QColor(colour))


def _qt_position(text: str, index: int) -> int:
    """Qt counts UTF-16 units, of which some characters need two."""
    return len(text[:index].encode("utf-16-le")) // 2


def _templates() -> dict[str, str]:
    """Return the template files, then the built-in problems that are written as formulas."""
    texts = {}
    for path in sorted(TEMPLATES.glob("*.toml")):
        _number, *words = path.stem.split("-")
        texts[" ".join(words).capitalize()] = read_text(path, MAX_TOML_BYTES)
    for name in hf.problem_names():
        source = hf.get_problem(name).source or {}
        if "text" in source:
            texts[name] = source["text"]
    return texts


def _evaluate(problem: hf.Problem) -> tuple[hf.Problem, str]:
    """Return the problem, with a description of its values at the middle of the bounds."""
    middle = (problem.lower + problem.upper) / 2
    middle[problem.log] = np.sqrt(problem.lower[problem.log] * problem.upper[problem.log])
    (x,) = problem.nearest_designs(middle)
    (f,), (violation,) = problem.evaluate([x])
    verdict = ""
    if violation == np.inf:
        verdict = "A value is undefined or infinite here. Runs leave such points out."
    elif violation:
        verdict = _failures_text(problem, x)
    elif problem.constrained:
        verdict = "It meets every constraint."
    choices = {problem.variables[i]: names for i, names in problem.choices.items()}
    inputs = values_text(problem.variables, x, choices=choices, units=problem.units)
    values = np.concatenate([f, problem.evaluator.compiled_outputs(x[None])[0]])
    results = values_text([*problem.objectives, *problem.outputs], values, units=problem.units)
    return problem, f"{inputs}\n\ngives\n\n{results}\n\n{verdict}"


def _failures_text(problem: hf.Problem, x: Floats) -> str:
    constraints = problem.constraints_at(x).items()
    misses = [f"{name} by {-each.slack[0]:.3g}" for name, each in constraints if each.slack[0] < 0]
    if len(misses) > _MOST_CONSTRAINTS_NAMED:
        misses[_MOST_CONSTRAINTS_NAMED:] = ["…"]
    return f"It misses {', '.join(misses)}."

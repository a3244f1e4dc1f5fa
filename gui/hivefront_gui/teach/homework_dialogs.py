"""The dialogs of a homework: setting it, doing it, and reading a class's results."""

import textwrap

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QInputDialog,
    QLineEdit,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from hivefront.files import write_table
from hivefront_gui.kit.widgets import (
    ask,
    ask_save_path,
    attempt,
    button,
    column,
    label,
    line_height,
    named,
    row,
)
from hivefront_gui.model.homework import (
    RIGHT,
    SKIPPED,
    WRONG,
    ClassResults,
    Sheet,
    file_stem,
    students_in,
    tidy_name,
)
from hivefront_gui.model.topics import QUESTIONS
from hivefront_gui.story.words import listed

_TICKED_AT_FIRST = 5
_SIGNS = {RIGHT: "✓ right", WRONG: "✗ wrong", SKIPPED: "– skipped"}
_HEADER_WIDTH = 18  # characters
_MOST_REMARKS = 6
_CSV = "CSV (*.csv);;CSV with semicolons (*.csv)"


def ask_student(parent: QWidget) -> str:
    """Return the student's name, or "" if they cancel."""
    question = "Your name, as your teacher knows it. It chooses your questions:"
    name = str(QSettings().value("student", ""))
    while True:
        name, accepted = QInputDialog.getText(parent, "Homework", question, text=name)
        if not accepted:
            return ""
        if tidy_name(name):
            QSettings().setValue("student", tidy_name(name))
            return tidy_name(name)


def hand_in(parent: QWidget, sheet: Sheet) -> str:
    """Save the answers. Return what to tell the student, or "" if they cancel."""
    name = f"{file_stem(sheet.lesson.title, sheet.student)}.csv"
    chosen = ask_save_path(parent, "Save your answers", name, "CSV (*.csv)")
    if chosen is None:
        return ""
    write_table(chosen.path, sheet.rows())
    sheet.unsaved = False
    return f"You have {sheet.score()} right. Hand this file in to your teacher: {chosen.path}"


def may_hand_in(parent: QWidget, sheet: Sheet) -> bool:
    if not (numbers := sheet.unanswered()):
        return True
    noun = "question" if len(numbers) == 1 else "questions"
    text = f"You have not answered {noun} {listed(numbers)}."
    return bool(ask(parent, "Homework", text, "Hand in anyway", cancel="Go on working"))


def may_close(parent: QWidget, sheet: Sheet) -> bool:
    if not sheet.unsaved:
        return True
    answer = ask(parent, "Homework", "Your answers are not saved yet.", "Save", "Discard")
    return answer == "Discard" or (answer == "Save" and bool(hand_in(parent, sheet)))


class HomeworkForm(QDialog):
    """A homework's title, its questions, and the students who are to get a web page."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Set a homework")
        self.title = named(QLineEdit("Homework 1"), "Title")
        self.ticks = {name: QCheckBox(topic.title) for name, topic in QUESTIONS.items()}
        self.names = named(QPlainTextEdit(tabChangesFocus=True), "Students")
        self.names.setPlaceholderText("One name on each line")
        kinds = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(kinds.Save | kinds.Cancel)
        self.buttons.accepted.connect(self._check)
        self.buttons.rejected.connect(self.reject)
        for number, tick in enumerate(self.ticks.values()):
            tick.setChecked(number < _TICKED_AT_FIRST)
            tick.toggled.connect(self._enable_saving)
        pages = (
            "You get one file, which students open in Hivefront. Each name gets questions of its "
            "own. For students without Hivefront, list their names, and each gets a web page:"
        )
        self.setLayout(
            column(
                row(label("Title"), (self.title, 1)),
                label("Questions", "bold"),
                *self.ticks.values(),
                label("Students", "bold"),
                label(pages, wrap=True),
                (self.names, 1),
                self.buttons,
                margin=12,
            )
        )
        self.resize(28 * line_height(), 28 * line_height())

    def questions(self) -> list[str]:
        return [name for name, tick in self.ticks.items() if tick.isChecked()]

    def students(self) -> list[str]:
        return students_in(self.names.toPlainText())

    def _enable_saving(self) -> None:
        self.buttons.button(QDialogButtonBox.StandardButton.Save).setEnabled(bool(self.questions()))

    def _check(self) -> None:
        if attempt(self, self.students) is not None:
            self.accept()


class ResultsDialog(QDialog):
    """A class's results, a student a row."""

    def __init__(self, parent: QWidget, results: ClassResults) -> None:
        super().__init__(parent)
        self.setWindowTitle("Homework results")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._rows = results.rows
        header, *rows = results.rows
        self.table = named(QTableWidget(len(rows), len(header)), "Results")
        self.table.setHorizontalHeaderLabels(
            [textwrap.fill(str(name), _HEADER_WIDTH) for name in header]
        )
        self.table.verticalHeader().hide()
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setAlternatingRowColors(True)
        for number, cells in enumerate(rows):
            for place, text in enumerate(map(str, cells)):
                shown = _SIGNS.get(text, text) if place > 1 else text
                self.table.setItem(number, place, QTableWidgetItem(shown))
        self.table.resizeColumnsToContents()
        remarks = results.remarks[:_MOST_REMARKS]
        if more := len(results.remarks) - len(remarks):
            remarks.append(f"There are {more} more such files.")
        self._remarks = remarks
        self.remarks = label("\n".join(remarks), "muted", wrap=True)
        self.save = button("Save as CSV…", lambda: attempt(self, self._save))
        buttons = row((self.remarks, 1), self.save, button("Close", self.accept))
        self.setLayout(column((self.table, 1), buttons, margin=12))
        width = self.table.horizontalHeader().length() + 3 * line_height()
        self.resize(min(width, parent.width()), 26 * line_height())

    def _save(self) -> None:
        if chosen := ask_save_path(self, "Save the results", "results.csv", _CSV):
            write_table(chosen.path, self._rows, ";" if "semicolons" in chosen.file_filter else ",")
            self.remarks.setText("\n".join([*self._remarks, f"Saved {chosen.path}."]))

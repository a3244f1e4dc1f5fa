"""A dialog that shows an example of a problem in Python, and opens the user's own file."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QWidget

from hivefront.files import MAX_PYTHON_BYTES, read_text, write_text
from hivefront_gui.kit.widgets import (
    ask_open_path,
    ask_save_path,
    attempt,
    button,
    column,
    label,
    named,
    row,
)

EXAMPLE = Path(__file__).with_name("templates") / "model.py.txt"
_FILTER = "Python (*.py)"


class PythonGuide(QDialog):
    file_chosen = Signal(object)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("A Python model")
        self.resize(760, 580)
        self.text = named(QPlainTextEdit(read_text(EXAMPLE, MAX_PYTHON_BYTES)), "Example")
        self.text.setReadOnly(True)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.note = label("Write a file like this one in your own editor, then open it.", wrap=True)
        self.save = button("Save the example…", lambda: attempt(self, self._save))
        self.choose = button("Open a Python file…", self._choose)
        footer = row(self.save, None, button("Close", self.reject), self.choose)
        self.setLayout(column(self.note, (self.text, 1), footer, margin=10))

    def _save(self) -> None:
        if chosen := ask_save_path(self, "Save the example", "model.py", _FILTER):
            write_text(chosen.path, self.text.toPlainText())
            self.note.setText(f"Saved {chosen.path}. Change it in your own editor, then open it.")

    def _choose(self) -> None:
        if path := ask_open_path(self, "Open a Python model", _FILTER):
            self.accept()
            self.file_chosen.emit(path)

"""Importing a front: the window says what it read, and the user may name other columns."""

from pathlib import Path

from PySide6.QtWidgets import QInputDialog, QWidget

import hivefront as hf
from hivefront.files import Overlay, import_front
from hivefront_gui.kit.waiting import wait_for
from hivefront_gui.kit.widgets import as_html, ask

_TITLE = "Import a front"
_OVERLAY = "Overlay"
_REFERENCE = "Use as reference"
_OTHER_COLUMNS = "Other columns…"


def ask_overlay(window: QWidget, path: Path, problem: hf.Problem) -> Overlay | None:
    """Read a front, and ask how to use it. Return None if the user cancels."""
    columns: str | None = None
    while True:
        try:
            # `wait_for` returns before `columns` changes.
            front = wait_for(window, lambda _: import_front(path, problem, columns))  # noqa: B023
        except hf.InputError as error:
            if error.field != "columns":
                raise
            report = str(error)
        else:
            report = f"{path.name} has {len(front.F):,} points for {problem.name}. {front.account}"
            question = (
                f"{report}\n\nAs the reference, it takes the true front's place in IGD and HV."
            )
            answer = ask(window, _TITLE, question, _OVERLAY, _REFERENCE, _OTHER_COLUMNS)
            if answer is None:
                return None
            if answer != _OTHER_COLUMNS:
                return Overlay(path.stem, problem.name, front.F, reference=answer == _REFERENCE)
        wanted = ", ".join(problem.objectives)
        question = f"{report}\n\nThe columns for {wanted}, by name or by number from 1:"
        columns, accepted = QInputDialog.getText(
            window, _TITLE, as_html(question), text=columns or ""
        )
        if not accepted:
            return None

"""Importing a front: the window says what it read, and the user may name other columns."""

from pathlib import Path

from PySide6.QtWidgets import QInputDialog, QWidget

import hivefront as hf
from hivefront.files import Overlay, import_front
from hivefront_gui.kit.waiting import wait_for
from hivefront_gui.kit.widgets import as_html, ask

_TITLE, _OTHER = "Import a front", "Other columns…"


def ask_overlay(window: QWidget, path: Path, problem: hf.Problem) -> Overlay | None:
    columns: str | None = None
    while True:
        try:
            front = wait_for(window, lambda _, chosen=columns: import_front(path, problem, chosen))  # type: ignore[misc]
        except hf.InputError as error:
            if error.field != "columns":
                raise
            said = str(error)
        else:
            said = f"{path.name} has {len(front.F):,} points for {problem.name}. {front.account}"
            question = f"{said}\n\nAs the reference, it takes the true front's place in IGD and HV."
            use = ask(window, _TITLE, question, "Overlay", "Use as reference", _OTHER)
            if use != _OTHER:
                return Overlay(path.stem, problem.name, front.F, use != "Overlay") if use else None
        wanted = ", ".join(problem.objectives)
        question = f"{said}\n\nThe columns for {wanted}, by name or by number from 1:"
        columns, accepted = QInputDialog.getText(
            window, _TITLE, as_html(question), text=columns or ""
        )
        if not accepted:
            return None

"""Importing a front: the window says what it read, and the user may name other columns."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from PySide6.QtWidgets import QInputDialog, QWidget

import hivefront as hf
from hivefront.files import Overlay, import_front
from hivefront.indicators import SignDoubt, nondominated, sign_doubt
from hivefront_gui.kit.waiting import wait_for
from hivefront_gui.kit.widgets import as_html, ask
from hivefront_gui.model.arrays import Floats

_TITLE = "Import a front"
_OVERLAY = "Overlay"
_REFERENCE = "Use as reference"
_OTHER_COLUMNS = "Other columns…"
_MOST_NEGATE_BUTTONS = 2


class _CheckedFront(NamedTuple):
    """A front as it was read, its points that no other dominates, and any doubt about a sign."""

    F: Floats
    best: Floats
    account: str
    doubt: SignDoubt | None


def ask_overlay(window: QWidget, path: Path, problem: hf.Problem) -> Overlay | None:
    """Read a front, and ask how to use it. Return None if the user cancels."""
    columns: str | None = None
    while True:
        try:
            # `wait_for` returns before `columns` changes.
            front = wait_for(window, lambda _: _read(path, problem, columns))  # noqa: B023
        except hf.InputError as error:
            if error.field != "columns":
                raise
            report = str(error)
        else:
            answer, front = _ask_use(window, path, problem, front)
            if answer is None:
                return None
            if answer == _OVERLAY:
                return Overlay(path.stem, problem.name, front.F, reference=False)
            if answer == _REFERENCE:
                return Overlay(path.stem, problem.name, front.best, reference=True)
            report = _report(path, problem, front)
        wanted = ", ".join(problem.objectives)
        question = (
            f"{report}\n\nThe columns for {wanted}, by name or by number from 1. "
            "A minus before one negates it."
        )
        columns, accepted = QInputDialog.getText(
            window, _TITLE, as_html(question), text=columns or ""
        )
        if not accepted:
            return None


def _read(path: Path, problem: hf.Problem, columns: str | None) -> _CheckedFront:
    front = import_front(path, problem, columns)
    return _checked(front.F, front.account, problem)


def _checked(F: Floats, account: str, problem: hf.Problem) -> _CheckedFront:
    doubt = sign_doubt(F, problem.maximize, problem.reference_front(), problem.objectives)
    return _CheckedFront(F, F[nondominated(F, problem.maximize)], account, doubt)


def _ask_use(
    window: QWidget, path: Path, problem: hf.Problem, front: _CheckedFront
) -> tuple[str | None, _CheckedFront]:
    """Return the answer, and the front with any objectives that the user has had negated."""
    while True:
        question = f"{_report(path, problem, front)}\n\n"
        if front.doubt:
            question += f"{front.doubt.text}\n\n"
        question += "As the reference, it takes the true front's place in IGD and HV"
        dominated = len(front.F) - len(front.best)
        question += f", without the {dominated:,} that others dominate." if dominated else "."
        suspects = front.doubt.objectives[:_MOST_NEGATE_BUTTONS] if front.doubt else []
        # A button takes & as the mark of a shortcut.
        negations = {f"Negate {problem.objectives[i]}".replace("&", "&&"): i for i in suspects}
        answer = ask(window, _TITLE, question, *negations, _OVERLAY, _REFERENCE, _OTHER_COLUMNS)
        if answer not in negations:
            return answer, front
        front = _negated(window, front, negations[answer], problem)


def _negated(
    window: QWidget, front: _CheckedFront, objective: int, problem: hf.Problem
) -> _CheckedFront:
    F = np.where(np.arange(problem.n_obj) == objective, -front.F, front.F)
    account = f"{front.account} Negated {problem.objectives[objective]}."
    return wait_for(window, lambda _: _checked(F, account, problem))


def _report(path: Path, problem: hf.Problem, front: _CheckedFront) -> str:
    return f"{path.name} has {len(front.F):,} points for {problem.name}. {front.account}"

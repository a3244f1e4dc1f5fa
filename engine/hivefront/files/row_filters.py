"""Which rows of another tool's table belong to its front."""

import re
from collections.abc import Collection

import numpy as np

from hivefront.core.arrays import Bools, Floats
from hivefront.errors import InputError
from hivefront.files.raw_table import Row, is_number
from hivefront.files.table_files import Sheet, normalized

VIOLATION = (
    *("violation", "violations", "cv", "cv1", "maxcv", "totalviolation"),
    *("constraintviolation", "constrviolation", "overallconstraintviolation"),
)
_NEGATIVE_VIOLATION = ("constrviolation", "overallconstraintviolation")  # Deb's and jMetal's
_FEASIBLE = ("feasible", "isfeasible", "feasibility", "feas", "valid", "isvalid")
_INFEASIBLE = ("infeasible", "isinfeasible", "invalid", "violated")
FLAGS = (*_FEASIBLE, *_INFEASIBLE)
_CONSTRAINT = re.compile(
    r"(?:con|cons|constr|constraints?)\d*|g\d*|(?:system|user)attrsconstraints?"
)
_TRUE = ("true", "yes", "t", "y", "wahr", "ja", "vrai", "oui", "verdadero", "vero")
_FALSE = ("false", "no", "f", "n", "falsch", "nein", "faux", "non", "falso")
_NO_VALUE = ("", "nan", "none", "null", "na", "<na>", "n/a", "#n/a")

STATE = ("state", "status", "trialstate", "trialstatus")
_GOOD_STATES = (
    *("complete", "completed", "finished", "done", "ok", "success", "succeeded", "terminated"),
    *("feasible", "optimal", "converged"),
)
_BAD_STATES = {
    "infeasible": ("infeasible",),
    "unfinished": (
        *("fail", "failed", "failure", "error", "crashed", "timeout", "killed", "cancelled"),
        *("pruned", "abandoned", "earlystopped", "stale"),
        *("running", "waiting", "pending", "candidate", "staged", "dispatched"),
    ),
}

Skipped = dict[str, int]  # the number of skipped rows, by reason


def constraint_columns(sheet: Sheet, others: Collection[str]) -> list[int]:
    """Find the flags of feasibility, and the total violation or else the single constraints.

    `others` are headings that are known to mean something else.
    """
    names = {column: name for column, name in enumerate(sheet.names) if name not in others}
    flags = [column for column, name in names.items() if name in FLAGS and _is_flag(sheet, column)]
    totals = [column for column, name in names.items() if name in VIOLATION]
    singles = [column for column, name in names.items() if _CONSTRAINT.fullmatch(name)]
    return flags + (totals[:1] or singles)


def _is_flag(sheet: Sheet, column: int) -> bool:
    """A word such as "valid" may also head an objective."""
    if sheet.names[column].endswith("feasible"):
        return True
    cells = {cell for cell in sheet.cells_of(column) if cell.lower() not in _NO_VALUE}
    return bool(cells) and all(_truth(cell) is not None for cell in cells)


def _keep(sheet: Sheet, rows: list[Row], skipped: Skipped, reason: str) -> Sheet:
    """Return the sheet with only these rows, and count the others in `skipped`."""
    if not rows and reason == "infeasible":
        raise InputError("Every row violates a constraint.")
    if not rows:
        raise InputError(f"Every row is {reason}.")
    dropped = len(sheet.table.rows) - len(rows)
    if dropped:
        skipped[reason] = skipped.get(reason, 0) + dropped
    return sheet.with_rows(rows)


def last_snapshot(sheet: Sheet, skipped: Skipped) -> Sheet:
    """Take the last of the fronts that one run has written as it went."""
    rows = sheet.table.rows
    comments = sheet.table.comments
    # Deb's NSGA-II starts each population with "# gen = 7".
    starts = [row.line for row in comments if re.match(r"# ?gen ?= ?\d", " ".join(row.cells))]
    # Borg and the MOEA Framework end each front with a #. PISA puts one before each run.
    ends = [row.line for row in comments if row.cells == ["#"]]
    if re.match(r"\s*#[ \t]*\n[ \t]*[-+.\d]", sheet.text):
        ends = []
    if ends and rows[-1].line > ends[-1]:
        raise InputError(
            f"Line {ends[-1]}: a # ends a front, but the last has none. Is it cut short?"
        )
    start = max((line for line in starts + ends if line < rows[-1].line), default=0)
    return _keep(sheet, [row for row in rows if row.line > start], skipped, "of earlier snapshots")


def completed_trials(sheet: Sheet, others: Collection[str], skipped: Skipped) -> Sheet:
    """Drop the trials that a tool such as Optuna or Ax lists as failed or not yet finished."""
    for column, name in enumerate(sheet.names):
        if name not in STATE or name in others:
            continue
        # An enum is printed with its class, as in TrialState.COMPLETE.
        states = {cell: normalized(cell.split(".")[-1]) for cell in set(sheet.cells_of(column))}
        for reason, bad_states in _BAD_STATES.items():
            kept = [row for row in sheet.table.rows if states[row.cells[column]] not in bad_states]
            sheet = _keep(sheet, kept, skipped, reason)
    return sheet


def unknown_states(sheet: Sheet, others: Collection[str]) -> list[str]:
    """List the states of the rows that are left, if they differ and are not known to be good."""
    unknown: list[str] = []
    for column, name in enumerate(sheet.names):
        states = set(sheet.cells_of(column)) if name in STATE and name not in others else set()
        if len(states) > 1:
            unknown += [s for s in states if normalized(s.split(".")[-1]) not in _GOOD_STATES]
    return sorted(unknown)


def feasible_rows(sheet: Sheet, columns: list[int], skipped: Skipped, zero_only: bool) -> Sheet:
    """A constraint is met at 0 or below; with `zero_only`, only at 0."""
    for column in columns:
        name = sheet.names[column] if sheet.names and not zero_only else ""
        if name in FLAGS:
            sheet = _flagged_rows(sheet, column, skipped, wanted=name in _FEASIBLE)
            continue
        cells = sheet.cells_of(column)
        if all(cell.lower() in _TRUE + _FALSE for cell in cells):
            if name not in VIOLATION:
                raise InputError(
                    f"In {sheet.name_of(column)!r}, true may mean met or violated. "
                    "Head the column 'feasible' or 'violated'."
                )
            met = [not _truth(cell) for cell in cells]
        elif any(cell[:1] in ("(", "[") for cell in cells):
            met = [_all_met(cell) for cell in cells]
        elif any(map(is_number, cells)):
            values = sheet.table.numbers([column])[:, 0]
            only_at_zero = zero_only or name in _NEGATIVE_VIOLATION
            met = _met(values, sheet.name_of(column), only_at_zero).tolist()
        else:
            continue
        kept = [row for row, good in zip(sheet.table.rows, met, strict=True) if good]
        sheet = _keep(sheet, kept, skipped, "infeasible")
    return sheet


def _flagged_rows(sheet: Sheet, column: int, skipped: Skipped, wanted: bool) -> Sheet:
    judged = [row for row in sheet.table.rows if row.cells[column].lower() not in _NO_VALUE]
    sheet = _keep(sheet, judged, skipped, "of unknown feasibility")
    for line, cells in judged:
        if _truth(cells[column]) is None:
            name = sheet.name_of(column)
            raise InputError(
                f"Line {line}: {cells[column]!r:.40} in {name!r} is not true or false."
            )
    kept = [row for row in judged if _truth(row.cells[column]) == wanted]
    return _keep(sheet, kept, skipped, "infeasible")


def _truth(cell: str) -> bool | None:
    word = cell.lower().strip("[]")
    if word in (*_TRUE, "feasible") or re.fullmatch(r"1([.,]0*)?(e\+?0+)?", word):
        return True
    if word in (*_FALSE, "infeasible") or re.fullmatch(r"0([.,]0*)?(e\+?0+)?", word):
        return False
    return None


def _all_met(cell: str) -> bool:
    """Judge a list of constraints in one cell, as Optuna writes it."""
    values = re.findall(r"(?<![\w.])-?(?:\d[\d.]*(?:e[-+]?\d+)?|inf|nan)", cell)
    return bool(cell) and all(is_number(value) and float(value) <= 0 for value in values)


def _met(values: Floats, heading: str, zero_only: bool) -> Bools:
    if zero_only:
        return np.asarray(values == 0)
    name = normalized(heading)
    if (name.startswith("con") or name in VIOLATION) and values.min() < 0 and values.max() == 0:
        raise InputError(
            f"A negative {heading} is infeasible for Borg, and feasible for pymoo. If it is "
            "feasible, head the column g1; otherwise remove those rows."
        )
    return values <= 0

"""Which rows of another tool's table belong to its front."""

import re
from collections.abc import Collection

import numpy as np

from hivefront.core.arrays import Bools, Floats
from hivefront.errors import InputError
from hivefront.files.raw_table import Row, is_number
from hivefront.files.table_files import Sheet

VIOLATION = ("violation", "cv", "cv1", "constraintviolation")
_CONSTRAINT = re.compile(
    r"(?:con|cons|constr|constraints?)\d*|g\d*|(?:system|user)attrsconstraints?"
)
_STATES = {"complete", "fail", "pruned", "running", "waiting"}
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}

Skipped = dict[str, int]  # the number of skipped rows, by reason


def constraint_columns(sheet: Sheet, others: Collection[str]) -> list[int]:
    """Find the column of the total violation, or else those of single constraints.

    `others` are headings that are known to mean something else.
    """
    singles = []
    for column, name in enumerate(sheet.names):
        if name in others:
            continue
        if name in VIOLATION:
            return [column]
        if name == "feasible" or _CONSTRAINT.fullmatch(name):
            singles.append(column)
    return singles


def _keep(sheet: Sheet, rows: list[Row], skipped: Skipped, reason: str) -> Sheet:
    """Return the sheet with only these rows, and count the others in `skipped`."""
    if not rows and reason == "infeasible":
        raise InputError("Every row violates a constraint.")
    if not rows:
        raise InputError(f"Every row is {reason}.")
    dropped = len(sheet.table.rows) - len(rows)
    if dropped:
        skipped[reason] = skipped.get(reason, 0) + dropped
    return sheet._replace(table=sheet.table._replace(rows=rows))


def last_snapshot(sheet: Sheet, skipped: Skipped) -> Sheet:
    """Borg and the MOEA Framework end each front with a line that has only a #."""
    rows = sheet.table.rows
    ends = [row.line for row in sheet.table.comments if row.cells == ["#"]]
    if not ends:
        return sheet
    if rows[-1].line > ends[-1]:
        raise InputError(
            f"Line {ends[-1]}: a # ends a front, but the last has none. Is it cut short?"
        )
    start = max((end for end in ends if end < rows[-1].line), default=0)
    return _keep(sheet, [row for row in rows if row.line > start], skipped, "of earlier snapshots")


def completed_trials(sheet: Sheet, skipped: Skipped) -> Sheet:
    """Drop the trials that Optuna lists as failed, pruned or not yet finished."""
    if "state" not in sheet.names:
        return sheet
    rows = sheet.table.rows
    column = sheet.names.index("state")
    states = [row.cells[column].lower().removeprefix("trialstate.") for row in rows]
    complete = [row for row, state in zip(rows, states, strict=True) if state == "complete"]
    return _keep(sheet, complete, skipped, "unfinished") if {*states} <= _STATES else sheet


def feasible_rows(sheet: Sheet, columns: list[int], skipped: Skipped, zero_only: bool) -> Sheet:
    """A constraint is met at 0 or below; for Borg and the MOEA Framework, only at 0."""
    for column in columns:
        rows = sheet.table.rows
        cells = [row.cells[column] for row in rows]
        name = sheet.name_of(column)
        if name.lower() == "feasible" and all(cell.lower() in _TRUTH for cell in cells):
            met = [_TRUTH[cell.lower()] for cell in cells]
        elif all(cell[:1] in ("(", "[") for cell in cells):
            met = [_all_met(cell) for cell in cells]
        elif any(map(is_number, cells)):
            met = _met(sheet.table.numbers([column])[:, 0], name, zero_only).tolist()
        else:
            continue
        kept = [row for row, good in zip(rows, met, strict=True) if good]
        sheet = _keep(sheet, kept, skipped, "infeasible")
    return sheet


def _all_met(cell: str) -> bool:
    """Judge a list of constraints in one cell, as Optuna writes it."""
    values = re.findall(r"(?<![\w.])-?(?:\d[\d.]*(?:e[-+]?\d+)?|inf|nan)", cell)
    return all(is_number(value) and float(value) <= 0 for value in values)


def _met(values: Floats, name: str, zero_only: bool) -> Bools:
    if zero_only:
        return np.asarray(values == 0)
    if name.lower().startswith("con") and values.min() < 0 and values.max() == 0:
        raise InputError(
            f"A negative {name} is infeasible for Borg, and feasible for pymoo. If it is "
            "feasible, head the column g1; otherwise remove those rows."
        )
    return values <= 0


def without_numbered_header(sheet: Sheet, columns_given: list[str]) -> Sheet:
    """Tell pandas' header 0,1 from the point (0, 1). pandas writes every 1 as 1.0."""
    first, *rest = sheet.table.rows
    numbered = first.cells == [*map(str, range(len(first.cells)))]
    if sheet.table.preamble or not (numbered and rest) or sheet.table.delimiter == " ":
        return sheet
    has_point_zero = any(re.search(r"\d[.,]0$", cell) for row in rest for cell in row.cells)
    if has_point_zero or "0" in columns_given or rest[0].cells == first.cells:
        return Sheet(sheet.table._replace(rows=rest), first.cells, first.cells, sheet.text)
    whole = np.array([[bool(re.fullmatch(r"-?\d+", cell)) for cell in row.cells] for row in rest])
    # pandas would not write both 1 and 1.5 in one column.
    mixed = (whole.any(axis=0) & ~whole.all(axis=0)).any()
    if mixed or columns_given:
        return sheet
    values = sheet.table.numbers(list(range(len(first.cells))))
    dominates_another = (values[0] <= values[1:]).all(axis=1).any()
    if whole.all() and not dominates_another:
        return sheet
    raise InputError(
        f"Line {first.line} may be pandas' header or a point. Name the columns 0, 1, … if it is a "
        "header, and 1, 2, … if it is a point.",
        "columns",
    )

"""Which rows of another tool's table belong to its front."""

import re
from collections.abc import Collection

import numpy as np

from hivefront.errors import InputError
from hivefront.files.table_files import Sheet
from hivefront.files.tables import Row, is_number

VIOLATION = ("violation", "cv", "cv1", "constraintviolation")
_CONSTRAINT = re.compile(
    r"(?:con|cons|constr|constraints?)\d*|g\d*|(?:system|user)attrsconstraints?"
)
_STATES = {"complete", "fail", "pruned", "running", "waiting"}
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}

Skipped = dict[str, int]  # rows, by what is wrong with them


def constraint_columns(sheet: Sheet, others: Collection[str]) -> list[int]:
    """`others` are headings that are known to mean something else."""
    header = [None if name in others else name for name in sheet.header]
    totals = [column for column, name in enumerate(header) if name in VIOLATION]
    parts = [
        c
        for c, name in enumerate(header)
        if name == "feasible" or _CONSTRAINT.fullmatch(name or "")
    ]
    return totals[:1] or parts


def keep(sheet: Sheet, rows: list[Row], skipped: Skipped, why: str) -> Sheet:
    if count := len(sheet.table.rows) - len(rows):
        skipped[why] = skipped.get(why, 0) + count
    if not rows:
        raise InputError(
            f"Every row is {why}." if why != "infeasible" else "Every row violates a constraint."
        )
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
    return keep(sheet, [row for row in rows if row.line > start], skipped, "of earlier snapshots")


def completed_trials(sheet: Sheet, skipped: Skipped) -> Sheet:
    """Optuna lists the others too."""
    if "state" not in sheet.header:
        return sheet
    rows, column = sheet.table.rows, sheet.header.index("state")
    states = [row.cells[column].lower().removeprefix("trialstate.") for row in rows]
    complete = [row for row, state in zip(rows, states, strict=True) if state == "complete"]
    return keep(sheet, complete, skipped, "unfinished") if {*states} <= _STATES else sheet


def feasible_rows(sheet: Sheet, columns: list[int], skipped: Skipped, zero_only: bool) -> Sheet:
    """A constraint is met at 0 or below; for Borg and the MOEA Framework, only at 0."""
    for column in columns:
        rows = sheet.table.rows
        cells, name = [row.cells[column] for row in rows], sheet.name_of(column)
        if name.lower() == "feasible" and all(cell.lower() in _TRUTH for cell in cells):
            met = [_TRUTH[cell.lower()] for cell in cells]
        elif all(cell[:1] in ("(", "[") for cell in cells):  # Optuna's
            lists = (
                re.findall(r"(?<![\w.])-?(?:\d[\d.]*(?:e[-+]?\d+)?|inf|nan)", c) for c in cells
            )
            met = [all(is_number(each) and float(each) <= 0 for each in values) for values in lists]
        elif any(map(is_number, cells)):
            met = _met(sheet.table.numbers([column])[:, 0], name, zero_only).tolist()
        else:
            continue
        kept = [row for row, good in zip(rows, met, strict=True) if good]
        sheet = keep(sheet, kept, skipped, "infeasible")
    return sheet


def _met(values: np.ndarray, name: str, zero_only: bool) -> np.ndarray:
    if zero_only:
        return np.asarray(values == 0)
    if name.lower().startswith("con") and values.min() < 0 == values.max():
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
    whole = np.array([[bool(re.fullmatch(r"-?\d+", cell)) for cell in row.cells] for row in rest])
    header = "0" in columns_given or rest[0].cells == first.cells
    header |= any(re.search(r"\d[.,]0$", cell) for row in rest for cell in row.cells)
    if header:
        return Sheet(sheet.table._replace(rows=rest), first.cells, first.cells, sheet.text)
    mixed = (whole.any(axis=0) & ~whole.all(axis=0)).any()
    if mixed or columns_given:
        return sheet
    values = sheet.table.numbers(list(range(len(first.cells))))
    if whole.all() and not (values[0] <= values[1:]).all(axis=1).any():
        return sheet
    raise InputError(
        f"Line {first.line} may be pandas' header or a point. Name the columns 0, 1, … if it is a "
        "header, and 1, 2, … if it is a point.",
        "columns",
    )

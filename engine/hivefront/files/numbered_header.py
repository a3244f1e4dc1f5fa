"""Telling pandas' header 0,1 from the point (0, 1), which is the end of many a front."""

import re

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.errors import InputError
from hivefront.files.raw_table import is_number
from hivefront.files.table_files import Sheet
from hivefront.problems.problem import Problem


def starts_with_numbering(sheet: Sheet) -> bool:
    """Whether the first row is 0, 1, …, with no header above it and more rows below."""
    first, *rest = sheet.table.rows
    numbered = first.cells == [*map(str, range(len(first.cells)))]
    return numbered and bool(rest) and not sheet.names


def without_numbered_header(sheet: Sheet, given: list[str], problem: Problem | None) -> Sheet:
    """Make such a first row the header, if it is one. `given` are the columns that were named."""
    if starts_with_numbering(sheet) and _is_header(sheet, given, problem):
        first, *rest = sheet.table.rows
        return sheet.with_rows(rest)._replace(headings=first.cells, names=first.cells)
    return sheet


def _is_header(sheet: Sheet, given: list[str], problem: Problem | None) -> bool:
    first, *rest = sheet.table.rows
    if "0" in given:
        return True
    if sheet.table.preamble or (given and str(len(first.cells)) in given):
        return False
    cells = [cell for row in rest for cell in row.cells]
    if not all(map(is_number, cells)):
        return False  # whoever reads the numbers will name the cell at fault
    values = sheet.table.numbers(list(range(len(first.cells))))
    has_point_zero = any(re.search(r"\d[.,]0$", cell) for cell in cells)  # as pandas writes 1
    if sheet.table.delimiter == " ":  # pandas seldom writes spaces, so more must speak for it
        return has_point_zero and bool((values[1:] == values[0]).all(axis=1).any())
    if has_point_zero or rest[0].cells == first.cells:
        return True
    whole = np.array([bool(re.fullmatch(r"-?\d+", cell)) for cell in cells]).reshape(len(rest), -1)
    # pandas would not write both 1 and 1.5 in one column, but a workbook keeps no such difference.
    mixed = (whole.any(axis=0) & ~whole.all(axis=0)).any()
    if given or (mixed and sheet.kind == "text"):
        return False
    known = problem if problem and problem.n_obj == values.shape[1] else None
    minimised = values * known.signs if known else values
    dominates_another = (minimised[0] <= minimised[1:]).all(axis=1).any()
    if not dominates_another and (mixed or whole.all()):
        return False
    if known and _could_be_point(values, known, dominates_another):
        return False
    raise InputError(
        f"Line {first.line} may be pandas' header or a point. Name the columns 0, 1, … if it is a "
        "header, and 1, 2, … if it is a point.",
        "columns",
    )


def _could_be_point(values: Floats, problem: Problem, dominates_another: bool) -> bool:
    """Whether the first row continues the front of the others."""
    if dominates_another:
        return False
    reference = problem.reference_front()
    others = values[1:] if reference is None else np.vstack([values[1:], reference])
    low = others.min(axis=0)
    high = others.max(axis=0)
    span = high - low
    return bool(((low - span <= values[0]) & (values[0] <= high + span)).all())

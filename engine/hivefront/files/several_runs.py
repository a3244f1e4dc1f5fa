"""Finding the runs in a table that holds more than one."""

from collections.abc import Collection
from typing import NamedTuple

from hivefront.errors import InputError
from hivefront.files.raw_table import Row
from hivefront.files.table_files import Sheet

RUN_HEADINGS = (
    *("run", "runid", "runno", "runnumber", "seed", "randomseed", "set"),
    *("rep", "repeat", "repetition", "replicate", "replication"),
)
_GENERATION_HEADINGS = ("gen", "ngen", "generation")
_METHOD_HEADINGS = ("algorithm", "algo", "optimizer", "optimiser", "problem")
GROUP_HEADINGS = (*RUN_HEADINGS, *_GENERATION_HEADINGS, *_METHOD_HEADINGS)


class Runs(NamedTuple):
    """The rows of each run, in the order of the file, and words on what parts them."""

    rows: list[list[Row]]
    parted_by: str


def runs_in(sheet: Sheet, others: Collection[int]) -> Runs:
    """Group the rows. `others` are columns that are known to mean something else."""
    columns = [
        column
        for column, name in enumerate(sheet.names)
        if name in GROUP_HEADINGS and column not in others
    ]
    by_label: dict[tuple[str, ...], list[Row]] = {}
    for row in sheet.table.rows:
        by_label.setdefault(tuple(row.cells[column] for column in columns), []).append(row)
    if _are_runs(list(by_label.values())):
        names = " and ".join(repr(sheet.name_of(column)) for column in columns)
        return Runs(list(by_label.values()), f"told apart by {names}")
    blocks = _blocks(sheet)
    if _are_runs(blocks):
        return Runs(blocks, "parted by blank lines, comments or headers")
    return Runs([sheet.table.rows], "")


def only_run(sheet: Sheet, runs: Runs, number: int) -> Sheet:
    if not 1 <= number <= len(runs.rows):
        raise InputError(f"It has no run {number}. Its runs go from 1 to {len(runs.rows)}.")
    return sheet.with_rows(runs.rows[number - 1])


def _are_runs(groups: list[list[Row]]) -> bool:
    """Rows that are all alone in their groups are only numbered, or spaced out."""
    return len(groups) > 1 and any(len(rows) > 1 for rows in groups)


def _blocks(sheet: Sheet) -> list[list[Row]]:
    first, *rest = sheet.table.rows
    gaps = [sheet.table.gaps.get(row.line, 0) for row in rest]
    usual_gap = min(gaps, default=0)  # more than 0 where every line is followed by a blank one
    blocks = [[first]]
    for row, gap in zip(rest, gaps, strict=True):
        if gap > usual_gap:
            blocks.append([])
        blocks[-1].append(row)
    return blocks

"""A table of text and numbers, written for a terminal, Markdown or LaTeX."""

import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from hivefront.figures.latex import to_latex
from hivefront.studies.latex_tables import FILE_END, FILE_START, LatexCell, table_code
from hivefront.studies.study import Job

Cell = str | int | float


@dataclass(frozen=True)
class Table:
    """A table of results.

    Attributes:
        title, note: The text above it, and below it.
        header, rows: Its cells. NaN is shown as an empty cell.
        jobs: The run that a cell stands for, by (row, column).
        bold: The (row, column) of the cells that are bold.
        has_totals: Whether the last row sums up the others.
        splits: Whether columns that do not fit a page may go under the others.
        advice: How to read it. This is for the author, so in LaTeX it is only a comment.
        rules: The rows that have a rule above them in LaTeX, besides that of the totals.
    """

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    jobs: Mapping[tuple[int, int], Job] = field(default_factory=dict)
    bold: Collection[tuple[int, int]] = ()
    has_totals: bool = False
    splits: bool = False
    advice: str = ""
    rules: Collection[int] = ()

    def cells(self) -> list[list[str]]:
        """Return the header and the rows as text."""
        return [[_text(cell) for cell in row] for row in (self.header, *self.rows)]

    def remarks(self) -> str:
        return f"{self.note} {self.advice}".strip()

    def text(self) -> str:
        cells = self.cells()
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
        return "\n".join([self.title, *lines, self.remarks()]).rstrip() + "\n"

    def markdown(self) -> str:
        cells = [list(map(_markdown, row)) for row in self.cells()]
        for row, column in self.bold:
            cells[row + 1][column] = f"**{cells[row + 1][column]}**"
        lines = [f"| {' | '.join(row)} |" for row in cells]
        lines.insert(1, "|---" * len(self.header) + "|")
        parts = [f"### {_markdown(self.title)}", "\n".join(lines), _markdown(self.remarks())]
        return "\n\n".join(parts).rstrip() + "\n"

    def latex(self) -> str:
        """Write it as a float that takes one column of a paper, or both if it is wide."""
        cells = [list(map(_latex_cell, row)) for row in (self.header, *self.rows)]
        rules = [*self.rules, len(self.rows) - 1] if self.has_totals else self.rules
        code = table_code(self.title, self.note, cells, self.bold, rules, self.splits)
        return f"% {to_latex(self.advice)}\n{code}" if self.advice else code

    def csv_rows(self) -> list[Sequence[Cell]]:
        """Return the header and the rows, with numbers in full."""
        rows = (["" if _is_nan(cell) else cell for cell in row] for row in self.rows)
        return [self.header, *rows]


def latex_file(tables: Iterable[Table]) -> str:
    """Write tables that compile alone, and also as an `\\input` to a paper."""
    return FILE_START + "\n".join(table.latex() for table in tables) + FILE_END


def _is_nan(cell: Cell) -> bool:
    return isinstance(cell, float) and math.isnan(cell)


def _text(cell: Cell) -> str:
    if _is_nan(cell):
        return ""
    if isinstance(cell, float):
        return f"{cell:.0f}" if 1e3 < abs(cell) < 1e9 else f"{cell:.4g}"
    return " ".join(str(cell).split())


def _markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", " ".join(text.split()))


def _latex_cell(cell: Cell) -> LatexCell:
    """Every number has four digits, so that the columns line up."""
    if (
        not isinstance(cell, float)
        or not math.isfinite(cell)
        or cell == 0
        or 1e3 <= abs(cell) < 1e9
    ):
        return LatexCell(_text(cell))
    digits, _, power = f"{cell:#.4g}".partition("e")
    code = rf"${digits}\times10^{{{int(power)}}}$" if power else f"${digits}$"
    return LatexCell(f"{cell:#.4g}", code)

"""A table of text and numbers, written for a terminal, Markdown or LaTeX."""

import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from hivefront.studies.latex import to_latex
from hivefront.studies.study import Job

Cell = str | int | float

_ROWS_A_PAGE = 45
# This begins a document, unless the file is read from within one.
_LATEX_START = r"""\makeatletter
\ifx\@nodocument\relax\def\hivefrontend{}\else
\documentclass{article}\usepackage{graphicx}\usepackage[margin=15mm]{geometry}
\def\hivefrontend{\end{document}}
\begin{document}\fi
\makeatother
"""
# A wide table shrinks to the line, or without graphicx takes both margins.
_LATEX_FITTED = r"""\ifdim\wd0>\linewidth\ifdefined\resizebox
\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi
\makebox[\linewidth]{\usebox0}"""


@dataclass(frozen=True)
class Table:
    """A table of results.

    Attributes:
        title, note: The text above it, and below it.
        header, rows: Its cells. NaN is shown as an empty cell.
        jobs: The run that a cell stands for, by (row, column).
        bold: The (row, column) of the cells that are bold in LaTeX.
    """

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    jobs: Mapping[tuple[int, int], Job] = field(default_factory=dict)
    bold: Collection[tuple[int, int]] = ()

    def cells(self) -> list[list[str]]:
        """Return the header and the rows as text."""
        return [[_text(cell) for cell in row] for row in (self.header, *self.rows)]

    def text(self) -> str:
        cells = self.cells()
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
        return "\n".join([self.title, *lines, self.note]).rstrip() + "\n"

    def markdown(self) -> str:
        lines = [f"| {' | '.join(map(_markdown, row))} |" for row in self.cells()]
        lines.insert(1, "|---" * len(self.header) + "|")
        parts = [f"### {_markdown(self.title)}", "\n".join(lines), _markdown(self.note)]
        return "\n\n".join(parts).rstrip() + "\n"

    def latex(self) -> str:
        """A table that is longer than a page is written as several."""
        cells = [list(map(_latex_cell, row)) for row in (self.header, *self.rows)]
        for row, column in self.bold:
            cells[row + 1][column] = rf"{{\bfseries\boldmath {cells[row + 1][column]}}}"
        header, *rows = (" & ".join(row) + r" \\" for row in cells)
        label = "-".join(re.findall("[a-z0-9]+", self.title.replace("+", " plus").lower()))
        lines = []
        for first in range(0, max(len(rows), 1), _ROWS_A_PAGE):
            if first == 0:
                caption = to_latex(f"{self.title}. {self.note}")
                caption_line = rf"\caption{{{caption}}}\label{{tab:{label}}}"
            else:
                caption = to_latex(f"{self.title}, continued.")
                caption_line = rf"\caption{{{caption}}}"
            lines += [
                r"\begin{table}[!htp]",
                r"\centering\footnotesize\setlength{\tabcolsep}{3pt}",
                caption_line,
                r"\smallskip",
                rf"\sbox0{{\begin{{tabular}}{{{'l' * len(self.header)}}}",
                r"\hline",
                header,
                r"\hline",
                *rows[first : first + _ROWS_A_PAGE],
                r"\hline",
                r"\end{tabular}}",
                _LATEX_FITTED,
                r"\end{table}",
            ]
            if len(rows) > _ROWS_A_PAGE:
                lines.append(r"\clearpage")  # LaTeX can hold only a few unplaced tables
        return "\n".join(lines) + "\n"

    def csv_rows(self) -> list[Sequence[Cell]]:
        """Return the header and the rows, with numbers in full."""
        rows = (["" if _is_nan(cell) else cell for cell in row] for row in self.rows)
        return [self.header, *rows]


def latex_file(tables: Iterable[Table]) -> str:
    """Write tables that compile alone, and also as an `\\input` to a paper."""
    return _LATEX_START + "\n".join(table.latex() for table in tables) + "\\hivefrontend\n"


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


def _latex_cell(cell: Cell) -> str:
    """Every number has four digits, so that the columns line up."""
    if (
        not isinstance(cell, float)
        or not math.isfinite(cell)
        or cell == 0
        or 1e3 <= abs(cell) < 1e9
    ):
        return to_latex(_text(cell))
    digits, _, power = f"{cell:#.4g}".partition("e")
    return rf"${digits}\times10^{{{int(power)}}}$" if power else f"${digits}$"

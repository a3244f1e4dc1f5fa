"""A table of text and numbers, written for a terminal, Markdown or LaTeX."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from hivefront.studies.study import Job

Cell = str | int | float

_LATEX = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*"},  # or the \\ before a row would take them
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "−": "$-$",
    "÷": r"$\div$",
    "χ": r"$\chi$",
    "²": "$^2$",
    "ε": r"$\varepsilon$",
    "φ": r"$\varphi$",
    "η": r"$\eta$",
    "δ": r"$\delta$",
}


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    jobs: Mapping[tuple[int, int], Job] = field(default_factory=dict)  # behind (row, column)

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
        header, *rows = (" & ".join(map(_latex, row)) + r" \\" for row in self.cells())
        lines = [
            r"\begin{table}",
            r"\centering\small",
            rf"\caption{{{_latex(f'{self.title}. {self.note}'.strip())}}}",
            rf"\begin{{tabular}}{{{'l' * len(self.header)}}}",
            *(r"\hline", header, r"\hline", *rows, r"\hline"),
            r"\end{tabular}",
            r"\end{table}",
        ]
        return "\n".join(lines) + "\n"


def _text(cell: Cell) -> str:
    if isinstance(cell, float):
        return "" if math.isnan(cell) else f"{cell:.4g}"
    return " ".join(str(cell).split())


def _markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", " ".join(text.split()))


def _latex(text: str) -> str:
    return " ".join(text.split()).translate(str.maketrans(_LATEX))

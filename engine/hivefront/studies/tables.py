"""A table of text and numbers, written for a terminal, Markdown or LaTeX."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from hivefront.studies.study import Job

Cell = str | int | float

_GREEK = """alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho
varsigma sigma tau upsilon varphi chi psi omega
Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"""
_SYMBOLS = {
    **dict(zip("αβγδεζηθικλμνξπρςστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", _GREEK.split(), strict=True)),
    **{"ϵ": "epsilon", "ϕ": "phi", "µ": "mu", "×": "times", "·": "cdot", "±": "pm", "∞": "infty"},
    **{"≈": "approx", "≤": "leq", "≥": "geq", "≠": "neq", "→": "to", "★": "star", "…": "ldots"},
}
_LATEX: dict[str, str] = {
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
    "²": "$^2$",
    "³": "$^3$",
    **{sign: f"$\\{name}$" for sign, name in _SYMBOLS.items()},
    **dict(
        zip(
            "ΑΒΕΖΗΙΚΜΝΟΡΤΧο–—‘’“”",
            [*"ABEZHIKMNOPTXo", "--", "---", "`", "'", "``", "''"],
            strict=True,
        )
    ),
}
_ACCENTED = "ĆćČčĎďĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŤťŮůŰűŹźŻżŽž°"
_ROWS_A_PAGE = 45
# Only where there is no document around them yet do the tables get one.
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
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    jobs: Mapping[tuple[int, int], Job] = field(default_factory=dict)  # behind (row, column)
    bold: Collection[tuple[int, int]] = ()  # in LaTeX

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
            caption = f"{self.title}, continued." if first else f"{self.title}. {self.note}".strip()
            lines += [
                r"\begin{table}[!htp]",
                r"\centering\footnotesize\setlength{\tabcolsep}{3pt}",
                rf"\caption{{{_latex(caption)}}}" + rf"\label{{tab:{label}}}" * (first == 0),
                r"\smallskip",
                rf"\sbox0{{\begin{{tabular}}{{{'l' * len(self.header)}}}",
                *(r"\hline", header, r"\hline", *rows[first : first + _ROWS_A_PAGE], r"\hline"),
                r"\end{tabular}}",
                _LATEX_FITTED,
                r"\end{table}",
                *[r"\clearpage"] * (len(rows) > _ROWS_A_PAGE),  # LaTeX holds few floats at a time
            ]
        return "\n".join(lines) + "\n"

    def csv_rows(self) -> list[Sequence[Cell]]:
        """Return the header and the rows, with numbers in full."""
        rows = (
            ["" if isinstance(c, float) and math.isnan(c) else c for c in row] for row in self.rows
        )
        return [self.header, *rows]


def latex_file(tables: Iterable[Table]) -> str:
    """Write tables that compile alone, and also as an `\\input` to a paper."""
    return _LATEX_START + "\n".join(table.latex() for table in tables) + "\\hivefrontend\n"


def _text(cell: Cell) -> str:
    if isinstance(cell, float):
        return "" if math.isnan(cell) else f"{cell:.0f}" if 1e3 < abs(cell) < 1e9 else f"{cell:.4g}"
    return " ".join(str(cell).split())


def _markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", " ".join(text.split()))


def _latex_cell(cell: Cell) -> str:
    """Every figure has four digits, so that the columns line up."""
    if not (isinstance(cell, float) and math.isfinite(cell)) or not cell or 1e3 <= abs(cell) < 1e9:
        return _latex(_text(cell))
    digits, _, power = f"{cell:#.4g}".partition("e")
    return rf"${digits}\times10^{{{int(power)}}}$" if power else f"${digits}$"


def _latex(text: str) -> str:
    return "".join(map(_latex_sign, unicodedata.normalize("NFC", " ".join(text.split()))))


def _latex_sign(sign: str) -> str:
    """pdflatex stops at a sign that its fonts lack, so that one is written by its number."""
    if sign in _LATEX:
        return _LATEX[sign]
    known = " " <= sign <= "~" or ("À" <= sign <= "ÿ" and sign not in "ÐÞðþ") or sign in _ACCENTED
    return sign if known else f"(U+{ord(sign):04X})"

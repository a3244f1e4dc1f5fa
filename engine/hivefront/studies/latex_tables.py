"""Laying a table out in LaTeX, so that it fits a column or a page at a legible size."""

import itertools
import math
import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from hivefront.figures.latex import to_latex
from hivefront.figures.style import lines_of

# This begins a document, unless the file is read from within one.
FILE_START = r"""\makeatletter
\ifx\@nodocument\relax\def\hivefrontend{}\else
\documentclass{article}\usepackage{graphicx}\usepackage[margin=15mm]{geometry}
\def\hivefrontend{\end{document}}
\begin{document}\fi
\makeatother
"""
FILE_END = "\\hivefrontend\n"
# A table that is still too wide shrinks to the line, or without graphicx takes both margins.
_FITTED = r"""\ifdim\wd0>\linewidth\ifdefined\resizebox
\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi
\makebox[\linewidth]{\usebox0}"""
_ROWS_A_PAGE = 45
_HEADER_ROWS = 3  # the room that a header takes, with its rules
_MOST_FLOATS = 2  # of one table, that are left for LaTeX to place
# Widths, in letters of the tables' size.
_PAGE_LETTERS = 145
_GAP_LETTERS = 2
_HEADING_LETTERS = 20
_CELL_LETTERS = 70  # longer text is broken into lines
# Widths in points, of LaTeX's usual type at the tables' size.
_COLUMN_POINTS = 229.5  # of an article in two columns
_GAP_POINTS = 6
_POWER_POINTS = 12  # that "×10" takes beyond "e"
_BOLD_WIDENING = 1.16
_DIGIT_POINTS = 4.25  # and most small letters
_OTHER_POINTS = {
    **dict.fromkeys(".,:;il", 2.4),
    **dict.fromkeys(" -fj", 2.85),
    **dict.fromkeys("()rstI", 3.3),
    **dict.fromkeys("+−=%×mwABCDEFGHKLMNOPQRTUVWXYZ", 6.6),
}


class LatexCell(NamedTuple):
    """A cell as plain `text`, and as `code` if it is not simply that text."""

    text: str
    code: str = ""


def table_code(
    title: str,
    note: str,
    cells: Sequence[Sequence[LatexCell]],
    bold: Collection[tuple[int, int]],
    rules: Collection[int],
    splits: bool,
) -> str:
    """The first row of `cells` is the header, which `bold` and `rules` do not count.

    A table that is longer than a page is written as several. If it `splits`, columns that do not
    fit the page go into a further block, which repeats the first column.
    """
    header, *rows = cells
    lines = [[_lines(cell, _HEADING_LETTERS) for cell in header]]
    lines += [[_lines(cell, _CELL_LETTERS) for cell in row] for row in rows]
    widths = [
        max(len(line.text) for cell in column for line in cell) + _GAP_LETTERS
        for column in itertools.zip_longest(*lines, fillvalue=[])
    ]
    heading, *body = ([_stacked(cell) for cell in row] for row in lines)
    for row, column in bold:
        body[row][column] = rf"{{\bfseries\boldmath {body[row][column]}}}"
    heights = [max(map(len, row)) for row in lines[1:]]

    floats: list[list[str]] = []
    room = 0
    for columns in _column_blocks(widths) if splits else [list(range(len(widths)))]:
        for chosen in _row_blocks(heights):
            ruled = [place for place, row in enumerate(chosen) if place and row in rules]
            block = _tabular(heading, [body[row] for row in chosen], columns, ruled)
            height = _HEADER_ROWS + sum(heights[row] for row in chosen)
            if height > room:
                floats.append([])
                room = _ROWS_A_PAGE + _HEADER_ROWS
            floats[-1].append(block)
            room -= height
    environment = "table" if _points_wide(lines, bold) <= _COLUMN_POINTS else "table*"
    return _floats_code(title, note, floats, environment)


def _points_wide(rows: list[list[list[LatexCell]]], bold: Collection[tuple[int, int]]) -> float:
    """Estimate a table's width. The first of the `rows` is the header."""
    widest: dict[int, float] = {}
    for row, cells in enumerate(rows, start=-1):
        for column, lines in enumerate(cells):
            points = max(map(_line_points, lines), default=0)
            if (row, column) in bold:
                points *= _BOLD_WIDENING
            widest[column] = max(widest.get(column, 0), points)
    return sum(widest.values()) + _GAP_POINTS * len(widest)


def _line_points(line: LatexCell) -> float:
    points = sum(_OTHER_POINTS.get(sign, _DIGIT_POINTS) for sign in line.text)
    return points + _POWER_POINTS if r"\times" in line.code else points


def _floats_code(title: str, note: str, floats: list[list[str]], environment: str) -> str:
    label = "-".join(re.findall("[a-z0-9]+", title.replace("+", " plus").lower()))
    lines = []
    for number, blocks in enumerate(floats):
        if number == 0:
            caption = rf"\caption{{{to_latex(f'{title}. {note}')}}}\label{{tab:{label}}}"
        else:
            caption = rf"\caption{{{to_latex(f'{title}, continued.')}}}"
        lines += [
            rf"\begin{{{environment}}}[!htp]",
            r"\centering\footnotesize\setlength{\tabcolsep}{3pt}\def\arraystretch{1.1}",
            caption,
            r"\smallskip",
            "\n\\par\\medskip\n".join(blocks),
            rf"\end{{{environment}}}",
        ]
        if len(floats) > _MOST_FLOATS:
            lines.append(r"\clearpage")  # LaTeX can hold only a few unplaced tables
    return "\n".join(lines) + "\n"


def _tabular(
    heading: list[str], rows: list[list[str]], columns: list[int], ruled: list[int]
) -> str:
    """The rows at the places `ruled` have a rule above them."""
    chosen = ([row[each] for each in columns if each < len(row)] for row in (heading, *rows))
    first, *rest = (" & ".join(row) + r" \\" for row in chosen)
    for place in reversed(ruled):
        rest.insert(place, r"\hline")
    start = rf"\sbox0{{\begin{{tabular}}{{{'l' * len(columns)}}}"
    rule = r"\hline"
    return "\n".join([start, rule, first, rule, *rest, rule, r"\end{tabular}}", _FITTED])


def _lines(cell: LatexCell, letters: int) -> list[LatexCell]:
    if cell.code or len(cell.text) <= letters:
        return [cell]
    return [LatexCell(line) for line in lines_of(cell.text, letters)]


def _stacked(lines: list[LatexCell]) -> str:
    codes = [line.code or to_latex(line.text) for line in lines]
    if len(codes) == 1:
        return codes[0]
    return r"\begin{tabular}[t]{@{}l@{}}" + r"\\".join(codes) + r"\end{tabular}"


def _column_blocks(widths: list[int]) -> list[list[int]]:
    """Share the columns after the first evenly among as few blocks as fit the page."""
    others = list(range(1, len(widths)))
    fitting = max((_PAGE_LETTERS - widths[0]) // max(widths[1:]), 1)
    size = math.ceil(len(others) / math.ceil(len(others) / fitting))
    return [[0, *others[start : start + size]] for start in range(0, len(others), size)]


def _row_blocks(heights: list[int]) -> list[list[int]]:
    blocks: list[list[int]] = [[]]
    used = 0
    for row, height in enumerate(heights):
        if used + height > _ROWS_A_PAGE and blocks[-1]:
            blocks.append([])
            used = 0
        blocks[-1].append(row)
        used += height
    return blocks

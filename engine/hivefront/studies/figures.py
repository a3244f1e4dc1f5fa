"""A study's figures as files, drawn without a display."""

import dataclasses
import functools
import os
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from hivefront.figures import FORMATS, PaperFigure, Width
from hivefront.figures.latex import to_latex
from hivefront.figures.paper_figure import inches
from hivefront.figures.rendering import TALLEST, panel_height, render_panels, save_caption
from hivefront.figures.style import wrapped
from hivefront.files.atomic import atomic_write, make_folder, write_text
from hivefront.studies.panels import StudyPanels
from hivefront.studies.results import StudyResults

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PROBLEMS = 40  # that get figures
_LONGEST_STEM = 40
_LEGEND_ROOM = 0.7  # inches of a sheet
_NAME_LETTERS = 26  # of a problem, above its panel on a sheet


def export_figures(
    results: StudyResults,
    folder: str | os.PathLike[str],
    indicator: str | None = None,
    cancelled: Callable[[], bool] = lambda: False,
    width: Width = "column",
) -> None:
    """Write fronts, boxes, convergence, sweep and times, those that apply, as PDF, SVG and PNG.

    Each is one panel of that `width`, with its caption beside it. With several problems, each
    problem's panels go into the subfolder "panels", and sheets at page width show all together.
    figures.tex includes them in a paper.
    """
    make_folder(folder)
    panels = StudyPanels(results, indicator or results.indicators[0])
    included = []
    for name, figures, caption, size, across in _files(panels, width):
        if cancelled():
            return
        path = Path(folder, f"{name}.pdf")
        make_folder(path.parent)
        for suffix, content in render_panels(figures, FORMATS, size, across).items():
            with atomic_write(path.with_suffix(f".{suffix}")) as stream:
                stream.write(content)
            save_caption(caption, path.with_suffix(f".{suffix}"))
        if path.parent == Path(folder):
            included.append(_latex_figure(name, caption, size))
    write_text(Path(folder, "figures.tex"), "\n".join(included))


def _files(
    panels: StudyPanels, width: Width
) -> Iterator[tuple[str, list[PaperFigure], str, Width, int]]:
    """Yield each file's name, its panels, caption and width, and the panels in one row."""
    labels = panels.results.study.problem_labels[:_MOST_PROBLEMS]
    stems = _file_stems(labels)
    by_kind: dict[str, dict[int, PaperFigure]] = {}
    for problem in range(len(labels)):
        for figure in panels.figures(problem):
            by_kind.setdefault(figure.name, {})[problem] = figure
    for kind, figures in by_kind.items():
        if len(labels) == 1:
            yield kind, [figures[0]], figures[0].caption, width, 1
            continue
        across = 2 if len(figures) in (1, 2, 4) or any(f.rows for f in figures.values()) else 3
        sheets = _sheets(figures, across)
        for number, problems in enumerate(sheets, 1):
            name = kind if len(sheets) == 1 else f"{kind}-{number}"
            named = [_with_name(figures[problem], labels[problem]) for problem in problems]
            yield name, named, panels.caption(kind, problems), "page", across
        if kind == "times":  # seldom printed for one problem, and each file takes time to draw
            continue
        for problem, figure in figures.items():
            yield f"panels/{kind}-{stems[problem]}", [figure], figure.caption, width, 1


def _sheets(figures: dict[int, PaperFigure], across: int) -> list[list[int]]:
    """Share the problems among as few sheets as fit a page each."""
    height = max(panel_height(each, inches("page") / across) for each in figures.values())
    size = across * max(int((TALLEST - _LEGEND_ROOM) / height), 1)
    problems = list(figures)
    return [problems[start : start + size] for start in range(0, len(problems), size)]


def _with_name(figure: PaperFigure, problem: str) -> PaperFigure:
    """On a sheet, only the problem's name tells the panels apart."""
    return dataclasses.replace(figure, draw=functools.partial(_draw_named, figure, problem))


def _draw_named(figure: PaperFigure, problem: str, axes: "Axes") -> None:
    figure.draw(axes)
    axes.set_title(wrapped(problem, _NAME_LETTERS), fontsize="medium", pad=3)


def _file_stems(labels: Sequence[str]) -> list[str]:
    """Make names that differ, and that every file system and LaTeX accept."""
    stems: list[str] = []
    for number, label in enumerate(labels, 1):
        stem = "-".join(re.findall("[A-Za-z0-9]+", label))[:_LONGEST_STEM] or f"problem-{number}"
        while stem.lower() in (each.lower() for each in stems):
            stem += f"-{number}"
        stems.append(stem)
    return stems


def _latex_figure(name: str, caption: str, width: Width) -> str:
    environment = "figure" if width == "column" else "figure*"
    lines = [
        rf"\begin{{{environment}}}[!tp]",
        r"\centering",
        rf"\includegraphics[width=\linewidth,height=0.85\textheight,keepaspectratio]{{{name}.pdf}}",
        rf"\caption{{{to_latex(caption)}}}\label{{fig:{name}}}",
        rf"\end{{{environment}}}",
    ]
    return "\n".join(lines) + "\n"

"""A study's figures for a paper, drawn without a display."""

import itertools
import math
import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from hivefront.algorithms.parameters import Value
from hivefront.core.arrays import Floats
from hivefront.files.atomic import atomic_write, make_folder
from hivefront.indicators import TITLES, heading
from hivefront.studies.results import StudyResults
from hivefront.studies.study import Job, Study, setups_on

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Panel = TypeVar("Panel")

_MOST_PANELS = 20  # on a page
_MOST_PAGES = 10
_MOST_CURVES = 8
_MOST_TRUE_POINTS = 800
_TALLEST_PAGE = 16  # inches
_QUARTILES = (25, 50, 75)
_COLOURS = "#0072b2", "#d55e00", "#009e73", "#b8459b", "#a39400", "#5b3fc4", "#7a5230", "#45b8d8"
_STYLE: Any = {"font.size": 8, "svg.fonttype": "none", "pdf.fonttype": 42, "text.parse_math": False}


def export_figures(
    results: StudyResults,
    folder: str | os.PathLike[str],
    indicator: str | None = None,
    cancelled: Callable[[], bool] = lambda: False,
) -> None:
    """Write fronts, boxes, convergence, sweep and times, those that apply, as PNG, SVG and PDF."""
    import matplotlib  # slow to import

    make_folder(folder)
    drawings = _Drawings(results, indicator or results.indicators[0])
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(action="ignore"):
        for name, figure in drawings.figures():
            for suffix in ("png", "svg", "pdf"):
                if cancelled():
                    return
                with atomic_write(Path(folder, f"{name}.{suffix}")) as stream:
                    figure.savefig(stream, format=suffix, dpi=200)


def swept_parameter(study: Study) -> tuple[str, list[Value]] | None:
    """Return the symbol and values of the one number in which all the settings differ."""
    setups = setups_on(study, problem=0)
    if len(setups) < 3 or any(each.algorithm is not setups[0].algorithm for each in setups):
        return None
    named = {name for contender in study.contenders for name in contender.parameters}
    varied = []
    for parameter in setups[0].algorithm.parameters:
        values = [each.parameters[parameter.name] for each in setups]
        given = parameter.name in named or parameter.symbol in named
        if given and len(set(values)) > 1:
            varied.append((parameter.symbol, values))
    if len(varied) != 1:
        return None
    symbol, values = varied[0]
    return (symbol, values) if all(isinstance(each, int | float) for each in values) else None


class _Drawings:
    """Each method that takes `axes` draws one panel."""

    def __init__(self, results: StudyResults, indicator: str) -> None:
        self._results = results
        self._study = results.study
        self._indicator = indicator
        self._contenders = range(len(results.study.contenders))

    def figures(self) -> Iterator[tuple[str, "Figure"]]:
        """Yield each figure with its file's name."""
        problems = range(len(self._study.problems))
        settings = len(self._contenders)
        seeds = f"{len(self._study.seeds)} seeds"
        indicator = heading(self._indicator)

        cells = itertools.product(problems, self._contenders)
        with_runs = [cell for cell in cells if self._results.jobs(*cell)]
        title = f"The median run of {seeds}, with the true front in grey"
        yield from _pages("fronts", title, with_runs, self._front)

        yield from _pages("boxes", f"{indicator}: {seeds}", problems, self._boxes, rows=settings)

        if len(self._results.shares) > 1:
            title = f"Median and middle half of {seeds}"
            if settings > _MOST_CURVES:
                title += f", for {_MOST_CURVES} of the {settings} settings"
            yield from _pages("convergence", title, problems, self._convergence)

        if swept_parameter(self._study):
            title = f"{indicator}: median and middle half of {seeds}"
            yield from _pages("sweep", title, problems, self._sweep)

        title = f"Median time of a run, over {seeds}"
        yield from _pages("times", title, problems, self._times, rows=settings)

    def _values(self, problem: int) -> list[Floats]:
        cells = (self._results.values(self._indicator, problem, c) for c in self._contenders)
        return [values[np.isfinite(values)] for values in cells]

    def _front(self, axes: "Axes", cell: tuple[int, int]) -> None:
        problem_index, contender = cell
        problem = self._study.problems[problem_index]
        job = self._results.median_run(self._indicator, problem_index, contender)
        assert job
        if problem.n_obj == 3:
            axes = _replace_by_3d(axes, problem.objectives[2])
        shown = 3 if problem.n_obj == 3 else 2
        if (reference := problem.reference_front()) is not None:
            sample = reference[:: math.ceil(len(reference) / _MOST_TRUE_POINTS), :shown]
            axes.plot(*sample.T, ".", color="#b0b0b0", markersize=1.5 if len(sample) > 50 else 6)
        F = self._results.outcomes[job].fronts[-1][:, :shown]
        axes.plot(*F.T, "o", color=_COLOURS[0], markersize=2.5, markerfacecolor="none")
        title = (
            f"{self._study.problem_labels[problem_index]}\n{_short(self._study.labels[contender])}"
        )
        axes.set(title=title, xlabel=problem.objectives[0], ylabel=problem.objectives[1])

    def _boxes(self, axes: "Axes", problem: int) -> None:
        axes.boxplot(
            self._values(problem),
            orientation="horizontal",
            medianprops={"color": _COLOURS[1]},
            flierprops={"markersize": 3},
        )
        self._name_rows(axes, problem, TITLES[self._indicator])

    def _times(self, axes: "Axes", problem: int) -> None:
        jobs = (self._results.jobs(problem, contender) for contender in self._contenders)
        times = [np.median([self._results.outcomes[job].seconds for job in each]) for each in jobs]
        axes.barh(np.arange(len(times)) + 1, times, color=_COLOURS[0], height=0.6)
        self._name_rows(axes, problem, "Seconds")

    def _name_rows(self, axes: "Axes", problem: int, measure: str) -> None:
        axes.set_yticks(np.array(self._contenders) + 1, list(map(_short, self._study.labels)))
        axes.set(title=self._study.problem_labels[problem], xlabel=measure)
        axes.set_ylim(len(self._contenders) + 0.6, 0.4)
        axes.locator_params(axis="x", nbins=4)

    def _convergence(self, axes: "Axes", problem: int) -> None:
        results = self._results
        study = self._study
        known = study.problems[problem].reference_front() is not None
        curve = "igd" if known and self._indicator != "hv" else "hv"
        shown = np.linspace(0, len(self._contenders) - 1, _MOST_CURVES).round().astype(int)
        colours = _COLOURS[1::-1] if len(self._contenders) == 2 else _COLOURS  # as in the window
        for contender, colour in zip(np.unique(shown).tolist(), colours, strict=False):
            budget = study.setup(Job(problem, contender, 0)).evaluations
            rows = results.curves(curve, problem, contender)
            if len(rows):
                quartiles = np.nanpercentile(rows, _QUARTILES, axis=0)
                _band(axes, np.multiply(results.shares, budget), quartiles, colour)
                axes.lines[-1].set_label(f" {_short(study.labels[contender])}")
        axes.set(title=study.problem_labels[problem], xlabel="Evaluations", ylabel=TITLES[curve])
        axes.locator_params(axis="x", nbins=4)
        if curve == "igd":
            _make_logarithmic(axes)

    def _sweep(self, axes: "Axes", problem: int) -> None:
        symbol, values = swept_parameter(self._study) or ("", [])
        quartiles = [
            np.percentile(scores if len(scores) else np.nan, _QUARTILES)
            for scores in self._values(problem)
        ]
        x = np.array(values)
        order = np.argsort(x)
        _band(axes, x[order], np.array(quartiles)[order].T, _COLOURS[0], style="o-")
        name = self._study.problem_labels[problem]
        axes.set(title=name, xlabel=symbol, ylabel=TITLES[self._indicator])


def _pages(
    name: str,
    title: str,
    panels: Sequence[Panel],
    draw: Callable[["Axes", Panel], None],
    rows: int = 0,
) -> Iterator[tuple[str, "Figure"]]:
    """Lay panels out on numbered pages. With `rows`, each has room for so many named rows."""
    from matplotlib.figure import Figure

    width, height = (4.4, 1.0 + 0.16 * rows) if rows else (3.0, 2.6)  # of a panel, in inches
    each_page = max(min(_MOST_PANELS, 3 * int(_TALLEST_PAGE / height)), 1)
    starts = range(0, len(panels), each_page)[:_MOST_PAGES]
    for page, start in enumerate(starts, 1):
        chosen = panels[start : start + each_page]
        across = min(len(chosen), 3 if rows else 4)
        down = math.ceil(len(chosen) / across)
        size = max(across * width, 5.0), down * height + 0.7
        figure = Figure(figsize=size, layout="constrained")
        figure.suptitle(title)
        for place, panel in enumerate(chosen, 1):
            draw(figure.add_subplot(down, across, place), panel)
        handles, labels = figure.axes[0].get_legend_handles_labels()
        if handles:
            figure.legend(
                handles, labels, loc="outside lower center", ncols=2 * across, frameon=False
            )
        yield f"{name}-{page}" if len(starts) > 1 else name, figure


def _replace_by_3d(flat: "Axes", z_label: str) -> "Axes":
    figure = flat.figure
    place = flat.get_subplotspec()
    flat.remove()
    axes = figure.add_subplot(place, projection="3d", computed_zorder=False)
    axes.view_init(elev=25, azim=40)
    axes.locator_params(nbins=3)
    axes.set_box_aspect(None, zoom=0.8)
    axes.set_zlabel(z_label)
    return cast("Axes", axes)


def _band(axes: "Axes", x: ArrayLike, quartiles: Floats, colour: str, style: str = "-") -> None:
    """Draw the median as a line, and shade the middle half."""
    axes.fill_between(x, quartiles[0], quartiles[2], color=colour, alpha=0.2, linewidth=0)
    axes.plot(x, quartiles[1], style, color=colour, linewidth=1.2, markersize=3)


def _make_logarithmic(axes: "Axes") -> None:
    """Label the ticks as plain numbers. The usual labels need mathtext, which `_STYLE` disables."""
    from matplotlib.ticker import FuncFormatter, NullFormatter

    axes.set_yscale("log")
    low, high = axes.get_ylim()
    plain = FuncFormatter(lambda value, _: f"{value:g}")
    axes.yaxis.set_major_formatter(plain)
    axes.yaxis.set_minor_formatter(plain if high < 10 * low else NullFormatter())


def _short(label: str) -> str:
    return label if len(label) <= 40 else f"{label[:19]}…{label[-20:]}"

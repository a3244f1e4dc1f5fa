"""A study's figures for a paper: one panel of each kind for each problem."""

import functools
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.figures import (
    COLOURS,
    Curve,
    Distribution,
    NamedFront,
    PaperFigure,
    draw_boxes,
    draw_curves,
    front_figure,
)
from hivefront.figures.charts import EVALUATIONS, rows_needed
from hivefront.indicators import TITLES, heading
from hivefront.studies import notes
from hivefront.studies.results import StudyResults
from hivefront.studies.study import Job, Study, setups_on

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_CURVES = len(COLOURS)
_MOST_FRONTS = 4
_MOST_BOXES = 40
_LEAST_SWEPT = 3  # values
_QUARTILES = (25, 50, 75)
_BOXES = "A box holds the middle half of the runs, and its whiskers reach to the extremes."
_BAND = "The line is the median of the runs, and the band their middle half."


class StudyPanels:
    """Makes the figures of a study by one indicator, from the runs that have finished.

    Where a figure has no room for all settings, it shows the first, any that are `preferred`, and
    then the best over all problems.

    Attributes:
        results: The study's runs.
        indicator: What is plotted, and by which the median run is chosen.
        colours: Each contender's place in the palette, or None for one of too many.
    """

    def __init__(
        self, results: StudyResults, indicator: str, preferred: Sequence[int] = ()
    ) -> None:
        results.check_indicator(indicator)
        self.results = results
        self.indicator = indicator
        self._study = results.study
        ranking = results.best_first(indicator, range(len(self._study.problems)))
        self._order = list(dict.fromkeys([0, *preferred, *ranking]))
        self.colours = _distinct_colours(self._study, self.shown(MOST_CURVES))

    def shown(self, most: int) -> list[int]:
        """Choose the contenders for a figure that has room for so many."""
        return sorted(self._order[:most])

    def figures(self, problem: int) -> list[PaperFigure]:
        """Return those that apply. A problem without finished runs has none."""
        if not any(self.results.jobs(problem, each) for each in self._order):
            return []
        scored = self.results.can_measure(self.indicator, problem)
        figures = []
        if scored:
            figures.append(self._boxes(problem))
        if len(self.results.shares) > 1:
            figures.append(self._convergence(problem))
        figures.append(self._fronts(problem))
        if scored and (swept := swept_parameter(self._study)):
            figures.append(self._sweep(problem, *swept))
        return [*figures, self._times(problem)]

    def curve_indicator(self, problem: int) -> str:
        """Only IGD and HV are measured during a run."""
        return (
            "igd" if self.indicator != "hv" and self.results.can_measure("igd", problem) else "hv"
        )

    def curves(self, problem: int) -> list[Curve]:
        """Return the median and the middle half of the runs, for each setting with a colour."""
        curves = []
        for contender in self.shown(MOST_CURVES):
            runs = self.results.curves(self.curve_indicator(problem), problem, contender)
            if len(runs) == 0:
                continue
            budget = self._study.setup(Job(problem, contender, seed=0)).evaluations
            evaluations = np.multiply(self.results.shares, budget)
            lower, median, upper = _quartiles(runs)
            label = self._study.labels[contender]
            band = np.array([lower, upper])
            curves.append(Curve(label, evaluations, median, self.colours[contender], band))
        return curves

    def protocol(self, problem: int, contenders: Sequence[int]) -> str:
        """Name the algorithms, budgets and finished seeds of these settings."""
        return " ".join(notes.protocol_notes(self.results, [problem], contenders))

    def caption(self, kind: str, problems: Sequence[int]) -> str:
        """Say what the figure of this name shows, for one problem or a sheet of several."""
        study = self._study
        on = ", ".join(study.problem_labels[problem] for problem in problems)
        score = heading(self.indicator)
        curves = " or ".join(sorted({TITLES[self.curve_indicator(each)] for each in problems}))
        measurable = all(self.results.can_measure(self.indicator, each) for each in problems)
        median = f"the median {TITLES[self.indicator]}" if measurable else "the median score"
        opening, most = {
            "boxes": (f"Final {score}, on {on}. {_BOXES}", _MOST_BOXES),
            "convergence": (f"Convergence of {curves} on {on}. {_BAND}", MOST_CURVES),
            "fronts": (f"Final fronts on {on}, each of the run with {median}.", _MOST_FRONTS),
            "sweep": (f"Final {score}, on {on}. {_BAND}", len(study.contenders)),
            "times": (f"Time of a run on {on}. {_BOXES}", _MOST_BOXES),
        }[kind]
        shown = self.shown(most)
        sentences = [opening]
        if len(shown) < len(study.contenders):
            sentences.append(f"Shown are {len(shown)} of the {len(study.contenders):,} settings.")
        sentences += notes.protocol_notes(self.results, problems, shown)
        if kind in ("boxes", "sweep") and (count := self._infeasible_runs(problems, shown)):
            fate = "are left out" if kind == "boxes" else "count as the worst"
            sentences.append(f"Runs without a feasible point {fate}: there are {count:,}.")
        if kind != "times" and self.indicator == "hv":
            sentences += notes.hypervolume_notes(self.results, problems)
        return " ".join(sentences)

    def _infeasible_runs(self, problems: Sequence[int], contenders: Sequence[int]) -> int:
        cells = (self._values(problem, each) for problem in problems for each in contenders)
        return sum(int(np.isnan(values).sum()) for values in cells)

    def _values(self, problem: int, contender: int) -> Floats:
        return self.results.values(self.indicator, problem, contender)

    def _boxes(self, problem: int) -> PaperFigure:
        values = {each: self._values(problem, each) for each in self.shown(_MOST_BOXES)}
        return self._box_figure("boxes", "Box plots", problem, values, TITLES[self.indicator])

    def _times(self, problem: int) -> PaperFigure:
        results = self.results
        seconds = {
            each: np.array([results.outcomes[job].seconds for job in results.jobs(problem, each)])
            for each in self.shown(_MOST_BOXES)
        }
        return self._box_figure("times", "Run times", problem, seconds, "Seconds")

    def _box_figure(
        self, name: str, title: str, problem: int, values: dict[int, Floats], x_label: str
    ) -> PaperFigure:
        boxes = []
        for contender, numbers in values.items():
            label = self._study.labels[contender]
            count = int(np.isfinite(numbers).sum())
            if count < len(self._study.seeds):
                label += f" (n={count})"
            boxes.append(Distribution(label, numbers, self.colours[contender]))
        draw = functools.partial(draw_boxes, distributions=boxes, x_label=x_label)
        rows = rows_needed([box.label for box in boxes])
        return PaperFigure(name, title, self.caption(name, [problem]), draw, rows=rows)

    def _convergence(self, problem: int) -> PaperFigure:
        indicator = self.curve_indicator(problem)

        def draw(axes: "Axes") -> None:
            curves = self.curves(problem)
            draw_curves(axes, curves, EVALUATIONS, TITLES[indicator], indicator == "igd")

        return PaperFigure(
            "convergence", "Convergence", self.caption("convergence", [problem]), draw
        )

    def _fronts(self, problem: int) -> PaperFigure:
        results = self.results
        score = self.indicator if results.can_measure(self.indicator, problem) else "hv"
        fronts = []
        for contender in self.shown(_MOST_FRONTS):
            if job := results.median_run(score, problem, contender):
                F = results.outcomes[job].fronts[-1]
                fronts.append(NamedFront(self._study.labels[contender], F, self.colours[contender]))
        caption = self.caption("fronts", [problem])
        figure = front_figure(self._study.problems[problem], fronts, caption)
        return replace(figure, name="fronts", title="Median fronts")

    def _sweep(self, problem: int, symbol: str, values: Floats) -> PaperFigure:
        order = np.argsort(values).tolist()
        quartiles = [_quartiles(self._values(problem, each)[:, None]) for each in order]
        lower, median, upper = np.hstack(quartiles)
        curve = Curve("", values[order], median, colour=None, band=np.array([lower, upper]))
        draw = functools.partial(
            draw_curves, curves=[curve], x_label=symbol, y_label=TITLES[self.indicator]
        )
        return PaperFigure("sweep", f"Sweep of {symbol}", self.caption("sweep", [problem]), draw)


def swept_parameter(study: Study) -> tuple[str, Floats] | None:
    """Return the symbol and values of the one number in which all the settings differ."""
    setups = setups_on(study, problem=0)
    kinds = {(setup.algorithm, setup.evaluations, bool(setup.edits)) for setup in setups}
    presets = {contender.preset for contender in study.contenders}
    if len(setups) < _LEAST_SWEPT or len(kinds) > 1 or len(presets) > 1:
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
    if not all(isinstance(each, int | float) for each in values):
        return None
    return symbol, np.array(values, float)


def _quartiles(runs: Floats) -> Floats:
    """Return three rows. A run without a feasible point counts as the worst, as in the tests.

    So a quartile is NaN while too few runs are feasible, and not that of the lucky ones.
    """
    if len(runs) == 0:
        return np.full((len(_QUARTILES), runs.shape[1]), np.nan)
    worst = np.finfo(float).max
    quartiles = np.percentile(np.where(np.isnan(runs), worst, runs), _QUARTILES, axis=0)
    greatest = np.where(np.isnan(runs), -np.inf, runs).max(axis=0)
    return np.where(quartiles <= greatest, quartiles, np.nan)


def _distinct_colours(study: Study, coloured: Sequence[int]) -> list[int | None]:
    """Each keeps its own colour, unless the palette is used up and an earlier one has the same."""
    colours: list[int | None] = [None] * len(study.contenders)
    free = list(range(len(COLOURS)))
    for contender in coloured:
        own = study.colours[contender]
        if own % len(COLOURS) in free:
            free.remove(own % len(COLOURS))
            colours[contender] = own
    for contender in coloured:
        if colours[contender] is None:
            colours[contender] = free.pop(0)
    return colours

"""Tune's results as figures for a paper."""

import functools
from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from hivefront.figures import (
    Curve,
    NamedFront,
    PaperFigure,
    colour_of,
    draw_curves,
    front_figure,
    set_log_scale,
)
from hivefront.indicators import heading
from hivefront.studies.internal import (
    change_label,
    change_text,
    describe_pair,
    gains_figure,
    show_as_changes,
)
from hivefront_gui.model.effects import Effect, curve_arrays
from hivefront_gui.model.front_errors import UNIT
from hivefront_gui.model.heat_report import HeatReport, seeds_text
from hivefront_gui.model.tuning import BASELINE_COLOUR, PRESENT_COLOUR
from hivefront_gui.model.tuning_report import ProblemDetail, TuningReport

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BETTER_COLOUR = 2  # places in the palette: green and orange
_WORSE_COLOUR = 1
_MOST_WRITTEN_COLUMNS = 8  # of a heat map at column width


def setting_figures(report: TuningReport) -> list[PaperFigure]:
    """The gains and losses, the fronts of the chosen problem, and each slider's curve."""
    figures = []
    several = len(report.tuning.problems) > 1
    if several and report.comparison.seeds and not report.tuning.at_baseline:
        figures.append(gains_figure(report.study, report.comparison))
    for effect in sorted(report.effects.values(), key=lambda each: -each.gain):
        if effect.has_shape and not effect.stale:
            figures.append(_effect_figure(report, effect))
    if report.detail:
        figures += _front_figures(report, report.detail)
    return figures


def heat_figure(report: TuningReport, heat: HeatReport) -> PaperFigure:
    caption = (
        f"{heading(heat.indicator)}: the change in its geometric mean, over {heat.seeds_text()}. "
        f"Green is better than the baseline, and orange worse. "
    )
    caption += _conditions(report, [axis.parameter.name for axis in heat.axes])
    if heat.ties:
        caption += (
            " A filled star marks the best cell, and a hollow star those not significantly worse, "
            "by rank-sum tests at 0.05 with Holm's adjustment."
        )
    return PaperFigure("heat-map", "Heat map", caption, functools.partial(_draw_heat, heat), 0.8)


def _conditions(report: TuningReport, varied: Collection[str]) -> str:
    problems = ", ".join(report.study.problem_labels)
    budgets = sorted({setup.evaluations for setup in report.tuning.setups})
    budget = " or ".join(f"{each:,}" for each in budgets)
    setting = report.tuning.present
    held = {name: value for name, value in setting.parameters.items() if name not in varied}
    present = replace(setting, parameters=held).description
    text = f"The other parameters are as in {present}, on {problems} with {budget} evaluations."
    return f"{text} The baseline is {report.tuning.baseline.description}."


def _effect_figure(report: TuningReport, effect: Effect) -> PaperFigure:
    tuning = report.tuning
    span = effect.span
    symbol = span.parameter.symbol
    seeds = seeds_text([point.score.seeds for point in effect.points], tuning.seed_count)
    caption = (
        f"The effect of {symbol}. {heading(tuning.indicator)}: the change in its geometric mean "
        f"over {seeds}, with a band of two standard errors. "
    )
    caption += _conditions(report, [span.parameter.name])
    x = np.array([span.number_of(point.value) * span.extent[0] for point in effect.points])
    x_label = symbol if len(span.extent) == 1 else f"{symbol} of {tuning.problems[0].objectives[0]}"
    ratios, band = curve_arrays(effect)

    def draw(axes: "Axes") -> None:
        axes.axhline(1, color=colour_of(BASELINE_COLOUR), linewidth=0.8, linestyle="--")
        curve = Curve("", x, ratios, PRESENT_COLOUR, band)
        draw_curves(axes, [curve], x_label, change_label(tuning.indicator))
        axes.set_yscale("log")
        show_as_changes(axes.yaxis, *axes.get_ylim())
        if span.logarithmic:
            set_log_scale(axes, "x")

    return PaperFigure(f"effect-{span.parameter.name}", f"Effect of {symbol}", caption, draw)


def _front_figures(report: TuningReport, detail: ProblemDetail) -> list[PaperFigure]:
    problem = detail.fronts.problem
    colours = [PRESENT_COLOUR, BASELINE_COLOUR][-len(detail.names) :]
    settings = list(zip(detail.names, colours, strict=True))
    seeds = seeds_text([detail.seeds], detail.seeds)
    context = f"{problem.name}: {describe_pair(report.study)}."
    fronts = [
        NamedFront(name, setting.median_run, colour)
        for (name, colour), setting in zip(settings, detail.fronts.settings, strict=True)
    ]
    figures = [front_figure(problem, fronts, f"The median run of {seeds}. {context}")]
    errors = detail.errors
    if errors is None:
        return figures
    parts = ("distances", errors.distances), ("gaps", errors.gaps)
    for (file_name, profiles), title in zip(parts, errors.titles(), strict=True):
        curves = [
            Curve(name, profile.x, profile.median, colour, profile.band)
            for (name, colour), profile in zip(settings, profiles, strict=True)
        ]
        y_label = "Gap" if file_name == "gaps" else "Distance"
        draw = functools.partial(
            draw_curves, curves=curves, x_label=errors.x_title, y_label=y_label, logarithmic=True
        )
        caption = f"{title}, in {UNIT}. The median and the middle half of {seeds}. {context}"
        figures.append(PaperFigure(file_name, title, caption, draw))
    return figures


def _draw_heat(heat: HeatReport, axes: "Axes") -> None:
    from matplotlib.colors import LinearSegmentedColormap

    down, across = heat.axes
    shares = heat.colour_shares().reshape(len(down.values), len(across.values))
    ends = [colour_of(_BETTER_COLOUR), "white", colour_of(_WORSE_COLOUR)]
    colours = LinearSegmentedColormap.from_list("gain", ends)
    columns = np.arange(len(across.values))
    rows = np.arange(len(down.values))
    # The limits lie beyond ±1, so that the darkest cell still shows its text.
    mesh = axes.pcolormesh(columns, rows, shares, cmap=colours, vmin=-1.5, vmax=1.5)
    written = len(columns) <= _MOST_WRITTEN_COLUMNS
    for cell, score in enumerate(heat.scores):
        row, column = divmod(cell, len(columns))
        lines = heat.sign(cell), change_text(score.ratio) if written else ""
        text = "\n".join(filter(None, lines))
        axes.text(column, row, text, ha="center", va="center", fontsize="small", linespacing=0.9)
    if not written:
        bar = axes.figure.colorbar(mesh, ax=axes, boundaries=np.linspace(-1, 1, 41))
        bar.set_ticks([-1, 0, 1], labels=heat.colour_labels())
    axes.set_xticks(columns, across.labels(), rotation=0 if written else 90)
    axes.set_yticks(rows, down.labels())
    axes.tick_params(length=0)
    axes.invert_yaxis()
    axes.set(xlabel=across.parameter.symbol, ylabel=down.parameter.symbol)

"""The table and the figures of a setting that is compared with its baseline."""

import functools
import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from hivefront.figures import FORMATS, PaperFigure, colour_of, save_figure
from hivefront.files import write_table
from hivefront.files.atomic import atomic_write, make_folder
from hivefront.indicators import TITLES, heading
from hivefront.studies.relative import Comparison, Gain, change_text
from hivefront.studies.study import Job, Study
from hivefront.studies.suggestion import Suggestion
from hivefront.studies.tables import Cell, Table, latex_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

_TUNED = "All tuned"
_OTHERS = "All others"
_LONGEST_NAME = 24
_GREY = "#999999"
_SIGN_COLOURS = {"+": 2, "−": 1}  # places in the palette: green and orange
_TICK_LADDERS = (  # round changes, from coarse to fine
    (0.01, 0.1, 10, 100),
    (0.01, 0.03, 0.1, 0.3, 3, 10, 30, 100),
    (0.1, 0.25, 0.5, 2, 4, 10),
    (0.3, 0.5, 0.7, 1.5, 2, 3),
    (0.25, 0.5, 0.75, 1.5, 2, 3),
    *(
        tuple(1 + step * count for count in range(-8, 9) if count and step * count > -1)
        for step in (0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001)
    ),
)
_MOST_TICKS = 6
_MOST_TICKS_ACROSS = 4  # since labels side by side need more room
_ROUND_CHANGES = 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5
_RISES = (*(1 + change for change in _ROUND_CHANGES), 2, 3, 10, 100)
_FALLS = (*(1 - change for change in _ROUND_CHANGES), 0.3, 0.1, 0.01)


def ratio_ticks(low: float, high: float, most: int) -> list[float]:
    """Choose round changes for a logarithmic axis of ratios. No change is always one of them.

    >>> ratio_ticks(0.4, 2.2, most=4)
    [0.5, 1, 2]
    """
    least_step = math.log(high / low) / (most + 1)
    best: list[float] = [1]
    for ladder in _TICK_LADDERS:
        ticks = sorted([1, *(tick for tick in ladder if low <= tick <= high)])
        roomy = bool((np.diff(np.log(ticks)) >= least_step).all())
        if roomy and len(best) < len(ticks) <= most:
            best = ticks
    return best


def show_as_changes(axis: "Axis", low: float, high: float) -> None:
    """Label a logarithmic axis of ratios to the baseline. Each side with data gets a tick."""
    most = _MOST_TICKS_ACROSS if axis is axis.axes.xaxis else _MOST_TICKS
    ticks = ratio_ticks(low, high, most)
    least_step = math.log(high / low) / (most + 1)
    least, greatest = axis.get_data_interval()
    if greatest > _RISES[0] and max(ticks) == 1:
        ticks += [tick for tick in _RISES if math.log(tick) >= least_step][:1]
    if least < _FALLS[0] and min(ticks) == 1:
        ticks += [tick for tick in _FALLS if -math.log(tick) >= least_step][:1]
    ticks.sort()
    axis.set_ticks(ticks, [change_text(tick) for tick in ticks])
    axis.set_ticks([], minor=True)


def change_label(indicator: str) -> str:
    return f"Change in {TITLES[indicator]} (log scale)"


def describe_pair(study: Study) -> str:
    """Name a study's baseline and setting, and their budget."""
    budgets = [study.setup(Job(at, 1, seed=0)).evaluations for at in range(len(study.problems))]
    budget = f"{min(budgets):,}"
    if max(budgets) > min(budgets):
        budget += f" to {max(budgets):,}"
    baseline, setting = study.labels
    return f"{setting} against the baseline {baseline}, with {budget} evaluations"


def gains_table(study: Study, tuned: Comparison, others: Comparison | None = None) -> Table:
    """A row for each problem, with the mean (SD) of the study's baseline and of its setting."""
    rows: list[list[Cell]] = []
    rules = []
    for title, comparison in _groups(tuned, others):
        rules.append(len(rows))
        for gain in comparison.gains:
            setting = f"{_mean_text(gain.values)} {gain.sign}".strip()
            rows.append([gain.name, _mean_text(gain.baseline_values), setting, _ratio_text(gain)])
        if others or len(comparison.gains) > 1:
            totals = "/".join(str(len(comparison.names(sign))) for sign in "+−=")
            rules.append(len(rows))
            rows.append([title, "", totals, _ratio_text(comparison.overall)])
    note = (
        f"{describe_pair(study)}. Mean (SD) of {_seeds_text(tuned, others)}. + is better than the "
        "baseline, − worse and = not significantly different, by a rank-sum test at 0.05. Totals "
        "are +/−/=. The ratio is the setting's geometric mean over the baseline's."
    )
    if others:
        note += f" It was tuned on {', '.join(gain.name for gain in tuned.gains)} only."
    header = "Problem", "Baseline", "Setting", "Ratio"
    return Table(heading(tuned.indicator), header, rows, note, rules=rules)


def gains_figure(study: Study, tuned: Comparison, others: Comparison | None = None) -> PaperFigure:
    groups = _groups(tuned, others)
    caption = (
        f"{describe_pair(study)}. {heading(tuned.indicator)}. Bars: the change in its geometric "
        f"mean over {_seeds_text(tuned, others)}, with two standard errors, on a logarithmic axis. "
        "Green is significantly better and orange worse, by a rank-sum test at 0.05."
    )
    rows = sum(len(comparison.gains) + 1 for _, comparison in groups)
    draw = functools.partial(_draw_gains, groups)
    name, title = ("check", "The suggestion's check") if others else ("gains", "Gains and losses")
    return PaperFigure(name, title, caption, draw, rows=rows)


def search_figure(found: Suggestion) -> PaperFigure:
    search = found.search
    symbols = ", ".join(parameter.symbol for parameter in search.parameters)
    problems = ", ".join(problem.name for problem in search.problems)
    caption = (
        f"A search of {symbols} by Optuna's TPE on {problems}. Each dot is a trial, with one run "
        f"on each problem. {heading(search.indicator)}. {describe_pair(found.results.study)}."
    )
    ratios = np.array([trial.ratio for trial in found.trials])

    def draw(axes: "Axes") -> None:
        axes.axhline(1, color=_GREY, linewidth=0.8)
        axes.plot(np.arange(len(ratios)) + 1, ratios, "o", color=colour_of(0), markersize=2)
        axes.set(xlabel="Trial", ylabel=change_label(search.indicator), yscale="log")
        show_as_changes(axes.yaxis, *axes.get_ylim())

    return PaperFigure("search", "The search's trials", caption, draw)


def export_suggestion(found: Suggestion, folder: str | os.PathLike[str]) -> None:
    """Write the trials, and the check as a table and a figure."""
    make_folder(folder)
    parameters = found.search.parameters
    header = ["trial", *(each.name for each in parameters), f"{found.search.indicator}_ratio"]
    trials = [
        [number, *(each.format(trial.values[each.name]) for each in parameters), trial.ratio]
        for number, trial in enumerate(found.trials, start=1)
    ]
    write_table(Path(folder, "trials.csv"), [header, *trials])
    check = found.results.study, found.tuned, found.others
    table = gains_table(*check)
    write_table(Path(folder, "check.csv"), table.csv_rows())
    for name, text in (("check.tex", latex_file([table])), ("suggestion.txt", f"{found}\n")):
        with atomic_write(Path(folder, name)) as stream:
            stream.write(text.encode())
    for name, figure in (("check", gains_figure(*check)), ("search", search_figure(found))):
        for suffix in FORMATS:
            save_figure(figure, Path(folder, f"{name}.{suffix}"))


def _groups(tuned: Comparison, others: Comparison | None) -> list[tuple[str, Comparison]]:
    return [(_TUNED, tuned), (_OTHERS, others)] if others else [("All", tuned)]


def _seeds_text(tuned: Comparison, others: Comparison | None) -> str:
    if others and others.seeds != tuned.seeds:
        return f"{tuned.seeds} seeds where it was tuned and {others.seeds} elsewhere"
    return "1 seed" if tuned.seeds == 1 else f"{tuned.seeds} seeds"


def _mean_text(values: Sequence[float]) -> str:
    known = np.array([value for value in values if math.isfinite(value)])
    if len(known) == 0:
        return "nothing feasible" if values else ""
    text = f"{known.mean():#.3g}".removesuffix(".")
    if len(known) > 1:
        deviation = f"{known.std(ddof=1):#.2g}".removesuffix(".")
        text += f" ({deviation})"
    if len(known) < len(values):
        text += f", {len(known)} feasible"
    return text


def _ratio_text(gain: Gain) -> str:
    return "" if math.isnan(gain.ratio) else f"{gain.ratio:#.3g}".removesuffix(".")


def _row_name(gain: Gain) -> str:
    name = gain.name[:_LONGEST_NAME]
    return f"{name} ({gain.word})" if gain.sign else name


def _draw_gains(groups: Sequence[tuple[str, Comparison]], axes: "Axes") -> None:
    rows: dict[float, Gain] = {}
    totals = []
    position = 0.0
    for title, comparison in groups:
        gains = comparison.gains
        if len(groups) > 1 or len(gains) > 1:
            totals.append(len(rows))
            gains = [comparison.overall._replace(name=title), *gains]
        for gain in gains:
            rows[position] = gain
            position += 1
        position += 0.6
    for position, gain in rows.items():
        colour = colour_of(_SIGN_COLOURS[gain.sign]) if gain.sign in _SIGN_COLOURS else _GREY
        axes.barh(position, gain.ratio - 1, left=1, height=0.7, color=colour)
        axes.plot([gain.low, gain.high], [position, position], color="black", linewidth=0.7)
    axes.axvline(1, color="black", linewidth=0.6)
    axes.use_sticky_edges = False
    axes.set(xscale="log", xlabel=change_label(groups[0][1].indicator))
    axes.set_yticks(list(rows), list(map(_row_name, rows.values())))
    for place in totals:
        axes.get_yticklabels()[place].set_fontweight("bold")
    axes.tick_params(axis="y", length=0)
    axes.invert_yaxis()
    show_as_changes(axes.xaxis, *axes.get_xlim())

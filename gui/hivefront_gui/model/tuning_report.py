"""All that the Tune view shows, worked out away from the window's thread."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from hivefront.indicators import heading
from hivefront.studies import StudyResults, Work, ties_with_best, work_of
from hivefront_gui.model.fronts import Fronts, fronts_of
from hivefront_gui.model.sweep import Tuning

_FEWEST_SEEDS = 4


class TuningReport(NamedTuple):
    tuning: Tuning
    results: StudyResults  # with the earlier setting as a second contender, if there is one
    indicator: str
    values: list[Any]  # of each contender
    figures: Any  # a row each: least, median, greatest
    ties: list[int]  # the best, and those that cannot be told from it
    pair: list[int]  # the chosen setting, and the one that it is set against
    fronts: Fronts  # of the pair
    work: list[Work]  # of each contender
    gallery: Fronts | None  # of all, in a sweep of one parameter

    def name(self, contender: int) -> str:
        label, swept = self.results.study.labels[contender], bool(self.tuning.axes)
        star = "★ " * (swept and [contender] == self.ties[:1])
        return star + label + " (present)" * (swept and contender == self.tuning.present)

    def verdict(self) -> str:
        seeds, others = len(self.tuning.results.study.seeds), len(self.ties) - 1
        if len(self.values) == 1:
            return "Drag a slider, and the fronts of complete runs redraw."
        if seeds < _FEWEST_SEEDS:
            return f"With fewer than {_FEWEST_SEEDS} seeds, no difference can be significant."
        if not self.tuning.axes:
            found = "no difference that these seeds can show"
            found = found if others else ("worse", "better")[self.ties == [0]] + " than before"
            return f"Now: {found} (rank-sum test at 0.05)."
        alike = f"≈ marks the {others} that {seeds} seeds cannot tell from it"
        best = self.results.study.labels[self.ties[0]] if self.ties else "None"
        return f"★ {best} has the best median, and {alike if others else 'beats all others'}."

    def title(self) -> str:
        seeds = len(self.tuning.results.study.seeds)
        shown = "median" if len(self.tuning.axes) == 2 else "median and range"
        return f"{heading(self.indicator)}: {shown} of {seeds} seeds"

    def rows(self) -> list[Sequence[object]]:
        """A row for each setting, with its figures and what its bees did."""
        parameters = [axis.parameter for axis in self.tuning.axes]
        roles = list(dict.fromkeys(role.name for work in self.work for role in work.roles))
        measures = "tries", "budget_percent", "kept_percent", "entries", "entries_percent"
        header = ["setting", *(each.symbol for each in parameters), "seeds"]
        header += [f"{self.indicator}_{name}" for name in ("least", "median", "greatest")]
        header += ["standing", *(f"{role.lower()}_{name}" for role in roles for name in measures)]
        rows: list[Sequence[object]] = [header]
        for place, contender in enumerate(self.results.study.contenders):
            done = {role.name: role[1:] for role in self.work[place].roles}
            standing = "tied with the best" if place in self.ties else "worse"
            row = [
                contender.name,
                *(contender.parameters[each.name] for each in parameters),
                len(self.values[place]),
                *self.figures[place].tolist(),
                "best" if [place] == self.ties[:1] else standing * bool(len(self.values[place])),
                *(value for role in roles for value in done.get(role, [""] * len(measures))),
            ]
            rows.append(["" if isinstance(v, float) and np.isnan(v) else v for v in row])
        return rows


def report_on(tuning: Tuning, chosen: int | None) -> TuningReport:
    """Unless the user has chosen one, the best setting of a sweep is set against the present."""
    results = tuning.with_earlier()
    indicator, contenders = results.indicators[0], range(len(results.study.contenders))
    values = [results.values(indicator, 0, contender) for contender in contenders]
    ties, pair = ties_with_best(results, indicator), list(contenders)
    if tuning.axes:
        losses = np.array([_spread(each)[1] for each in values]) * (-1 if indicator == "hv" else 1)
        ranked = chosen, *ties[:1], *np.argsort(losses, kind="stable").tolist()
        others = [c for c in ranked if c is not None and c != tuning.present]
        pair = [*others[:1], tuning.present]
    return TuningReport(
        tuning,
        results,
        indicator,
        values,
        np.array(list(map(_spread, values))),
        ties,
        pair,
        fronts_of(results, indicator, 0, pair),
        [work_of(results, 0, contender) for contender in contenders],
        fronts_of(results, indicator, 0, range(tuning.cells)) if len(tuning.axes) == 1 else None,
    )


def _spread(values: Any) -> tuple[float, float, float]:
    known = values[np.isfinite(values)]
    return (known.min(), float(np.median(known)), known.max()) if len(known) else (np.nan,) * 3

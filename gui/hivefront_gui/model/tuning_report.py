"""All that the Tune view shows, worked out away from the window's thread."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hivefront.indicators import heading
from hivefront.studies import StudyResults, Work, ties_with_best, work_of
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.fronts import Fronts, fronts_of
from hivefront_gui.model.sweep import ONLY_PROBLEM, Tuning

_FEWEST_SEEDS = 4  # with which a rank-sum test can be significant
_ROLE_MEASURES = "tries", "budget_percent", "kept_percent", "entries", "entries_percent"


class TuningReport(NamedTuple):
    """Settings are given by their positions among the contenders of `results`.

    results: the runs. If there is an earlier setting, it is the second contender.
    indicator: the name of the score.
    values: each setting's scores, one for each seed.
    spreads: a row for each setting, with its least, median and greatest score.
    ties: the best setting, then those that do not differ from it significantly.
    pair: the chosen setting, and the one that it is compared with.
    fronts: of the pair.
    work: what each setting's bees did.
    gallery: the fronts of all settings, in a sweep of one parameter.
    """

    tuning: Tuning
    results: StudyResults
    indicator: str
    values: list[Floats]
    spreads: Floats
    ties: list[int]
    pair: list[int]
    fronts: Fronts
    work: list[Work]
    gallery: Fronts | None

    @property
    def best(self) -> int | None:
        return self.ties[0] if self.ties else None

    def sign(self, setting: int) -> str:
        if setting == self.best:
            return "★"
        return "≈" if setting in self.ties else ""

    def name(self, setting: int) -> str:
        name = self.results.study.labels[setting]
        if self.tuning.axes and setting == self.best:
            name = f"★ {name}"
        if self.tuning.axes and setting == self.tuning.present:
            name = f"{name} (present)"
        return name

    def verdict(self) -> str:
        seeds = self.tuning.seed_count
        tied = len(self.ties) - 1
        if len(self.values) == 1:
            return "Drag a slider, and the fronts of complete runs redraw."
        if seeds < _FEWEST_SEEDS:
            return f"With fewer than {_FEWEST_SEEDS} seeds, no difference can be significant."
        if not self.tuning.axes:
            if tied:
                finding = "no significant difference with these seeds"
            elif self.best == self.tuning.present:
                finding = "better than before"
            else:
                finding = "worse than before"
            return f"Now: {finding} (rank-sum test at 0.05)."
        best = "None" if self.best is None else self.results.study.labels[self.best]
        if tied:
            others = f"≈ marks the {tied} that are not significantly worse with {seeds} seeds"
        else:
            others = "beats all others"
        return f"★ {best} has the best median, and {others}."

    def title(self) -> str:
        shown = "median" if len(self.tuning.axes) == 2 else "median and range"
        return f"{heading(self.indicator)}: {shown} of {self.tuning.seed_count} seeds"

    def rows(self) -> list[Sequence[object]]:
        """Return a header, and a row for each setting with its scores and what its bees did."""
        roles = list(dict.fromkeys(role.name for work in self.work for role in work.roles))
        header = [
            "setting",
            *(axis.parameter.symbol for axis in self.tuning.axes),
            "seeds",
            *(f"{self.indicator}_{name}" for name in ("least", "median", "greatest")),
            "standing",
            *(f"{role.lower()}_{measure}" for role in roles for measure in _ROLE_MEASURES),
        ]
        return [header, *(self._row(setting, roles) for setting in range(len(self.values)))]

    def _row(self, setting: int, role_names: Sequence[str]) -> list[object]:
        contender = self.results.study.contenders[setting]
        row: list[object] = [
            contender.name,
            *(contender.parameters[axis.parameter.name] for axis in self.tuning.axes),
            len(self.values[setting]),
            *self.spreads[setting].tolist(),
            self._standing(setting),
        ]
        roles = {role.name: role for role in self.work[setting].roles}
        for name in role_names:
            for measure in _ROLE_MEASURES:
                row.append(getattr(roles[name], measure) if name in roles else "")
        return ["" if isinstance(cell, float) and math.isnan(cell) else cell for cell in row]

    def _standing(self, setting: int) -> str:
        if setting == self.best:
            return "best"
        if len(self.values[setting]) == 0:
            return ""
        return "tied with the best" if setting in self.ties else "worse"


def report_on(tuning: Tuning, chosen: int | None) -> TuningReport:
    """Unless the user has chosen one, the best setting of a sweep is compared with the present."""
    results = tuning.with_earlier()
    indicator = results.indicators[0]
    settings = range(len(results.study.contenders))
    values = [results.values(indicator, ONLY_PROBLEM, setting) for setting in settings]
    spreads = np.array([_spread(each) for each in values])
    ties = ties_with_best(results, indicator)
    pair = list(settings)
    if tuning.axes:
        medians = spreads[:, 1]
        losses = -medians if indicator == "hv" else medians
        preferred = [chosen, *ties[:1], *np.argsort(losses, kind="stable").tolist()]
        others = [each for each in preferred if each is not None and each != tuning.present]
        pair = [*others[:1], tuning.present]
    gallery = None
    if len(tuning.axes) == 1:
        gallery = fronts_of(results, indicator, ONLY_PROBLEM, range(tuning.cells))
    return TuningReport(
        tuning=tuning,
        results=results,
        indicator=indicator,
        values=values,
        spreads=spreads,
        ties=ties,
        pair=pair,
        fronts=fronts_of(results, indicator, ONLY_PROBLEM, pair),
        work=[work_of(results, ONLY_PROBLEM, setting) for setting in settings],
        gallery=gallery,
    )


def _spread(values: Floats) -> tuple[float, float, float]:
    known = values[np.isfinite(values)]
    if len(known) == 0:
        return math.nan, math.nan, math.nan
    return known.min(), float(np.median(known)), known.max()

"""The scores of the heat map's cells."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hivefront.indicators import TITLES
from hivefront.studies.internal import Score, Scorer, best_and_ties, change_text
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.sweep import SweepAxis, Value, cells_of
from hivefront_gui.model.tuning import Tuning

_LEAST_ERRORS = 6  # that each half of the colour scale spans
_LEAST_COLOURED_LOSS = 0.005
_LARGEST_COLOURED_LOSS = math.log(4)


class HeatReport(NamedTuple):
    """Each list has an entry for each cell, row by row.

    Attributes:
        axes: Down, and across.
        indicator: The name of the score.
        cells: The two values.
        scores: Of the finished seeds.
        medians: The indicator itself, on each problem.
        ties: The best cell, then those that are not significantly worse. It is empty until every
            cell has all its seeds, and if these are too few to tell any two cells apart.
        present: The cell that the sliders are at, if any.
        wanted_seeds: The seeds that each cell is to get.
    """

    axes: tuple[SweepAxis, ...]
    indicator: str
    cells: list[dict[str, Value]]
    scores: list[Score]
    medians: list[Floats]
    ties: list[int]
    present: int | None
    wanted_seeds: int

    @property
    def finished(self) -> bool:
        return all(score.seeds == self.wanted_seeds for score in self.scores)

    def name(self, cell: int) -> str:
        return ", ".join(
            f"{axis.parameter.symbol} = {axis.parameter.format(value)}"
            for axis, value in zip(self.axes, self.cells[cell].values(), strict=True)
        )

    def sign(self, cell: int) -> str:
        if cell not in self.ties:
            return ""
        return "★" if cell == self.ties[0] else "☆"

    def seeds_text(self) -> str:
        return seeds_text([score.seeds for score in self.scores], self.wanted_seeds)

    def title(self) -> str:
        return f"{TITLES[self.indicator]}, change from the baseline: {self.seeds_text()}"

    def colour_shares(self) -> Floats:
        """Place each cell on the colour scale: −1 is its best end, 0 the baseline, 1 the worst."""
        best, worst = self._colour_ends()
        losses = np.array([score.loss for score in self.scores])
        shares: Floats = np.where(losses < 0, losses / -best, losses / worst)
        return shares.clip(-1, 1)

    def colour_labels(self) -> list[str]:
        direction = self.scores[0].direction
        best, worst = (change_text(math.exp(direction * end)) for end in self._colour_ends())
        return [f"{best}, better", "as the baseline", f"{worst} or worse"]

    def _colour_ends(self) -> tuple[float, float]:
        """Each lies several standard errors from the baseline, and no outlier sets the worst."""
        losses = [score.loss for score in self.scores if score.seeds] or [0.0]
        errors = [score.error for score in self.scores if score.seeds > 1] or [0.0]
        least = max(_LEAST_ERRORS * float(np.median(errors)), _LEAST_COLOURED_LOSS)
        worst = min(float(np.percentile(losses, 90)), _LARGEST_COLOURED_LOSS)
        return min(*losses, -least), max(worst, least)

    def verdict(self) -> str:
        if any(score.seeds < self.wanted_seeds for score in self.scores):
            return "The best cell is marked once every seed has finished."
        if not self.ties:
            return "These seeds are too few to tell so many cells apart."
        best = f"★ {self.name(self.ties[0])} is best"
        if len(self.ties) == 1:
            return f"{best}, and beats every other cell."
        return f"{best}. ☆ is not significantly worse."

    def rows(self, problems: Sequence[str]) -> list[Sequence[object]]:
        header = [
            *(axis.parameter.symbol for axis in self.axes),
            "seeds",
            *(f"{self.indicator}_ratio{part}" for part in ("", "_low", "_high")),
            "standing",
            *(f"{self.indicator}_median {name}" for name in problems),
        ]
        rows: list[Sequence[object]] = [header]
        standings = {"★": "best", "☆": "tied with the best", "": "worse" if self.ties else ""}
        for cell, score in enumerate(self.scores):
            values = [
                each.parameter.format(self.cells[cell][each.parameter.name]) for each in self.axes
            ]
            standing = standings[self.sign(cell)]
            row = [*values, score.seeds, score.ratio, *score.band, standing]
            rows.append(without_nan([*row, *self.medians[cell].tolist()]))
        return rows


def seeds_text(counts: Sequence[int], wanted: int) -> str:
    """Say how many seeds have finished, as in "2 to 3 of 8 seeds"."""
    fewest = min(counts, default=0)
    most = max(counts, default=0)
    all_seeds = "1 seed" if wanted == 1 else f"{wanted} seeds"
    if fewest == wanted:
        return all_seeds
    return f"{fewest} of {all_seeds}" if fewest == most else f"{fewest} to {most} of {all_seeds}"


def heat_report(tuning: Tuning, scorer: Scorer) -> HeatReport:
    cells = cells_of(tuning.axes)
    settings = [tuning.varied(values) for values in cells]
    scores = [scorer.score(setting) for setting in settings]
    complete = all(score.seeds == tuning.seed_count for score in scores)
    own = {axis.parameter.name: tuning.value_of(axis.parameter.name) for axis in tuning.axes}
    return HeatReport(
        axes=tuning.axes,
        indicator=tuning.indicator,
        cells=cells,
        scores=scores,
        medians=[_column_medians(scorer.values(setting)) for setting in settings],
        ties=best_and_ties(scores) if complete else [],
        present=next((cell for cell, values in enumerate(cells) if values == own), None),
        wanted_seeds=tuning.seed_count,
    )


def _column_medians(values: Floats) -> Floats:
    columns = [column[np.isfinite(column)] for column in values.T]
    return np.array([np.median(column) if len(column) else math.nan for column in columns])


def without_nan(row: Sequence[object]) -> list[object]:
    return ["" if isinstance(cell, float) and math.isnan(cell) else cell for cell in row]

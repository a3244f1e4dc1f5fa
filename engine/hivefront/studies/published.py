"""The papers' own figures, and the runs that they may stand beside."""

import csv
import functools
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from hivefront.problems import get_problem
from hivefront.runs.setup import Setup

PAPERS = {"akbari2012": "Akbari 2012", "huo2017": "Huo 2017", "xiang2015": "Xiang 2015"}


class Figures(NamedTuple):
    paper: str  # as in the names of presets
    algorithm: str
    statistics: dict[str, float]


def same_protocol(setup: Setup, indicator: str) -> Figures | None:
    """Find what a paper reports for this very algorithm, setting, problem and budget."""
    problem, algorithm = setup.problem, setup.algorithm
    for figures in _comparable(setup, indicator) if not setup.edits else ():
        for preset in algorithm.presets if figures.algorithm == algorithm.title else ():
            if preset.name.startswith(figures.paper) and preset.evaluations == setup.evaluations:
                values = algorithm.resolve(problem, preset.values(problem), preset.evaluations)
                if values == setup.parameters:
                    return figures
    return None


def record(setup: Setup, indicator: str) -> Figures | None:
    """Find the least mean IGD that any of the papers lists for this problem at 300,000."""
    if indicator != "igd" or setup.evaluations != 300_000:
        return None
    return min(
        _comparable(setup, indicator), key=lambda each: each.statistics["mean"], default=None
    )


def _comparable(setup: Setup, indicator: str) -> list[Figures]:
    source = setup.problem.source or {}
    if source.get("kind") != "benchmark" or source != get_problem(source["name"]).source:
        return []
    # Huo and Liu's budget can be read in two ways, so their rows have none.
    keys = ((source["name"], indicator, budget) for budget in (str(setup.evaluations), ""))
    return [figures for key in keys for figures in _table().get(key, {}).values()]


@functools.cache
def _table() -> dict[tuple[str, str, str], dict[tuple[str, str], Figures]]:
    table: dict[tuple[str, str, str], dict[tuple[str, str], Figures]] = defaultdict(dict)
    with Path(__file__).with_name("published.csv").open(encoding="utf-8") as stream:
        for row in csv.DictReader(stream):
            who = PAPERS[row["paper"]], row["algorithm"]
            cell = table[row["problem"], row["indicator"], row["evaluations"]]
            statistics = cell.setdefault(who, Figures(*who, {})).statistics
            statistics.setdefault(row["statistic"], float(row["value"]))
    return dict(table)

"""The results that the papers report, and which of our runs can be compared with them."""

import csv
import functools
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from hivefront.problems import get_problem
from hivefront.runs.setup import Setup

PAPERS = {"akbari2012": "Akbari 2012", "huo2017": "Huo 2017", "xiang2015": "Xiang 2015"}
_CEC_BUDGET = 300_000


class PublishedResult(NamedTuple):
    paper: str  # as in the names of presets
    algorithm: str
    statistics: dict[str, float]  # such as "mean" and "sd"


def same_protocol(setup: Setup, indicator: str) -> PublishedResult | None:
    """Find what a paper reports for exactly this algorithm, setting, problem and budget."""
    if setup.edits:
        return None
    for result in _comparable(setup, indicator):
        if result.algorithm == setup.algorithm.title and _uses_preset_of(result.paper, setup):
            return result
    return None


def best_published(setup: Setup, indicator: str) -> PublishedResult | None:
    """Find the least mean IGD that any of the papers lists for this problem at 300,000."""
    if indicator != "igd" or setup.evaluations != _CEC_BUDGET:
        return None
    results = _comparable(setup, indicator)
    return min(results, key=lambda result: result.statistics["mean"], default=None)


def _uses_preset_of(paper: str, setup: Setup) -> bool:
    for preset in setup.algorithm.presets:
        if preset.name.startswith(paper) and preset.evaluations == setup.evaluations:
            given = preset.values(setup.problem)
            values = setup.algorithm.resolve(setup.problem, given, preset.evaluations)
            if values == setup.parameters:
                return True
    return False


def _comparable(setup: Setup, indicator: str) -> list[PublishedResult]:
    """List the results for this budget and benchmark, if it has its default size."""
    source = setup.problem.source or {}
    if source.get("kind") != "benchmark" or source != get_problem(source["name"]).source:
        return []
    results: list[PublishedResult] = []
    # Huo and Liu's budget can be read in two ways, so their rows have none.
    for budget in (str(setup.evaluations), ""):
        results.extend(_table().get((source["name"], indicator, budget), {}).values())
    return results


# By problem, indicator and budget; then by paper and algorithm.
_Table = dict[tuple[str, str, str], dict[tuple[str, str], PublishedResult]]


@functools.cache
def _table() -> _Table:
    table: _Table = defaultdict(dict)
    with Path(__file__).with_name("published.csv").open(encoding="utf-8") as stream:
        for row in csv.DictReader(stream):
            paper = PAPERS[row["paper"]]
            algorithm = row["algorithm"]
            cell = table[row["problem"], row["indicator"], row["evaluations"]]
            result = cell.setdefault((paper, algorithm), PublishedResult(paper, algorithm, {}))
            result.statistics.setdefault(row["statistic"], float(row["value"]))
    return dict(table)

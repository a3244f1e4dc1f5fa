"""The tests that the papers use. In every array here, smaller is better."""

import math
from typing import NamedTuple

import numpy as np

from hivefront.core.arrays import Floats, Ints

ALPHA = 0.05
ADJUSTMENTS = ("Bonferroni", "Holm", "Hochberg", "Hommel", "Holland", "Rom", "Finner", "Li")
_ROM_TERMS = 25  # of Rom's sums; the rest are too small to change a float


class Friedman(NamedTuple):
    ranks: Floats  # the mean rank of each column
    statistic: float
    p: float


def rank_sum(ours: Floats, control: Floats) -> tuple[str, float]:
    """Wilcoxon's rank-sum test: "+" for better than the control, "−" for worse, else "="."""
    from scipy import stats  # slow to import

    if len(np.unique(np.concatenate([ours, control]))) == 1:
        return "=", 1.0
    test = stats.mannwhitneyu(ours, control)
    p = float(test.pvalue)
    if p >= ALPHA:
        return "=", p
    better = test.statistic < len(ours) * len(control) / 2
    return ("+" if better else "−"), p


def can_differ(ours: int, control: int) -> bool:
    """Say whether the rank-sum test could show any difference between samples of these sizes."""
    return 2 / math.comb(ours + control, ours) < ALPHA


def friedman(table: Floats) -> Friedman:
    """Rank the columns within each row. As in the papers, ties do not correct the statistic."""
    from scipy import stats

    rows, k = table.shape
    ranks = stats.rankdata(table, axis=1).mean(axis=0)
    statistic = 12 * rows / (k * (k + 1)) * float(((ranks - (k + 1) / 2) ** 2).sum())
    return Friedman(ranks, statistic, float(stats.chi2.sf(statistic, k - 1)))


def sign_test(table: Floats) -> float:
    """Return the exact two-sided p-value of Friedman's test on two columns. Ties are left out."""
    from scipy import stats

    wins = int((table[:, 0] < table[:, 1]).sum())
    losses = int((table[:, 0] > table[:, 1]).sum())
    return float(stats.binomtest(wins, wins + losses).pvalue) if wins + losses else 1.0


def against_best(ranks: Floats, rows: int) -> Floats:
    """Return the unadjusted p-value of each mean rank's difference from the best."""
    k = len(ranks)
    z = (ranks - ranks.min()) / math.sqrt(k * (k + 1) / (6 * rows))
    return np.array([math.erfc(each / math.sqrt(2)) for each in z])


def adjust(p: Floats) -> dict[str, Floats]:
    """Adjust p-values, given in rising order, in each of the `ADJUSTMENTS`."""
    m = len(p)
    rank = np.arange(1, m + 1)
    remaining = m - rank + 1
    adjusted = {
        "Bonferroni": m * p,
        "Holm": holm(p),
        "Hochberg": _step_up(remaining * p),
        "Hommel": _hommel(p),
        "Holland": _step_down(_sidak(p, remaining)),
        "Rom": _step_up(_rom_factors(m)[::-1] * p),
        "Finner": _step_down(_sidak(p, m / rank)),
        "Li": p / np.maximum(p + (1 - p[-1]), 1e-300),
    }
    return {name: np.minimum(adjusted[name], 1.0) for name in ADJUSTMENTS}


def holm(p: Floats) -> Floats:
    return _step_down(np.arange(len(p), 0, -1) * p)


def _sidak(p: Floats, count: Floats | Ints) -> Floats:
    """1 − (1 − p)^count, computed so that a p under 1e-16 does not give 0."""
    with np.errstate(divide="ignore"):
        return np.asarray(-np.expm1(count * np.log1p(-p)), float)


def _step_down(values: Floats) -> Floats:
    return np.maximum.accumulate(values)


def _step_up(values: Floats) -> Floats:
    return np.minimum.accumulate(values[::-1])[::-1]


def _hommel(p: Floats) -> Floats:
    """Each p-value's worst Simes test, over the subsets of each size that hold it."""
    adjusted = p.copy()
    for size in range(2, len(p) + 1):
        others = (size * p[len(p) - size + 1 :] / np.arange(2, size + 1)).min()
        smallest = np.minimum(p, p[len(p) - size])
        adjusted = np.maximum(adjusted, np.minimum(size * smallest, others))
    return adjusted


def _rom_factors(m: int) -> Floats:
    """Xiang and Zhou's tables end both of Rom's sums a term early, and so does this."""
    critical = [ALPHA, ALPHA / 2]
    for i in range(3, m + 1):
        powers = sum(ALPHA**j for j in range(1, min(i - 1, _ROM_TERMS)))
        terms = range(max(i - _ROM_TERMS, 1), i - 2)
        earlier = sum(math.comb(i, j) * critical[j] ** (i - j) for j in terms)
        critical.append((powers - earlier) / i)
    return np.array([ALPHA / each for each in critical[:m]])

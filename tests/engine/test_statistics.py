"""Xiang and Zhou's Tables 8 to 10, from their Tables 6 and 7."""

import csv
import math
from importlib.resources import files

import numpy as np
import pytest
from scipy import stats

from hivefront.studies import statistics
from hivefront.studies.statistics import adjust, against_best, friedman, rank_sum

TABLE_7 = [2.2, 4.35, 3.85, 8.1, 3.95, 4.65, 5.5, 5.7, 8.1, 8.6]
TABLE_8 = """
0.000002 0.000021 0.000021 0.000021 0.000021 0.000021 0.000020 0.000021 0.000003
0.000013 0.000118 0.000105 0.000092 0.000092 0.000105 0.000088 0.000059 0.000017
0.000013 0.000118 0.000105 0.000092 0.000092 0.000105 0.000088 0.000059 0.000017
0.009740 0.087661 0.058441 0.058441 0.048701 0.057036 0.055568 0.021782 0.012380
0.014801 0.133209 0.074005 0.074005 0.074005 0.071847 0.070378 0.026484 0.018693
0.070382 0.633437 0.281528 0.222994 0.222994 0.253176 0.222994 0.103693 0.083057
0.112313 1.010821 0.336940 0.222994 0.222994 0.300514 0.222994 0.142021 0.126291
0.196198 1.765779 0.392395 0.222994 0.222994 0.353902 0.222994 0.217845 0.201600
0.222994 2.006945 0.392395 0.222994 0.222994 0.353902 0.222994 0.222994 0.222994
"""
TABLE_9 = {
    "DMCMOABC": 2.5714,
    "dMOABC": 3.2857,
    "MTS": 4.1429,
    "DMOEADD": 1.8571,
    "LiuLiAlgorithm": 4.2857,
    "GDE3": 4.8571,
}
TABLE_10 = """
0.002700 0.013499 0.013499 0.013499 0.013499 0.013426 0.012837 0.013426 0.005117
0.015158 0.075792 0.060634 0.060634 0.045475 0.059269 0.057815 0.037466 0.028066
0.022271 0.111355 0.066813 0.066813 0.066813 0.065336 0.066813 0.037466 0.040698
0.153127 0.765637 0.306255 0.306255 0.306255 0.282807 0.306255 0.187595 0.225826
0.475051 2.375253 0.475051 0.475051 0.475051 0.475051 0.475051 0.475051 0.475051
"""


def assert_post_hoc(ranks, problems, table):
    p = np.sort(against_best(np.array(ranks), problems))[:-1]
    published = np.loadtxt(table.strip().splitlines()).clip(max=1)  # the paper does not cap them
    np.testing.assert_allclose(np.column_stack([p, *adjust(p).values()]), published, atol=1.1e-6)


def test_tables_9_and_10_follow_from_table_6():
    rows = csv.DictReader((files("hivefront.studies") / "published.csv").read_text().splitlines())
    means = {
        (row["problem"], row["algorithm"]): float(row["value"])
        for row in rows
        if (row["paper"], row["table"]) == ("xiang2015", "6")
    }
    test = friedman(np.array([[means[f"CF{i}", name] for name in TABLE_9] for i in range(1, 8)]))
    np.testing.assert_allclose(test.ranks, list(TABLE_9.values()), atol=5e-5)
    assert_post_hoc(test.ranks, 7, TABLE_10)


def test_table_8_follows_from_table_7():
    assert_post_hoc(TABLE_7, 10, TABLE_8)


def test_friedman_agrees_with_scipy_where_nothing_ties():
    table = np.random.default_rng(0).random((9, 4))
    assert friedman(table)[1:] == pytest.approx(tuple(stats.friedmanchisquare(*table.T)))


def test_rank_sum_marks():
    low, high = np.arange(5.0), np.arange(5.0) + 10
    assert rank_sum(low, high) == ("+", pytest.approx(2 / 252))
    assert [rank_sum(high, low)[0], rank_sum(low, low + 0.5)[0]] == ["−", "="]


def test_tiny_p_values_do_not_underflow():
    adjusted = statistics.adjust(np.array([1e-30, 1e-20, 0.5]))
    assert adjusted["Holland"][:2] == pytest.approx([3e-30, 2e-20], rel=1e-9, abs=0)
    assert adjusted["Finner"][:2] == pytest.approx([3e-30, 1.5e-20], rel=1e-9, abs=0)


def test_roms_factors_for_many_settings_are_those_of_the_whole_sums():
    critical = [0.05, 0.025]
    for i in range(3, 121):
        earlier = sum(math.comb(i, j) * critical[j] ** (i - j) for j in range(1, i - 2))
        critical.append((sum(0.05**j for j in range(1, i - 1)) - earlier) / i)
    assert statistics._rom_factors(120) == pytest.approx(0.05 / np.array(critical), rel=1e-12)


def test_the_sign_test_counts_the_outcomes_that_are_as_uneven():
    seven_of_eight = np.array([[0.0, 1.0]] * 7 + [[1.0, 0.0], [2.0, 2.0]])
    assert statistics.sign_test(seven_of_eight) == pytest.approx(2 * (1 + 8) / 2**8)
    assert statistics.sign_test(np.ones((3, 2))) == 1

"""Attainment and the heat map's scale, against brute force and moocore."""

import moocore
import numpy as np
import pytest

from hivefront.studies.relative import Score
from hivefront_gui.model.attainment import advantage, attained, attainment
from hivefront_gui.model.heat_report import HeatReport

LOW, HIGH = np.zeros(2), np.full(2, 2.0)
MINIMISED = np.ones(2)


def runs(seed, count, lift=0.0):
    """Make noisy straight fronts. `lift` makes their second objective worse."""
    random = np.random.default_rng(seed)
    along = random.random((count, 12))
    return list(np.stack([along, 1 - along + lift + 0.2 * random.random(along.shape)], axis=2))


@pytest.mark.parametrize("signs", [(1, 1), (-1, 1), (-1, -1)])
@pytest.mark.parametrize("count", [1, 4, 7])
def test_each_surface_is_the_edge_of_what_so_many_runs_attain(count, signs):
    signs = np.array(signs, float)
    fronts = runs(seed=count, count=count)
    surfaces = attainment([F * signs for F in fronts], signs, 9 * signs)
    for probe in 1.5 * np.random.default_rng(0).random((300, 2)):
        hits = sum((probe >= F).all(axis=1).any() for F in fronts)
        inside = [(corners * signs <= probe).all(axis=1).any() for corners in surfaces]
        assert inside == [hits >= 1, hits >= count / 2, hits == count]


def test_a_run_without_a_feasible_point_counts_against_the_setting():
    surfaces = attainment([*runs(1, 2), np.empty((0, 2))], MINIMISED, np.full(2, 9.0))
    assert surfaces.worst.min() == 9 and surfaces.median.min() < 1


def test_the_lattice_agrees_with_moocores_differences():
    sets = runs(1, 5), runs(2, 5, 0.1)
    ours = np.subtract(*(attained(each, MINIMISED, LOW, HIGH).sum(axis=0) for each in sets))
    stacked = (np.c_[np.vstack(each), np.repeat(np.arange(1, 6), 12)] for each in sets)
    centres = (np.arange(len(ours)) + 0.5) * 2 / len(ours)
    theirs = np.zeros_like(ours)
    for left, bottom, right, top, lead in moocore.eafdiff(*stacked, rectangles=True):
        across = (left <= centres) & (centres < right)
        up = (bottom <= centres) & (centres < top)
        theirs[np.ix_(up, across)] = lead
    assert ours.any() and np.array_equal(ours, theirs)


def test_chance_is_seldom_shaded_and_a_real_lead_is():
    def lead(one, other):
        return advantage(*(attained(each, MINIMISED, LOW, HIGH) for each in (one, other)))

    assert sum(lead(runs(s, 8), runs(s + 100, 8)).any() for s in range(40)) <= 4
    assert np.unique(lead(runs(1, 8), runs(2, 8, 0.4))).tolist() == [0, 1]
    assert np.unique(lead(runs(1, 8, 0.4), runs(2, 8))).tolist() == [-1, 0]


def test_pure_noise_stays_in_the_pale_half_of_the_scale_and_a_real_gain_does_not():
    losses = np.random.default_rng(1).normal(0, 0.1, (36, 8, 1))

    def shares():
        scores = [Score(cell, direction=1) for cell in losses]
        return HeatReport((), "igd", [], scores, [], [], None, 8).colour_shares()

    assert np.abs(shares()).max() < 0.5
    losses[0] -= 0.5
    assert shares()[0] == -1

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymoo.indicators.hv import HV
from scipy.spatial.distance import cdist

import hivefront as hf
from hivefront import choose
from hivefront.indicators import Yardstick


@given(st.integers(0, 1000), st.integers(2, 4))
def test_indicators_against_their_definitions(seed, n_obj):
    random = np.random.default_rng(seed)
    F = random.random((12, n_obj))
    reference = random.random((30, n_obj))
    distances = cdist(F, reference)
    gaps = F[:, None] - reference
    neighbours = np.sort(cdist(F, F, "cityblock"), axis=1)[:, 1]
    expected = {
        "igd": distances.min(axis=0).mean(),
        "igd_plus": np.linalg.norm(gaps.clip(0), axis=2).min(axis=0).mean(),
        "gd": np.sqrt((distances.min(axis=1) ** 2).sum()) / 12,
        "epsilon": gaps.max(axis=2).min(axis=0).max(),
        "spacing": neighbours.std(ddof=1),
        "hv": HV(np.ones(n_obj))((F - reference.min(axis=0)) / np.ptp(reference, axis=0)),
    }
    scores = Yardstick.from_reference(reference).score(F)
    assert {name: scores[name] for name in expected} == pytest.approx(expected)
    assert Yardstick.from_reference(-reference, True).score(-F) == pytest.approx(scores)


def test_spread_is_zero_for_an_even_front_and_known_for_an_uneven_one():
    yardstick = Yardstick.from_reference([(0, 1), (1, 0)])
    assert yardstick.measure("spread", [(0, 1), (0.5, 0.5), (1, 0)]) == pytest.approx(0)
    assert yardstick.measure("spread", [(0, 1), (0.25, 0.75), (1, 0)]) == pytest.approx(0.5)


def test_thinning_keeps_the_ends_and_spreads_evenly():
    x = np.linspace(0, 1, 1001)
    kept = x[choose.thin(np.c_[x * 1e6, 1 - x], 11)]
    assert (len(kept), kept[0], kept[-1]) == (11, 0, 1)
    assert np.diff(kept).max() < 0.14


@given(st.integers(0, 1000), st.integers(1, 40))
def test_thinning_gives_distinct_rows_even_among_copies(seed, count):
    F = np.random.default_rng(seed).integers(0, 3, (30, 3))
    assert len(set(choose.thin(F, count).tolist())) == min(count, 30)


def test_knee_and_compromise_follow_the_users_signs():
    F = np.array([(0, 0), (1, 80), (5, 90), (10, 100)])
    assert choose.knee(F, [False, True]) == 1
    assert choose.knee([(0, 1), (0.8, 0.8), (1, 0)]) is None
    assert [choose.compromise(F, w, [False, True]) for w in ((1, 0), (1, 1), (0, 1))] == [0, 1, 3]
    with pytest.raises(hf.InputError, match="one weight for each"):
        choose.compromise(F, (0, 0))


@pytest.mark.parametrize("n_obj", range(6, 16))
def test_an_estimated_hypervolume_never_passes_the_whole_box(n_obj):
    assert 0.9 < hf.indicators.hypervolume(np.zeros((1, n_obj)), np.ones(n_obj)) <= 1

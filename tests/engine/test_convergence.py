"""A finished run says whether it was still improving."""

from dataclasses import replace

import numpy as np
import pytest

import hivefront as hf
from hivefront.cli import main
from hivefront.convergence import hypervolume_shares
from hivefront.indicators import hypervolume


@pytest.mark.parametrize(("evaluations", "improving"), [(3000, True), (60_000, False)])
def test_a_short_run_was_still_improving_and_a_long_one_was_not(evaluations, improving, capsys):
    assert hf.minimize("ZDT1", "nsga2", evaluations=evaluations).improving is improving
    main(["run", "ZDT1", "-a", "nsga2", "-n", str(evaluations)])
    assert ("was still improving" if improving else "had settled") in capsys.readouterr().err


def test_a_run_that_is_resumed_at_its_end_says_the_same(tmp_path):
    for _ in range(2):
        result = hf.minimize("ZDT1", "nsga2", evaluations=60_000, checkpoint=tmp_path / "a.hive")
        assert result.improving is False


def test_thinning_at_the_end_does_not_hide_progress():
    result = hf.minimize("ZDT1", "nsga2", evaluations=300)
    assert len(result.earlier.halfway) > 0 and len(result.earlier.before_the_end) > 0
    line = np.column_stack([np.linspace(0, 1, 101), np.linspace(1, 0, 101)])
    thinned = line[::50]
    assert hypervolume(thinned, (1.1, 1.1)) < hypervolume(line + 0.02, (1.1, 1.1))
    for halfway, improving in ((line + 0.02, True), (line + 0.002, False)):
        earlier = result.earlier._replace(halfway=halfway, before_the_end=line)
        assert replace(result, F=thinned, earlier=earlier).improving is improving


def test_an_unfinished_run_does_not_say():
    assert hf.minimize("ZDT1", "nsga2", evaluations=10**9, seconds=0).improving is None


@pytest.mark.parametrize("signs", [(1, 1), (1, -1)])
def test_missing_decades_count_as_they_would_on_a_log_scale(signs):
    exponents = np.linspace(0, 6, 601)
    front = 10 ** (np.column_stack([exponents, 6 - exponents]) * signs)
    half = front[150:451]
    # In the unit square, up to 1.1: 0.85² less a triangle, over 1.1² less a triangle.
    expected = (0.85**2 - 0.125) / (1.1**2 - 0.5)
    shares = hypervolume_shares([half[:0], half, front], np.array(signs))
    assert shares == pytest.approx([0, expected, 1], abs=0.003)

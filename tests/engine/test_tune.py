"""`studies.tune` and `hivefront tune`, and the relative scores beneath them."""

import csv
import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import hivefront as hf
from hivefront.cli import main
from hivefront.studies import Contender, Outcome, Study, Suggestion, run_study, tune
from hivefront.studies.parameter_range import ParameterRange
from hivefront.studies.relative import Scorer, best_and_ties
from hivefront.studies.run_cache import RunCache, WantedRun
from hivefront.studies.search import Search
from hivefront.studies.suggestion import SearchStage
from hivefront.studies.tuning_export import gains_table, show_as_changes

SMALL = {"evaluations": 1500, "runs": 30, "check_on": ["ZDT2"]}
BASELINE = Contender("moabc")
OTHER = Contender("moabc", {"w1": 2.0})
ZDT = tuple(map(hf.get_problem, ("ZDT1", "ZDT2", "ZDT3")))


def fill(cache, setting, problem, values, seeds=None, indicator="igd"):
    for seed, value in zip(seeds or range(len(values)), values, strict=True):
        outcome = Outcome((np.zeros((1, 2)),), {indicator: np.array([value], float)})
        cache.add(WantedRun(setting, problem, seed), outcome)


def test_a_bad_setting_is_mended_and_the_check_equals_a_study_of_its_own():
    bad = {"w1": 0.01, "w2": 0.01}
    found = tune("moabc", ["ZDT1"], ["w1"], fixed=bad, **SMALL)
    assert found.holds and found.parameters["w1"] > 0.3 and found.runs <= 30
    assert found.setting.parameters == {"w1": found.parameters["w1"], "w2": 0.01}
    seeds = found.results.study.seeds
    tried = [found.search.setting(trial.values) for trial in found.trials]
    (problem,) = found.search.problems
    used = {seed for setting in tried for seed in found.cache.outcomes(setting, problem)}
    unchecked = [setting for setting in tried if setting != found.setting]
    assert len(used - set(seeds)) >= len(tried)  # each trial has a seed of its own
    assert not any(set(seeds) & set(found.cache.outcomes(each, problem)) for each in unchecked)

    pair = [Contender("moabc", bad), Contender("moabc", bad | found.parameters)]
    results = run_study(Study(["ZDT2"], pair, seeds=seeds, evaluations=1500), curves=False)
    before, after = (stats.gmean(results.values("igd", 0, each)) for each in (0, 1))
    assert found.others.overall.ratio == pytest.approx(after / before)


def test_a_seed_decides_the_result_whatever_the_workers_and_the_store(tmp_path):
    def search(**options):
        found = tune("dmcmoabc", ["ZDT1"], ["K", "R"], **SMALL | options)
        return found.parameters, found.trials, found.others

    first = search(workers=1, folder=tmp_path)
    assert search(workers=3) == first
    times = {path: path.stat().st_mtime_ns for path in tmp_path.iterdir()}
    assert search(folder=tmp_path) == first
    assert times == {path: path.stat().st_mtime_ns for path in tmp_path.iterdir()}
    assert search(seed=2)[1] != first[1]


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
def test_dask_gives_the_same_suggestion():
    distributed = pytest.importorskip("distributed")
    options = {"evaluations": 300, "runs": 10, "check_on": []}
    local = {"host": "127.0.0.1", "dashboard_address": None, "processes": False, "protocol": "tcp"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        there = tune("moabc", ["ZDT1"], ["w1"], scheduler=cluster.scheduler_address, **options)
        assert cluster.workers[0].state.executed_count >= 10
    here = tune("moabc", ["ZDT1"], ["w1"], **options)
    assert (there.parameters, there.trials, there.tuned) == (
        here.parameters,
        here.trials,
        here.tuned,
    )


def test_a_cancelled_search_gives_its_best_so_far_and_claims_nothing():
    seen = []
    found = tune(
        "moabc",
        ["ZDT1"],
        {"limit": (5, 9), "phi": None},
        progress=seen.append,
        cancelled=lambda: bool(seen and seen[-1].trials),
        **SMALL,
    )
    assert 5 <= found.parameters["limit"] <= 9 and isinstance(found.parameters["phi"], str)
    assert not found.holds and "has not been checked" in str(found)


@pytest.mark.parametrize(
    ("factors", "holds", "words"),
    [
        ((0.5, 0.5, 0.5), True, "on average. Tuned problems: 1 better. Others: 2 better."),
        ((0.5, 0.2, 1.5), True, "Others: 1 better, 1 worse.\n"),
        ((0.5, 1, 1), False, "Others: 2 unclear.\n"),
        ((0.5, 0.2, 1.5), True, "It is worse on ZDT3."),
        ((0.5, 1, 1), False, "does not hold on other problems"),
        ((0.5, 2, 2), False, "On other problems: IGD +100% over 5 fresh seeds, worse."),
        ((1, 0.5, 0.5), False, "does not hold. Keep the baseline."),
    ],
)
def test_the_verdict_says_when_it_does_not_hold(factors, holds, words):
    span = ParameterRange.of(hf.get_algorithm("moabc").parameter("w1"), ZDT)
    search = Search(ZDT[:1], ZDT[1:], BASELINE, BASELINE, (span,), "igd", runs=10, seed=1)
    cache = RunCache()
    noise = np.linspace(1, 1.1, 5)
    for problem, factor in zip(ZDT, factors, strict=True):
        fill(cache, BASELINE, problem, noise, search.check_seeds)
        fill(cache, OTHER, problem, factor * noise, search.check_seeds)
    found = Suggestion(search, SearchStage.DONE, {"w1": 2.0}, (), 10, cache)
    assert found.holds == holds and words in str(found)
    table = gains_table(found.results.study, found.tuned, found.others)
    sign = "+" if factors[0] < 1 else "="
    assert table.rows[0] == [
        "ZDT1",
        "1.05 (0.040)",
        f"{1.05 * factors[0]:#.3g} ({noise.std(ddof=1) * factors[0]:#.2g}) {sign}",
        f"{factors[0]:#.3g}",
    ]
    assert "\\hline\nZDT2 &" in table.latex() and r"\begin{table}" in table.latex()
    assert found.runs_left == 0
    assert replace(found, stage=SearchStage.SEARCHING, runs=4).runs_left == 6 + 30


@pytest.mark.parametrize("ratios", [(0.4, 1.07), (0.98, 30), (0.99, 1.002)])
def test_an_axis_of_changes_has_a_tick_on_each_side_that_has_data(ratios):
    axes = Figure().add_subplot(xscale="log")
    axes.plot(ratios, (0, 1))
    show_as_changes(axes.xaxis, *axes.get_xlim())
    low, high = axes.get_xlim()
    assert low <= min(axes.get_xticks()) < 1 < max(axes.get_xticks()) <= high


def test_only_seeds_that_have_finished_on_every_problem_count():
    cache = RunCache()
    fill(cache, BASELINE, ZDT[0], [1, 1, 1, 9])
    fill(cache, BASELINE, ZDT[1], [100, 100, 100, 100])
    fill(cache, OTHER, ZDT[0], [2, 2, 2, 2])
    fill(cache, OTHER, ZDT[1], [12.5, 12.5])
    cache.add(WantedRun(OTHER, ZDT[1], 2), Outcome(error="It broke."))
    scorer = Scorer(cache, ZDT[:2], BASELINE, range(4), "igd")
    comparison = scorer.compare(OTHER, ["a", "b"])
    assert comparison.seeds == 2 and comparison.overall.sign == ""
    assert [gain.ratio for gain in (*comparison.gains, comparison.overall)] == pytest.approx(
        [2, 0.125, 0.5]
    )
    assert scorer.failure == "ZDT2, seed 2: It broke."
    assert best_and_ties([scorer.score(BASELINE), scorer.score(OTHER)]) == []


@pytest.mark.parametrize(
    ("indicator", "baseline", "other", "sign"),
    [
        ("hv", 0.5, 0.6, "+"),
        ("hv", 0.5, 0, "−"),
        ("hv", 0, 0, "="),
        ("igd", 0.1, math.nan, "−"),
        ("igd", math.nan, 5, "+"),
        ("igd", math.nan, math.nan, "="),
        ("spacing", 0.1, 0, "+"),
    ],
)
def test_empty_fronts_and_zeros_rank_where_they_belong(indicator, baseline, other, sign):
    cache = RunCache()
    fill(cache, BASELINE, ZDT[0], [baseline] * 5, indicator=indicator)
    fill(cache, OTHER, ZDT[0], [other] * 5, indicator=indicator)
    overall = Scorer(cache, ZDT[:1], BASELINE, range(5), indicator).compare(OTHER, ["a"]).overall
    assert overall.sign == sign and 0.0099 < overall.ratio < 101


def test_settings_with_the_same_setup_share_their_runs():
    cache = RunCache()
    preset = Contender("moabc", preset="Akbari 2012")
    typed = replace(preset, parameters={"epsilon": 0.005})
    uf2, uf8 = hf.get_problem("UF2"), hf.get_problem("UF8")
    wanted = [WantedRun(setting, each, 1) for each in (uf2, uf8) for setting in (preset, typed)]
    assert cache.missing(wanted) == [wanted[0], *wanted[2:]]


@pytest.mark.parametrize("name", hf.algorithm_names())
def test_every_position_of_every_range_is_an_allowed_value(name):
    problem = hf.get_problem("Where to live")
    for parameter in hf.get_algorithm(name).parameters:
        if span := ParameterRange.of(parameter, [problem]):
            values = [span.value_at(position) for position in np.linspace(0, 1, 41)]
            assert [parameter.parse(value, problem) for value in values] == values
            positions = list(map(span.position_of, values))
            assert positions == sorted(positions)
            assert (positions[0], positions[-1]) == pytest.approx((0, 1), abs=0.01)


def test_a_problem_without_a_true_front_is_tuned_by_hypervolume(can_path):
    found = tune("moabc", [can_path], ["limit"], evaluations=400, runs=10)
    assert found.search.indicator == "hv" and found.others is None and found.tuned.seeds == 5


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"parameters": ["w3"]}, "w3"),
        ({"parameters": []}, "at least one problem and one parameter"),
        ({"parameters": ["w1", "w1"]}, "only once"),
        ({"parameters": ["employed_rule"]}, "formula"),
        ({"parameters": {"w1": (2, 1)}}, "the smaller first"),
        ({"parameters": {"w1": (0, 99)}}, "from 0 to 10"),
        ({"parameters": ["ε"], "problems": ["ZDT1", "Binh-Korn"]}, "Give a range"),
        ({"problems": []}, "at least one problem"),
        ({"check_on": ["zdt1"]}, "ZDT1 is given twice"),
        ({"runs": 9}, "runs must be from 10 to 5,000"),
        ({"preset": "Akbari"}, "preset"),
        ({"indicator": "best"}, "indicator"),
        ({"workers": 0}, "workers"),
    ],
)
def test_bad_requests_are_refused(options, words):
    with pytest.raises(hf.InputError, match=words):
        tune("moabc", **{"problems": ["ZDT1"], "parameters": ["w1"]} | options)


def test_the_command_prints_and_writes_what_the_library_finds(tmp_path, capsys):
    words = "tune moabc --problems ZDT1 --parameters w1=0.5:4 limit --check-on ZDT2 --seed 3"
    assert main([*words.split(), "--runs", "30", "--evaluations", "1500", "-o", str(tmp_path)]) == 0
    found = tune("moabc", ["ZDT1"], {"w1": (0.5, 4), "limit": None}, seed=3, **SMALL)
    assert str(found) in capsys.readouterr().out
    rows = list(csv.DictReader((tmp_path / "trials.csv").read_text().splitlines()))
    assert [float(row["igd_ratio"]) for row in rows] == [trial.ratio for trial in found.trials]
    assert {"check.tex", "check.pdf", "search.svg"} <= {path.name for path in tmp_path.iterdir()}


def test_optuna_is_imported_only_for_a_search():
    code = "import sys, hivefront.cli, hivefront.studies; sys.exit('optuna' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0

"""A study's tables and captions, with invented scores whose statistics are known."""

import csv
import re
import shutil
import subprocess

import numpy as np
import pytest
from scipy import stats

import hivefront as hf
from hivefront.indicators import NAMES
from hivefront.studies import (
    Contender,
    Job,
    Outcome,
    Study,
    StudyResults,
    export_study,
    ranking_table,
    read_study,
    results_table,
    settings_table,
    summary_table,
    ties_with_best,
)
from hivefront.studies.panels import StudyPanels

PAPER = Contender("moabc", preset="Akbari 2012")


def invented(study, score, shares=(1.0,)):
    """`score(job)` gives a run's value, an error's text, or None for a run that has not ended."""
    results = StudyResults(study, shares)
    for job in study.jobs():
        value = score(job)
        front = np.full((1, study.problems[job.problem].n_obj), 0.5)
        if isinstance(value, str):
            results.add(job, Outcome(error=value))
        elif value is not None:
            scores = {name: np.full(len(shares), value) for name in NAMES}
            results.add(job, Outcome((front,) * len(shares), scores, seconds=job.seed))
    return results


def test_the_first_table_has_means_deviations_and_totals_as_scipy_gives_them(tmp_path):
    study = Study(["UF1", "UF2", "UF3", "UF4"], ["moabc", "rmoabc", "nsga2"], seeds=12)
    shifts = np.array([[0, -1, 1], [0, -1, 0], [0, 1, 1], [0, 0, 1]])
    values = 3 + shifts[:, :, None] + np.random.default_rng(1).normal(0, 0.3, (4, 3, 12))
    results = invented(study, lambda job: values[job.problem, job.contender, job.seed - 1])
    table = results_table(results, "igd")
    assert list(table.header) == ["Problem", "MOABC", "RMOABC", "NSGA-II"]
    for problem, contender in np.ndindex(4, 3):
        ours, first = values[problem, contender], values[problem, 0]
        text = table.rows[problem][1 + contender]
        mean, deviation, mark = re.fullmatch(r"(\S+) \((\S+)\) ?(.?)", text).groups()
        assert float(mean) == pytest.approx(ours.mean(), rel=1e-3)
        assert float(deviation) == pytest.approx(ours.std(ddof=1), rel=0.05)
        differs = stats.mannwhitneyu(ours, first).pvalue < 0.05
        expected = "=" if not differs else "+" if ours.mean() < first.mean() else "−"
        assert mark == (expected if contender else "")
    assert table.rows[-1] == ["+/−/=", "", "2/1/1", "0/3/1"]
    assert table.bold == [(row, 1 + best) for row, best in enumerate(values.mean(2).argmin(1))]
    assert results_table(results, "hv").rows[-1][2:] == ["1/2/1", "3/0/1"]

    export_study(results, tmp_path)
    latex = (tmp_path / "tables.tex").read_text()
    titles = re.findall(r"\\caption\{(.*?)[.,]", latex)
    assert titles == ["Mean IGD (SD)", "Mean HV (SD)", "Friedman ranks by IGD", "Settings"]
    assert "Holm" in latex and "Hommel" not in latex
    assert "Hommel" in (tmp_path / "ranks-igd.csv").read_text()
    assert ranking_table(results, "igd").header[-1] == "Li"
    times = next(csv.DictReader((tmp_path / "times.csv").read_text().splitlines()))
    assert (times["Median"], times["Unit"], times["Runs"]) == ("6.5", "seconds", "12")


def test_a_study_cut_short_counts_its_seeds_and_calls_nothing_a_tie():
    def score(job):
        if job.contender == 0:
            return 0.008 + job.seed / 1e4
        if job.contender == 1:
            return {1: 0.065, 2: "It crashed."}.get(job.seed)
        return None

    settings = Contender("dmcmoabc").swept(K=[9, 1, 5])
    results = invented(Study(["CF4"], settings, seeds=8), score, shares=(0.5, 1.0))
    table = results_table(results, "igd")
    assert table.rows[0][2:] == ["6.500e-2 [1]", "no runs"]
    assert table.rows[1][2:] == ["0/0/0", "0/0/0"]
    assert ties_with_best(results, "igd") == [0]
    summary = summary_table(results, "igd")
    assert (summary.rows[1][2], summary.rows[1][8]) == (1, "")
    for note in (table.note, summary.note):
        assert "0 to 8 of 8 seeds" in note and "14 unfinished and 1 failed runs" in note
    figures = StudyPanels(results, "igd").figures(problem=0)
    assert len(figures) == 5 and all("0 to 8 of 8 seeds" in each.caption for each in figures)


def test_a_few_lucky_feasible_runs_neither_win_nor_make_a_curve():
    def score(job):
        if job.contender == 0:
            return 0.5
        return 0.1 if job.seed <= 2 else np.nan

    results = invented(Study(["CF4"], ["rmoabc", "nsga2"], seeds=9), score, shares=(0.5, 1.0))
    table = results_table(results, "igd")
    assert table.bold == [(0, 1)] and "[2]" in table.rows[0][2]
    steady, lucky = StudyPanels(results, "igd").curves(problem=0)
    assert (steady.y == 0.5).all() and np.isnan(lucky.y).all()


def test_a_preset_is_named_and_gives_each_problem_its_own_values(tmp_path):
    (tmp_path / "s.toml").write_text(
        'problems = ["UF2", "UF8"]\nseeds = 1\nalgorithms = ["moabc", '
        '{ name = "moabc", preset = "akbari 2012", w1 = [0.7, 2] }]'
    )
    study = read_study(tmp_path / "s.toml")
    assert study.labels == ("MOABC", "MOABC (Akbari 2012) w1=0.7", "MOABC (Akbari 2012) w1=2")
    results = StudyResults.from_saved(invented(study, lambda job: 1.0).saved())
    for problem, name in enumerate(study.problem_labels):
        expected = hf.Setup.of(name, "moabc", preset="Akbari 2012", parameters={"w1": 2})
        assert results.study.setup(Job(problem, 2, 1)).parameters == expected.parameters
    assert "ε = 0.005 (but 0.03 on UF8)" in settings_table(study).rows[2][2]
    note = summary_table(results, "igd").note
    assert "MOABC with default values, not those of Akbari 2012" in note
    assert "own result for MOABC (Akbari 2012) w1=0.7." in note


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ([PAPER, "rmoabc"], "1 seed, 300,000 evaluations."),
        ([PAPER, Contender("rmoabc", evaluations=500)], "500 evaluations for RMOABC"),
        ([Contender("moabc", preset="Demo")], "depending on the problem"),
    ],
)
def test_a_note_gives_the_budget_of_every_problem_and_setting(settings, words):
    results = invented(Study(["Binh-Korn", "UF8"], settings, seeds=1), lambda job: 1.0)
    assert words in results_table(results, "igd").note


def test_a_setting_keeps_its_colour_and_the_others_avoid_it():
    settings = ["moabc", Contender("rmoabc", colour=0), Contender("nsga2", colour=0), "moead"]
    study = Study(["UF1"], settings, seeds=1)
    assert study.colours == (1, 0, 2, 3)
    saved = invented(study, lambda job: 1.0).saved()
    assert StudyResults.from_saved(saved).study.colours == study.colours


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_many_problems_and_settings_fit_the_pages_of_two_columns(tmp_path):
    problems = [f"UF{n}" for n in range(1, 11)] + [f"CF{n}" for n in range(1, 8)]
    study = Study(problems, PAPER.swept(limit=range(10, 19)), seeds=4)
    table = results_table(invented(study, lambda job: job.seed + job.contender / 7), "igd")
    assert table.latex().count("UF10 &") == 2  # in two blocks, and not shrunk into one
    (tmp_path / "paper.tex").write_text(
        r"\documentclass[twocolumn]{article}\usepackage{graphicx}\begin{document}Text."
        + table.latex()
        + settings_table(study).latex()
        + r"\end{document}"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "paper.tex"]
    assert subprocess.run(command, cwd=tmp_path).returncode == 0
    log = (tmp_path / "paper.log").read_text("latin-1")
    assert "Overfull" not in log and "too large" not in log

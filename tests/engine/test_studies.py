import contextlib
import csv
import multiprocessing
import os
import shutil
import subprocess
import sys
import time
import xml.etree.ElementTree as ET
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import hivefront as hf
from hivefront.cli import main
from hivefront.indicators import igd
from hivefront.studies import (
    Contender,
    Job,
    Study,
    estimate_seconds,
    export_study,
    read_study,
    run_study,
    summary_table,
    ties_with_best,
)

COMMAND = [sys.executable, "-c", "import hivefront.cli as c; raise SystemExit(c.main())"]


def fronts(results):
    return {job: [F.tolist() for F in outcome.fronts] for job, outcome in results.outcomes.items()}


def test_figures_are_those_of_plain_runs():
    study = Study(["ZDT1"], Contender("rmoabc").swept(divisions=[5, 9]), seeds=4, evaluations=3000)
    results = run_study(study)
    front = hf.get_problem("ZDT1").reference_front()
    runs = [
        hf.minimize("ZDT1", "rmoabc", seed=s, evaluations=3000, divisions=9) for s in range(1, 5)
    ]
    values = [igd(run.F, front) for run in runs]
    table = summary_table(results, "igd")
    expected = [
        min(values),
        max(values),
        np.median(values),
        np.mean(values),
        np.std(values, ddof=1),
    ]
    assert table.rows[1][:3] == ["ZDT1", "RMOABC divisions=9", 4]
    assert table.rows[1][3:8] == pytest.approx(expected)
    assert table.jobs[1, 3] == Job(0, 1, 1 + np.argmin(values))
    assert fronts(run_study(study, workers=1)) == fronts(results)


def test_published_figures_stand_only_beside_the_same_protocol():
    def published(contender):
        rows = summary_table(run_study(Study(["UF1"], [contender], seeds=1)), "igd").rows
        return {row[1]: row[6] for row in rows[1:]}

    record = {"MOEA/D (best published, Akbari 2012)": 0.00435}
    assert published(Contender("dmcmoabc", {"K": 3})) == record
    assert published(Contender("dmcmoabc", evaluations=1000)) == {}
    own = published(Contender("dmcmoabc"))["DMCMOABC (published, Xiang 2015)"]
    assert own == pytest.approx(0.005333, abs=1e-6)


def test_failed_and_crashed_runs_are_reported_and_the_rest_go_on(tmp_path):
    raising = hf.Problem(lambda x: [][0], [0], [1], name="Raises")
    crashing = hf.Problem(lambda x: os._exit(3), [0], [1], name="Crashes")
    results = run_study(Study([raising, crashing, "ZDT1"], ["moabc"], seeds=2, evaluations=200))
    assert results.complete and len(results.jobs(2, 0)) == 2
    assert ["IndexError" in each for each in results.failures()] == [True, True, False, False]
    assert "died" in results.failures()[-1]
    export_study(results, tmp_path)
    with (tmp_path / "runs.csv").open() as stream:
        assert [bool(row["error"]) for row in csv.DictReader(stream)] == [True] * 4 + [False] * 2


def test_cancelling_stops_even_a_function_that_never_returns(tmp_path):
    def never_returns(x):
        (tmp_path / str(os.getpid())).touch()
        time.sleep(3600)

    def has_started():
        return any(tmp_path.iterdir())

    stuck = hf.Problem(never_returns, [0], [1])
    study = Study([stuck, "ZDT1"], ["moabc"], seeds=2, evaluations=10**10)
    results = run_study(study, workers=2, cancelled=has_started)
    assert has_started() and not results.outcomes
    (mark,) = tmp_path.iterdir()
    assert int(mark.name) not in [child.pid for child in multiprocessing.active_children()]


def test_a_killed_study_resumes_to_the_same_results(tmp_path):
    path = tmp_path / "s.toml"
    path.write_text('problems = ["UF1", "CF4"]\nalgorithms = ["moabc"]\nseeds = 15')
    stored = tmp_path / "s.results" / "runs"
    with subprocess.Popen([*COMMAND, "study", path, "--workers", "1"]) as process:
        while len(list(stored.glob("*.npz"))) < 3 and process.poll() is None:
            time.sleep(0.01)
        process.kill()
    early = {file: file.stat().st_mtime_ns for file in stored.glob("*.npz")}
    assert 3 <= len(early) < 30
    assert (
        main(["study", str(path)]) == main(["study", str(path), "-o", str(tmp_path / "whole")]) == 0
    )
    assert early == {file: file.stat().st_mtime_ns for file in early}
    for name in ("runs.csv", "tables.md", "tables.tex"):
        assert (stored.parent / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()


def test_stored_runs_of_a_changed_problem_are_not_reused(tmp_path, can_path, formulas):
    texts = can_path.read_text(), can_path.read_text().replace("2*pi", "3*pi")
    one, other = (
        run_study(Study([formulas(t)], ["moabc"], seeds=1, evaluations=500), tmp_path)
        for t in texts
    )
    assert fronts(one) != fronts(other)


def test_users_text_stays_text_in_every_export(tmp_path):
    contender = Contender("moabc", label="=50% a_b & <i>|\\x")
    export_study(run_study(Study(["ZDT1"], [contender], seeds=1, evaluations=100)), tmp_path)
    assert r"=50\% a\_b \& \textless{}i\textgreater{}" in (tmp_path / "tables.tex").read_text()
    assert r"=50% a\_b \& \<i\>\|\\x" in (tmp_path / "tables.md").read_text()
    assert ",'=50%" in (tmp_path / "runs.csv").read_text()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('problems = ["own.py"]\nalgorithms = ["moabc"]', "consent"),
        ('problems = ["UF1"]\nalgorithms = ["moabc", "moabc"]', "Two settings"),
        ('problems = ["UF1"]\nalgorithms = [{ name = "moabc", w1 = [1, 99] }]', "w1 must be"),
        ('problems = ["UF1"]\nalgorithms = ["moabc"]\nseed = 3', "Did you mean 'seeds'"),
        ('problems = ["UF1", "UF2"]\nalgorithms = ["moabc"]\nseeds = 99999', "at most 100,000"),
        ('problems = [3]\nalgorithms = ["moabc"]', "must list names"),
    ],
)
def test_a_bad_study_file_says_why(tmp_path, text, message):
    (tmp_path / "own.py").write_text("raise SystemExit")
    (tmp_path / "s.toml").write_text(text)
    with pytest.raises(hf.InputError, match=message):
        read_study(tmp_path / "s.toml")


def test_stored_scores_are_not_reused_after_an_indicator_changes(tmp_path):
    copy = shutil.copytree(Path(hf.__file__).parent, tmp_path / "code" / "hivefront")
    (tmp_path / "s.toml").write_text(
        'problems=["ZDT1"]\nalgorithms=["moabc"]\nseeds=1\nevaluations=50'
    )
    code = """from hivefront.studies import read_study, run_study
print(run_study(read_study("../s.toml"), "runs").values("igd", 0, 0))"""

    def printed():
        return subprocess.check_output(
            [sys.executable, "-B", "-c", code], cwd=copy.parent, text=True
        )

    assert printed() != "[7.]\n"
    source = copy / "indicators.py"
    source.write_text(
        source.read_text("utf-8").replace("float(moocore.igd(front, true))", "7.0"), "utf-8"
    )
    assert printed() == "[7.]\n"


def test_a_killed_study_takes_its_workers_along(tmp_path):
    psutil = pytest.importorskip("psutil")
    (tmp_path / "own.py").write_text(
        "import hivefront as hf, os, pathlib, time\ndef f(x):\n"
        f"    pathlib.Path({str(tmp_path)!r}, f'{{os.getpid()}}.pid').touch()\n"
        "    time.sleep(600)\nproblem = hf.Problem(f, [0], [1], ['a', 'b'])"
    )
    (tmp_path / "s.toml").write_text('problems = ["own.py"]\nalgorithms = ["moabc"]\nseeds = 1')
    with subprocess.Popen([*COMMAND, "study", tmp_path / "s.toml", "--trust"]) as process:
        while not (marks := list(tmp_path.glob("*.pid"))) and process.poll() is None:
            time.sleep(0.05)
        worker = psutil.Process(int(marks[0].stem))
        process.kill()
    deadline = time.monotonic() + 30
    with contextlib.suppress(psutil.NoSuchProcess):
        while worker.status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < deadline
            time.sleep(0.05)


def test_an_estimate_follows_the_cost_of_a_call():
    calls = []
    slow = hf.Problem(lambda x: calls.append(time.sleep(0.05)) or x, [0, 0], [1, 1])
    assert estimate_seconds(Study([slow], ["moabc"], seeds=1, evaluations=1000)) >= 50
    assert len(calls) == 1


def test_only_a_real_gap_parts_a_setting_from_the_best():
    settings = [Contender("moabc", {"w1": w, "w2": w}) for w in (0.001, 0.7, 0.71)]
    results = run_study(Study(["ZDT1"], settings, seeds=8, evaluations=4000), curves=False)
    assert sorted(ties_with_best(results, "igd")) == [1, 2]
    few = run_study(Study(["ZDT1"], settings, seeds=3, evaluations=400), curves=False)
    assert "no difference can be significant" in summary_table(few, "igd").note


@pytest.mark.parametrize("name", hf.algorithm_names())
def test_the_tally_is_that_of_the_events(name):
    parameters = {"limit": 4} if name in ("moabc", "rmoabc", "forager") else {}
    run = hf.Run(hf.Setup.of("Poloni", name, evaluations=1500, parameters=parameters))
    counts = np.zeros((3, len(hf.Phase)), int)
    finders = {}
    counted = set()
    colonies = Counter()
    while not run.finished:
        (event,) = run.step()
        if isinstance(event, hf.Move) and event.phase != hf.Phase.MIGRATION:
            counts[:2, event.phase] += 1, event.kept
            finders[event.evaluations] = event
        entered = [change.found for change in event.changes if change.entered]
        if name == "forager":  # a point that comes back from its reserve is not counted again
            entered = [found for found in dict.fromkeys(entered) if found not in counted]
            counted.update(entered)
        for finder in (finders[found] for found in entered):
            counts[2, finder.phase] += 1
            colonies[finder.colony or 0] += finder.phase != hf.Phase.INITIAL
    tally = run.tally()
    assert np.array_equal(tally[:3], counts) and tally.tries.sum() == 1500
    assert tally.colony_entries.tolist() == [colonies[c] for c in range(len(colonies))]


def test_the_command_writes_the_papers_figures_without_a_display(tmp_path):
    (tmp_path / "s.toml").write_text(
        'problems = ["ZDT1", "DTLZ2"]\nseeds = 2\nevaluations = 300\n'
        "[[algorithms]]\nname = 'dmcmoabc'\nlabel = '$a_$ ε'\nR = [0, 0.5, 1]",
        "utf-8",
    )
    bare = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    subprocess.run([*COMMAND, "study", tmp_path / "s.toml"], env=bare, check=True)
    for name, label in {
        **{"fronts": "$a_$ ε R=0.5", "boxes": "IGD", "sweep": "R"},
        **{"convergence": "Evaluations", "times": "Seconds"},
    }.items():
        drawing = ET.parse(tmp_path / "s.results" / f"{name}.svg")
        assert label in {each.text for each in drawing.findall(".//{*}text")}
        assert (tmp_path / "s.results" / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        assert (tmp_path / "s.results" / f"{name}.pdf").read_bytes().startswith(b"%PDF")
    settings = (tmp_path / "s.results" / "settings.csv").read_text("utf-8-sig").splitlines()
    assert {"ZDT1,$a_$ ε R=0.5,evaluations,300", "DTLZ2,$a_$ ε R=1,batch,1"} <= {*settings}
    assert "ZDT1,$a_$ ε R=0.5,migration_rate,0.5" in settings


def awkward_tables(folder):
    greek = "".join(map(chr, [*range(0x391, 0x3A2), *range(0x3A3, 0x3AA), *range(0x3B1, 0x3CA)]))
    labels = [greek, "µ ≤ 2×σ² → Ångström", "蜂 пчела 🐝", *map(str, range(60))]
    settings = [Contender("moabc", label=label) for label in labels]
    export_study(
        run_study(Study(["ZDT1"], settings, seeds=2, evaluations=30), curves=False), folder
    )
    return (folder / "tables.tex").read_text("utf-8")


def test_latex_has_even_figures_a_label_and_the_best_median_in_bold():
    study = Study(["ZDT1"], Contender("moabc").swept(limit=[2, 60]), seeds=4, evaluations=3000)
    table = summary_table(run_study(study), "igd_plus")
    assert table.bold == [(int(np.argmin([row[5] for row in table.rows])), 5)]
    text = replace(table, rows=[[0.0057, 3.02e-11, 1234.5]], bold=[(0, 0)]).latex()
    assert r"{\bfseries\boldmath $0.005700$} & $3.020\times10^{-11}$ & 1234 " in text
    assert r"\label{tab:igd-plus-smaller-is-better}" in text


def test_latex_spells_out_what_pdflatex_lacks(tmp_path):
    text = awkward_tables(tmp_path)
    assert {sign for sign in text if not sign.isascii()} == set("Åö")
    assert r"$\alpha$$\beta$" in text and "(U+8702)" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("name", ["tables.tex", "paper.tex"])
def test_the_tables_compile_alone_and_within_a_paper(tmp_path, name):
    awkward_tables(tmp_path)
    paper = r"\documentclass{article}\begin{document}\input{tables}After.\end{document}"
    (tmp_path / "paper.tex").write_text(paper)
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", name]
    assert subprocess.run(command, cwd=tmp_path).returncode == 0
    assert "Overfull \\hbox" not in (tmp_path / name).with_suffix(".log").read_text("latin-1")

import numpy as np
import pytest
from brute import is_uniform, row_of, watch

import hivefront as hf
from hivefront.files import SavedRun, Workspace, read_workspace, write_workspace
from hivefront.studies import Contender, Job, Study, run_study

TYPED_OUT = {
    "moabc": ("x + (x-a) * (w1*phi)", "v = x + (x − a)·(w2·φ)"),
    "rmoabc": ("r*(a-x) + (x + k*phi*(x-n))",) * 2,
    "dmcmoabc": ("phi*(x-n) + x",) * 2,
}


@pytest.mark.parametrize("algorithm", TYPED_OUT)
def test_the_papers_rule_in_other_words_gives_the_papers_run(algorithm):
    rules = dict(zip(("employed_rule", "onlooker_rule"), TYPED_OUT[algorithm], strict=True))
    ours, papers = (hf.minimize("ZDT1", algorithm, evaluations=500, **r) for r in (rules, {}))
    assert np.array_equal(ours.X, papers.X)


def test_the_papers_rule_is_recognised_however_it_is_spaced():
    assert not hf.Setup.of("ZDT1", parameters={"employed_rule": "x+w1 * phi*(x-a)"}).departures()


@pytest.mark.parametrize("algorithm", TYPED_OUT)
def test_a_typed_rule_gets_every_operand_and_is_explained(algorithm):
    rule, shares = "a + psi*(1 - t)*(n - x) + 0.01*phi", []
    for before, move, _ in watch("Binh-Korn", algorithm, 400, onlooker_rule=rule):
        if move.phase == hf.Phase.ONLOOKER:
            j, problem, numbers = move.variable, before.setup.problem, move.operands
            a = before.front.X[row_of(before.front, move.guide), j]
            n, x = before.sources.X[[row_of(before.sources, move.partner), move.index], j]
            value = (
                a + numbers["ψ"] * (1 - before.evaluations / 400) * (n - x) + 0.01 * numbers["φ"]
            )
            assert move.candidate.x[j] == np.clip(value, problem.lower[j], problem.upper[j])
            told = hf.explain(move, problem, digits=17)
            assert eval(told.filled) == value and "Your rule" in told.action
            shares.append(numbers["ψ"])
        elif move.phase == hf.Phase.EMPLOYED:
            assert not move.rule.typed
    assert is_uniform(shares)


def test_a_rule_without_a_value_leaves_the_variable_alone():
    for _, move, _ in watch("ZDT1", "moabc", 40, employed_rule="sqrt(-1 - x)"):
        if move.phase == hf.Phase.EMPLOYED:
            assert np.array_equal(move.candidate.x, move.source.x) and move.partner is None


@pytest.mark.parametrize(
    ("rule", "message"),
    [("x + k", "Unknown name 'k'"), ("x +", "unfinished"), ("x+" * 200 + "x", "at most 300")],
)
def test_a_bad_rule_is_refused_by_name(rule, message):
    with pytest.raises(hf.InputError, match=f"employed_rule: .*{message}"):
        hf.minimize("ZDT1", employed_rule=rule)


def test_a_rule_is_edited_saved_and_studied_like_any_parameter(tmp_path):
    run = hf.Run(hf.Setup.of("ZDT1", evaluations=600))
    run.advance(200)
    run.edit(employed_rule="(x + a)/2")
    run.advance()
    write_workspace(tmp_path / "w.hive", Workspace(SavedRun("", run.recording(), 0)))
    edits = read_workspace(tmp_path / "w.hive").current.recording.setup.edits
    settings = [Contender("moabc", edits=edits, label="own"), "moabc"]
    results = run_study(Study(["ZDT1"], settings, seeds=1, evaluations=600, points="all"))
    own, papers = (results.outcomes[Job(0, each, 1)].fronts[-1] for each in (0, 1))
    assert np.array_equal(own, run.result().F) and not np.array_equal(own, papers)

"""The onlookers' weights and the scouts' landing place as formulas."""

import moocore
import numpy as np
import pytest
from brute import row_of, watch

import hivefront as hf
from hivefront.files import SavedRun, Workspace, read_workspace, write_workspace
from hivefront.studies import Contender, Job, Study, run_study

REWORDED_SCOUT = "psi*(upper - lower) + lower + 0*x"
REWORDED = {
    "moabc": {"onlooker_weight": "2*dominated + 0*rank", "scout_rule": REWORDED_SCOUT},
    "rmoabc": {"onlooker_weight": "2*dominated + 2", "scout_rule": REWORDED_SCOUT},
    "dmcmoabc": {"onlooker_weight": "1 - fitness/total + 0*crowding"},
}
SMALL = {
    "moabc": {"colony_size": 16, "limit": 3},
    "rmoabc": {"colony_size": 16, "limit": 3},
    "dmcmoabc": {"colony_size": 16, "K": 2},
}
MIXED = """
[variables]
wood = { choices = ["oak", "ash", "elm"] }
ribs = { min = 1, max = 6, integer = true }
depth = { min = 1e-3, max = 10, log = true }
[minimize]
mass = "ribs*depth"
sag = "1/(ribs + depth)"
"""


@pytest.fixture
def mixed(tmp_path):
    (tmp_path / "mixed.toml").write_text(MIXED)
    return hf.get_problem(tmp_path / "mixed.toml")


def moves_of(phase, problem, algorithm, evaluations=300, **parameters):
    steps = watch(problem, algorithm, evaluations, **SMALL[algorithm], **parameters)
    found = [(before, move) for before, move, _ in steps if move.phase == phase]
    assert found
    return found


@pytest.mark.parametrize("algorithm", REWORDED)
def test_the_papers_formulas_in_other_words_give_the_papers_run(algorithm, mixed):
    for problem in ("ZDT1", mixed):
        papers = hf.minimize(problem, algorithm, evaluations=1500, **SMALL[algorithm])
        ours = hf.minimize(
            problem, algorithm, evaluations=1500, **SMALL[algorithm], **REWORDED[algorithm]
        )
        assert np.array_equal(ours.X, papers.X)


def test_the_papers_formulas_typed_out_are_the_defaults():
    typed = {"onlooker_weight": "weight = dominated", "scout_rule": "lower + psi*(upper - lower)"}
    assert not hf.Setup.of("ZDT1", "moabc", parameters=typed).departures()
    with pytest.raises(hf.InputError, match="scout_rule"):
        hf.Setup.of("ZDT1", "dmcmoabc", parameters={"scout_rule": "x"})


def crowding_of(F, ranks):
    distances = np.zeros(len(F))
    for rank in set(ranks):
        rows = np.flatnonzero(ranks == rank)
        for values in F[rows].T:
            order = np.argsort(values, kind="stable")
            gaps = np.ones(len(rows))
            gaps[1:-1] = (values[order][2:] - values[order][:-2]) / (np.ptp(values) or 1)
            distances[rows[order]] += gaps
    return distances


@pytest.mark.parametrize("algorithm", SMALL)
def test_a_typed_weight_gets_every_operand_and_is_explained(algorithm):
    formula = "(dominated + crowding)/rank + trials/sources + t + 1"
    onlookers = moves_of(hf.Phase.ONLOOKER, "DTLZ2", algorithm, onlooker_weight=formula)
    for before, move in onlookers:
        if move.bee == 0:
            rows = np.flatnonzero(before.sources.colony == (move.colony or 0))
            F = before.sources.F[rows]
            beats = (F[:, None] <= F).all(axis=2) & (F[:, None] < F).any(axis=2)
            ranks = moocore.pareto_rank(F)
            ranks += 1 - ranks.min()
            weights = (beats.sum(axis=1) + crowding_of(F, ranks)) / ranks
            weights += before.sources.trials[rows] / 8 + before.evaluations / 300 + 1
            chances = weights / (weights.max() if algorithm == "dmcmoabc" else weights.sum())
        place = move.index - rows[0]
        assert (move.weight.value, move.chance) == pytest.approx((weights[place], chances[place]))
        _, written, filled, value = hf.explain(move, before.setup.problem, 17).weight.split(" = ")
        assert written == formula and eval(filled) == float(value) == move.weight.value


@pytest.mark.parametrize("algorithm", ["moabc", "dmcmoabc"])
def test_bad_weights_count_as_0_and_all_0_as_equal(algorithm):
    alike = 1 if algorithm == "dmcmoabc" else 1 / 8
    for formula in ("0", "-1 - trials", "sqrt(-rank)"):
        for before, move in moves_of(
            hf.Phase.ONLOOKER, "ZDT1", algorithm, 80, onlooker_weight=formula
        ):
            assert move.chance == alike
            assert "count alike" in hf.explain(move, before.setup.problem).weight
    for formula in ("1.5 - rank", "sqrt(1.5 - rank)", "1/(rank - 1)", "1e-200*(rank < 2)"):
        onlookers = moves_of(hf.Phase.ONLOOKER, "ZDT1", algorithm, 80, onlooker_weight=formula)
        assert {move.weight.operands["rank"] for _, move in onlookers} == {1}


@pytest.mark.parametrize("algorithm", ["moabc", "rmoabc"])
def test_a_scouts_rule_places_every_variable_and_is_explained(algorithm):
    rule = "a + t*(n - x) + lower*upper"
    for before, move in moves_of(hf.Phase.SCOUT, "Binh-Korn", algorithm, scout_rule=rule):
        problem = before.setup.problem
        a = before.front.X[row_of(before.front, move.guide)]
        n, x = before.sources.X[[row_of(before.sources, move.partner), move.index]]
        place = a + before.evaluations / 300 * (n - x) + problem.lower * problem.upper
        assert np.array_equal(move.candidate.x, place.clip(problem.lower, problem.upper))
        explanation = hf.explain(move, problem, digits=17)
        assert eval(explanation.filled) == place[0] and "random" not in explanation.action


def test_a_scout_draws_phi_anew_for_each_variable():
    for _, move in moves_of(hf.Phase.SCOUT, "ZDT1", "moabc", scout_rule="0.5 + phi/2"):
        assert len(set(move.candidate.x)) == 30


@pytest.mark.parametrize(
    ("rule", "outcome"), [("1/(t - t)", "6, as a whole number"), ("sqrt(-1 - t)", "undefined, so")]
)
def test_a_scout_never_lands_outside_the_allowed_values(mixed, rule, outcome):
    for _, move in moves_of(hf.Phase.SCOUT, mixed, "moabc", scout_rule=rule):
        expected = move.source.x if "sqrt" in rule else mixed.upper
        assert np.array_equal(move.candidate.x, expected)
        explanation = hf.explain(move, mixed)
        assert "here is ribs" in explanation.action and explanation.outcome.startswith(outcome)


@pytest.mark.parametrize(
    ("name", "formula"),
    [("onlooker_weight", "x"), ("onlooker_weight", "fitness"), ("scout_rule", "rank")],
)
def test_each_formula_knows_only_its_own_operands(name, formula):
    with pytest.raises(hf.InputError, match=f"{name}: .*Unknown name '{formula}'"):
        hf.Setup.of("ZDT1", "moabc", parameters={name: formula})


def test_an_edit_in_mid_phase_explains_the_weights_that_are_in_force():
    setup = hf.Setup.of("ZDT1", "moabc", evaluations=200, parameters={"onlooker_weight": "rank"})
    run = hf.Run(setup)
    while run.step()[0].phase != hf.Phase.ONLOOKER:
        pass
    run.edit(onlooker_weight="1 + trials")
    events = [run.step()[0] for _ in range(40)]
    formulas = [(e.cycle, e.weight.formula) for e in events if e.phase == hf.Phase.ONLOOKER]
    assert set(formulas) == {(1, "rank"), (2, "1 + trials")}
    assert "Your weight" in run.snapshot().traits.dance


def test_they_are_edited_saved_and_studied_like_any_parameter(tmp_path):
    run = hf.Run(hf.Setup.of("ZDT1", "moabc", evaluations=600, parameters={"limit": 3}, batch=4))
    run.advance(200)
    run.edit(onlooker_weight="1/rank", scout_rule="a + 0.1*phi")
    run.advance()
    write_workspace(tmp_path / "w.hive", Workspace(SavedRun("", run.recording(), 0)))
    setup = read_workspace(tmp_path / "w.hive").current.recording.setup
    again = hf.Run(setup)
    again.advance()
    assert np.array_equal(again.result().F, run.result().F)
    settings = [
        Contender("moabc", {"limit": 3}, label=str(number), edits={200: changes})
        for number, changes in enumerate([{"w1": 0.7}, {"onlooker_weight": 1}, {"scout_rule": "a"}])
    ]
    results = run_study(Study(["ZDT1"], settings, seeds=1, evaluations=600, points="all"))
    fronts = {results.outcomes[Job(0, each, 1)].fronts[-1].tobytes() for each in range(3)}
    assert len(fronts) == 3

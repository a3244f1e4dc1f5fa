"""Scores of large fronts, and the checks that a front and its reference make sense."""

import _thread
import json
import threading
from pathlib import Path

import moocore
import numpy as np
import pytest
from scipy.spatial.distance import cdist

import hivefront as hf
from hivefront import indicators, nearest
from hivefront.cli import main
from hivefront.files import read_front
from hivefront.indicators import Estimate, Yardstick, hypervolume, nondominated, sign_doubt

PROFIT = '[variables]\nx = [1, 4]\n[minimize]\ncost = "x"\n[maximize]\ngain = "10 - 4/x"\n'
FRONT = np.array([(1, 6), (2, 8), (3, 8.5), (4, 9)])
BY_DISTANCE = ("igd", "igd_plus", "gd", "spacing", "epsilon")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("profit.toml").write_text(PROFIT)
    save("true.csv", FRONT)
    save("negated.csv", FRONT * (1, -1))


@pytest.fixture
def score(capsys):
    def score(arguments):
        assert main(["score", *arguments.split(), "--json"]) == 0
        said = capsys.readouterr()
        return json.loads(said.out), said.err

    return score


def save(name, F, header="cost,gain"):
    np.savetxt(name, F, delimiter=",", header=header, comments="")


def sphere(count, n_obj, seed=0):
    points = np.abs(np.random.default_rng(seed).normal(size=(count, n_obj)))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def test_a_dominated_point_of_the_reference_is_left_out(score):
    save("f.csv", [(0, 1), (0.5, 0.5), (1, 0)], "a,b")
    save("r.csv", [(0, 1), (0.5, 0.5), (1, 0), (3, 3)], "a,b")
    scores, said = score("f.csv --reference r.csv")
    assert scores["igd"] == 0 and scores["hv_point"] == [1, 1]
    assert "Left out 1 dominated point." in said
    save("r.csv", [*FRONT, (4, 1)])
    assert score("true.csv --reference r.csv --maximize gain")[0]["igd"] == 0
    notes = Yardstick.from_reference([*FRONT, (4, 1)], [1]).notes(FRONT)
    assert len(notes) == 1 and "reference has dominated points" in notes[0]


def test_a_reference_with_its_columns_in_another_order(score):
    save("r.csv", FRONT[:, ::-1], "Gain,Cost")
    assert score("true.csv --reference r.csv --maximize 2")[0]["igd"] == 0


def test_a_negated_objective_gets_a_hint_that_mends_it(score):
    known = "--problem profit.toml --reference true.csv"
    right, said = score(f"true.csv {known}")
    assert right["igd"] == 0 and right["hv"] > 0 and "sign" not in said
    scores, said = score(f"negated.csv {known}")
    assert scores["hv"] == 0 and "sign of gain" in said and "--maximize none" in said
    save("headed.csv", FRONT * (1, -1), "cost,-gain")
    for mended in ("negated.csv --maximize none", "negated.csv --columns cost,-gain", "headed.csv"):
        scores, said = score(f"{mended} {known}")
        assert scores == right and "negated" in said and "Check the sign" not in said


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        ("negated.csv --problem profit.toml", "negated.csv: Check the sign of gain:"),
        ("true.csv", "--maximize gain"),
        ("true.csv --reference true.csv", "See --maximize and --reference-columns"),
        ("true.csv --problem profit.toml --reference negated.csv", "negated.csv: Check the sign"),
    ],
)
def test_a_wrong_sign_shows_in_the_shape(score, arguments, hint):
    assert hint in score(arguments)[1]


@pytest.mark.parametrize("spelling", ["gain", "Gain", "2", "f2", "min,max"])
def test_maximize_on_the_command_line(score, spelling):
    scores, said = score(f"true.csv --maximize {spelling}")
    assert scores["hv_ideal"] == [1, 9] and "sign" not in said


def test_signs_are_checked_in_python():
    with pytest.warns(UserWarning, match="sign of f2"):
        Yardstick.from_reference(FRONT, [1]).score(FRONT * (1, -1))
    problem = hf.get_problem("profit.toml")
    with pytest.warns(UserWarning, match="sign of gain"):
        read_front("negated.csv", problem)
    assert read_front("negated.csv", problem, "cost,-gain").tolist() == FRONT.tolist()
    assert sign_doubt(sphere(300, 3) * (1, 1, -1)).objectives == [2]


@pytest.mark.parametrize("name", ["ZDT3", "UF1", "DTLZ2", "Poloni"])
def test_a_poor_front_or_a_whole_population_has_no_wrong_sign(name):
    problem = hf.get_problem(name)
    for seed in range(5):
        random = np.random.default_rng(seed)
        F, _ = problem.evaluate(random.uniform(problem.lower, problem.upper, (50, problem.n_var)))
        assert sign_doubt(F[nondominated(F)], False, problem.reference_front()) is None
        assert sign_doubt(F) is None


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: hypervolume(FRONT, (5, 0, 0)), "each of the 2 objectives"),
        (lambda: hypervolume([(1, 2), (3,)], (5, 5)), "all of one length"),
        (lambda: indicators.igd([(1, np.nan)], FRONT), "Row 0 of the front"),
        (lambda: indicators.igd(FRONT.T, FRONT), "needs 2 objectives"),
        (lambda: Yardstick.from_reference([(0, 1), (np.inf, 0)]), "Row 1 of the reference"),
        (lambda: Yardstick.from_reference([]), "no points"),
        (lambda: Yardstick.from_fronts(FRONT), r"pass \[F\]"),
    ],
)
def test_what_is_no_front_is_refused(call, cause):
    with pytest.raises(hf.InputError, match=cause):
        call()


@pytest.mark.parametrize(("n_obj", "scale"), [(2, 1), (2, 3), (3, 0.5), (5, 1.1), (30, 1)])
def test_the_tree_gives_what_comparing_all_pairs_gives(monkeypatch, n_obj, scale):
    F = (scale * sphere(701, n_obj)).round(2)  # with copies and ties
    yardstick = Yardstick.from_reference(sphere(333, n_obj, seed=1))
    expected = [yardstick.measure(name, F) for name in BY_DISTANCE]
    monkeypatch.setattr(indicators, "_MOST_PAIRWISE_WORK", 0)
    found = [yardstick.measure(name, F) for name in BY_DISTANCE]
    assert found == pytest.approx(expected, rel=1e-12)
    assert not any(isinstance(value, Estimate) for value in found)


def test_past_the_limit_of_work_a_sample_is_measured_and_called_an_estimate(monkeypatch, score):
    F = sphere(1500, 30)
    reference = sphere(1500, 30, seed=1)
    np.save("f.npy", F)
    np.save("r.npy", reference)
    monkeypatch.setattr(indicators, "_MOST_PAIRWISE_WORK", 0)
    monkeypatch.setattr(nearest, "MOST_WORK", 0)
    scores, said = score("f.npy --reference r.npy")
    distances = cdist(F, reference)
    assert scores["igd"] == pytest.approx(distances.min(axis=0).mean(), rel=0.02)
    assert scores["gd"] == pytest.approx(np.linalg.norm(distances.min(axis=1)) / 1500, rel=0.02)
    assert {"igd", "gd", "hv", "spacing"} <= set(scores["estimated"])
    assert "IGD is estimated from" in said and "of 1,500 points" in said


def test_a_large_front_of_five_objectives_gets_a_stated_estimate(score):
    np.save("f.npy", sphere(20_000, 5))
    scores, said = score("f.npy")
    assert scores["estimated"] == ["hv"] and "estimated from 20,000 directions" in said
    beyond_the_ball = 1 - 8 * np.pi**2 / 15 / 2**5 / np.prod(scores["hv_point"])
    assert 0.94 * beyond_the_ball < scores["hv"] < beyond_the_ball


def test_dominated_points_do_not_turn_an_exact_hypervolume_into_an_estimate():
    best = sphere(50, 5)
    volume = hypervolume(np.vstack([best, np.tile(best, (400, 1)) + 0.01]), np.full(5, 2))
    assert volume == pytest.approx(moocore.hypervolume(best, np.full(5, 2)), rel=1e-12)
    assert hypervolume(np.zeros((1, 30)), np.ones(30)) == 1


def test_ctrl_c_is_heard_while_moocore_works(monkeypatch, capsys):
    released = threading.Event()

    def endless(*_):
        assert threading.current_thread() is not threading.main_thread()
        _thread.interrupt_main()
        released.wait()

    np.save("f.npy", sphere(3000, 4))
    monkeypatch.setattr(moocore, "hypervolume", endless)
    try:
        assert main(["score", "f.npy"]) == 130
    finally:
        released.set()
    assert "interrupted" in capsys.readouterr().err

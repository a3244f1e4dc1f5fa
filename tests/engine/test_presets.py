import numpy as np
import pytest

import hivefront as hf
from hivefront.cli import main
from hivefront.indicators import Yardstick

PAPERS = "moabc", "rmoabc", "dmcmoabc"


def share_of_true_hv(problem, F):
    yardstick = Yardstick.from_reference(problem.reference_front())
    return yardstick.measure("hv", F) / yardstick.measure("hv", problem.reference_front())


@pytest.mark.parametrize("name", PAPERS)
def test_the_opening_problem_ends_in_a_front_on_any_seed(name):
    problem = hf.get_problem("Where to live")
    for seed in range(20):
        result = hf.minimize(problem, name, preset="Demo", seed=seed)
        assert len(result.F) >= 20
        assert share_of_true_hv(problem, result.F) > 0.94


@pytest.mark.parametrize("problem", ["Where to live", "ZDT1", "UF1", "UF8"])
@pytest.mark.parametrize("name", ["rmoabc", "dmcmoabc"])
def test_the_demo_archive_fills_up_so_that_it_is_thinned(problem, name):
    run = hf.Run(hf.Setup.of(problem, name, preset="Demo"))
    run.advance()
    sizes = [len(sample.F) for sample in run.recording().samples]
    assert max(sizes) >= run.setup.parameters["archive_size"]


def test_every_algorithm_has_a_demo_for_a_problem_without_a_known_front(algorithm):
    assert hf.minimize("Welded beam", algorithm, preset="demo", evaluations=3000).feasible


def test_arguments_override_a_preset_by_name_or_symbol():
    given = {"colonies": 5, "R": 0.5}
    setup = hf.Setup.of("UF1", "dmcmoabc", preset="Demo", parameters=given, evaluations=77)
    assert (setup.parameters["colonies"], setup.parameters["migration_rate"]) == (5, 0.5)
    assert (setup.parameters["archive_size"], setup.evaluations) == (40, 77)


def test_the_demo_budget_depends_on_the_problem():
    small, large = (hf.Setup.of(name, preset="Demo").evaluations for name in ("Poloni", "UF1"))
    assert small < large


def test_an_unknown_preset_is_refused_with_the_nearest_name():
    with pytest.raises(hf.InputError, match="Did you mean 'Demo'"):
        hf.minimize("ZDT1", preset="Demos")


def test_the_command_takes_a_preset(tmp_path):
    path = tmp_path / "front.csv"
    main(["run", "Poloni", "--preset", "Classroom", "--set", "w1=0.5", "-o", str(path)])
    expected = hf.minimize("Poloni", preset="Classroom", w1=0.5)
    assert expected.evaluations == 3000
    assert np.array_equal(np.loadtxt(path, delimiter=",", skiprows=1)[:, 2:], expected.F)


def test_a_run_with_a_preset_resumes_from_its_checkpoint(tmp_path):
    calls = []

    def interrupted_once(x):
        calls.append(x)
        if len(calls) == 501:
            raise KeyboardInterrupt
        return x[0], 1 - x[0] * x[1]

    problem = hf.Problem(interrupted_once, [0, 0], [1, 1])
    path = tmp_path / "run.hive"
    with pytest.raises(KeyboardInterrupt):
        hf.minimize(problem, "moabc", preset="Classroom", checkpoint=path)
    with pytest.raises(hf.InputError, match="cannot be resumed"):
        hf.minimize(problem, "moabc", checkpoint=path)
    resumed = hf.minimize(problem, "moabc", preset="Classroom", checkpoint=path)
    assert resumed.evaluations == 3000
    assert len(calls) == 3001  # only the interrupted call is made again
    assert np.array_equal(resumed.X, hf.minimize(problem, "moabc", preset="Classroom").X)

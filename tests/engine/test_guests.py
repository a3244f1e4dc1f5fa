import numpy as np
import pytest

import hivefront as hf
from hivefront.files import SavedRun, Workspace, read_workspace, write_workspace
from hivefront.studies import Contender, Job, Study, StudyResults, read_study, run_study

RANDOM = """
import numpy as np
open(__file__ + ".ran", "w").close()

class algorithm:
    def __init__(self, problem, seed, evaluations, size=7):
        self.draw = lambda noise=np.random.default_rng(seed): noise.random((size, problem.n_var))

    def ask(self):
        return self.draw()

    def tell(self, F, violation):
        assert F.shape[1:] == (2,) and (F[:, 1] <= 0).all()
"""


def test_pymoos_spea2_gives_what_it_gives_in_pymoo():
    from pymoo.algorithms.moo.spea2 import SPEA2
    from pymoo.optimize import minimize
    from pymoo.problems import get_problem

    settings = [SPEA2(pop_size=20), Contender(SPEA2, {"pop_size": 20})]
    results = run_study(Study(["ZDT1"], settings, seeds=[3], evaluations=400), workers=1)
    theirs = minimize(get_problem("zdt1"), SPEA2(pop_size=20), ("n_eval", 400), seed=3).F
    assert results.study.labels == ("SPEA2", "SPEA2 pop_size=20") and not results.failures()
    for outcome in results.outcomes.values():
        np.testing.assert_allclose(outcome.fronts[-1], np.unique(theirs, axis=0))


def test_a_guest_from_a_file_needs_consent_and_keeps_the_budget(tmp_path):
    (tmp_path / "lots.py").write_text(RANDOM)
    (tmp_path / "p.toml").write_text(
        '[variables]\nx = [0, 1]\n[minimize]\ncost = "x"\n[maximize]\ngain = "x"'
    )
    (path := tmp_path / "s.toml").write_text(
        'problems = ["p.toml"]\nseeds = 1\nevaluations = 30\n'
        '[[algorithms]]\nname = "lots.py"\nsize = [4, 9]'
    )
    with pytest.raises(hf.InputError, match="consent"):
        read_study(path)
    assert not (tmp_path / "lots.py.ran").exists()
    results = run_study(read_study(path, lambda code: code == RANDOM), workers=1)
    tried = np.sort(np.random.default_rng(1).random(30))
    for outcome in results.outcomes.values():
        assert np.array_equal(outcome.fronts[-1], np.column_stack([tried, tried]))

    run = SavedRun("", hf.Run(hf.Setup.of("ZDT1")).recording(), 0)
    write_workspace(tmp_path / "w.hive", Workspace(run, studies=(results.saved(),)))
    (tmp_path / "lots.py.ran").unlink()
    reopened = StudyResults.from_saved(read_workspace(tmp_path / "w.hive").studies[0])
    assert reopened.complete and reopened.study.labels == ("lots size=4", "lots size=9")
    assert "not allowed to run" in run_study(reopened.study, workers=1).failures()[0]
    assert not (tmp_path / "lots.py.ran").exists()
    with pytest.raises(hf.InputError, match="cannot be watched"):
        hf.Run(reopened.study.setup(Job(0, 0, 1)))

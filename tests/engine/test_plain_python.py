"""The kernels give the same bits as plain Python and as machine code."""

import os
import subprocess
import sys
import threading

import numpy as np
import pytest

import hivefront as hf
from hivefront.compiler.compiled import Compiled
from hivefront.compiler.numba_calls import _caching_in, _digest


@pytest.fixture(autouse=True)
def nothing_compiling():
    """These tests change the environment, which an earlier test's compiler would read too."""
    for thread in threading.enumerate():
        if thread.name == "compiler":
            thread.join()


def test_every_benchmark(monkeypatch):
    for problem in map(hf.get_problem, hf.problem_names()):
        X = np.random.default_rng(0).uniform(problem.lower, problem.upper, (1500, problem.n_var))
        monkeypatch.setattr("hivefront.problems.compiled_code._PLAIN_SECONDS_A_ROW", 1.0)
        compiled = np.column_stack(problem.evaluate(X))
        with monkeypatch.context() as patch:
            patch.setenv("NUMBA_DISABLE_JIT", "1")
            assert np.array_equal(np.column_stack(problem.evaluate(X)), compiled)


@pytest.mark.parametrize(("problem", "batch"), [("CF4", 1), ("UF8", 5), ("Disc brake", 1)])
def test_every_algorithm(algorithm, problem, batch, monkeypatch):
    def run():
        options = {"modelled": 60} if algorithm == "forager" else {}  # it is slow in plain Python
        setup = hf.Setup.of(problem, algorithm, evaluations=2500, batch=batch, parameters=options)
        run = hf.Run(setup, history=False)
        run._stepper.compile()
        run.advance()
        return run._stepper.native, run.snapshot().sources.X.tobytes(), run.result().F.tobytes()

    compiled = run()
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    plain = run()
    assert compiled[0] and not plain[0] and plain[1:] == compiled[1:]


def test_the_first_steps_need_no_compiler(tmp_path):
    code = (
        "import sys, hivefront as hf\n"
        "for name in hf.algorithm_names():\n"
        "    assert hf.Run(hf.Setup.of('UF1', name), history=False).step(hf.Milestone.CYCLE)\n"
        "assert 'numba' not in sys.modules"
    )
    subprocess.run(
        [sys.executable, "-c", code],
        env=os.environ | {"HIVEFRONT_CACHE": str(tmp_path)},
        check=True,
    )


def test_two_processes_that_compile_at_once_leave_a_cache_that_is_kept(tmp_path):
    (tmp_path / "module").mkdir()
    with _caching_in(tmp_path):
        with _caching_in(tmp_path):
            (tmp_path / "module" / "f.1.nbc").write_text("The quicker one's code")
        (tmp_path / "module" / "f.1.nbc").write_text("The slower one's")
    assert (tmp_path / "seal").read_text() == _digest(tmp_path)


@pytest.mark.parametrize("damage", [b"", b"\x80\x04junk", None])
def test_a_cache_is_never_a_reason_to_fail(tmp_path, monkeypatch, damage):
    function = hf.get_problem("ZDT1").evaluator.code.function
    monkeypatch.setenv("HIVEFRONT_CACHE", str(tmp_path / "cache"))
    if damage is None:
        (tmp_path / "cache").write_text("A file, so that no folder can be made here.")
    else:
        Compiled(function).load()
        assert Compiled(function).cached
        for path in (tmp_path / "cache").rglob("*.nb?"):
            path.write_bytes(damage)
    x, f = np.array([0.25, 0.0]), np.zeros(2)
    hf.compiler.kernels.call(Compiled(function).load().address, x, f, x)
    assert f.tolist() == [0.25, 0.5]

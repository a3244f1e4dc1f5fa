"""Interrupts, time limits and checkpoints."""

import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import hivefront as hf
from hivefront.cli import main
from hivefront.files import read_workspace

posix = pytest.mark.skipif(os.name != "posix", reason="It sends POSIX signals.")

SLOW = """
import os, time
import hivefront as hf

def f(x):
    with open(os.path.join(os.path.dirname(__file__), "calls"), "a") as calls:
        calls.write(".")
    time.sleep(float(os.environ.get("PAUSE", 0)))
    return x[0], 1 - x[0] * x[1]

problem = hf.Problem(f, [0, 0], [1, 1])
"""
INTERRUPTED = """
import signal, sys
import numpy as np
import hivefront as hf

def f(x):
    return x[0] + x[2], 1 - x[0] * x[1] + x[2]

problem, noise = hf.Problem(f, [0] * 3, [1] * 3), np.random.default_rng(0)
signal.signal(signal.SIGALRM, signal.default_int_handler)
for algorithm in ("dmcmoabc", "forager"):
    options = {"batch": 3, "parameters": {"modelled": 0} if algorithm == "forager" else {}}
    setup = hf.Setup.of(problem, algorithm, evaluations=int(sys.argv[1]), **options)
    (calm := hf.Run(setup)).advance()
    interrupts = 0
    while interrupts < 150:
        run = hf.Run(setup)
        while not run.finished:
            try:
                signal.setitimer(signal.ITIMER_REAL, noise.uniform(1e-5, 4e-3))
                run.advance()
                signal.setitimer(signal.ITIMER_REAL, 0)
            except KeyboardInterrupt:
                interrupts += 1
            front = run.result()
            assert np.array_equal(front.F, np.transpose(f(front.X.T)))
        assert np.array_equal(run.result().X, calm.result().X)
"""


def command(*words, **environment):
    code = "import sys; from hivefront.cli import main; sys.exit(main())"
    return subprocess.Popen(
        [sys.executable, "-c", code, *map(str, words)],
        env=os.environ | environment,
        stderr=subprocess.PIPE,
        text=True,
    )


def calls(folder):
    return (folder / "calls").stat().st_size if (folder / "calls").exists() else 0


def wait_for_calls(process, folder, count):
    while calls(folder) < count:
        assert process.poll() is None
        time.sleep(0.01)


@pytest.fixture
def slow(tmp_path):
    (tmp_path / "slow.py").write_text(SLOW)
    return tmp_path / "slow.py"


def test_an_interrupt_after_the_last_step_still_thins_the_front(monkeypatch):
    run = hf.Run(hf.Setup.of("ZDT1", "forager", evaluations=30_000), history=False)
    run._stepper.compile()
    drive = run._stepper._drive_and_evaluate

    def interrupted(*arguments):
        answered = drive(*arguments)
        if run._stepper._hive.clock.phase == hf.Phase.DONE:
            raise KeyboardInterrupt
        return answered

    monkeypatch.setattr(run._stepper, "_drive_and_evaluate", interrupted)
    with pytest.raises(KeyboardInterrupt):
        run.advance()
    assert np.array_equal(run.result().X, hf.minimize("ZDT1", "forager", evaluations=30_000).X)


@posix
@pytest.mark.parametrize(("plain", "evaluations"), [("1", 600), ("0", 100_000)])
def test_hundreds_of_interrupts_at_random_moments_change_nothing(plain, evaluations):
    environment = os.environ | {"NUMBA_DISABLE_JIT": plain}
    subprocess.run(
        [sys.executable, "-c", INTERRUPTED, str(evaluations)], env=environment, check=True
    )


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_leaves_the_front_so_far(slow, tmp_path, name):
    workers = ["--workers", 2] if name == "SIGTERM" else []
    with command("run", slow, "-o", tmp_path / "f.csv", *workers, PAUSE="0.005") as process:
        wait_for_calls(process, tmp_path, 40)
        process.send_signal(getattr(signal, name))
        assert process.wait() == 128 + getattr(signal, name)
    x1, x2, f1, f2 = np.loadtxt(tmp_path / "f.partial.csv", delimiter=",", skiprows=1, ndmin=2).T
    assert np.array_equal([f1, f2], [x1, 1 - x1 * x2]) and not (tmp_path / "f.csv").exists()


def test_a_resumed_command_says_so_and_clears_the_partial_front(tmp_path, capsys):
    (path := tmp_path / "own.py").write_text(
        "import hivefront as hf\n"
        "def f(x, calls=[]):\n"
        "    calls.append(x)\n"
        "    if len(calls) == 41: raise KeyboardInterrupt\n"
        "    return x[0], 1 - x[0]\n"
        "problem = hf.Problem(f, [0], [1])"
    )
    words = ["run", path, "-n", 60, "--checkpoint", tmp_path / "r.hive", "-o", tmp_path / "f.csv"]
    assert main(list(map(str, words))) == 130 and (tmp_path / "f.partial.csv").exists()
    assert "The same command goes on" in capsys.readouterr().err
    assert main(list(map(str, words))) == 0 and not (tmp_path / "f.partial.csv").exists()
    assert "r.hive at 40 evaluations" in capsys.readouterr().err


def test_minimize_raises_the_interrupt_with_its_front():
    def function(x, seen=[]):  # noqa: B006
        seen.append(x)
        if len(seen) == 100:
            raise KeyboardInterrupt
        return x[0], 1 - x[0]

    with pytest.raises(KeyboardInterrupt) as caught:
        hf.minimize(hf.Problem(function, [0], [1]), "dmcmoabc")
    assert caught.value.result.evaluations == 99


def test_a_killed_run_resumes_to_the_same_front(slow, tmp_path):
    path = tmp_path / "run.hive"
    with command("run", slow, "-n", 300, "--checkpoint", path, PAUSE="0.02") as process:
        wait_for_calls(process, tmp_path, 100)
        process.kill()
    made = calls(tmp_path)
    kept = read_workspace(path).current.recording.reached.evaluations
    assert made - kept <= 50
    resumed = hf.minimize(slow, checkpoint=path)
    assert calls(tmp_path) == made + 300 - kept
    assert np.array_equal(resumed.X, hf.minimize(slow, evaluations=300).X)


def test_a_checkpoint_is_extended_but_never_mixed_with_another_run(slow, tmp_path, capsys):
    path = tmp_path / "run.hive"
    hf.minimize(slow, evaluations=50, batch=4, checkpoint=path)
    for other, message in (({"seed": 2}, "seed was 1, not 2"), ({"evaluations": 9}, "shortened")):
        with pytest.raises(hf.InputError, match=message):
            hf.minimize(slow, checkpoint=path, **other)
    slow.write_text(SLOW + "# mended")
    assert main(["run", str(slow), "-n", "80", "--checkpoint", str(path)]) == 0
    assert "code has changed" in capsys.readouterr().err and calls(tmp_path) == 80
    assert read_workspace(path).current.recording.setup.budgets == (50, 80)


def test_a_time_limit_and_progress(capsys):
    result = hf.minimize("UF1", evaluations=10**10, seconds=0.2, progress=True)
    assert 0 < result.evaluations < 10**10
    assert f"{result.evaluations:,} of 10,000,000,000" in capsys.readouterr().err

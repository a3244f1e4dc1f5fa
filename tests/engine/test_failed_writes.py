"""A finished run is never lost to a failed write, and no write replaces another program's work."""

import errno
import io
import os
import sys
from pathlib import Path

import pytest

import hivefront as hf
from hivefront.cli import main
from hivefront.files import read_workspace

RUN = ["run", "ZDT1", "-a", "nsga2", "-n", "20", "--n-var", "2"]


@pytest.fixture(autouse=True)
def rescued(tmp_path, monkeypatch):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr("platformdirs.user_data_dir", lambda *_: str(tmp_path / "data"))
    return tmp_path / "data" / "rescued"


@pytest.fixture
def fail_writes(monkeypatch):
    """Makes each later write to a file in the working folder fail with this error."""
    replace = Path.replace

    def fail(number):
        def failing(self, target):
            if Path(target).parent == Path.cwd():
                raise OSError(number, os.strerror(number))
            return replace(self, target)

        monkeypatch.setattr(Path, "replace", failing)
        monkeypatch.setattr("hivefront.files.atomic._PAUSES", ())

    return fail


def solve_while(happening):
    """Something happens during the last of ten calls."""
    calls = []

    def function(x):
        calls.append(x)
        if len(calls) == 10:
            happening()
        return x[0], 1 - x[0]

    return hf.minimize(hf.Problem(function, [0], [1]), "nsga2", evaluations=10, checkpoint="r.hive")


def evaluations_in(path):
    return read_workspace(path).current.recording.reached.evaluations


def test_a_front_and_a_log_on_a_full_disk_are_rescued(fail_writes, rescued, capsys):
    assert main(RUN) == 0
    front = capsys.readouterr().out
    fail_writes(errno.ENOSPC)
    for name in ("f.csv", "f (2).csv"):  # an earlier rescue is not replaced
        assert main([*RUN, "-o", "f.csv", "--log", "all.csv"]) == 1
        line = capsys.readouterr().err.splitlines()[0]
        assert "No space" in line and f"The front is in {rescued / name} instead" in line
        assert (rescued / name).read_text() == front
    assert len((rescued / "all.csv").read_text().splitlines()) == 21


def test_a_front_that_no_disk_takes_is_printed(monkeypatch, capsys):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert main([*RUN, "-o", "f.csv"]) == 1
    assert "x1,x2,f1,f2\n" in capsys.readouterr().err


def test_a_redirected_front_is_rescued(monkeypatch, rescued, capsys):
    class Full(io.StringIO):
        def write(self, text):
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", Full())
        assert main(RUN) == 1 and main(["list"]) == 1
    first, _trend, second = capsys.readouterr().err.splitlines()
    assert str(rescued / "front.csv") in first and "No space" in second
    assert (rescued / "front.csv").read_text().startswith("x1,x2,f1,f2\n")


def test_a_log_past_its_limit_is_refused_at_the_start(monkeypatch, capsys):
    monkeypatch.setattr("hivefront.runs.tracing.MAX_TRACED", 40)
    assert main([*RUN, "--log", "all.csv", "-o", "f.csv"]) == 1
    assert "at most 10 evaluations" in capsys.readouterr().err and not any(Path().iterdir())
    assert main([*RUN, "--log", "all.csv", "--seconds", "600"]) == 0  # it might have stopped sooner
    assert "left out" in capsys.readouterr().err
    assert len(Path("all.csv").read_text().splitlines()) == 11


@pytest.mark.parametrize("option", ["--log", "--checkpoint"])
def test_two_results_cannot_share_a_file(option, capsys):
    assert main([*RUN, "-o", "f", option, "./f"]) == 1
    assert "their own file" in capsys.readouterr().err


def test_a_blocked_last_checkpoint_is_written_beside_it(fail_writes):
    with pytest.warns(UserWarning, match=r"open in another program.*r \(2\).hive"):
        assert solve_while(lambda: fail_writes(errno.EACCES)).evaluations == 10
    assert evaluations_in("r (2).hive") == 10


def test_a_checkpoint_on_a_full_disk_moves_and_the_run_goes_on(fail_writes, rescued):
    with pytest.warns(UserWarning, match="No space.*checkpoint is now"):
        assert solve_while(lambda: fail_writes(errno.ENOSPC)).evaluations == 10
    assert evaluations_in(rescued / "r.hive") == 10


def test_a_checkpoint_does_not_replace_what_another_program_has_saved():
    with pytest.warns(UserWarning, match="Another program has saved"):
        solve_while(lambda: Path("r.hive").write_text("theirs"))
    assert Path("r.hive").read_text() == "theirs" and evaluations_in("r (2).hive") == 10


def test_a_second_run_on_one_checkpoint_is_refused(capsys):
    statuses = []
    solve_while(lambda: statuses.append(main([*RUN, "--checkpoint", "r.hive"])))
    assert statuses == [1] and "Another run is using" in capsys.readouterr().err
    assert evaluations_in("r.hive") == 10 and list(Path().iterdir()) == [Path("r.hive")]

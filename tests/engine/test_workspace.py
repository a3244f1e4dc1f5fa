import errno
import io
import json
import os
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hivefront as hf
from hivefront.files import Overlay, SavedRun, Workspace, read_workspace, write_workspace
from hivefront.studies import Contender, Job, Study, StudyResults, run_study, summary_table

VERSION_1 = Path(__file__).parent / "data" / "version-1.hive"


def saved(problem, steps=None, **options):
    run = hf.Run(hf.Setup.of(problem, "moabc", evaluations=300, **options))
    run.advance(steps=steps)
    return SavedRun("A run", run.recording(), 40)


def rewritten(document, path):
    with zipfile.ZipFile(VERSION_1) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name, json.dumps(document) if name.endswith(".json") else old.read(name))
    return path


def stored_document():
    with zipfile.ZipFile(VERSION_1) as archive:
        return json.loads(archive.read("workspace.json"))


def test_everything_comes_back(tmp_path, can_path):
    run = saved(can_path, edits={50: {"epsilon": (10, 20)}})
    overlay = Overlay("theirs", "Can", np.array([[1.0, 2.0]]), True)
    write_workspace(tmp_path / "w.hive", Workspace(saved("UF8", 45), (run,), (overlay,)))
    workspace = read_workspace(tmp_path / "w.hive")
    old = run.recording
    new = workspace.pinned[0].recording
    assert (new.setup.edits, new.setup.parameters) == (old.setup.edits, old.setup.parameters)
    assert [s.F.tolist() for s in new.samples] == [s.F.tolist() for s in old.samples]
    assert new.marks["edit"].tolist() == old.marks["edit"].tolist() != []
    assert (workspace.current.recording.finished, new.finished) == (False, True)
    assert workspace.overlays[0].reference and workspace.overlays[0].F.tolist() == [[1, 2]]


def test_a_file_of_format_version_1_opens_whole():
    workspace = read_workspace(VERSION_1)
    runs = [workspace.current, *workspace.pinned]
    assert [run.recording.setup.algorithm.name for run in runs] == [
        *("moabc", "rmoabc", "dmcmoabc", "forager", "nsga2", "moead")
    ]
    for run in runs:
        front = run.recording.front
        if run.recording.setup.algorithm.name == "forager":  # it has changed, so it is only shown
            F, _ = run.recording.setup.problem.evaluate(front.X)
            assert len(F) == 19 and np.allclose(F, front.F) and len(run.recording.samples) > 20
            continue
        (replay := hf.Run(run.recording.setup)).advance(steps=run.recording.reached.step)
        np.testing.assert_allclose(replay.result().X, front.X)
        np.testing.assert_allclose(replay.result().F, front.F)
    assert workspace.current.recording.setup.edits == {20: {"w1": 1.5}}
    assert [overlay.name for overlay in workspace.overlays] == ["theirs"]


def test_formulas_of_version_1_are_read_as_they_were(tmp_path):
    """The release wrote this file: MOABC, with an equality and a remainder."""
    path = VERSION_1.with_name("version-1-formulas.hive")
    for _ in ("as released", "saved again"):
        workspace = read_workspace(path)
        saved = workspace.current.recording
        (replay := hf.Run(saved.setup)).advance()
        assert "5% + 2" in saved.setup.problem.source["text"]
        assert np.array_equal(replay.result().X, saved.front.X)
        write_workspace(path := tmp_path / "again.hive", workspace)


def test_a_file_of_format_version_2_opens_whole():
    workspace = read_workspace(VERSION_1.with_name("version-2.hive"))
    assert workspace.view["tab"] == "Study" and workspace.pinned[0].colour == 0
    assert [each.notes.get("use") for each in workspace.studies] == [None, "tuning", "earlier"]
    for results in map(StudyResults.from_saved, workspace.studies):
        again = run_study(results.study, curves=len(results.shares) > 1)
        assert results.complete
        for job, outcome in results.outcomes.items():
            np.testing.assert_allclose(outcome.fronts[-1], again.outcomes[job].fronts[-1])
            assert np.array_equal(outcome.tally.kept, again.outcomes[job].tally.kept)


def test_a_study_comes_back_with_its_failures_and_without_a_true_front(tmp_path, can_path):
    failing = hf.Problem(lambda x: [][0], [0], [1], ["a", "b"], name="Fails")
    edited = Contender("moabc", {"epsilon": (0.5, 2.0)}, edits={20: {"w1": np.float64(1.5)}})
    results = run_study(Study([can_path, failing], [edited, "nsga2"], seeds=2, evaluations=300))
    write_workspace(tmp_path / "w.hive", Workspace(saved("ZDT1"), studies=(results.saved(),)))
    back = StudyResults.from_saved(read_workspace(tmp_path / "w.hive").studies[0])
    assert back.failures() == results.failures() and back.study.labels == results.study.labels
    assert summary_table(back, "hv").text() == summary_table(results, "hv").text()
    assert back.study.setup(Job(0, 0, 1)).edits == {20: {"w1": 1.5}}


@given(data=st.data(), value=st.sampled_from([None, -1, 10**12, "x", [], {}, [[1]], 0.5]))
def test_a_damaged_study_gives_a_study_or_a_clear_error(tmp_path, data, value):
    sample = VERSION_1.with_name("version-2.hive")
    with zipfile.ZipFile(sample) as old, zipfile.ZipFile(tmp_path / "w.hive", "w") as new:
        node = (document := json.loads(old.read("workspace.json")))["studies"][0]
        node = data.draw(
            st.sampled_from([node, node["plan"], node["runs"][0], node["plan"]["contenders"][0]])
        )
        node[data.draw(st.sampled_from(sorted(node)))] = value
        for name in old.namelist():
            new.writestr(name, json.dumps(document) if name.endswith(".json") else old.read(name))
    try:
        results = StudyResults.from_saved(read_workspace(tmp_path / "w.hive").studies[0])
    except hf.InputError:
        return
    assert summary_table(results, "hv").rows


def test_python_code_runs_only_with_consent_and_replays_without(tmp_path):
    trace = tmp_path / "ran"
    (tmp_path / "own.py").write_text(
        f"import hivefront as hf, pathlib\npathlib.Path({str(trace)!r}).touch()\n"
        "problem = hf.Problem(lambda x: (x[0], 1 - x[0]), [0], [1])"
    )
    write_workspace(tmp_path / "w.hive", Workspace(saved(tmp_path / "own.py", 100)))
    trace.unlink()
    recording = read_workspace(tmp_path / "w.hive", lambda code: False).current.recording
    run = hf.Run(recording.setup, evaluation_log=recording.evaluation_log)
    with pytest.raises(hf.EvaluationError, match="not allowed to run"):
        run.advance()
    assert np.array_equal(run.result().X, recording.front.X) and not trace.exists()
    read_workspace(tmp_path / "w.hive", lambda code: "hf.Problem" in code)
    assert trace.exists()


def test_a_newer_format_is_named(tmp_path):
    with pytest.raises(hf.InputError, match="newer Hivefront"):
        read_workspace(rewritten(stored_document() | {"version": 4}, tmp_path / "w.hive"))


def test_pickled_arrays_are_refused(tmp_path):
    np.save(pickled := io.BytesIO(), np.array([{}]), allow_pickle=True)
    with zipfile.ZipFile(VERSION_1) as old, zipfile.ZipFile(tmp_path / "w.hive", "w") as new:
        for name in old.namelist():
            new.writestr(name, pickled.getvalue() if name == "run0/X.npy" else old.read(name))
    with pytest.raises(hf.InputError, match="damaged"):
        read_workspace(tmp_path / "w.hive")


@given(st.floats(0, 0.999), st.booleans())
def test_damaged_bytes_give_a_workspace_or_a_clear_error(tmp_path, share, cut):
    data = bytearray(VERSION_1.read_bytes())
    data[int(share * len(data))] ^= 0x55
    (tmp_path / "w.hive").write_bytes(data[: int(share * len(data))] if cut else data)
    try:
        assert read_workspace(tmp_path / "w.hive").current.name and not cut
    except hf.InputError as error:
        assert "w.hive" in str(error)


@settings(max_examples=200)
@given(st.data(), st.sampled_from([None, -1, 1e400, "x", [], {}, [[]], True, 10**30]))
def test_a_damaged_document_gives_a_workspace_or_a_clear_error(tmp_path, data, value):
    document = place = stored_document()
    while True:
        key = data.draw(
            st.sampled_from(list(place) if isinstance(place, dict) else range(len(place)))
        )
        if not (
            isinstance(place[key], dict | list) and place[key] and data.draw(st.integers(0, 4))
        ):
            break
        place = place[key]
    place[key] = value
    try:
        assert read_workspace(rewritten(document, tmp_path / "w.hive")).current.step >= 0
    except hf.InputError as error:
        assert "w.hive" in str(error)


@pytest.mark.parametrize(("failing", "code"), [("fsync", errno.ENOSPC), ("replace", errno.EROFS)])
def test_a_full_disk_or_a_read_only_folder_loses_nothing(tmp_path, monkeypatch, failing, code):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    path = tmp_path / "w.hive"
    path.write_bytes(b"earlier work")
    workspace = Workspace(saved("ZDT1"))
    monkeypatch.setattr(os, failing, fail)
    with pytest.raises(hf.HivefrontError, match=os.strerror(code)):
        write_workspace(path, workspace)
    assert path.read_bytes() == b"earlier work" and list(tmp_path.iterdir()) == [path]

"""Fronts as other tools really write them."""

import io
import json
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import optuna
import pandas as pd
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st

import hivefront as hf
from hivefront.cli import main
from hivefront.files import import_front, read_front, read_workspace

F = np.array([(0, 1), (0.25, 0.5), (0.64, 0.2), (1, 0)])
X = np.arange(12.0).reshape(4, 3)


def lines(pattern, rows=F):
    return "".join(pattern.format(*row) + "\n" for row in rows)


def trials(path, names=None):
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(
        directions=["minimize"] * 2, sampler=optuna.samplers.RandomSampler(0)
    )
    if names:
        with pytest.warns(Warning):
            study.set_metric_names(names)
    for values in (None, *F[:2].tolist(), "pruned", *F[2:].tolist()):
        trial = study.ask()
        trial.suggest_float("x", 0, 1)
        for name in "abcde":
            trial.suggest_categorical(name, ["steel", "oak"])
        states = optuna.trial.TrialState
        if isinstance(values, list):
            study.tell(trial, values)
        else:
            study.tell(trial, state=states.PRUNED if values else states.FAIL)
    study.trials_dataframe().to_csv(path)


def workbook(path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the run"])
    sheet = book.create_sheet("front")
    for row in (["Beam, 2026"], [], ["note", "f1", "f2"], *(["#N/A\nsee", *f] for f in F.tolist())):
        sheet.append(row)
    book.save(path)


FRAME = pd.DataFrame(F, columns=["f1", "f2"])
WRITERS = {
    "optuna.csv": trials,
    "named.csv": lambda path: trials(path, ["cost", "mass"]),
    "bare.csv": lambda path: pd.DataFrame(F).to_csv(path, index=False),
    "bare.tsv": lambda path: pd.DataFrame(F).to_csv(path, index=False, sep=";", decimal=","),
    "indexed.csv": lambda path: pd.DataFrame(F).to_csv(path),
    "printed.txt": lambda path: path.write_text(FRAME.to_string()),
    "pandas.xlsx": lambda path: FRAME.to_excel(path),
    "bare.xlsx": lambda path: pd.DataFrame(F).to_excel(path),
    "book.xlsx": workbook,
    "f.npy": lambda path: np.save(path, np.asfortranarray(F).astype(">f8")),
    "records.npy": lambda path: np.save(path, FRAME.to_records()),
    "pymoo.npz": lambda path: np.savez(path, X=[*X, X[0]], F=[*F, (0, 0)], G=[[-1]] * 4 + [[2]]),
    "f.mat": lambda path: scipy.io.savemat(path, {"front": F, "seed": 3, "name": "beam"}),
    "gamultiobj.mat": lambda path: scipy.io.savemat(path, {"x": X, "fval": F}, do_compression=True),
    "numpy.txt": lambda path: np.savetxt(path, F, header="f1 f2"),
}
MOEA = "# Problem=Two\n# NumberOfVariables=2\n# NumberOfObjectives=2\n"
TEXTS = {
    "clean": lines("{:g},{:g}"),
    "MOEA Framework": f"{MOEA}//NFE=100\n1 1 3 3\n#\n//NFE=200\n" + lines("0.5 7 {} {}") + "#\n",
    "with constraints": f"{MOEA}# NumberOfConstraints=1\n1 1 0 0 -2\n"
    + lines("5 7 {} {} 0")
    + "#\n",
    "Borg": "var1,var2,obj1,obj2,constr\n1,1,0,0,0.5\n" + lines("3,4,{},{},0"),
    "Borg, own names": "cost mass constr\n0 0 0.5\n" + lines("{} {} 0"),
    "variables": "x1,x2,cost,mass\n" + lines("3,4,{},{}"),
    "error cells": "note,f1,f2\n#N/A,0,1\nok,0.25,0.5\n#DIV/0!,0.64,0.2\n#3,1,0\n",
    "German errors": "Notiz;f1;f2\n#NV;0;1\nok;0,25;0,5\n#WERT!;0,64;0,2\n#####;1;0\n",
    "two lines": 'f1,f2,note\n0,1,"a\n5,6"\n0.25,0.5,\n0.64,0.2,b\n1,0,\n',
    "MATLAB": "ans =\n\n   1.0e-03 *\n\n" + lines("  {:.4f}  {:.4f}", F * 1000),
    "flag": "f1,f2,feasible\n0,0,False\n" + lines("{},{},True"),
}


@pytest.mark.parametrize("name", [*WRITERS, *TEXTS])
def test_it_is_the_clean_front(name, tmp_path, capsys):
    path = tmp_path / name
    WRITERS[name](path) if name in WRITERS else path.write_text(TEXTS[name])
    assert read_front(path).tolist() == F.tolist()
    assert main(["score", str(path), "--json"]) == 0
    said = capsys.readouterr()
    assert round(json.loads(said.out)["hv"], 3) == 0.573 and "Took the columns" in said.err


def test_the_account_names_columns_and_skipped_rows(tmp_path):
    trials(tmp_path / "t.csv")
    account = import_front(tmp_path / "t.csv").account
    assert account == "Took the columns values_0, values_1, and skipped 2 rows (2 unfinished)."


@pytest.mark.parametrize(
    ("text", "doubt", "columns"),
    [
        ("0,1\n0.1,0.9\n0.9,0.1\n", "pandas' header", "0,1"),
        ("1,0.1,0.9\n2,0.9,0.1\n3,0.5,0.5\n", "number the rows", "2,3"),
        ("0.1 0.9 0.5 0.7\n0.9 0.1 0.5 0.3\n", "Transpose", [1, 2]),
    ],
)
def test_a_doubt_is_named_and_settled_by_naming_the_columns(tmp_path, text, doubt, columns):
    (path := tmp_path / "f.csv").write_text(text)
    with pytest.raises(hf.InputError, match=doubt) as caught:
        read_front(path)
    assert caught.value.field == "columns"
    assert read_front(path, columns=columns)[:2].tolist() == [[0.1, 0.9], [0.9, 0.1]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("f1,f2,constr\n1,2,0\n2,1,-1\n", "infeasible for Borg"),
        ("f1,f2\n#N/A,1\n2,1\n", "Line 2: '#N/A' is no number"),
        ("note,f1,f2\na,1,2\n#old,2,1\n", "Line 3 may be a comment or a row"),
        ("1 2\n#\n3 4\n", "cut short"),
        ("Columns 1 through 2\n1 2\nColumn 3\n3\n", "writematrix"),
    ],
)
def test_what_reads_two_ways_is_refused(tmp_path, text, message):
    (tmp_path / "f.csv").write_text(text)
    with pytest.raises(hf.InputError, match=message):
        read_front(tmp_path / "f.csv")


def test_a_pickle_in_an_array_is_never_loaded(tmp_path):
    np.save(tmp_path / "f.npy", np.array([[1, None]], object))
    with pytest.raises(hf.InputError, match="other than numbers"):
        read_front(tmp_path / "f.npy")


@pytest.mark.parametrize(
    ("member", "read"), [("workspace.json", read_workspace), ("xl/workbook.xml", read_front)]
)
def test_an_archive_that_lies_about_its_size_is_not_unpacked(tmp_path, member, read):
    with zipfile.ZipFile(tmp_path / "bomb", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(member, bytes(60_000_000))
        archive.getinfo(member).file_size = 100
    tracemalloc.start()
    with pytest.raises(hf.InputError, match="damaged"):
        read(tmp_path / "bomb")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30_000_000


@settings(max_examples=150)
@given(
    st.sampled_from(["f.npy", "pymoo.npz", *TEXTS]),
    st.lists(st.tuples(st.integers(0, 999), st.binary(max_size=3)), max_size=3),
)
def test_any_damage_gives_a_front_or_a_clear_error(tmp_path, name, damage):
    stream = io.BytesIO(TEXTS.get(name, "").encode())
    if name in WRITERS:
        WRITERS[name](stream)
    data = bytearray(stream.getvalue())
    for place, new in damage:
        data[place % len(data) : place % len(data) + 1] = new
    (tmp_path / "f").write_bytes(data)
    try:
        assert np.isfinite(read_front(tmp_path / "f")).all()
    except hf.InputError as error:
        assert str(tmp_path) in str(error)

"""Tables whose rows, columns or runs are easily taken for something else."""

import io
import struct

import moocore
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io

import hivefront as hf
from hivefront.cli import main
from hivefront.files import front_rows, import_front, read_designs, read_front

F = [[0.1, 0.9], [0.4, 0.5], [0.8, 0.2]]
ROOM = hf.Problem(
    lambda x: x,
    [0, 0],
    [9, 9],
    ["cooling", "glare"],
    variables=["depth", "width"],
    units={"cooling": "kWh"},
)
AX = """trial_index,arm_name,trial_status,generation_node,cooling,glare,is_feasible,depth,width
0,0_0,FAILED,Sobol,,,,1.5,2.5
1,1_0,COMPLETED,Sobol,0.0,0.0,False,1.5,2.5
2,2_0,EARLY_STOPPED,Sobol,0.01,0.01,True,1.5,2.5
"""
DEB = """# This file contains the data of final feasible population (if found)
# of objectives = 2, # of constraints = {}, # of real_var = 2, # of bits of bin_var = {}, \
constr_violation, rank, crowding_distance
"""


def lines(pattern, rows=F):
    return "".join(pattern.format(*row) + "\n" for row in rows)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "table"


TEXTS = {
    "Ax": (AX + lines("3,3_0,COMPLETED,MBM,{},{},True,1.5,2.5"), "2 unfinished, 1 infeasible"),
    "flags as floats": ("f1,f2,feasible\n0,0,0.0\n" + lines("{},{},1.0"), "1 infeasible"),
    "flag of the bad": ("a,b,Infeasible\n0,0,1\n" + lines("{},{},0"), "1 infeasible"),
    "German flags": ("a;b;is feasible\n0;0;FALSCH\n" + lines("{};{};WAHR"), "1 infeasible"),
    "no flag": ("f1,f2,is_feasible\n0,0,\n" + lines("{},{},True"), "1 of unknown feasibility"),
    "flag and cv": ("a,b,cv,valid\n0,0,0,no\n0,0,1,yes\n" + lines("{},{},0,yes"), "2 infeasible"),
    "an empty last column": ("a,b,cv,note\n0,0,1,\n" + lines("{},{},0,"), "1 infeasible"),
    "full-width digits": ("０．１ 0.9\n0.4 0.5\n0.8 0.2\n", "0 rows"),
    "status": ("a,b,Status\n0,0,infeasible\n0,0,CRASHED\n" + lines("{},{},ok"), "1 unfinished"),
    "Deb": (DEB.format(0, 0) + lines("{:e}\t{:e}\t1.5\t2.5\t0.000000e+00\t1\t1e+14"), "0 rows"),
    "Deb, constrained": (
        DEB.format(1, 2) + "0 0 -3 1.5 2.5 1 0 -3 2 0\n" + lines("{} {} 7 1.5 2.5 0 1 0 1 0.3"),
        "1 infeasible",
    ),
    "Deb, all generations": (
        DEB.format(0, 0) + "# gen = 1\n3 3 1 1 0 1 0\n# gen = 2\n" + lines("{} {} 1.5 2.5 0 1 9"),
        "1 of earlier snapshots",
    ),
    "Deb's headings": (
        "a,b,constr_violation,rank,crowding_distance\n0,0,-2,2,0\n" + lines("{},{},0,1,3"),
        "1 infeasible",
    ),
    "roles": (
        "in:depth,in:width,out:cooling[kWh],out:glare,img\n" + lines("1.5,2.5,{},{},a.png"),
        "out:cooling[kWh], out:glare",
    ),
    "double spacing": (lines("{} {}\n"), "0 rows"),
    "a cell of two lines": ('a,b,c\n0.1,0.9,x\n0.4,0.5,"y\n\nz"\n0.8,0.2,x\n', "0 rows"),
    "a commented row": ("0.1 0.9\n0.4 0.5\n#3 3\n0.8 0.2\n", "1 commented out"),
    "Octave": (
        "# Created by Octave 9.2.0\n# name: X\n# type: matrix\n# rows: 3\n# columns: 2\n"
        + lines(" 7 8")
        + "\n\n# name: F\n# type: matrix\n# rows: 3\n# columns: 2\n"
        + lines(" {} {}"),
        "F1, F2",
    ),
}


@pytest.mark.parametrize("name", TEXTS)
def test_the_front_is_found_and_what_was_dropped_is_counted(path, name):
    text, said = TEXTS[name]
    path.write_text(text, "utf-8")
    for problem in (ROOM,) if name == "Ax" else (ROOM, None):
        front = import_front(path, problem)
        assert front.F.tolist() == F
        assert said in front.account and "runs" not in front.account


@pytest.mark.parametrize(
    "header",
    [
        "out:glare,out:cooling[kWh],in:width[m],in:depth",
        "Glare(%),Cooling(kWh),Width(m),Depth(m)",
        "metrics.glare,metrics.cooling,config/width,config/depth",
        "glare / -,cooling / kWh,width / m,depth / m",
    ],
)
def test_headings_with_roles_and_units_are_matched(path, header):
    path.write_text(f"{header}\n" + lines("{1},{0},2.5,1.5"))
    assert read_front(path, ROOM).tolist() == F
    assert read_designs(path, ROOM)[0].tolist() == [1.5, 2.5]


def test_brackets_that_are_part_of_a_name_stay(path):
    path.write_text("x[0],x[1],f(2),f(1)\n" + lines("7,8,{1},{0}"))
    assert read_front(path).tolist() == F
    path.write_text("f(x),g(x)\n" + lines("{},{}"))
    assert read_front(path).tolist() == F


def test_a_negative_number_is_not_taken_for_a_minus(path):
    path.write_text(lines("{},{}"))
    with pytest.raises(hf.InputError, match="never from the end"):
        read_front(path, columns=[-2, -1])


def test_rows_to_export_may_be_a_mask():
    result = hf.minimize("ZDT1", "moabc", evaluations=200)
    last = np.arange(len(result.F)) == len(result.F) - 1
    assert front_rows(result, last) == front_rows(result, [len(result.F) - 1])


def test_debs_file_gives_its_designs(path):
    path.write_text(TEXTS["Deb"][0])
    assert read_designs(path, ROOM)[0].tolist() == [1.5, 2.5]


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("cooling [Wh],glare\n" + lines("{},{}"), "in Wh, not in kWh"),
        ("cooling,glare,status\n0,0,diverged\n" + lines("{},{},ok"), "'diverged' are kept"),
    ],
)
def test_a_doubt_is_a_warning(path, text, doubt):
    path.write_text(text)
    with pytest.warns(UserWarning, match=doubt):
        read_front(path, ROOM)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TEXTS["Ax"][0], "Ax does not say"),
        ("f1,f2,feasible\n1,2,maybe\n2,1,True\n", "Line 2: 'maybe'"),
        ("a,b,violation\n1,2,0,x\n2,1,3,y\n", "The header has 3 columns"),
        ("f1,f2,g1\n1,2,False\n2,1,True\n", "met or violated"),
        ("f1,f2,violation\n1,2,0\n2,1,-1\n", "infeasible for Borg"),
        (DEB.format(0, 0) + "1 2 3\n", "declares 2 variables and 2 objectives"),
        ("1 5 1\n3 4 1\n2 6 2\n4 2 2\n", "number the runs"),
    ],
)
def test_what_is_unclear_is_refused(path, text, cause):
    path.write_text(text)
    with pytest.raises(hf.InputError, match=cause):
        read_front(path)


FIRST = [(1, 2), (2, 1)]
RUNS = {
    "blank lines": lines("{} {}", FIRST) + "\n" + lines("{} {}"),
    "double spacing": lines("{} {}\n", FIRST) + "\n\n" + lines("{} {}\n"),
    "comments": "# run 1\n" + lines("{} {}", FIRST) + "# run 2\n" + lines("{} {}"),
    "PISA": "#\n" + lines("{} {}", FIRST) + "#\n" + lines("{} {}"),
    "joined files": "a,b\n" + lines("{},{}", FIRST) + "a,b\n" + lines("{},{}"),
    "a column": "a,b,run\n" + lines("{},{},1", FIRST) + lines("{},{},2"),
    "seeds": "seed,f1,f2\n" + lines("7,{},{}", FIRST) + lines("3,{},{}"),
}


@pytest.mark.parametrize("name", RUNS)
def test_several_runs_are_said_and_one_can_be_taken(path, name, capsys):
    path.write_text(RUNS[name])
    with pytest.warns(UserWarning, match="2 runs"):
        assert len(read_front(path)) == 5
    assert read_front(path, run=2).tolist() == F
    assert main(["score", str(path)]) == 0
    assert "2 runs" in capsys.readouterr().err
    assert main(["score", str(path), "--run", "3"]) == 1
    assert "from 1 to 2" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["input1.dat", "ran.10pts.9d.10"])
def test_moocores_own_runs_are_parted_as_moocore_parts_them(name):
    path = moocore.get_dataset_path(name)
    theirs = moocore.read_datasets(path)
    assert "10 runs" in import_front(path).account
    assert np.array_equal(read_front(path, run=7), theirs[theirs[:, -1] == 7, :-1])


@pytest.mark.parametrize("delimiter", " \t,;")
def test_a_first_row_of_0_and_1_that_continues_the_front_is_a_point(path, delimiter):
    path.write_text(("0 1\n" + lines("{} {}")).replace(" ", delimiter))
    front = import_front(path, hf.get_problem("ZDT1"))
    assert front.F.tolist() == [[0, 1], *F] and "Line 1 is taken as a point" in front.account


@pytest.mark.parametrize("rows", ["0.1,1.9\n0.4,1.5\n", "10.5,-300.5\n11.5,-301.5\n"])
def test_a_first_row_of_0_and_1_that_does_not_fit_stays_in_doubt(path, rows):
    path.write_text(f"0,1\n{rows}")
    with pytest.raises(hf.InputError, match="pandas' header or a point"):
        read_front(path, ROOM)


def test_pandas_header_in_a_workbook_is_not_taken_for_the_best_point(tmp_path):
    pd.DataFrame([(2.5, 7), (3, 4.5)]).to_excel(tmp_path / "f.xlsx", index=False)
    with pytest.raises(hf.InputError, match="pandas' header or a point"):
        read_front(tmp_path / "f.xlsx")


def test_formulas_without_values_are_not_passed_over(path):
    for rows in ([(1, 5), ("=A1+1", "=B1-1"), (3, 3)], [(1, 5, "=A1*B1"), (3, 3, "=A2*B2")]):
        book = openpyxl.Workbook()
        for row in (["a", "b", "c"][: len(rows[0])], *rows):
            book.active.append(row)
        book.save(path)
        with pytest.raises(hf.InputError, match="a formula has no value"):
            read_front(path)
    assert read_front(path, columns="a,b").tolist() == [[1, 5], [3, 3]]


def element(kind, data):
    return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)


def matlab_object(name, class_name):
    """A variable as MATLAB saves a string or a table, and the unnamed one with its content."""

    def matrix(array_class, data_type, count, data):
        flags = element(6, struct.pack("<II", array_class, 0))
        shape = element(5, struct.pack("<ii", count, 1))
        return element(14, flags + shape + element(1, b"") + element(data_type, data))

    names = b"".join(element(1, text) for text in (name, b"MCOS", class_name))
    handle = matrix(13, 6, 6, struct.pack("<6I", 0xDD000000, 2, 1, 1, 1, 1))
    variable = element(14, element(6, struct.pack("<II", 17, 0)) + names + handle)
    return variable + matrix(9, 2, 3, b"abc")


def mat_file(variables, **options):
    stream = io.BytesIO()
    scipy.io.savemat(stream, variables, **options)
    return stream.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        mat_file({"F": F}) + matlab_object(b"note", b"string"),
        mat_file({"front": F}, do_compression=True) + matlab_object(b"T", b"table"),
        mat_file({"F": F, "options": {"a": 1}, "cells": np.array([1, "b"], object)}),
        mat_file({"note": "beam", "X": np.ones((3, 4)), "F": F}, format="4"),
    ],
    ids=["string", "table", "struct", "format 4"],
)
def test_a_mat_file_gives_its_matrix_whatever_else_it_holds(path, data):
    path.write_bytes(data)
    assert read_front(path).tolist() == F


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (mat_file({"seed": 1}) + matlab_object(b"T", b"table"), "out of its table"),
        (mat_file({"ours": F, "theirs": F}), r"several arrays \(ours, theirs\)"),
        (mat_file({"X": F}), "only variables"),
        (mat_file({"F": F}, format="4")[:-5], "damaged"),
    ],
    ids=["a table", "two fronts", "no front", "cut short"],
)
def test_a_mat_file_without_a_clear_front_is_refused(path, data, cause):
    path.write_bytes(data)
    with pytest.raises(hf.InputError, match=cause):
        read_front(path)

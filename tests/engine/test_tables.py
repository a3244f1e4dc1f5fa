import csv

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hivefront as hf
from hivefront.files import read_front, table_text, write_front

FRONT = [[0.25, 1500.5], [0.75, -2.0]]


@pytest.fixture
def read(tmp_path):
    def read(text, problem="ZDT1", encoding="utf-8"):
        (tmp_path / "front.txt").write_bytes(text.encode(encoding))
        return read_front(tmp_path / "front.txt", problem and hf.get_problem(problem)).tolist()

    return read


@pytest.mark.parametrize(
    "text",
    [
        "0.25,1500.5\n0.75,-2",
        "  2.5e-01   1.5005E+03 \n\n 7.5D-01\t−2\n",
        "# made by a tool, version 2\n# f1 f2\n0.25 1500.5\n% half way\n0.75 -2\n",
        "Results 2026\n\nF2,x1,F1\n1500.5,9,0.25\n,,\n-2,9,0.75\n",
        "sep=;\nf1;f2;\n0,25;1.500,5;\n0,75;-2;\n",
        "0,25\t1500,5\r\n0,75\t-2\r\n",
        "0,25 1500,5\n0,75 -2,0\n",
        'f1,f2\n"0.25","1,500.5"\n"0.75","-2"\n',
        ",0,1\n0,0.25,1500.5\n1,0.75,-2\n",
        "name,Objective 1,Objective 2\n,kg,m\nfirst,0.25,1500.5\nsecond,0.75,-2\n",
        "f1,f2,Violation\n0.25,1500.5,0\n0,0,3\n0.75,-2,0\n",
        "[[0.25 1500.5]\n [0.75 -2.]]\n",
    ],
)
def test_what_people_have(read, text):
    assert read(text) == FRONT


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(read, encoding):
    assert read("Größe;Maß\r\n0,25;1500,5\r\n0,75;-2\r\n", encoding=encoding) == FRONT


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,234\t5\n2,500\t6", "decimals or thousands"),
        ("1.234;5\n2.500;6", "decimals or thousands"),
        ("0,5;1\n0.25;2", "another decimal mark"),
        ("f1,f2\n0,25,1,5\n0,75,2,5", "Decimal commas need semicolons"),
        ("1,2,3\n4,5,6", "3 columns that may be objectives"),
        ("x1,x2\n1,2\n3,4", "headed 'x1' where 'f1'"),
        ("f1,f2,f3\n1,2,3", "3 columns that may be objectives"),
        ("f1,f2,F1\n1,2,3", "Two columns"),
        ("f1,f2\n1,nan\n3,4\n5,6", "Line 2"),
        ("1,2\n3,oops\n5,6", "Line 2: 'oops' is no number"),
        ("1,2\n3\n5,6", "Line 2 has 1 values"),
        ("id,f1,f2\na,1,2\nTotal,1,2", "not a solution"),
        ("0.1 0.9\n1;2\n3;4", "Line 1 has another delimiter"),
        ("", "no row"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_cause(read, text, message):
    with pytest.raises(hf.InputError, match=message):
        read(text)


@pytest.mark.parametrize("separator", ",;")
def test_our_exports_read_back_exactly(tmp_path, can_path, separator):
    result = hf.minimize(can_path, evaluations=2000)
    write_front(tmp_path / "f.csv", result, separator=separator)
    assert np.array_equal(read_front(tmp_path / "f.csv", hf.get_problem(can_path)), result.F)


def test_names_that_look_like_formulas_stay_text(tmp_path):
    problem = hf.Problem(lambda x: (x[0], -x[0]), [0], [1], ["=1+1", "@SUM(A1),x"])
    write_front(tmp_path / "f.csv", result := hf.minimize(problem, evaluations=100))
    with (tmp_path / "f.csv").open() as stream:
        assert next(csv.reader(stream)) == ["x1", "'=1+1", "'@SUM(A1),x"]
    assert np.array_equal(read_front(tmp_path / "f.csv", problem), result.F)


@pytest.mark.parametrize("sign", "=+-@")
def test_only_a_sign_alone_goes_without_an_apostrophe(sign):
    cells = [sign, f"{sign}1", f" {sign}1"]
    assert next(csv.reader([table_text([cells])])) == [sign, f"'{sign}1", f"' {sign}1"]


def test_the_missing_value_is_blamed_and_not_the_number_before_it(read, can_path):
    with pytest.raises(hf.InputError, match="Line 2: a value is missing"):
        read("radius,height,ribs,metal,volume\n2.5,7,0,153.15,\n4.5,12,1,525.12,\n", can_path)


PIECES = [
    "1",
    "2.5",
    "3,5",
    "1e999",
    "-",
    ",",
    ";",
    "\t",
    " ",
    "\n",
    "\n",
    '"',
    "#",
    "f1",
    "f2",
    "[",
    "\0",
]


@settings(max_examples=500)
@given(
    st.lists(st.sampled_from(PIECES), max_size=25).map("".join), st.sampled_from(["Tanaka", None])
)
def test_any_text_gives_a_front_or_a_clear_error(read, text, problem):
    try:
        F = np.array(read(text, problem))
    except hf.InputError as error:
        assert "front.txt" in str(error)
    else:
        assert np.isfinite(F).all() and F.shape[1] >= 2

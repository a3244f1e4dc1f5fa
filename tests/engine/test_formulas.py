import json
import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hivefront as hf


def outline(formula, constraint=None, define=""):
    rule = f"[constraints]\nc = {json.dumps(constraint)}" if constraint else ""
    return f"""
[variables]
a = [-5, 5]
b = [-5, 5]
x = {{ min = -5, max = 5, count = 3 }}
[define]
w = [2, 3, 4]
{define}
[minimize]
f = {json.dumps(formula, ensure_ascii=False)}
g = "a"
{rule}
"""


POINT = [[1.5, -2.0, 1.0, 2.0, 3.0]]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("-a^2", -2.25),
        ("2^3^2 + 2**-1", 512.5),
        ("2*a^2 - b/4*2", 5.5),
        ("a² × b − π", -4.5 - math.pi),
        ("b % 3 + mod(7, 4)", 4),
        ("round(2.5) + round(-a) + floor(a) + ceil(a) + sign(b)", 3),
        ("SQRT(abs(b)) * ln(e) + log10(100) + atan2(a, b)", 2**0.5 + 2 + math.atan2(1.5, -2)),
        ("a if b > 0 else 7", 7),
        ("if(1 < a <= 2 and not b == 0, 1, 2) + where(a > 9 or b != -2, 10, 20)", 21),
        ("1 if b > 0 and sqrt(b) > 1 else 2", 2),
        ("sum(x[i]^2 for i in 1..3) + x2", 16),
        ("sum(w[i] * x[i] for i in range(1, 4))", 20),
        ("sum(x[i+1] if i < 3 else 0 for i in 1..3)", 5),
        ("sum(sum(i*j for j in 1..i) for i in 1..3)", 25),
        ("prod(v + 1 for v in x) + mean(x) + max(x) + min(a, b, 0)", 27),
    ],
)
def test_values(formulas, formula, expected):
    assert formulas(outline(formula)).evaluate(POINT)[0][0, 0] == pytest.approx(expected)


@pytest.mark.parametrize(
    "formula", ["sqrt(b)", "a/0", "min(sqrt(b), 1)", "max(1, log(b))", "1 if sqrt(b) > 0 else 2"]
)
def test_an_undefined_value_is_never_hidden(formulas, formula):
    assert formulas(outline(formula)).evaluate(POINT)[1][0] == np.inf


@pytest.mark.parametrize(
    ("constraint", "violation"),
    [("a <= 1", 0.5), ("0 <= b <= a", 2), ("a >= 1.5", 0), ("a == 1.50005", 0), ("a == 2", 0.4999)],
)
def test_constraints(formulas, constraint, violation):
    assert formulas(outline("b", constraint)).evaluate(POINT)[1][0] == pytest.approx(violation)


def test_a_strict_constraint_excludes_its_boundary(formulas):
    assert formulas(outline("b", "a < 1.5")).evaluate(POINT)[1][0] > 0


@pytest.mark.parametrize(
    ("formula", "marked", "message"),
    [
        ("a + aera", "aera", "Did you mean 'area'"),
        ("sqr(a)", "sqr", "Did you mean 'sqrt'"),
        ("2 a", "a", "operator is missing"),
        ("x[0]", "x[0]", "numbered from 1 to 3"),
        ("x + 1", "x + 1", "not several"),
        ("1,5 * a", ",", "decimals with a point"),
        ("a + f", "f", "depend on itself"),
        ("a.real", "a.real", "Unknown name"),
        ("__import__(a)", "__import__", "Unknown function"),
        ("(" * 100 + "a" + ")" * 100, "(", "nest at most"),
        ("sum(a for i in 1..1e9)", "1..1e9", "at most 50,000 operations"),
    ],
)
def test_an_error_is_marked_in_place(formulas, formula, marked, message):
    text = outline(formula, define='area = "a*b"')
    with pytest.raises(hf.InputError, match=f"Line 10: In f: .*{re.escape(message)}") as caught:
        formulas(text)
    assert text[slice(*caught.value.span)] == marked


def test_nested_sums_of_constants_are_refused_too(formulas):
    with pytest.raises(hf.InputError, match="operations"):
        formulas(outline("sum(sum(sum(1 for k in 1..9999) for j in 1..9999) for i in 1..9999)"))


def test_objectives_keep_the_files_order_names_and_signs(formulas):
    problem = formulas(
        '[variables]\nlambda = [0, "2*pi"]\n[maximise]\n"net gain" = "later"\n'
        '[minimize]\nloss = "2*later"\n[define]\nlater = "lambda + 1"'
    )
    assert problem.objectives == ("net gain", "loss")
    assert problem.maximize.tolist() == [True, False]
    assert problem.evaluate([[1]])[0].tolist() == [[2, 4]]
    assert problem.upper[0] == 2 * math.pi


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_from_windows_editors_open(tmp_path, can_path, encoding):
    text = can_path.read_text().replace('"Can"', '"Döschen"').replace("\n", "\r\n")
    (tmp_path / "CAN.TOML").write_bytes(text.encode(encoding))
    assert hf.get_problem(tmp_path / "CAN.TOML").name == "Döschen"


EXPRESSIONS = st.recursive(
    st.sampled_from(["a", "b", "2", "0.5"]),
    lambda inner: st.one_of(
        st.tuples(inner, st.sampled_from("+-*"), inner).map(" ".join),
        st.tuples(st.sampled_from(["", "-", "sin", "abs"]), inner).map("{0[0]}({0[1]})".format),
        inner.map("({})**2".format),
        st.tuples(inner, inner).map("max({0[0]}, {0[1]})".format),
        st.tuples(inner, inner).map("({0[0]} if a < b else {0[1]})".format),
    ),
    max_leaves=12,
)


@given(EXPRESSIONS)
def test_formulas_agree_with_python(formulas, formula):
    expected = eval(formula, {"a": 1.5, "b": -2.0, "sin": math.sin})
    assert formulas(outline(formula)).evaluate(POINT)[0][0, 0] == pytest.approx(expected)


WORDS = (
    "a x w f 1 0 1e999 .. ( ) [ ] , + - * / ^ % < == if else for in i and not sum "
    "range max .^ : end PI() np. ; . = ' ²"
)


@settings(max_examples=400)
@given(st.lists(st.sampled_from(WORDS.split()), max_size=9).map(" ".join), st.booleans())
def test_any_formula_gives_a_problem_or_a_clear_error(formulas, formula, as_constraint):
    try:
        problem = formulas(outline("a", formula) if as_constraint else outline(formula))
    except hf.InputError as error:
        assert re.fullmatch(r"Line \d+: .+", str(error))
    else:
        assert problem.evaluate(POINT)[0].shape == (1, 2)


@settings(max_examples=300)
@given(st.data())
def test_any_damaged_file_gives_a_problem_or_a_clear_error(formulas, can_path, data):
    text = can_path.read_text()
    start = data.draw(st.integers(0, len(text)))
    patch = data.draw(st.sampled_from(["", "[", '"', "\n", "{}", "[]", "nan", "true", "=1\n", "é"]))
    try:
        problem = formulas(text[:start] + patch + text[start + data.draw(st.integers(0, 25)) :])
    except hf.InputError as error:
        assert "\n" not in str(error)
    else:
        assert problem.n_obj >= 2


SPOKEN = (
    '[variables]\nx = {{min = 0, max = 9, count = 3}}\ny = [0, 9]\n[minimize]\nf = "{}"\ng = "y"'
)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("x(1) + x(end).^2 ./ 2;", 5.5),
        ("sum(x(2:end).^2 .* y)", 52),
        ("=POWER(y, 2) * PI() / pi - (y^2)", 0),
        ("=IF(y <> 4, 1, -(y^2))", -16),
        ("np.sqrt(y) * math.e / e", 2),
        ("(y ~= 4) || (y > 1 && y < 5)", 1),
        ("7%y + y % 3", 4),
    ],
)
def test_other_peoples_notations(formulas, formula, value):
    assert formulas(SPOKEN.format(formula)).evaluate([1, 2, 3, 4])[0][0, 0] == pytest.approx(value)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        *((each, r"0.05 for 5%, or mod") for each in ("y*5% + 1", "y*5%", "5 % - y", "5% y")),
        ("=-y^2", "Add brackets"),
        ("=LOG(y)", "base 10"),
        ("=IF(y>1;2;3)", "with commas"),
        ("x(0)", "numbered from 1"),
        ("sum(x[1:3])", r"x\(2:end\)"),
    ],
)
def test_a_notation_with_two_readings_is_refused(formulas, formula, message):
    with pytest.raises(hf.InputError, match=message):
        formulas(SPOKEN.format(formula))

"""Where numba or llvmlite is missing or does not load, results stay the same."""

import itertools
import math
import os
import subprocess
import sys

import numpy as np
import pytest

from hivefront import nearest
from hivefront.cli import main
from hivefront.compiler.kernels import call
from hivefront.problems.formulas.interpreter import Interpreter
from hivefront.problems.formulas.llvm import CFunction
from hivefront.problems.formulas.program import OPERATIONS, Program, Step

WAVES = """
[variables]
x = [0, 3]
y = [0, 3]
[minimize]
f = "sin(x) + exp(-y) + x^1.5"
g = "cos(x*y) + log(y) / (x - 1)"
[constraints]
near = "x + y <= 5"
"""
# Each is a module that comes first on the path, its text, and a part of the notice.
FAULTS = {
    "no numba": (
        "sitecustomize",
        "import sys; sys.modules['numba'] = None",
        "numba is not installed",
    ),
    "broken llvmlite": ("llvmlite", "raise OSError('No DLL.')", "does not load"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_the_command_gives_the_same_front_and_says_once_why_it_is_slow(fault, tmp_path, capfd):
    module, text, cause = FAULTS[fault]
    (tmp_path / f"{module}.py").write_text(text)
    (tmp_path / "waves.toml").write_text(WAVES)
    words = ["run", str(tmp_path / "waves.toml"), "-a", "moabc", "-n", "1000", "--seed", "3"]
    path = os.pathsep.join([str(tmp_path), *sys.path])
    plain = subprocess.run(
        [sys.executable, "-m", "hivefront", *words],
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
        encoding="utf-8",
    )
    assert main(words) == plain.returncode == 0
    assert plain.stdout.splitlines() == capfd.readouterr().out.splitlines()
    assert plain.stderr.count("slower") == 1
    assert cause in plain.stderr and "Traceback" not in plain.stderr


@pytest.mark.parametrize("name", OPERATIONS)
def test_an_interpreted_operation_gives_the_bits_of_machine_code(name):
    binary = ("+", "-", "*", "/", "<", "<=", "==", "pow", "atan2", "hypot")
    count = 3 if name == "if" else 2 if name in binary else 1
    program = Program(count)
    program.objectives = [program.apply(name, *map(Step, range(count))), 2.5]
    program.violation = Step(0)
    edges = [0.0, -0.0, 1.0, -1.0, 0.5, -2.5, 3.0, 1e308, -1e308, math.inf, -math.inf, math.nan]
    rows = [*itertools.product(edges, repeat=count)]
    rows += list(np.random.default_rng(0).normal(0, 3, (300, count)))
    compiled = CFunction(program)
    interpreter = Interpreter(program)
    for x in map(np.array, rows):
        expected = np.zeros(2)
        found = np.zeros(2)
        violation = call(compiled.address, x, expected, x)
        assert repr(interpreter(x, count, found, 2, x)) == repr(violation)
        assert repr(found.tolist()) == repr(expected.tolist()), x


@pytest.mark.parametrize("kind", ["EUCLIDEAN", "MANHATTAN", "SHORTFALL", "SHIFT"])
@pytest.mark.parametrize("among_themselves", [False, True])
def test_nearest_distances_by_brute_force(kind, among_themselves, monkeypatch):
    monkeypatch.setattr(nearest, "compiler_works", lambda: False)
    random = np.random.default_rng(1)
    points = random.random((150, 3))
    targets = None if among_themselves else random.random((333, 3))
    gaps = (points if among_themselves else targets)[None] - points[:, None]
    pairs = {
        "EUCLIDEAN": np.linalg.norm(gaps, axis=2),
        "MANHATTAN": np.abs(gaps).sum(axis=2),
        "SHORTFALL": np.linalg.norm(gaps.clip(0), axis=2),
        "SHIFT": gaps.max(axis=2),
    }[kind]
    if among_themselves:
        np.fill_diagonal(pairs, np.inf)
    found = nearest.distances(points, targets, getattr(nearest, kind))
    assert np.sort(found) == pytest.approx(np.sort(pairs.min(axis=1)), rel=1e-12)

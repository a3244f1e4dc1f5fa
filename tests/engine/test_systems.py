"""What differs on Windows and macOS."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]


def test_redirected_text_keeps_its_signs_in_a_code_page_without_them():
    code = (
        "import hivefront.cli as cli\n"
        "say = lambda arguments: print('\\u2212')\n"
        "cli.listing.register = lambda add: add('say').set_defaults(handle=say)\n"
        "cli.main(['say'])"
    )
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    output = subprocess.check_output([sys.executable, "-c", code], env=environment)
    assert output.decode().strip() == "−"


def test_the_tests_run_without_the_virtual_screen():
    words = ["-m", "pytest", "-p", "no:xvfb", "--collect-only", "tests/test_docs.py"]
    subprocess.run([sys.executable, *words], cwd=ROOT, check=True)


@pytest.mark.parametrize(
    ("system", "machine", "python", "numba", "newest_qt_allowed"),
    [
        ("darwin", "x86_64", "3.13", ["0.62.1"], False),
        ("darwin", "x86_64", "3.14", [], False),
        ("darwin", "arm64", "3.14", ["0.68.0"], False),
        ("win32", "AMD64", "3.11", ["0.68.0"], True),
        ("linux", "x86_64", "3.14", ["0.68.0"], True),
    ],
)
def test_each_system_is_asked_for_versions_that_it_has(
    system, machine, python, numba, newest_qt_allowed
):
    """numba 0.62.1 is the last for Intel Macs, and PySide6 6.12 does not run on macOS 13."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    facts = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    requirements = map(Requirement, project["dependencies"])
    needed = [each for each in requirements if not each.marker or each.marker.evaluate(facts)]
    numbas = [each.specifier for each in needed if each.name == "numba"]
    assert [version for each in numbas for version in each.filter(["0.62.1", "0.68.0"])] == numba
    qts = [each.specifier for each in needed if each.name.startswith("PySide6")]
    assert all("6.12.1" in each for each in qts) == newest_qt_allowed


@pytest.mark.skipif(sys.platform != "win32", reason="Only Windows has two C libraries.")
def test_formulas_use_the_c_library_of_python_before_numba_has_loaded():
    code = """
import math, sys, numpy as np, hivefront as hf
text = "[variables]\\nx = [0, 9]\\n[minimize]\\nf = 'sin(x)'\\ng = 'exp(x)'\\nh = 'cbrt(x)'"
problem = hf.problem_from_source({"kind": "formulas", "text": text})
xs = np.linspace(0, 9, 3000)
F, _ = problem.evaluate(xs[:, None])
assert "numba" not in sys.modules
assert F.tolist() == [[math.sin(x), math.exp(x), math.cbrt(x)] for x in xs]
"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.skipif(sys.platform != "win32", reason="Only Windows opens console windows.")
def test_a_windowed_program_and_its_workers_give_solvers_one_hidden_console():
    code = """
import ctypes, pathlib, subprocess, sys
from hivefront.console import attach_hidden_console
from hivefront.runs.child_process import ChildProcess
attach_hidden_console()
ctypes.windll.kernel32.SetConsoleTitleW("shared")
check = "from ctypes import *; title = create_unicode_buffer(99); "
check += "windll.kernel32.GetConsoleTitleW(title, 99); exit(title.value != 'shared')"
solver = [str(pathlib.Path(sys._base_executable).with_name("python.exe")), "-c", check]
assert not ctypes.windll.kernel32.GetConsoleWindow()
assert subprocess.call(solver) == 0
assert ChildProcess().call(subprocess.call, solver, stopped=lambda: False) == 0
"""
    windowed = Path(sys.executable).with_name("pythonw.exe")
    as_from_explorer = subprocess.DETACHED_PROCESS
    ended = subprocess.run(
        [windowed, "-c", code], capture_output=True, creationflags=as_from_explorer
    )
    assert ended.returncode == 0, ended.stderr

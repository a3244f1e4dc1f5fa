"""The cache of machine code is named after every file that the code depends on."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import hivefront as hf
from hivefront.compiler.cache import source_files

ENGINE = Path(hf.__file__).parent


def files_of(name):
    return set(source_files(hf.get_algorithm(name).layout.__module__))


def test_every_algorithm_depends_on_the_core_and_the_compiler(algorithm):
    assert {*ENGINE.glob("core/*.py"), *ENGINE.glob("compiler/*.py")} <= files_of(algorithm)


def test_forager_depends_on_all_of_its_package_and_on_no_other_algorithm():
    files = files_of("forager")
    assert set(ENGINE.glob("algorithms/forager/[a-z]*.py")) <= files
    assert ENGINE / "archives" / "sampling.py" in files
    assert ENGINE / "algorithms" / "moabc.py" not in files


def test_a_file_that_gives_only_a_constant_counts(tmp_path, monkeypatch):
    path = tmp_path / "my_bee.py"
    docstring = '"""An example:\nfrom hivefront.not_imported import anything\n"""\n'
    path.write_text(docstring + "from hivefront.algorithms.forager.move_rules import HOP_RULE\n")
    monkeypatch.syspath_prepend(tmp_path)
    __import__("my_bee")
    try:
        assert ENGINE / "algorithms" / "forager" / "move_rules.py" in source_files("my_bee")
    finally:
        del sys.modules["my_bee"]


def test_the_cache_serves_under_another_host_name_and_from_another_path(tmp_path):
    """A laptop's host name changes with the network, and an application's folder can be moved."""
    shutil.copytree(ENGINE, tmp_path / "moved" / "hivefront")
    code = (
        "import platform, sys; platform.node = lambda: sys.argv[1]\n"
        "import hivefront as hf\n"
        "from hivefront.compiler.compiled import Compiled\n"
        "from hivefront.problems.zdt import zdt1\n"
        "print(Compiled(zdt1).cached, Compiled(zdt1).load().cache_hits, hf.__file__)"
    )
    for host, root, cached in (
        ("home", ENGINE.parent, "False 0"),
        ("work", tmp_path / "moved", "True 1"),
    ):
        env = os.environ | {"HIVEFRONT_CACHE": str(tmp_path / "cache"), "PYTHONPATH": str(root)}
        said = subprocess.check_output([sys.executable, "-c", code, host], env=env, text=True)
        assert said.startswith(f"{cached} {root}")

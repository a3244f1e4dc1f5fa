"""Runs the manual's examples. A block that starts with `# name.ext` is a file for later ones."""

import re
import shlex
from pathlib import Path

import pytest

from hivefront.cli import main
from hivefront_gui.model.lesson import read_lesson
from hivefront_gui.model.options import LAYERS
from hivefront_gui.model.topics import PICTURES, QUESTION_PARTS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"```(python|sh|toml)\n(.*?)```", re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(text_of(p))], ids=lambda p: p.name
)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for language, code in BLOCK.findall(text_of(page)):
        if name := re.match(r"# (\w+\.\w+)\n", code):
            Path(name[1]).write_text(code, encoding="utf-8")
            assert "[[stops]]" not in code or read_lesson(Path(name[1])).stops
        elif language == "python":
            exec(code, {})
        else:
            for program, *arguments in map(shlex.split, code.splitlines()):
                assert program == "hivefront" and main(arguments) == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target in re.findall(r"\]\((?!http)([^)#]+)", text_of(page)):
        assert (page.parent / target).exists()


def test_every_layer_picture_and_question_is_documented():
    names = *LAYERS, *PICTURES, *QUESTION_PARTS
    assert all(f"`{name}`" in text_of(ROOT / "docs" / "teaching.md") for name in names)


def test_the_example_study_runs(tmp_path):
    assert main(["study", str(ROOT / "assets/examples/migration.toml"), "-o", str(tmp_path)]) == 0

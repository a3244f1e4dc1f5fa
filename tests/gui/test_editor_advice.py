"""The editor advises a log scale before any run."""

from pathlib import Path

import pytest

import hivefront as hf
from hivefront_gui.forms.editor import TEMPLATES
from hivefront_gui.forms.log_rewrite import with_log_scales

FILTER = Path(__file__).parents[1] / "engine" / "data" / "filter.toml"


def test_one_click_follows_the_advice(user):
    user.click(user.explore.form.own)
    editor = user.window.editor
    editor.text.setPlainText(FILTER.read_text())
    user.wait(editor.use_log.isVisible)
    assert editor.advice.isVisible() and "R and C span decades" in editor.advice.text()
    assert "It misses charge by 1.18e-07, drop by 3e+05." in editor.trial.text()
    user.click(editor.use_log)
    user.wait(editor.advice.isHidden)
    assert editor.problem.log.tolist() == [True, True, False]
    assert "R = 3162" in editor.trial.text()
    editor.text.undo()
    assert editor.text.toPlainText() == FILTER.read_text()


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ('a = [1, "2*1e6",]  # [Ω]', 'a = { min = 1, max = "2*1e6", log = true }  # [Ω]'),
        ("a = {min=1, max=1e6, count=2} # {", "a = {min=1, max=1e6, count=2, log = true } # {"),
        ("a = { log = false, min = 1, max = 1e6 }", "a = { log = true, min = 1, max = 1e6 }"),
    ],
)
def test_only_the_declaration_is_rewritten(line, expected):
    text = "[variables]\n{}\nb = [1, 2]\n[define]\na1 = [1, 2]"
    assert with_log_scales(text.format(line), {"a", "a1"}) == text.format(expected)


def test_no_template_or_built_in_problem_needs_advice():
    for name in (*hf.problem_names(), *TEMPLATES.glob("*.toml")):
        assert not hf.get_problem(name).notes()

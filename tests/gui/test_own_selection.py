"""A typed weight and a typed scout's rule, in the form and in Numbers."""

import hivefront as hf
from hivefront_gui.teach.numbers import NumbersPanel


def test_a_typed_weight_and_scout_rule_take_effect_and_are_explained(user):
    user.load(hf.get_problem("Binh-Korn"), hf.get_algorithm("moabc"), colony_size=6, limit=1)
    user.explore.form.more.setChecked(True)
    user.enter("onlooker_weight", "x")
    assert "Unknown name 'x'" in user.explore.form.fields["onlooker_weight"].error.text()
    user.enter("onlooker_weight", "1/rank")
    user.enter("scout_rule", "a + 0.1*phi")
    user.settle()
    user.menu("Numbers")
    panel = user.explore.findChild(NumbersPanel)
    shown = {}
    for _ in range(12):
        act = user.step()
        user.pose(0.01)
        shown[act.phase] = panel.code.accessibleDescription(), panel.story.text()
        if act.phase == hf.Phase.SCOUT:
            break
    code, story = shown[hf.Phase.ONLOOKER]
    assert "by weight 1/rank" in code and "weight = 1/rank = 1/" in story
    code, story = shown[hf.Phase.SCOUT]
    assert "scout to a + 0.1·φ" in code and "v = a + 0.1·φ = " in story
    assert "drawn at random" not in story

import pytest

import hivefront as hf
from hivefront import Phase, Reason
from hivefront_gui.model.lesson import built_in_lessons, read_lesson


def left_for(reason):
    return lambda event: any(change.left and change.reason == reason for change in event.changes)


def during(phase):
    return lambda event: event.phase == phase


def better(move):
    return move.candidate.f < move.source.f


def violations(move):
    return move.source.violation, move.candidate.violation


# What each stop's text tells the class, checked from the numbers. None is the end of the run.
PROMISES = {
    "Dominance": [
        lambda move: move.evaluations == 6,
        lambda move: better(move).all() and move.kept,
        lambda move: not better(move).any() and not move.kept,
        lambda move: better(move).sum() == 1 and not move.kept,
        None,
    ],
    "The three roles": [
        lambda move: (
            move.phase == Phase.EMPLOYED and (move.candidate.x != move.source.x).sum() == 1
        ),
        lambda move: move.phase == Phase.ONLOOKER and move.chance > 0,
        lambda move: move.trials > 0,
        during(Phase.SCOUT),
        None,
    ],
    "ε-boxes": [
        lambda event: event.changes[0].entered,
        left_for(Reason.DOMINATED_BOX),
        left_for(Reason.FARTHER_FROM_CORNER),
        None,
    ],
    "The adaptive grid and regulation": [
        during(Phase.GRID),
        lambda move: move.operands["k"] > 1.4,
        lambda event: hf.Milestone.RESCALE in event.milestones,
        left_for(Reason.CROWDED_CELL),
        lambda move: move.operands["r"] > 1.4,
    ],
    "Colonies and migration": [
        lambda move: move.colony is not None and move.partner is not None,
        lambda move: better(move).sum() == 1 and move.kept,
        left_for(Reason.LEAST_CROWDING_DISTANCE),
        during(Phase.MIGRATION),
        None,
    ],
    "Constraints": [
        during(Phase.INITIAL),
        lambda move: violations(move)[0] > violations(move)[1] > 0 and move.kept,
        lambda move: violations(move)[0] > violations(move)[1] == 0 and move.kept,
        lambda move: violations(move)[1] > violations(move)[0] == 0 and not move.kept,
        None,
    ],
}


@pytest.mark.parametrize(("number", "title"), list(enumerate(built_in_lessons(), 1)))
def test_each_lesson_shows_what_it_promises(user, number, title):
    user.menu(f"{number}  {title}")
    guide, steps = user.explore.guide, []
    for stop, promise in zip(guide.lesson.stops, PROMISES[title], strict=True):
        user.wait(lambda: not guide.travelling)
        now = user.settle()
        assert guide.text.text() == stop.text
        assert promise(user.engine.frame.events[-1]) if promise else now.finished
        if len(steps) == 1:
            user.click(guide.back)
            assert user.settle().step == steps[0]
            user.click(guide.next)
            assert user.settle().step == now.step
        steps.append(now.step)
        user.click(guide.next)
    assert guide.isHidden()


def test_a_teacher_can_copy_edit_and_open_a_lesson(user, tmp_path):
    user.menu("Copy the Lessons to Edit", tmp_path)
    path = tmp_path / "1-dominance.toml"
    text = path.read_text().replace("Each circle", "<b>Jeder</b> Kreis (schön)")
    path.write_bytes(text.replace("\n", "\r\n").encode("cp1252"))
    user.window.open_file(path)
    user.wait(lambda: user.explore.guide.text.text().startswith("<b>Jeder</b> Kreis (schön)"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('problem = "own.py"\n[[stops]]', "never code"),
        ('problem = "ZDT1"\n[[stops]]\nuntil = "scot"', "Unknown 'scot'"),
        ('problem = "ZDT1"\n[[stops]]\nafter = "soon"', "after must be a whole number"),
        ('problem = "ZDT1"', "at least one"),
    ],
)
def test_a_bad_lesson_says_why(tmp_path, text, message):
    (tmp_path / "lesson.toml").write_text(text)
    with pytest.raises(hf.InputError, match=message):
        read_lesson(tmp_path / "lesson.toml")


def test_a_step_is_animated_in_stages_with_its_line_lit(user):
    user.engine.seek(step=7)
    user.settle()
    user.press("Right")
    user.settle()
    teach, lines = user.explore.teach, []
    for progress in (0.1, 0.5, 1.0):
        user.explore.stage.pose(progress)
        lines.append((teach.code.lit, "v =" in teach.story.text(), "New:" in teach.story.text()))
    assert lines == [([2], False, False), ([3], True, False), ([4], True, True)]

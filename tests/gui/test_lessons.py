import numpy as np
import pytest
from tests.gui.lesson_claims import CLAIMS, distance_to_front

import hivefront as hf
from hivefront.studies import Contender, Study, run_study
from hivefront_gui.model.lesson import built_in_lessons, read_lesson
from hivefront_gui.model.options import Pace

TITLES = list(built_in_lessons())


def arrive(user):
    user.wait(lambda: not user.explore.guide.travelling)
    return user.settle()


def open_at(user, title, stop=0):
    user.menu(f"{TITLES.index(title) + 1}  {title}")
    guide = user.explore.guide
    arrive(user)
    while guide.index < stop:
        user.press("PgDown")
        arrive(user)
    return guide


def set_to(user, guide, value):
    user.type(guide.field.text, str(value))
    arrive(user)
    return user.pose()


def assert_in_frame(stage, act):
    points = [p for move in act.moves for p in (move.source, move.candidate) if p]
    F = [*(p.f for p in points), *(e.f for e in act.evictions), *act.after.front.F[act.entries]]
    views = [(stage.objectives.views[0], F or act.after.front.F)]
    if stage.view.decision_space and points:
        views.append((stage.decisions.flat, [p.x for p in points]))
    for view, places in views:
        assert view.isVisible()
        assert all(view.plot_area().contains(*at) for at in view.project(np.array(places)).tolist())


@pytest.mark.parametrize("title", TITLES)
def test_each_lesson_shows_what_it_says(user, title):
    guide = open_at(user, title)
    stage = user.explore.stage
    steps = []
    for stop, claim in zip(guide.lesson.stops, CLAIMS[title], strict=True):
        now = arrive(user)
        if stop.ask:
            assert (guide.text.text(), guide.next.text()) == (stop.ask, "Reveal")
            user.click(guide.next)
        assert guide.text.text() == stop.text
        if stop.until:
            act = user.pose()
            assert claim(act)
            assert_in_frame(stage, act)
        else:
            assert now.finished and claim(now)
        steps.append(now.step)
        if len(steps) == 2:
            user.click(guide.back)
            assert arrive(user).step == steps[0]
            user.click(guide.next)
            assert arrive(user).step == now.step
            if stop.ask:
                user.click(guide.next)
        user.click(guide.next)
    assert guide.isHidden()


def test_a_question_holds_the_outcome_back(user):
    guide = open_at(user, "Dominance", 1)
    stage = user.explore.stage
    user.wait(lambda: not stage.playhead.moving)
    (view,) = stage.objectives.views
    assert stage.moment.now is stage.moment.act.before
    assert "better" not in stage.caption.text + "".join(note.text for note in view.shown.notes)
    user.click(guide.next)
    user.wait(lambda: any("✓ better" in note.text for note in view.shown.notes))
    assert "so the source moves" in stage.caption.text


@pytest.mark.parametrize(("stop", "value"), [(0, 0.35), (1, 0.4)])
def test_half_the_weight_halves_the_same_step(user, stop, value):
    guide = open_at(user, "What w1, w2 and limit do", stop)
    (whole,), (half,) = user.pose().moves, set_to(user, guide, value).moves
    assert half.candidate.x - half.source.x == pytest.approx(
        (whole.candidate.x - whole.source.x) / 2
    )
    assert not user.window.session.pinned


def test_a_high_limit_lets_the_sources_settle(user):
    guide = open_at(user, "What w1, w2 and limit do", 2)
    low, high = user.pose().after, set_to(user, guide, 200).after
    far, near = (np.median(distance_to_front(now, now.sources.F)) for now in (low, high))
    assert near < far / 10


def test_a_low_limit_finds_more_of_the_front_in_two_variables_but_not_in_thirty(user):
    guide = open_at(user, "What w1, w2 and limit do", 3)
    low = user.settle()
    set_to(user, guide, 200)
    assert len(low.front.F) > 2 * len(user.settle().front.F)
    settings = Contender("moabc").swept(limit=[5, 200])
    results = run_study(Study(["ZDT1"], settings, seeds=4, evaluations=20_000), curves=False)
    assert results.values("igd", 0, 0).min() > results.values("igd", 0, 1).max()


def test_the_sliders_for_k_s_and_r_do_what_is_said(user):
    guide = open_at(user, "What R, K and S do")
    field = user.explore.stage.decisions.flat
    set_to(user, guide, 5)
    assert field.home.colonies == 5
    user.press("PgDown")
    arrive(user)
    set_to(user, guide, 10)
    assert (field.home.colonies, len(field.home.dance)) == (3, 5)
    for _ in range(2):
        user.press("PgDown")
        arrive(user)
    for rate in (0, 1):
        set_to(user, guide, rate)
        frame = user.engine.frame
        count = len(frame.recording.marks.get("migration", ()))
        assert count == pytest.approx(rate * frame.snapshot.cycle, abs=rate)


def test_a_lesson_gives_the_layout_back(user):
    view = user.window.session.view
    for keys in ("4", "Ctrl+K", "Ctrl+D"):
        user.press(keys)
    guide = open_at(user, "The three roles")
    assert (view.pace, view.drawer, view.decision_space) == (Pace.BEE, "", True)
    user.click(guide.leave)
    assert (view.pace, view.drawer, view.decision_space) == (Pace.FULL_SPEED, "Convergence", False)
    assert view.form and not view.hidden


def test_a_teacher_can_copy_edit_and_open_a_lesson(user, tmp_path):
    user.menu("Copy the Lessons to Edit", tmp_path)
    path = tmp_path / "1-dominance.toml"
    text = path.read_text().replace("Each flower", "<b>Jeder</b> Kreis (schön)")
    path.write_bytes(text.replace("\n", "\r\n").encode("cp1252"))
    user.window.open_file(path)
    user.wait(lambda: user.explore.guide.text.text().startswith("<b>Jeder</b> Kreis (schön)"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('problem = "own.py"\n[[stops]]', "never code"),
        ('problem = "ZDT1"\n[[stops]]\nuntil = "scot"', "Unknown 'scot'"),
        ('problem = "ZDT1"\n[[stops]]\nafter = "soon"', "after must be a whole number"),
        ('problem = "ZDT1"\n[[stops]]\nslider = "w9"', "w9"),
        ('problem = "ZDT1"', "at least one"),
    ],
)
def test_a_bad_lesson_says_why(tmp_path, text, message):
    (tmp_path / "lesson.toml").write_text(text)
    with pytest.raises(hf.InputError, match=message):
        read_lesson(tmp_path / "lesson.toml")


def test_an_extra_page_down_keeps_the_lesson_and_a_slider_keeps_its_value(user):
    guide = open_at(user, "What w1, w2 and limit do", 2)
    set_to(user, guide, 200)
    for _ in range(2):
        user.press("PgDown")
        now = arrive(user)
    assert guide.isVisible() and now.finished and now.parameters["limit"] == 200

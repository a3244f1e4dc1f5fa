"""The hive shows recorded events, and nothing else."""

from pathlib import Path

import numpy as np
import pytest

import hivefront as hf
from hivefront import Phase
from hivefront_gui.hive.reach import reach_of
from hivefront_gui.kit.theme import DARK, LIGHT, themes
from hivefront_gui.plots.scene import Arrow, Entrance, Flower, Scene
from hivefront_gui.plots.tags import tag_places
from hivefront_gui.story.acts import DRAWN, HOLD, TAKE_OFF, VERDICT

BEE_ALGORITHMS = ["MOABC", "RMOABC", "DMCMOABC", "Forager"]


def scenes(user):
    stage = user.explore.stage
    return stage.decisions.flat.shown, stage.objectives.views[0].shown


def notes(scene):
    return " | ".join(note.text for note in scene.notes)


def test_play_tells_beat_after_beat(newcomer):
    stage, told = newcomer.explore.stage, []
    stage.drawn.connect(lambda: told.append((stage.caption.text, stage.moment.progress)))
    for _ in range(4):
        newcomer.press("]")
    newcomer.press("Space")
    newcomer.wait(lambda: told and told[-1][0].startswith("Employed bee 2"))
    first = [progress for text, progress in told if text.startswith("Employed bee 1")]
    assert len(first) > 1 and first == sorted(first) and first[0] < first[-1]


@pytest.mark.parametrize("title", BEE_ALGORITHMS)
def test_bees_and_flowers_are_where_the_events_say(user, title):
    user.choose(algorithm=title)
    phases = set()
    for _ in range(24):
        act = user.step()
        if act.phase not in (Phase.EMPLOYED, Phase.ONLOOKER):
            continue
        (move,) = act.moves
        phases.add(act.phase)
        for progress, now, share in ((TAKE_OFF, act.before, 0), (HOLD, act.after, 1)):
            user.pose(progress)
            for scene, way, places in zip(scenes(user), "xf", "XF", strict=True):
                bee, flowers = scene.bees[-1], [each for each in scene.flowers if each.opacity == 1]
                assert bee.colour == themes.current.of_phase(act.phase)
                assert np.array_equal(bee.start, getattr(move.source, way)) and bee.share == share
                assert np.array_equal(bee.end, getattr(move.candidate, way))
                drawn = [each.point for each in sorted(flowers, key=lambda each: each.number)]
                assert np.array_equal(drawn, getattr(now.sources, places))
        assert ("✓" in notes(scenes(user)[1])) == move.kept
    assert len(phases) == 2


def test_an_onlooker_sets_out_from_the_hive_after_the_dance(newcomer):
    act = newcomer.step(11)
    newcomer.pose((DRAWN + TAKE_OFF) / 2)
    field = newcomer.explore.stage.decisions.flat
    assert field.shown.bees[-1].start == Entrance(0)
    assert field.home.drawn == {act.moves[0].index}
    assert dict(field.home.dance)[act.moves[0].index] == act.moves[0].chance


def test_a_scout_leaves_a_dead_flower_whose_counter_is_at_the_limit(newcomer):
    newcomer.menu("To a scout")
    newcomer.settle()
    act = newcomer.pose()
    (move,) = act.moves
    failures = act.before.sources.trials[move.index]
    assert failures >= 16
    field, _ = scenes(newcomer)
    dead, new = (each for each in field.flowers if each.number == move.index + 1)
    assert (dead.tag, dead.wilt, new.tag, new.wilt) == (f"{failures}/16", failures / 16, "", 0)
    assert f"abandoned after {failures} failures in a row" in notes(field)


def test_a_member_that_leaves_is_told_why(newcomer):
    newcomer.step(2)
    while not (act := newcomer.pose()).evictions:
        newcomer.menu("To an archive change")
        newcomer.settle()
    (note, *_) = (each for each in scenes(newcomer)[1].notes if "leaves the archive: " in each.text)
    assert np.array_equal(note.point, act.evictions[0].f)


def test_a_migrant_flies_from_the_elite_to_its_hive(user):
    user.choose(algorithm="DMCMOABC")
    user.menu("To a migration")
    user.settle()
    (move,) = user.pose(TAKE_OFF).moves
    bee = scenes(user)[0].bees[-1]
    assert np.array_equal(bee.start, move.candidate.x) and bee.end == Entrance(move.colony)


@pytest.mark.parametrize("theme", [LIGHT, DARK])
def test_no_colony_has_a_roles_colour(theme):
    assert not set(theme.colonies) & {theme.employed, theme.onlooker, theme.scout, theme.migration}


def test_a_phase_draws_all_of_its_bees_and_steps_back_whole(user):
    user.press("2")
    act = user.step(3)
    assert act.phase == Phase.EMPLOYED and len(act.moves) == len(act.after.sources.X)
    assert [bee.end.tolist() for bee in scenes(user)[0].bees] == [
        move.candidate.x.tolist() for move in act.moves
    ]
    user.step()
    user.press("Left")
    assert user.settle().step == act.after.step and len(user.pose().moves) == len(act.moves)


def test_the_field_holds_still_and_a_move_that_it_cannot_show_is_given_in_numbers(user):
    user.choose("UF1")
    user.step(2)
    for _ in range(6):
        (move,) = user.step().moves
        assert user.explore.stage.decisions.flat.axes == [0, 1]
        change = f"x{move.variable + 1}: {move.source.x[move.variable]:.3g} → "
        assert (change in notes(scenes(user)[0])) == (move.variable > 1)


def test_a_large_swarm_is_dots_but_for_the_source_at_work(user):
    user.enter("colony_size", "200")
    user.settle()
    act = user.step(3)
    assert [each.number for each in scenes(user)[0].flowers if each.opacity == 1] == [1]
    assert len(scenes(user)[0].marks[0].points) == len(act.after.sources.X) == 100


@pytest.mark.parametrize(
    ("name", "parameters"),
    [("moabc", {}), ("moabc", {"phi": "positive"}), ("rmoabc", {}), ("dmcmoabc", {})],
)
def test_tries_fill_the_band_of_reach_and_never_leave_it(name, parameters):
    run, shares = hf.Run(hf.Setup.of("Poloni", name, parameters=parameters)), []
    traits = run.snapshot().traits
    for move in (event for _ in range(900) for event in run.step()):
        if isinstance(move, hf.Move) and (reach := reach_of(move, traits)):
            value = move.candidate.x[move.variable]
            if abs(value) < np.pi and abs(reach[1] - reach[0]) > 1e-6:
                shares.append((value - reach[0]) / (reach[1] - reach[0]))
    assert -1e-6 < min(shares) < 0.05 and 0.95 < max(shares) < 1 + 1e-6


def test_reduced_motion_shows_each_act_as_two_stills(user):
    user.menu("Reduced Motion")
    user.step(3)
    seen = set()
    for progress in np.linspace(0, 1, 20):
        user.pose(progress)
        seen.add(user.explore.stage.moment.progress)
    assert seen == {TAKE_OFF, HOLD}


def test_the_numbers_are_a_click_away_with_their_line_lit(user):
    user.step(3)
    user.menu("Numbers")
    numbers, lines = user.explore.drawers.numbers, []
    for progress in (DRAWN, TAKE_OFF, VERDICT):
        user.pose(progress)
        lines.append((numbers.code.lit, "Objectives:" in numbers.story.text()))
    assert lines == [([2], False), ([3], False), ([4], True)]
    assert numbers.plain_version.text() == "In Python: algorithms/plain/moabc.py"
    assert "φ a random number from −1 to 1" in numbers.story.text()


def test_f5_fills_the_screen_with_large_type_and_esc_leaves(user):
    window = user.window
    user.menu("4  What w1, w2 and limit do")
    user.wait(lambda: user.explore.guide.controls.field)
    user.press("F5")
    user.wait(window.isFullScreen)
    needed, screen = window.minimumSizeHint(), window.screen().size()
    assert themes.current.scale > 1 and needed.boundedTo(screen) == needed
    assert user.explore.guide.controls.field.slider.isVisible()
    user.press("Esc")
    user.wait(lambda: not window.isFullScreen())
    assert themes.current.scale == 1


@pytest.mark.parametrize("drawer", ["Numbers", "Convergence", "Front"])
def test_a_small_projector_has_room_for_everything(user, drawer):
    user.window.open_file(
        Path(__file__).with_name("data") / "released-lessons/5-adaptive-grid.toml"
    )
    user.menu(drawer)
    user.explore.form.hide()
    themes.apply(dark=False, scale=1.1)
    user.qtbot.wait(30)
    needed = user.window.minimumSizeHint()
    assert needed.width() <= 1024 and needed.height() <= 768


def test_a_bee_of_the_swarm_has_a_guide_and_is_not_judged_by_dominance(user):
    changes = {"sources": 2, "modelled": 0, "swarming": 40}
    user.load(hf.get_problem("Poloni"), hf.get_algorithm("forager"), **changes)
    while not ((act := user.step()).moves and "g" in act.moves[0].operands):
        assert act.after.evaluations < 40
    decisions, objectives = scenes(user)
    assert "guide" in notes(decisions) and "partner" not in notes(decisions)
    assert objectives.beaten is None and ("kept" if act.moves[0].kept else "dropped") in notes(
        objectives
    )


def test_a_counter_moves_aside_for_the_flower_under_its_own(qapp):
    flowers = [Flower(np.array([50.0, y]), 1, "red", 30, 0, False, "1/16") for y in (50, 72)]
    upper, lower = tag_places(Scene(flowers=flowers), lambda points: points)
    assert upper[1] == 50 and upper[0] > 50 + 15
    assert lower[0] == 50 and lower[1] > 72 + 15
    first, second = tag_places(Scene(flowers=[flowers[0], flowers[0]]), lambda points: points)
    assert first[1] > 50 + 15 and second[1] == 50


def test_a_counter_moves_aside_for_the_arrow_of_a_step(qapp):
    flower = Flower(np.array([50.0, 50.0]), 1, "red", 30, tag="1/16")
    downwards = Arrow(flower.point, np.array([50.0, 200.0]), "blue")
    (place,) = tag_places(Scene(flowers=[flower], arrows=[downwards]), lambda points: points)
    assert place[1] == 50 and place[0] > 50 + 15

"""From the first key to a finished front."""

import itertools
import threading
from types import SimpleNamespace

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor

import hivefront as hf
from hivefront import Phase
from hivefront.indicators import hypervolume
from hivefront_gui.hive import town_map
from hivefront_gui.hive.recent import RecentActivity
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import line_height
from hivefront_gui.live import player as playing
from hivefront_gui.live.tour import HIGHLIGHTS
from hivefront_gui.model.options import Pace
from hivefront_gui.model.progress import ProgressMeasurer
from hivefront_gui.plots.framing import around_front

PAPERS = "moabc", "rmoabc", "dmcmoabc"


def play_on_a_simulated_clock(setup, monkeypatch, haste=1.0):
    """Yield each frame of an untouched Play, with the seconds since its start."""
    hf.minimize(setup.problem, setup.algorithm.name)  # compiles
    clock = SimpleNamespace(seconds=0.0, perf_counter=lambda: clock.seconds)
    monkeypatch.setattr(playing, "time", clock)
    player = playing.Player(setup, None)
    player.tempo = playing.Tempo(haste=haste)
    for wait in player.play():
        yield clock.seconds, player.frame(0, True)
        clock.seconds += max(wait, 0.09) if wait else 0  # few frames keep the test quick
    yield clock.seconds, player.frame(0, False)


@pytest.mark.parametrize(
    ("problem", "algorithm", "seed"),
    [
        *(("Where to live", "moabc", seed) for seed in range(2, 5)),
        *itertools.product(("Where to live", "UF1"), PAPERS, [1]),
    ],
)
def test_play_tells_each_role_within_45_seconds_and_ends_within_two_minutes(
    monkeypatch, problem, algorithm, seed
):
    setup = hf.Setup.of(problem, algorithm, preset="Demo", seed=seed)
    frames = list(play_on_a_simulated_clock(setup, monkeypatch))
    told_singly = {
        frame.beat.acts[0].phase
        for seconds, frame in frames
        if frame.beat and len(frame.beat.acts[0].moves) == 1 and seconds + frame.seconds <= 45
    }
    third = Phase.MIGRATION if algorithm == "dmcmoabc" else Phase.SCOUT
    assert told_singly >= {Phase.EMPLOYED, Phase.ONLOOKER, third}
    seconds, last = frames[-1]
    assert last.snapshot.finished and 45 < seconds < 120
    expected = hf.minimize(problem, algorithm, preset="Demo", seed=seed)
    assert np.array_equal(last.snapshot.front.X, expected.X)
    at_speed = [event for _, frame in frames if not frame.beat for event in frame.events]
    assert sum(event.phase == third for event in at_speed) > 5


def test_a_higher_speed_shortens_the_automatic_pace_and_keeps_it(newcomer, monkeypatch):
    newcomer.press("Space")
    for _ in range(3):
        newcomer.press("]")
    tempo = newcomer.engine.tempo
    assert tempo.pace == Pace.AUTOMATIC and newcomer.explore.transport.rate.text() == "speed 3×"
    newcomer.engine.pause()
    setup = newcomer.settle().setup
    *_, (usual, _) = play_on_a_simulated_clock(setup, monkeypatch)
    *_, (quick, last) = play_on_a_simulated_clock(setup, monkeypatch, tempo.haste)
    assert last.snapshot.finished and usual / quick == pytest.approx(3, rel=0.15)


def test_the_end_says_how_good_the_front_is_and_offers_it(newcomer, tmp_path):
    narration = newcomer.explore.stage.narration
    assert not narration.export.isVisible()
    now = newcomer.finish()
    true_front = now.setup.problem.reference_front()
    share = hypervolume(now.front.F, true_front.max(0)) / hypervolume(true_front, true_front.max(0))
    assert share > 0.95
    assert f"{len(now.front.F)} solutions, {share:.0%} as good as" in narration.caption.text
    assert "settled" in narration.caption.text and not narration.go_on.isVisible()
    newcomer.expect_file(tmp_path / "front.csv")
    newcomer.click(narration.export)
    header, *rows = (tmp_path / "front.csv").read_text(encoding="utf-8-sig").splitlines()
    assert header == "east (km),north (km),time to work (min),rent (€ a month)"
    assert len(rows) == len(now.front.F)


@pytest.mark.parametrize(
    ("problem", "budget"), [("UF1", 2000), ("DTLZ1", 500), ("Disc brake", 200)]
)
def test_a_budget_that_is_too_small_says_so_and_offers_to_go_on(newcomer, problem, budget):
    narration = newcomer.explore.stage.narration
    newcomer.choose(problem)
    newcomer.enter("evaluations", str(budget))
    newcomer.settle()
    newcomer.finish()
    assert "the budget was too small" in narration.caption.text
    newcomer.click(narration.go_on)
    now = newcomer.settle()
    assert now.finished and now.setup.budgets == (budget, 2 * budget)


def test_a_built_in_problem_starts_on_demo_unless_the_user_has_chosen_a_preset(newcomer):
    form = newcomer.explore.form
    assert "Classroom" not in [form.preset.itemText(i) for i in range(form.preset.count())]
    newcomer.menu("3  The three roles")
    newcomer.settle()
    demo = hf.Setup.of("ZDT1", "moabc", preset="Demo")
    setup = newcomer.choose("ZDT1").setup
    assert (setup.parameters, setup.evaluations) == (demo.parameters, demo.evaluations)
    newcomer.pick(form.preset, "Akbari 2012")
    assert newcomer.choose("UF8").parameters["epsilon"] == 0.03


def test_the_town_has_named_axes_darker_blocks_for_higher_rents_and_its_lake(newcomer):
    stage = newcomer.explore.stage
    newcomer.choose("Where to live, lake")
    field, (plot,) = stage.decisions.flat, stage.objectives.views
    newcomer.wait(lambda: field.map)
    assert plot.bottom_axis.labelText == "time to work (min)"
    assert plot.left_axis.labelText == "rent (€ a month)"
    x, y = field.project(np.array([(1.75, 5.25), (9.25, 2.25), (5.9, 3.2)])).astype(int).T
    dear, cheap, lake = newcomer.pixels(field)[y, x]
    assert dear.sum() < cheap.sum() - 80 and lake[2] > lake[0] + 30


def count_of(pixels, colour):
    return (np.abs(pixels - QColor(colour).getRgb()[:3]).max(axis=2) < 12).sum()


@pytest.mark.parametrize("problem", ["UF1", "UF8"])
def test_at_speed_the_frame_is_on_the_front_and_bees_are_drawn_in_their_roles(newcomer, problem):
    stage, theme = newcomer.explore.stage, themes.current
    newcomer.choose(problem)
    newcomer.pick(newcomer.explore.form.preset, "Akbari 2012")
    newcomer.engine.seek(evaluations=100_000)
    newcomer.settle()
    stage.playhead.film_time = stage.playhead.now()
    (view,) = stage.objectives.views
    boxes, roles, flashes, painted = [], set(), set(), set()
    for frame in range(1, 46):
        stage.playhead.film_time += 0.1
        newcomer.engine.skip(100_000 + 500 * frame)
        newcomer.wait(lambda: newcomer.engine.settled)
        boxes.append(np.array(view.box))
        roles |= {bee.colour for bee in view.shown.bees}
        flashes |= {marks.colour for marks in view.shown.marks}
        # In any one frame, a role's bees may all be off the plot.
        if not painted >= {theme.employed, theme.onlooker}:
            pixels = newcomer.pixels(view)
            painted |= {colour for colour in roles if count_of(pixels, colour) > 5}
    assert painted >= {theme.employed, theme.onlooker} and flashes >= {theme.good, theme.bad}
    assert len({box.tobytes() for box in boxes[-12:]}) == 1 and view.box.span.max() < 1.9
    assert count_of(newcomer.pixels(view), theme.archive) > 200


def test_a_source_outside_the_frame_is_a_marker_on_its_edge(newcomer):
    newcomer.choose("UF1")
    newcomer.enter("limit", "60")
    newcomer.enter("evaluations", "100000")
    newcomer.settle()
    F = newcomer.finish().sources.F
    newcomer.pose()
    (view,) = newcomer.explore.stage.objectives.views
    outside = F[~view.box.holds(F)]
    assert len(outside) > 0
    pixels = newcomer.pixels(view)
    for x, y in view.project(outside.clip(*view.box)).astype(int).tolist():
        near = pixels[max(y - 14, 0) : y + 14, x - 14 : x + 14]
        assert (near[..., 0] - near[..., 2] > 100).sum() > 8


def test_a_fine_grid_is_enlarged_at_the_latest_change_or_under_the_pointer(newcomer):
    newcomer.choose("UF1")
    newcomer.pick(newcomer.explore.form.preset, "Akbari 2012")
    newcomer.settle()
    front = newcomer.finish().front
    newcomer.pose()
    (view,) = newcomer.explore.stage.objectives.views
    for member, pointed in ((front.found.argmax(), False), (len(front.F) // 2, True)):
        place = QPointF(*view.project(front.F[[member]])[0])
        if pointed:
            newcomer.qtbot.mouseMove(view.viewport(), place.toPoint())
            newcomer.wait(lambda place=place: view.grab() and view.magnifier.region.contains(place))
        pixels = newcomer.pixels(view)
        assert view.magnifier.region.contains(place)
        left, top, right, bottom = map(int, view.magnifier.area.getCoords())
        inset = pixels[top:bottom, left:right]
        a_box = (view.magnifier.area.width() / 9) ** 2
        assert (inset[..., 2] - inset[..., 0] > 50).sum() > a_box / 2


@pytest.mark.parametrize("problem", ["UF1", "UF8"])
def test_a_move_under_its_flower_is_enlarged_with_what_dominates_it(newcomer, problem):
    newcomer.choose(problem)
    newcomer.step(2)
    (view,) = newcomer.explore.stage.objectives.views
    while True:
        (move,) = newcomer.step().moves
        ends = view.project(np.array([move.source.f, move.candidate.f]))
        pixels = newcomer.pixels(view)
        if 0.1 < np.hypot(*(ends[1] - ends[0])) < 10:
            break
    left, top, right, bottom = map(int, view.magnifier.area.getCoords())
    inset = pixels[top:bottom, left:right]
    assert np.hypot(*np.diff(view.magnifier.enlarge(lambda each: each)(ends), axis=0)[0]) > 40
    assert (inset[..., 1] - inset[..., 0] > 10).mean() > 0.1  # the green of "better"


@pytest.mark.parametrize("problem", ["Where to live", "UF1"])
def test_no_label_covers_another(newcomer, problem):
    newcomer.choose(problem)
    stage = newcomer.explore.stage
    newcomer.wait(lambda: not stage.decisions.mapper.busy)
    for step in range(17):
        newcomer.step() if step < 16 else (newcomer.finish(), newcomer.pose())
        for view in (stage.decisions.flat, *stage.objectives.views):
            view.grab()
            assert not any(a.intersects(b) for a, b in itertools.combinations(view.labels, 2))
    assert len(view.labels) >= 3
    true_front = view.project(view.shown.backdrop).tolist()
    assert not any(label.contains(x, y) for label in view.labels for x, y in true_front)


def test_the_legend_lists_what_is_drawn_and_folds_away(newcomer):
    legend = newcomer.explore.stage.legend
    assert [key.entry.text for key in legend.keys] == ["True front"]
    newcomer.choose(algorithm="DMCMOABC")
    newcomer.finish()
    listed = {key.entry.text for key in legend.keys} - {"Off the plot"}
    assert listed == {"Food source, by colony", "Archive", "True front"}
    newcomer.press("Ctrl+G")
    assert not legend.isVisible()


def test_the_timeline_draws_the_share_of_the_true_hypervolume(newcomer):
    timeline = newcomer.explore.transport.timeline
    newcomer.choose("ZDT1")
    newcomer.enter("evaluations", "30000")
    newcomer.settle()
    newcomer.finish()
    pixels = newcomer.pixels(timeline)[: round(timeline.track().top()) - 8]
    heights = [
        (pixels[:, int(timeline.place_of(evaluations)), 0] < 235).mean()
        for evaluations in (50, 25_000)
    ]
    assert heights[0] < 0.15 and heights[1] > 0.8


def test_a_few_far_members_do_not_stretch_the_frame_but_without_a_true_front_all_are_held():
    near = np.column_stack([np.linspace(0, 1, 20), np.linspace(1, 0, 20)])
    archive, corners = np.vstack([near, (-0.001, 90)]), [np.zeros(2), np.ones(2)]
    assert around_front(archive, corners).high.tolist() == [1, 1]
    assert around_front(archive, []).high.tolist() == [1, 90]
    assert around_front(near + 5, corners).high.tolist() == [6, 6]


def test_what_is_shown_at_speed_has_happened():
    run, recent = hf.Run(hf.Setup.of("Where to live", "rmoabc", preset="Demo")), RecentActivity()
    members, events, entries = set(), [], 0
    for frame in range(100):
        before = run.snapshot()
        events += [event for _ in range(9) for event in run.step()]
        recent.take(before, run.snapshot(), tuple(events[-12:]), frame / 30)
        members |= set(map(tuple, run.result().F))
        shown = recent.at(frame / 30)
        assert len(shown.moves) <= 14 and all(move in events for move, _ in shown.moves)
        assert all(tuple(f) in members for f, _ in (*shown.entries, *shown.evictions))
        assert not any(tuple(f) in map(tuple, run.result().F) for f, _ in shown.evictions)
        entries += len(shown.entries)
    assert entries > 50


def test_an_inset_in_3d_keeps_clear_of_the_axes_texts(newcomer):
    newcomer.choose("DTLZ2")
    (view,) = newcomer.explore.stage.objectives.views
    insets = 0
    for _ in range(25):
        newcomer.step()
        view.grab()
        if view.magnifier:
            insets += 1
            assert not any(map(view.magnifier.frame.intersects, view.axis_texts))
    assert insets and len(view.axis_texts) > 9


@pytest.mark.parametrize("algorithm", PAPERS)
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_an_export_at_the_automatic_pace_tells_a_bee_of_each_role(algorithm, seed):
    setup = hf.Setup.of("Where to live", algorithm, preset="Demo", seed=seed)
    player = playing.Player(setup, None)
    phases = []
    for number in range(HIGHLIGHTS):
        list(player.tell_highlight(number))
        (act,) = player.frame(0, False).beat.acts
        phases.append(act.phase)
        if number in (1, 2):
            assert (act.moves[0].candidate.x != act.moves[0].source.x).any()
    third = Phase.MIGRATION if algorithm == "dmcmoabc" else Phase.SCOUT
    assert phases == [Phase.INITIAL, Phase.EMPLOYED, Phase.ONLOOKER, third]


def test_in_a_narrow_window_the_numbers_take_the_place_of_the_map(newcomer):
    decisions = newcomer.explore.stage.decisions
    newcomer.press("Ctrl+J")
    assert decisions.isVisible()
    newcomer.window.resize(59 * line_height(), 680)
    newcomer.wait(decisions.isHidden)
    newcomer.press("Ctrl+J")
    assert decisions.isVisible()


def test_a_click_on_a_phase_goes_to_its_next_step(newcomer):
    strip = newcomer.explore.stage.narration.strip
    timeline = newcomer.explore.transport.timeline
    for phase in (Phase.ONLOOKER, Phase.SCOUT, Phase.EMPLOYED):
        strip.grab()
        newcomer.click(strip, strip.places[phase].center().toPoint())
        newcomer.settle()
        assert newcomer.pose().phase == strip.lit == phase
    newcomer.engine.seek(evaluations=9)  # the archive has filled since the moment before
    assert len(newcomer.settle().front.F) and timeline._measure() == "hypervolume"


def test_no_text_is_clipped_in_a_small_window_with_three_objectives(user, monkeypatch):
    labels = []
    paint_label = town_map._paint_label

    def note_label(painter, *details):
        box = paint_label(painter, *details)
        labels.append(painter.clipBoundingRect().contains(box))
        return box

    monkeypatch.setattr(town_map, "_paint_label", note_label)
    user.choose("Where to live, noise")
    (view,) = user.explore.stage.objectives.views
    for size in (1366, 600), (900, 580):
        user.window.resize(*size)
        user.wait(lambda size=size: user.window.width() == size[0])
        user.press("End")
        user.settle()
        user.wait(lambda: not user.explore.stage.decisions.mapper.busy)
        user.window.grab()
        assert max(title.bottom() for title in view.axis_texts) < view.height() - 2
    assert len(labels) > 5 and all(labels)


def test_the_verdict_waits_until_the_last_front_is_measured(newcomer, monkeypatch):
    released = threading.Event()
    measure = ProgressMeasurer.measure

    def measure_late(*arguments):
        released.wait(60)
        return measure(*arguments)

    for _ in range(3):
        newcomer.step()
    newcomer.settle()
    caption = newcomer.explore.stage.caption
    monkeypatch.setattr(ProgressMeasurer, "measure", measure_late)
    newcomer.press("End")
    newcomer.wait(lambda: caption.text.startswith("The run is over"))
    early = caption.text
    released.set()
    assert "%" not in early and "stalled" not in early
    newcomer.wait(lambda: "The front had settled" in caption.text)

import xml.etree.ElementTree as ET

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint, QPointF, Qt

import hivefront as hf
from hivefront_gui.plots import opengl
from hivefront_gui.plots.pictures import take_picture
from hivefront_gui.plots.scene import Box


def pixels(widget):
    image = take_picture(widget, 1)
    return (
        np.array(image.constBits())
        .reshape(image.height(), -1, 4)[:, : image.width(), 2::-1]
        .astype(int)
    )


def place_of(view, point):
    x, y = view.project(np.array([point]))[0]
    return view.mapFromScene(view.getViewBox().mapToScene(QPointF(x, y)))


def switch(user, layer):
    user.click(next(key for key in user.explore.stage.legend.keys if key.entry.layer == layer))


@pytest.mark.parametrize("title", ["MOABC", "RMOABC"])
def test_every_occupied_cell_is_shaded_and_the_legend_hides_them(user, title):
    user.choose(algorithm=title)
    grid, stage = user.finish().grid, user.explore.stage
    for layer in ("sources", "archive", "true_front"):
        switch(user, layer)
    stage.pose(None)
    (view,) = stage.objectives.views
    places = [
        place_of(view, (0.7 * a + 0.3 * b)) + QPoint(1, 1)
        for a, b in zip(*grid.corners(), strict=True)
    ]
    assert len(places) > 5
    assert all(pixels(view)[each.y(), each.x(), 0] < 235 for each in places)
    switch(user, "grid")
    assert all(pixels(view)[each.y(), each.x(), 0] == 255 for each in places)


def test_clicks_select_a_member_and_follow_a_source(user):
    now, stage = user.finish(), user.explore.stage
    stage.pose(None)
    (view,) = stage.objectives.views
    switch(user, "sources")
    user.click(view.viewport(), place_of(view, now.front.F[2]))
    assert user.explore.front.selected == {now.front.found[2]}
    assert f"f1 = {now.front.F[2, 0]:.6g}" in stage.objectives.pointer.describe(
        view.hit_at(QPointF(place_of(view, now.front.F[2])))
    )
    switch(user, "sources")
    switch(user, "archive")
    user.engine.seek(step=7)
    sources = user.settle().sources
    stage.pose(1.0)
    user.click(view.viewport(), place_of(view, sources.F[3]))
    for _ in range(12):
        user.engine.step(hf.Milestone.CYCLE)
        user.settle()
    assert stage.look.followed == 3 and np.array_equal(stage.look.trail[0][1], sources.F[3])


def test_the_users_zoom_outlasts_the_run_until_it_is_reset(user):
    stage = user.explore.stage
    (view,) = stage.objectives.views
    user.menu("Zoom In")
    zoomed = view.viewRange()
    user.finish()
    stage.pose(None)
    assert view.viewRange() == zoomed
    user.menu("Reset the View")
    stage.pose(None)
    assert view.viewRange() != zoomed


def test_three_objectives_are_drawn_in_opengl_and_can_be_orbited(user, qtbot):
    if opengl.why_no_opengl():
        pytest.skip(opengl.why_no_opengl())
    user.choose("DTLZ2", "RMOABC")
    user.finish()
    user.explore.stage.pose(None)
    (view,) = user.explore.stage.objectives.views
    before = pixels(view)
    assert (before[..., 2] - before[..., 0] > 40).sum() > 2000  # the blue boxes
    qtbot.keyClick(view, Qt.Key.Key_Left, Qt.KeyboardModifier.ShiftModifier)
    assert (pixels(view) != before).mean() > 0.02
    user.menu("Reset the View")
    user.explore.stage.pose(None)
    assert np.array_equal(pixels(view), before)


def test_without_opengl_there_are_projections_a_reason_and_exports(user, monkeypatch, tmp_path):
    from PySide6.QtWidgets import QLabel

    monkeypatch.setattr(opengl, "why_no_opengl", lambda: "no OpenGL driver was found")
    user.choose("DTLZ2")
    user.finish()
    page = user.explore.stage.objectives
    assert [view.axes for view in page.views] == [[0, 1], [0, 2], [1, 2]]
    assert "no OpenGL driver" in page.currentWidget().findChild(QLabel).text()
    user.menu("Export the Plot", tmp_path / "plot.png")
    with Image.open(tmp_path / "plot.png") as picture:
        assert len(picture.getcolors(10**6)) > 100


@pytest.mark.parametrize("n_obj", [2, 3, 5])
def test_svg_is_vector_and_keeps_names_as_text(user, tmp_path, n_obj):
    names = ["<b>a&b</b>", *"cdef"][:n_obj]
    problem = hf.Problem(lambda x: x / x.sum(), [0.1] * n_obj, [1] * n_obj, names)
    user.load(problem, hf.get_algorithm("rmoabc"), evaluations=300)
    user.finish()
    user.menu("Export the Plot", tmp_path / "plot.svg")
    root = ET.parse(tmp_path / "plot.svg").getroot()
    assert "<b>a&b</b>" in "".join(root.itertext())
    assert len(root.findall(".//{*}path")) + len(root.findall(".//{*}polyline")) > 50
    assert not root.findall(".//{*}image")


@pytest.mark.parametrize("name", hf.algorithm_names())
@pytest.mark.parametrize("values", [("x", "1 - x", "7"), ("0", "7"), ("1e140 * x", "-1e-140 * x")])
def test_constant_and_extreme_objectives_still_draw(user, name, values):
    text = "[variables]\nx = [0, 1]\n[minimize]\n" + "".join(
        f'f{k} = "{v}"\n' for k, v in enumerate(values)
    )
    user.load(
        hf.problem_from_source({"kind": "formulas", "text": text}),
        hf.get_algorithm(name),
        evaluations=400,
    )
    front = user.finish().front
    user.explore.stage.pose(None)
    assert (Box.around([front.F], len(values)).span > 0).all()
    assert (
        pixels(user.explore.stage.objectives).max(axis=2) < 60
    ).sum() > 20  # the archive's marks


def test_the_decision_map_shows_the_infeasible_region(user):
    user.choose("Tanaka")
    user.menu("Decision Space")
    view = user.explore.stage.decisions.flat
    user.wait(lambda: view.map)
    inside, outside = (
        pixels(view)[p.y(), p.x()] for p in (place_of(view, x) for x in ((0.85, 0.85), (2.5, 2.5)))
    )
    assert outside[0] > outside[2] and inside[0] <= inside[2]


def test_an_animation_has_frames_and_leaves_the_run_where_it_was(user, tmp_path):
    ended = []
    recorder = user.window.exports.recorder
    recorder.ended.connect(ended.append)
    for first, last in ((0, 3000), (20, 22)):
        recorder.record(tmp_path / "run.gif", first, last, 2)
        user.wait(lambda: ended)
        with Image.open(tmp_path / "run.gif") as gif:
            assert ended.pop() == "" and gif.n_frames > 5
        assert user.settle().step == 0


def test_the_history_holds_the_curves(user, tmp_path):
    from hivefront.indicators import igd

    now = user.finish()
    user.menu("Export the History as CSV", tmp_path / "history.csv")
    user.wait((tmp_path / "history.csv").exists)
    last = np.genfromtxt(tmp_path / "history.csv", delimiter=",", names=True)[-1]
    assert last["igd"] == igd(now.front.F, now.setup.problem.reference_front())
    assert (last["evaluations"], last["archive_size"]) == (3000, len(now.front.F))

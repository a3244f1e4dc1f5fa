import re
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from PIL import Image, ImageSequence
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPixmap, QWheelEvent
from PySide6.QtWidgets import QWidget

import hivefront as hf
from hivefront_gui.plots import opengl
from hivefront_gui.plots.caching import CachedLayer
from hivefront_gui.plots.scene import Box, Scene
from hivefront_gui.plots.surface import triangles_of


def place_of(view, point):
    return QPointF(*view.project(np.array([point]))[0]).toPoint()


def switch(user, layer):
    user.click(next(key for key in user.explore.stage.legend.keys if key.entry.layer == layer))


@pytest.mark.parametrize("title", ["MOABC", "RMOABC"])
def test_every_occupied_cell_is_shaded_and_the_legend_hides_them(user, title):
    user.choose(algorithm=title)
    grid, stage = user.finish().grid, user.explore.stage
    for layer in ("sources", "archive", "true_front"):
        switch(user, layer)
    user.pose()
    (view,) = stage.objectives.views
    places = [
        place_of(view, (0.7 * a + 0.3 * b)) + QPoint(1, 1)
        for a, b in zip(*grid.corners(), strict=True)
    ]
    assert len(places) > 5
    assert all(user.pixels(view)[each.y(), each.x(), 0] < 235 for each in places)
    switch(user, "grid")
    assert all(user.pixels(view)[each.y(), each.x(), 0] == 255 for each in places)


def test_clicks_select_a_member_and_follow_a_source(user):
    now, stage = user.finish(), user.explore.stage
    user.pose()
    (view,) = stage.objectives.views
    switch(user, "sources")
    user.click(view, place_of(view, now.front.F[2]))
    assert user.explore.drawers.front.selected == {now.front.found[2]}
    assert f"f1 = {now.front.F[2, 0]:.6g}" in stage.objectives.pointer.describe(
        view.hit_at(QPointF(place_of(view, now.front.F[2])))
    )
    switch(user, "sources")
    switch(user, "archive")
    user.engine.seek(step=7)
    sources = user.settle().sources
    stage.pose(1.0)
    user.click(view, place_of(view, sources.F[3]))
    user.press("3")
    user.step(12)
    assert stage.look.selection.followed == 3
    assert np.array_equal(stage.look.trail[0][1], sources.F[3])


def test_the_users_zoom_outlasts_the_run_until_it_is_reset(user):
    stage = user.explore.stage
    (view,) = stage.objectives.views
    user.menu("Zoom In")
    zoomed = view.box.span.tolist()
    user.finish()
    user.pose()
    assert view.box.span.tolist() == zoomed
    user.menu("Reset the View")
    user.pose()
    assert view.box.span.tolist() != zoomed


def test_three_objectives_are_drawn_in_opengl_and_can_be_orbited(user, qtbot):
    if opengl.why_no_opengl():
        pytest.skip(opengl.why_no_opengl())
    user.choose("DTLZ2", "RMOABC")
    user.finish()
    user.pose()
    (view,) = user.explore.stage.objectives.views
    before = user.pixels(view)
    assert (before[..., 2] - before[..., 0] > 40).sum() > 2000  # the blue boxes
    qtbot.keyClick(view, Qt.Key.Key_Left, Qt.KeyboardModifier.ShiftModifier)
    assert (user.pixels(view) != before).mean() > 0.02
    user.menu("Reset the View")
    user.pose()
    assert np.array_equal(user.pixels(view), before)


def test_without_opengl_there_are_projections_a_reason_and_exports(user, monkeypatch, tmp_path):
    from PySide6.QtWidgets import QLabel

    monkeypatch.setattr(opengl, "why_no_opengl", lambda: "no OpenGL driver was found")
    user.choose("DTLZ2")
    user.finish()
    page = user.explore.stage.objectives
    assert [view.axes for view in page.views] == [[0, 1], [0, 2], [1, 2]]
    assert "no OpenGL driver" in page.currentWidget().findChild(QLabel).text()
    user.menu("Export a Picture for Slides", tmp_path / "plot.png")
    with Image.open(tmp_path / "plot.png") as picture:
        assert len(picture.getcolors(10**6)) > 100


@pytest.mark.parametrize("n_obj", [2, 3, 5])
def test_svg_is_vector_and_keeps_names_as_text(user, tmp_path, n_obj):
    names = ["<b>a&b</b>", *"cdef"][:n_obj]
    problem = hf.Problem(lambda x: x / x.sum(), [0.1] * n_obj, [1] * n_obj, names)
    user.load(problem, hf.get_algorithm("rmoabc"), evaluations=300)
    user.finish()
    user.menu("Export a Picture for Slides", tmp_path / "plot.svg")
    root = ET.parse(tmp_path / "plot.svg").getroot()
    assert "<b>a&b</b>" in "".join(root.itertext())
    assert len(root.findall(".//{*}path")) + len(root.findall(".//{*}polyline")) > 50
    assert not root.findall(".//{*}image")


@pytest.mark.parametrize("values", [("x", "1 - x", "7"), ("0", "7"), ("1e140 * x", "-1e-140 * x")])
def test_constant_and_extreme_objectives_still_draw(newcomer, values):
    text = "[variables]\nx = [0, 1]\n[minimize]\n" + "".join(
        f'f{k} = "{v}"\n' for k, v in enumerate(values)
    )
    problem = hf.problem_from_source({"kind": "formulas", "text": text})
    for name in hf.algorithm_names():
        newcomer.load(problem, hf.get_algorithm(name), evaluations=400)
        front = newcomer.finish().front
        newcomer.pose()
        assert (Box.around([front.F], len(values)).span > 0).all(), name
        dark = newcomer.pixels(newcomer.explore.stage.objectives).max(axis=2) < 60
        assert dark.sum() > 20, name  # the archive's marks


def test_the_decision_map_shows_the_infeasible_region(user):
    user.choose("Tanaka")
    view = user.explore.stage.decisions.flat
    user.wait(lambda: view.map)
    inside, outside = (
        user.pixels(view)[p.y(), p.x()]
        for p in (place_of(view, x) for x in ((0.85, 0.85), (2.5, 2.5)))
    )
    assert outside[0] > outside[2] and inside[0] <= inside[2]


@pytest.mark.parametrize("pace", ["0", "1", "4"])
def test_an_animation_holds_its_colours_and_leaves_the_run_where_it_was(user, tmp_path, pace):
    ended, recorder = [], user.window.exports.recorder
    recorder.ended.connect(ended.append)
    user.press(pace)
    user.wait(lambda: user.explore.stage.decisions.flat.map)
    recorder.record(tmp_path / "run.gif", 1)
    user.wait(lambda: ended)
    assert ended == [""] and user.settle().step == 0
    with Image.open(tmp_path / "run.gif") as gif:
        frames = [np.array(frame.convert("RGB")) for frame in ImageSequence.Iterator(gif)]
    titles = [frame[:30] for frame in frames]
    assert len(frames) > 5 and all(np.array_equal(titles[0], title) for title in titles)
    assert frames[-1][0, -1].tolist() == [255, 255, 255]
    assert (frames[-1][-40:].max(axis=2) < 120).sum() > 100  # the caption's letters


def test_a_drawing_has_title_legend_and_caption_and_is_clipped_to_the_axes(user, tmp_path):
    user.step(3)
    user.menu("Export a Picture for Slides", tmp_path / "plot.svg")
    root = ET.parse(tmp_path / "plot.svg").getroot()
    text = " ".join(" ".join(each.text for each in root.findall(".//{*}text")).split())
    for part in ("MOABC on Binh-Korn, seed 1", "Onlooker", user.explore.stage.caption.text):
        assert part in text
    assert root.findall(".//{*}clipPath")


def test_a_pdf_is_one_page_of_the_drawing_s_shape(user, tmp_path):
    user.step(3)
    for name in ("plot.pdf", "plot.png"):
        user.menu("Export a Picture for Slides", tmp_path / name)
    (box,) = re.findall(rb"/MediaBox \[0 0 (\S+) (\S+)\]", (tmp_path / "plot.pdf").read_bytes())
    with Image.open(tmp_path / "plot.png") as picture:
        assert float(box[0]) / float(box[1]) == pytest.approx(np.divide(*picture.size), rel=0.01)


def test_the_legend_lists_forager_s_boxes_only_once_it_has_some(user):
    user.load(hf.get_problem("Binh-Korn"), hf.get_algorithm("forager"), evaluations=20_000)
    listed = []
    for evaluations in (40, 15_000):
        user.engine.seek(evaluations=evaluations)
        user.settle()
        listed.append("grid" in [key.entry.layer for key in user.explore.stage.legend.keys])
    assert listed == [False, True]


def test_a_lone_point_in_space_gets_a_line_to_the_floor(user):
    if opengl.why_no_opengl():
        pytest.skip(opengl.why_no_opengl())
    user.choose("DTLZ2")
    (view,) = user.explore.stage.objectives.views
    pictures = []
    for subjects in ([], [np.array([0.5, 0.5, 0.9])]):
        view.show_scene(Scene(subjects=subjects), None)
        pictures.append(view.grab().toImage())
    assert pictures[0] != pictures[1]


def test_a_sphere_is_a_round_surface(user):
    if opengl.why_no_opengl():
        pytest.skip(opengl.why_no_opengl())
    user.choose("DTLZ2")
    user.step(3)
    (view,) = user.explore.stage.objectives.views
    assert np.ptp(view.box.span) < 1e-9
    a, b, c = triangles_of(view.shown.backdrop).transpose(1, 0, 2)
    area = np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2
    assert area == pytest.approx(np.pi / 2, rel=0.05)


def test_a_surface_bridges_no_gap_and_a_curve_gets_none():
    centres = triangles_of(hf.get_problem("DTLZ7").reference_front()).mean(axis=1)
    assert len(centres) and not ((centres[:, :2] > 0.3) & (centres[:, :2] < 0.6)).any()
    along = np.linspace(0, 1.5, 2000)
    assert len(triangles_of(np.c_[np.cos(along), np.cos(along), np.sin(along)])) == 0


def test_dragging_pans_and_the_wheel_zooms_about_the_pointer(user, qtbot):
    user.finish()
    user.pose()
    (view,) = user.explore.stage.objectives.views
    start = place_of(view, (50, 20))
    qtbot.mousePress(view.viewport(), Qt.MouseButton.LeftButton, pos=start)
    qtbot.mouseMove(view.viewport(), start + QPoint(40, 30))
    qtbot.mouseRelease(view.viewport(), Qt.MouseButton.LeftButton, pos=start + QPoint(40, 30))
    at, span = place_of(view, (50, 20)), view.box.span
    assert at == start + QPoint(40, 30)
    view.grab()  # pyqtgraph takes up the new range when it paints
    idle = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    view.wheelEvent(QWheelEvent(at, view.mapToGlobal(at), QPoint(), QPoint(0, 120), *idle, False))
    assert (view.box.span < span).all()
    assert (place_of(view, (50, 20)) - at).manhattanLength() <= 2


def test_the_history_holds_the_curves(user, tmp_path):
    from hivefront.indicators import igd

    now = user.finish()
    user.menu("Export a Figure for a Paper", tmp_path / "history.csv")
    user.click(user.window.exports.figure_dialog.numbers)
    user.wait((tmp_path / "history.csv").exists)
    last = np.genfromtxt(tmp_path / "history.csv", delimiter=",", names=True)[-1]
    assert last["igd"] == igd(now.front.F, now.setup.problem.reference_front())
    assert (last["evaluations"], last["archive_size"]) == (3000, len(now.front.F))


def test_an_export_from_compare_names_its_runs(user, tmp_path):
    user.finish()
    user.menu("Pin run")
    user.menu("Compare")
    user.menu("Export a Picture for Slides", tmp_path / "plot.svg")
    texts = [each.text for each in ET.parse(tmp_path / "plot.svg").findall(".//{*}text")]
    assert any(text.startswith("MOABC 1") for text in texts)


def test_a_layer_with_no_room_is_not_painted(qtbot):
    widget, painted = QWidget(), []
    qtbot.addWidget(widget)
    layer, target = CachedLayer(widget, painted.append), QPixmap(10, 10)
    with QPainter(target) as painter:
        layer.draw(painter, None, (), vector=False, area=QRectF(4, 4, 0, 0))
        assert painted == []
        layer.draw(painter, None, (), vector=False, area=QRectF(4, 4, 2, 2))
    assert len(painted) == 1

"""The charts: their pixels, zoom, values under the pointer, logarithmic axes and files."""

import xml.etree.ElementTree as ET

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QImage, QTextDocumentFragment, QWheelEvent
from PySide6.QtWidgets import QApplication, QScrollArea, QToolTip

from hivefront.studies import Contender, Study
from hivefront_gui.kit.theme import themes, tint
from hivefront_gui.kit.widgets import column, holder
from hivefront_gui.plots.box_chart import BoxChart, Group
from hivefront_gui.plots.chart_axis import ChartAxis
from hivefront_gui.plots.curve_chart import CurveChart, Series
from hivefront_gui.plots.gallery import Gallery, Panel
from hivefront_gui.plots.parallel import ParallelView
from hivefront_gui.plots.pictures import Figure, save_picture
from hivefront_gui.plots.pointing import Pointer
from hivefront_gui.plots.scene import Box, Marks, Scene

RED = "#ff0000"
BLUE = "#0000ff"
LEFT_BUTTON = Qt.MouseButton.LeftButton


@pytest.fixture
def show(qtbot):
    """Show a chart in a window of its own. Closing a pyqtgraph view itself would empty it."""
    windows = []

    def show_widget(widget):
        window = holder(column(widget))
        windows.append(window)
        qtbot.addWidget(window)
        window.resize(600, 400)
        with qtbot.waitExposed(window):
            window.show()
        return widget

    themes.apply(dark=False)
    yield show_widget
    QToolTip.hideText()
    themes.apply(dark=False)


@pytest.fixture
def curves(show):
    chart = show(CurveChart("Curves"))
    y = np.array([100, 10, 1, 0.1, 0.01])
    band = np.array([y / 2, y * 2])
    chart.series = [Series(np.arange(5.0), y, RED, name="<b>run</b>", band=band)]
    chart.title = "<i>IGD</i>"
    chart.x_title = "<u>limit</u>"
    chart.logarithmic = True
    chart.redraw()
    return chart


@pytest.fixture
def boxes(show):
    chart = show(BoxChart("Boxes"))
    first = Group("first", np.array([1.0, 2, 3, 4, 9]), RED)
    second = Group("second", np.array([np.nan, 5, 6, 8]), BLUE)
    chart.show_groups("IGD", [first, second])
    return chart


@pytest.fixture
def gallery(show):
    chart = show(Gallery("Fronts"))
    panels = [
        Panel(name, Scene(marks=[Marks(np.array([[4.0, 60.0]]), colour, size=9, kind=name)]))
        for name, colour in (("first", RED), ("second", BLUE))
    ]
    chart.show_panels(panels, Box(np.zeros(2), np.array([10.0, 100.0])), ["cost", "mass"])
    return chart


@pytest.fixture
def parallel(show):
    pointer = Pointer()
    pointer.describe = lambda hit: f"solution {hit.key}"
    view = show(ParallelView("Lines", pointer, brushable=True))
    view.pointer = pointer
    view.titles = "cost", "mass", "time"
    points = np.array([[2.0, 80, 500], [8, 20, 100]])
    scene = Scene(marks=[Marks(points, RED, size=12, kind="row")])
    view.show_scene(scene, Box(np.zeros(3), np.array([10.0, 100, 1000])))
    return view


def place_of(chart, x, y):
    return QPointF(*chart.project(np.array([[x, y]], float))[0])


def colour_at(chart, place):
    return chart.grab().toImage().pixelColor(place.toPoint())


def pixels_in(image, colour):
    """Return the x and y of the pixels that have nearly this colour."""
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    channels = np.array(image.constBits()).reshape(image.height(), image.width(), 4)
    y, x = np.nonzero(np.abs(channels - np.array(QColor(colour).getRgb())).max(axis=2) < 60)
    return np.column_stack([x, y])


def is_drawn(chart, place, colour):
    offsets = pixels_in(chart.grab().toImage(), colour) - place.toTuple()
    return bool((np.abs(offsets) <= 2).all(axis=1).any())


def turn_wheel(chart, place, notches, keys=Qt.KeyboardModifier.NoModifier):
    event = QWheelEvent(
        place,
        chart.mapToGlobal(place),
        QPoint(),
        QPoint(0, 120 * notches),
        Qt.MouseButton.NoButton,
        keys,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(chart.viewport(), event)
    return event


def tip_at(qtbot, chart, place):
    QToolTip.hideText()
    qtbot.waitUntil(lambda: not QToolTip.isVisible())
    qtbot.mouseMove(chart.window().windowHandle(), chart.mapTo(chart.window(), place.toPoint()))
    qtbot.waitUntil(QToolTip.isVisible)
    return QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText()


def svg_of(widget, folder):
    save_picture(Figure(widget, "Title"), folder / "chart.svg")
    return ET.parse(folder / "chart.svg")


def texts_of(widget, folder):
    return {each.text.strip() for each in svg_of(widget, folder).findall(".//{*}text")}


def test_on_a_log_axis_a_curve_of_constant_ratio_is_straight(curves, tmp_path):
    red = pixels_in(curves.grab(curves.plot_area().toRect()).toImage(), RED)
    assert np.corrcoef(red.T)[0, 1] > 0.999
    assert np.ptp(red[:, 0]) > 0.85 * curves.plot_area().width()
    assert {"0.01", "0.1", "1", "10", "100"} <= texts_of(curves, tmp_path)


@pytest.mark.parametrize(("low", "high"), [(0.0101, 0.0104), (2, 9), (0.3, 8), (1e-30, 1e30)])
def test_a_log_axis_of_any_length_has_a_few_true_labels(curves, low, high):
    axis = curves.left_axis
    ((spacing, ticks),) = axis.tickValues(np.log10(low), np.log10(high), 300)
    labels = [float(text) for text in axis.tickStrings(ticks, 1, spacing)]
    assert 2 <= len(labels) <= 20
    assert np.allclose(np.log10(labels), ticks)


def test_a_band_lies_between_its_edges(curves):
    inside = colour_at(curves, place_of(curves, 2, np.log10(1.6)))
    assert abs(inside.green() - tint(RED, 0.18).green()) <= 2
    assert colour_at(curves, place_of(curves, 2, np.log10(2.6))) == QColor(themes.current.canvas)


def test_a_curve_gives_its_value_under_the_pointer(curves, qtbot):
    tip = tip_at(qtbot, curves, place_of(curves, 3.1, -0.9))
    assert tip == "<b>run</b>\n<u>limit</u> = 3\n0.1 (band: 0.05 to 0.2)"


def test_a_zoom_outlasts_new_data_and_one_click_undoes_it(curves, qtbot):
    point = place_of(curves, 1, 1)
    assert not curves.zoom.button.isVisible()
    turn_wheel(curves, point, notches=4)
    zoomed = curves.view_box.viewRange()
    assert np.ptp(zoomed[0]) < 2
    assert is_drawn(curves, point, RED)
    curves.x_range = -1, 8
    curves.redraw()
    assert np.allclose(curves.view_box.viewRange(), zoomed)
    assert curves.zoom.button.isVisible()
    qtbot.mouseClick(curves.zoom.button, LEFT_BUTTON)
    assert curves.view_box.viewRange()[0] == [-1, 8]
    assert not curves.zoom.button.isVisible()


def test_zooming_out_stops_at_the_whole_chart(curves):
    whole = curves.view_box.viewRange()
    turn_wheel(curves, place_of(curves, 1, 1), notches=2)
    turn_wheel(curves, place_of(curves, 1, 1), notches=-9)
    assert np.allclose(curves.view_box.viewRange(), whole)
    assert not curves.zoom.button.isVisible()


def test_a_chart_that_was_resized_while_empty_fills_its_room(curves, qtbot):
    series = curves.series
    curves.series = []
    curves.redraw()
    curves.window().resize(800, 500)
    qtbot.waitUntil(lambda: curves.height() == 500)
    curves.series = series
    curves.redraw()
    assert 400 < curves.plot_area().height() < 500 - 4 * curves.line
    assert is_drawn(curves, place_of(curves, 3, -1), RED)


def test_names_are_never_read_as_html(curves, tmp_path):
    assert {"<b>run</b>", "<i>IGD</i>", "<u>limit</u>"} <= texts_of(curves, tmp_path)


def test_a_box_spans_the_quartiles_and_a_dot_is_its_run(boxes, qtbot):
    white = QColor(themes.current.canvas)
    shaded = [colour_at(boxes, place_of(boxes, x, 0.1)) != white for x in (1.7, 2.5, 3.7, 4.3)]
    assert shaded == [False, True, True, False]
    assert is_drawn(boxes, place_of(boxes, 3, 0.1), themes.current.text)  # the median
    assert "Median: 3\nQuartiles: 2 and 4" in tip_at(qtbot, boxes, place_of(boxes, 6, 0))
    dot = place_of(boxes, *boxes.dots_of(1)[3])
    assert is_drawn(boxes, dot, BLUE)
    assert tip_at(qtbot, boxes, dot) == "second\nOne run: 8"
    with qtbot.waitSignal(boxes.dot_clicked) as click:
        qtbot.mouseClick(boxes.viewport(), LEFT_BUTTON, pos=dot.toPoint())
    assert click.args == [1, 3]


def test_boxes_that_are_decades_apart_get_a_log_axis(boxes, tmp_path):
    assert not boxes.logarithmic
    values = np.array([1.0, 2, 3])
    boxes.show_groups("IGD", [Group("near", values / 1000, RED), Group("far", values, BLUE)])
    red = pixels_in(boxes.grab().toImage(), RED)
    blue = pixels_in(boxes.grab().toImage(), BLUE)
    assert np.ptp(red[:, 0]) == pytest.approx(np.ptp(blue[:, 0]), abs=3)
    assert {"IGD (log scale)", "0.01", "1"} <= texts_of(boxes, tmp_path)
    boxes.show_groups("HV", [Group("none", np.array([0.0, 100]), RED)])
    assert not boxes.logarithmic


def test_no_old_name_stays_beside_the_boxes(boxes):
    def with_new_name(chart):
        chart.show_groups("IGD", [Group("a much longer name", np.array([1.0, 2]), RED)])
        QApplication.processEvents()
        return chart.grab().toImage()

    boxes.grab()
    changed = with_new_name(boxes)
    boxes.apply_theme()  # which paints everything again
    assert changed == with_new_name(boxes)


@pytest.mark.parametrize("name", ["curves", "boxes", "gallery", "parallel"])
def test_a_chart_is_whole_again_after_it_was_tiny(name, request):
    chart = request.getfixturevalue(name)
    before = chart.grab().toImage()
    chart.setMinimumSize(0, 0)
    for size in ((70, 45), (25, 25), (900, 60), (600, 400)):
        chart.resize(*size)
        chart.grab()
    assert chart.grab().toImage() == before


def test_over_a_long_list_of_boxes_the_wheel_scrolls_unless_ctrl_is_held(show):
    scrolling = QScrollArea(widgetResizable=True)
    chart = BoxChart("Boxes")
    scrolling.setWidget(chart)
    chart.show_groups("IGD", [Group(str(row), np.array([1.0, 2]), RED) for row in range(60)])
    show(scrolling)
    QApplication.processEvents()
    assert not turn_wheel(chart, QPointF(300, 200), notches=1).isAccepted()
    assert not chart.zoom.zoomed
    turn_wheel(chart, QPointF(300, 200), notches=1, keys=Qt.KeyboardModifier.ControlModifier)
    assert chart.zoom.zoomed


def test_the_panels_of_a_gallery_zoom_together(gallery, qtbot):
    def dots():
        image = gallery.grab().toImage()
        return [pixels_in(image, colour).mean(axis=0) for colour in (RED, BLUE)]

    red, blue = dots()
    assert tip_at(qtbot, gallery, QPointF(*blue)) == "second\ncost = 4\nmass = 60"
    turn_wheel(gallery, QPointF(*red) + QPointF(20, 20), notches=3)
    zoomed_red, zoomed_blue = dots()
    assert (red - zoomed_red > 10).all()
    assert np.allclose(zoomed_red - red, zoomed_blue - blue, atol=2)


def test_parallel_lines_cross_each_axis_at_their_value_also_when_zoomed(parallel, qtbot, tmp_path):
    def crossing():
        heights = parallel.heights(np.array([[2.0, 80, 500]]))[0]
        return QPointF(parallel.axis_places()[1:].mean(), heights[1:].mean())

    area = parallel.plot_area()
    assert crossing().y() == pytest.approx(area.bottom() - 0.65 * area.height())
    assert is_drawn(parallel, crossing(), RED)
    assert tip_at(qtbot, parallel, crossing()) == "solution 0"
    assert "1000" in texts_of(parallel, tmp_path)
    turn_wheel(parallel, crossing() + QPointF(0, 20), notches=4)
    assert is_drawn(parallel, crossing(), RED)
    texts = texts_of(parallel, tmp_path)
    assert "600" in texts and "1000" not in texts


def test_after_an_animation_every_parallel_axis_has_its_own_ticks(parallel, qtbot):
    for factor in (2, 3, 7):
        box = Box(np.zeros(3), factor * np.array([10.0, 100, 1000]))
        parallel.show_scene(parallel.shown, box)
    axes = [item for item in parallel.scene().items() if isinstance(item, ChartAxis)]
    qtbot.waitUntil(lambda: {70, 700, 7000} <= {axis.range[1] for axis in axes})


def test_a_drag_along_a_parallel_axis_marks_its_values(parallel, qtbot):
    x = round(parallel.axis_places()[1])
    start, end = parallel.heights(np.array([[0, 30.0, 0], [0, 70, 0]]))[:, 1].round().astype(int)
    qtbot.mousePress(parallel.viewport(), LEFT_BUTTON, pos=QPoint(x, start))
    with qtbot.waitSignal(parallel.brushed) as drag:
        qtbot.mouseMove(parallel.viewport(), QPoint(x, end))
    qtbot.mouseRelease(parallel.viewport(), LEFT_BUTTON, pos=QPoint(x, end))
    axis, marked = drag.args
    assert axis == 1
    assert marked == pytest.approx((30, 70), abs=0.5)


@pytest.mark.parametrize("name", ["curves", "boxes", "gallery", "parallel"])
def test_a_chart_follows_the_theme_and_its_files_hold_no_bitmap(name, request, tmp_path):
    chart = request.getfixturevalue(name)
    on_screen = pixels_in(chart.grab().toImage(), RED)
    assert not svg_of(chart, tmp_path).findall(".//{*}image")
    save_picture(Figure(chart, "Title"), tmp_path / "chart.pdf")
    assert b"/Subtype /Image" not in (tmp_path / "chart.pdf").read_bytes()
    save_picture(Figure(chart, "Title"), tmp_path / "chart.png")
    doubled = pixels_in(QImage(tmp_path / "chart.png"), RED)
    assert len(doubled) > 3 * len(on_screen) > 0
    assert doubled[:, 0].mean() == pytest.approx(2 * on_screen[:, 0].mean(), rel=0.1)

    themes.apply(dark=True, scale=1.5)
    image = chart.grab().toImage()
    assert image.pixelColor(1, 1) == QColor(themes.current.canvas)
    assert len(pixels_in(image, themes.current.text)) > 20
    sizes = {text.get("font-size") for text in svg_of(chart, tmp_path).findall(".//{*}text")}
    assert min(map(float, sizes)) >= QApplication.font().pointSizeF()


def test_a_dot_of_a_study_opens_its_run(user):
    user.menu("Study")
    settings = Contender("moabc").swept(limit=[3, 30])
    user.window.study.propose(Study(["ZDT1"], settings, seeds=[11, 12], evaluations=200))
    user.studied()
    boxes = user.window.study.shown.boxes
    user.click(boxes.viewport(), place_of(boxes, *boxes.dots_of(1)[1]).toPoint())
    setup = user.settle().setup
    assert (setup.seed, setup.parameters["limit"]) == (12, 30)

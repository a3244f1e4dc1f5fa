"""Slides: each is legible in the pixels, and each question is marked rightly for any seed."""

import itertools
import math

import moocore
import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage
from tests.gui.found_slides import find_slide

import hivefront as hf
from hivefront_gui.kit.theme import DARK, LIGHT, themes
from hivefront_gui.model.lesson import built_in_lessons, read_lesson
from hivefront_gui.model.topics import PICTURES, QUESTION_PARTS, QUESTIONS
from hivefront_gui.plots import glyphs
from hivefront_gui.plots.diagram_view import DiagramView
from hivefront_gui.plots.pictures import picture_of
from hivefront_gui.teach.board import show_in
from hivefront_gui.teach.slides.finding import NEARLY_LEGIBLE, SLIDES, vary_slide
from hivefront_gui.teach.slides.slide import RIGHT, Question

WEB_PANEL = 510, 425  # the smallest in which a lesson is drawn
# Machado, Oliveira and Fernandes (2009), at full severity, for linear red, green and blue.
DEUTERANOPIA = np.array([[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]])


@pytest.fixture
def view(qapp):
    themes.apply(dark=False)
    view = DiagramView("Test")
    view.resize(*WEB_PANEL)
    view.show()
    yield view
    view.hide()
    view.deleteLater()


def stops_of(tmp_path, text):
    (tmp_path / "lesson.toml").write_text(text)
    return read_lesson(tmp_path / "lesson.toml").stops


def pixels_of(image):
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    return np.array(image.constBits()).reshape(image.height(), -1, 4)[..., 2::-1]


def all_diagrams(slide, most_replies=None):
    if hasattr(slide, "draw_at"):
        return slide.draw_at([slide.start])
    mistakes = (RIGHT, *slide.choices()) if isinstance(slide, Question) else ()
    wrong = [key for key in mistakes if slide.several or key not in slide.solution()]
    return slide.draw() + [
        each for key in wrong[:most_replies] for each in slide.explain(key).diagrams
    ]


def faults_in(view, slide, most_replies=None):
    """List what keeps a slide's subjects from being seen."""
    faults = set()
    for diagram in all_diagrams(slide, most_replies):
        show_in(view, diagram, slide.problem)
        pixels = pixels_of(picture_of(view, 1))
        area = view.plot_area().adjusted(-1, -1, 1, 1)
        subjects = view.project(np.reshape(diagram.scene.subjects, (-1, 2)))
        if not QRectF(view.rect()).contains(view.plot_area()):
            faults.add("the plot is cut off")
        if not all(diagram.box.holds(arrow.end) for arrow in diagram.scene.arrows):
            faults.add("an arrow leaves the frame")
        for x, y in subjects.tolist():
            spot = QRectF(x - 5, y - 5, 10, 10)
            if not area.contains(x, y):
                faults.add("out of frame")
            elif pixels[round(y) - 9 : round(y) + 10, round(x) - 9 : round(x) + 10].min() > 190:
                faults.add("not painted")
            if any(spot.intersects(label) for label in view.text_places):
                faults.add("under a label")
        if len(subjects) > 1 and np.ptp(subjects, axis=0).max() < 0.13 * area.height():
            faults.add("too small")
        for first, second in itertools.combinations(view.text_places, 2):
            if first.adjusted(1, 1, -1, -1).intersects(second):
                faults.add("two labels overlap")
        for target in diagram.targets:
            if view.key_at(view.place_of(target).center()) != target.key:
                faults.add("cannot be clicked")
    return faults


@pytest.mark.parametrize("path", built_in_lessons().values(), ids=lambda path: path.stem)
def test_every_stop_shows_its_subject_large_and_under_no_label(view, path):
    for number, stop in enumerate(read_lesson(path).stops, 1):
        slide = find_slide(stop)
        assert slide.legibility() >= NEARLY_LEGIBLE, number
        assert not faults_in(view, slide), number


def beats(first, second):
    return bool((first <= second).all() and (first < second).any())


def expected_answer(topic, slide):
    """Work the answer out from the picture's own points and words, as a student would."""
    (diagram,) = slide.draw()[-1:]
    points = {target.key: target.point * slide.problem.signs for target in diagram.targets}
    keys = list(points)
    F = np.array(list(points.values()))
    if topic == "non_dominated":
        return set(itertools.compress(keys, moocore.is_nondominated(F)))
    if topic == "keep_or_drop":
        return {"K" if beats(points["K"], points["D"]) else "D"}
    if topic == "onlooker":
        return {max(keys, key=lambda key: sum(beats(points[key], other) for other in F))}
    if topic == "scout":
        return {
            key for key, text in zip(keys, diagram.texts, strict=True) if int(text.text[:-7]) >= 6
        }
    if topic == "elite":
        gaps = (abs(F[2:] - F[:-2]) / np.ptp(F, axis=0)).sum(axis=1)
        return {keys[1 + gaps.argmax()]}
    if topic == "who_leaves":
        width = abs(slide.act.after.grid.width)
        boxes = {key: np.floor(point / width) for key, point in points.items()}
        distances = {key: math.dist(points[key] / width, boxes[key]) for key in keys}
        return {
            key
            for key, other in itertools.permutations(keys, 2)
            if beats(boxes[other], boxes[key])
            or ((boxes[other] == boxes[key]).all() and distances[other] < distances[key])
        }
    inside = np.array([slide.contest.new]) if topic == "box" else np.array(diagram.scene.subjects)
    counts = {}
    for target in diagram.targets:
        low, high = np.sort([target.point, target.opposite], axis=0)
        slack = 1e-9 * (high - low)
        counts[target.key] = ((low - slack <= inside) & (inside <= high + slack)).all(axis=1).sum()
    return {key for key in keys if counts[key] == max(counts.values())}


@pytest.mark.parametrize("topic", QUESTIONS)
def test_a_question_has_one_right_answer_and_clear_pictures_for_any_seed(view, tmp_path, topic):
    answers = set()
    for seed in range(100, 103):
        for stop in stops_of(tmp_path, f'seed = {seed}\n[[stops]]\nquestion = "{topic}"'):
            slide = find_slide(stop)
            assert slide.solution() == expected_answer(stop.topic, slide), seed
            assert slide.mistake_in(slide.solution()) == RIGHT
            for key in slide.choices():
                assert slide.mistake_in(slide.solution() ^ {key}) == key
            if seed == 100:  # the lessons' own questions have every reply painted
                assert not faults_in(view, slide, most_replies=2), seed
            answers.add(slide.solution())
    assert len(answers) > 1, "every student has the same answer"
    if topic == "elite":
        assert answers - {frozenset("B"), frozenset("E")}, "it is always next to an end"


def test_questions_work_on_a_problem_that_maximises(view, tmp_path):
    (tmp_path / "own.toml").write_text(
        "[variables]\na = { min = 0, max = 1 }\nb = { min = 0, max = 1 }\n"
        '[minimize]\ncost = "a + b/2"\n[maximize]\ngain = "a - b/2"\n'
    )
    text = 'problem = "own.toml"\n'
    text += "".join(f'[[stops]]\nquestion = "{topic}"\n' for topic in QUESTIONS)
    for stop in stops_of(tmp_path, text):
        slide = find_slide(stop)
        assert slide.solution() == expected_answer(stop.topic, slide), stop.topic
        for diagram in all_diagrams(slide):
            assert all(map(diagram.box.widened(0.003).holds, diagram.scene.subjects)), stop.topic
        show_in(view, diagram, slide.problem)
        assert pixels_of(picture_of(view, 1)).min() < 100


def test_every_topic_has_a_slide_and_a_moment_that_never_comes_says_so(tmp_path):
    assert set(SLIDES) == {*PICTURES, *QUESTION_PARTS}
    text = '[[stops]]\nquestion = "scout"\nevaluations = 20\nparameters = { limit = 900 }'
    with pytest.raises(hf.InputError, match="No moment suits scout"):
        find_slide(*stops_of(tmp_path, text))


def slider_stop(title, index):
    stop = read_lesson(built_in_lessons()[title]).stops[index]
    slide = find_slide(stop)
    return [vary_slide(slide, stop, value) for value in stop.values]


def test_the_sliders_do_what_their_texts_say():
    low, *_, high = slider_stop("What w1, w2 and limit do", 2)
    scouts, squares = [], []
    for slide in (low, high):
        scouts.append(sum(move.phase == hf.Phase.SCOUT for move in slide.act.moves))
        squares.append(len({tuple(move.candidate.x // 1) for move in slide.act.moves}))
    assert scouts[0] > 10 * scouts[1] and squares[0] > 1.3 * squares[1]
    sizes = [len(slide.front.F) for slide in slider_stop("ε-boxes", 3)]
    assert sizes == sorted(set(sizes), reverse=True)
    few, *_, many = (slide.draw()[0] for slide in slider_stop("What R, K and S do", 0))
    assert [flower.number for flower in many.scene.flowers] == sorted([1, 2, 3, 4] * 3)
    assert "100 cycles" in few.heading and "25 cycles" in many.heading
    never, *_, always = slider_stop("What R, K and S do", 2)
    for slide, rate in ((never, 0), (always, 1)):
        migrants = sum(move.phase == hf.Phase.MIGRATION for move in slide.act.moves)
        assert migrants == pytest.approx(rate * slide.act.moves[-1].cycle, abs=rate)
        assert sum(int(badge.letter) for badge in slide.draw()[0].badges) == migrants


def test_a_pull_and_a_random_step_add_up_to_the_try():
    pulls = []
    for stop in read_lesson(built_in_lessons()["The adaptive grid and regulation"]).stops[2:]:
        slide = find_slide(stop)
        whole, random_step, pull = (each.end - each.start for each in slide.draw()[0].scene.arrows)
        numbers = slide.move.operands
        assert random_step + pull == pytest.approx(whole)
        assert pull.sum() == pytest.approx(numbers["r"] * (numbers["y"] - numbers["x"]))
        assert (abs(random_step.sum()) > abs(pull.sum())) == ("Early" in slide.text())
        pulls.append(abs(pull.sum()))
    assert pulls[1] > 1.7 * pulls[0]


def test_colonies_differ_in_shape_and_under_deuteranopia(qapp):
    for theme in (LIGHT, DARK):
        colours = np.array([QColor(each).getRgbF()[:3] for each in theme.colonies[:4]])
        seen = (colours**2.2 @ DEUTERANOPIA.T).clip(0, 1) ** (1 / 2.2)
        assert min(itertools.starmap(math.dist, itertools.combinations(seen, 2))) > 0.25
    outlines = []
    for colour in LIGHT.colonies:
        details = LIGHT, 40, colour, 0, "", False
        sprite = glyphs.painted(
            24, 1, lambda painter, details=details: glyphs.flower(painter, *details)
        )
        outlines.append(pixels_of(sprite.toImage()).any(axis=2))
    assert all(
        (first != second).sum() > 100 for first, second in itertools.combinations(outlines, 2)
    )


def test_the_two_corners_differ_without_colour(view, tmp_path):
    slide = find_slide(*stops_of(tmp_path, '[[stops]]\nshow = "corners"'))
    (diagram,) = slide.draw()
    diagram.notes.clear()
    diagram.scene.flowers.clear()
    show_in(view, diagram, slide.problem)
    grey = pixels_of(picture_of(view, 1)).mean(axis=2)
    better, worse = (
        view.project((each.corner + each.opposite)[None] / 2)[0] for each in diagram.shades
    )
    patterns = [np.ptp(grey[round(y), round(x) - 8 : round(x) + 8]) for x, y in (better, worse)]
    assert patterns[0] == 0 and patterns[1] > 20

"""Lessons in the real window, with mouse and keys."""

import csv
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtWidgets import QApplication, QWidget
from tests.gui.found_slides import shared_slides  # noqa: F401

import hivefront as hf
from hivefront_gui.model.homework import for_student, read_results
from hivefront_gui.model.lesson import built_in_lessons, read_lesson
from hivefront_gui.model.options import Pace
from hivefront_gui.teach.homework_dialogs import ResultsDialog

TITLES = list(built_in_lessons())
RELEASED = Path(__file__).with_name("data") / "released-lessons"


def arrive(user):
    guide = user.explore.guide
    user.wait(lambda: not guide.travelling)
    user.settle()
    guide.board.finish_motion()
    QApplication.processEvents()
    return guide


def page_down_to(user, stop):
    guide = arrive(user)
    while guide.index < stop:
        user.press("PgDown")
        arrive(user)
    return guide


def open_at(user, title, stop=0):
    user.menu(f"{TITLES.index(title) + 1}  {title}")
    return page_down_to(user, stop)


def click_on(user, key):
    view = [each for each in user.explore.guide.board.views if each.isVisible()][-1]
    (target,) = [each for each in view.diagram.targets if each.key == key]
    user.click(view, view.place_of(target).center().toPoint())


def a_wrong_key(question):
    return next(key for key in question.choices() if key not in question.solution())


def test_a_student_drags_a_home_over_the_map_and_then_chooses_a_trade_off(newcomer):
    guide = open_at(newcomer, "Why there is no best place")
    town, scores = guide.board.views
    problem = guide.lesson.setup.problem
    for place in problem.landmarks.values():
        newcomer.click(town, QPointF(*town.project(np.array([place]))[0]).toPoint())
        (x,), (f,) = town.diagram.scene.subjects, scores.diagram.scene.subjects
        assert x == pytest.approx(place, abs=0.1)
        assert f == pytest.approx(problem.evaluate([x])[0][0])
        assert scores.diagram.notes[0].text.startswith(f"{f[0]:.0f} min")
    newcomer.press("Left")
    (moved,) = town.diagram.scene.subjects
    assert moved[0] < x[0] and moved[1] == x[1] and guide.index == 0

    found = page_down_to(newcomer, 2).board.slide.front.F
    assert np.array_equal(page_down_to(newcomer, 3).board.slide.front.F, found)
    for key in "AC":
        click_on(newcomer, key)
        assert guide.banner.text().startswith(f"{key} is a sound choice")


def test_questions_are_answered_by_mouse_or_keys_and_page_up_skips_none(newcomer):
    guide = open_at(newcomer, "Dominance", 1)
    question = guide.banner.text()
    asked = newcomer.pixels(guide.board)
    assert guide.controls.run.isHidden()
    click_on(newcomer, "D")
    assert guide.banner.text().startswith("✗") and "keeps it" in guide.banner.text()
    assert (newcomer.pixels(guide.board) != asked).any(axis=2).mean() > 0.05
    newcomer.press("PgUp")
    assert (guide.index, guide.banner.text()) == (1, question)
    newcomer.press("K")
    assert guide.banner.text().startswith("✓")
    newcomer.press("Right")
    arrive(newcomer)
    newcomer.press("PgUp")
    assert (guide.index, guide.banner.text()) == (1, question)
    for key in ("Right", "Right", "Space"):
        newcomer.press(key)
    assert guide.board.chosen == {"D"} and not newcomer.engine.playing

    question = page_down_to(newcomer, 3).board.slide
    wrong = a_wrong_key(question)
    for key in (wrong, *question.solution(), wrong):
        newcomer.press(key)
    assert newcomer.window.session.view.pace == Pace.BEE and guide.asking
    newcomer.press("Return")
    assert guide.banner.text().startswith("✓")
    newcomer.press("PgDown")
    assert guide.lesson, "one Page Down too many must not close the lesson"
    newcomer.click(guide.controls.next)
    assert guide.lesson is None and newcomer.explore.stage.isVisible()


def test_the_slider_stretches_the_same_step_and_under_f5_the_text_is_the_largest(newcomer):
    guide = open_at(newcomer, "What w1, w2 and limit do")
    whole = guide.board.slide.move
    for _ in range(5):
        newcomer.press("Left")
    part = arrive(newcomer).board.slide.move
    share = part.operands["w1"] / whole.operands["w1"]
    assert share < 0.7
    step = whole.candidate.x - whole.source.x
    assert part.candidate.x - part.source.x == pytest.approx(share * step)
    newcomer.type(guide.controls.field.text, "-3")
    assert guide.controls.field.error.isVisible()
    guide.controls.field.slider.setFocus()
    newcomer.press("PgDown")
    assert arrive(newcomer).index == 1

    newcomer.press("F5")
    widgets = [each for each in newcomer.window.findChildren(QWidget) if each.isVisible()]
    others = max(each.font().pointSizeF() for each in widgets if each is not guide.banner)
    assert guide.banner.isVisible() and guide.banner.font().pointSizeF() > 1.2 * others
    guide.close()
    assert not newcomer.window.session.view.form
    newcomer.press("F5")
    assert newcomer.window.session.view.form


def test_the_run_behind_a_slide_can_be_stepped_and_the_layout_comes_back(newcomer):
    view = newcomer.window.session.view
    for keys in ("4", "Ctrl+K", "Ctrl+D"):
        newcomer.press(keys)
    guide = open_at(newcomer, "The adaptive grid and regulation")
    moment = guide.board.slide.act.after
    newcomer.click(guide.controls.run)
    assert np.array_equal(newcomer.settle().front.F, moment.front.F)
    assert newcomer.explore.stage.caption.isVisible() and guide.banner.isHidden()
    newcomer.press("Right")
    assert newcomer.settle().step == moment.step + 1
    newcomer.press("PgDown")
    assert guide.board.isVisible() and guide.index == 0
    newcomer.click(guide.controls.leave)
    assert (view.pace, view.drawer, view.decision_space) == (Pace.FULL_SPEED, "Convergence", False)
    assert view.form and not view.hidden


def test_released_lessons_meet_every_stop_with_one_narrator(newcomer):
    stage = newcomer.explore.stage
    for path in sorted(RELEASED.glob("*.toml")):
        newcomer.window.open_file(path)
        guide = newcomer.explore.guide
        for index, stop in enumerate(guide.lesson.stops):
            guide._go_to(index, forwards=False)  # without the seconds of play on the way
            arrive(newcomer)
            if stop.ask:
                assert (guide.banner.text(), guide.controls.next.text()) == (stop.ask, "Reveal")
                newcomer.click(guide.controls.next)
            assert guide.banner.text() == stop.text
            assert stage.isVisible() and not stage.caption.isVisible()
            frame = newcomer.engine.frame
            assert stop.met_by(frame.events[-1]) if stop.until else frame.snapshot.finished


def test_a_released_question_holds_its_outcome_back_and_a_slider_keeps_its_value(newcomer):
    newcomer.window.open_file(RELEASED / "1-dominance.toml")
    stage = newcomer.explore.stage
    (view,) = stage.objectives.views
    arrive(newcomer)
    newcomer.pose()
    newcomer.click(view, QPointF(*view.project(stage.frame.snapshot.sources.F)[0]).toPoint())
    assert newcomer.window.session.selection.followed is None
    guide = page_down_to(newcomer, 1)
    newcomer.wait(lambda: not stage.playhead.moving)
    assert stage.moment.now is stage.moment.act.before
    newcomer.press("PgDown")
    newcomer.wait(lambda: any("✓ better" in note.text for note in view.shown.notes))
    newcomer.press("PgUp")
    assert arrive(newcomer).banner.text() == guide.lesson.stops[1].ask
    newcomer.press("Right")
    newcomer.settle()
    assert stage.caption.isVisible() and not guide.asking

    newcomer.window.open_file(RELEASED / "3-weights.toml")
    guide = arrive(newcomer)
    guide._go_to(2, forwards=False)
    newcomer.type(arrive(newcomer).controls.field.text, "200")
    arrive(newcomer)._go_to(3, forwards=False)
    arrive(newcomer)
    now = newcomer.settle()
    assert now.finished and now.parameters["limit"] == 200 and not newcomer.window.session.pinned


def test_a_teacher_can_copy_edit_and_open_a_lesson(newcomer, tmp_path):
    newcomer.menu("Copy the Lessons to Edit", tmp_path)
    path = tmp_path / "1-where-to-live.toml"
    text = path.read_text().replace("You are looking", "<b>Jeder</b> sucht (schön)")
    path.write_bytes(text.replace("\n", "\r\n").encode("cp1252"))
    newcomer.window.open_file(path)
    banner = arrive(newcomer).banner
    assert banner.text().startswith("<b>Jeder</b> sucht (schön)")
    assert banner.textFormat() == Qt.TextFormat.PlainText


def test_a_homework_from_setting_it_to_reading_the_results(newcomer, tmp_path):
    def fill_in_the_form():
        form = QApplication.activeModalWidget()
        form.title.setText('Week "3"')
        form.accept()

    path = tmp_path / "week.toml"
    QTimer.singleShot(0, fill_in_the_form)
    newcomer.menu("Set a Homework", path)
    newcomer.wait(lambda: newcomer.messages)
    student = "=Zoë, <b>"
    newcomer.answers[:] = [student]
    newcomer.window.open_file(path)
    guide = arrive(newcomer)
    assert guide.lesson.setup.seed == for_student(read_lesson(path), " =ZOË,  <b>").setup.seed
    assert guide.lesson.setup.seed != for_student(read_lesson(path), "Zoe").setup.seed
    # Questions 1 and 3 are answered rightly, 2 only at the second go, 4 never, and 5 by half.
    for index in range(6):
        question = arrive(newcomer).board.slide
        if index in (1, 5):
            click_on(newcomer, a_wrong_key(question))
            newcomer.press("PgUp")
        for key in question.solution() if index != 3 else ():
            click_on(newcomer, key)
        if question.several:
            newcomer.press("Return")
        assert guide.banner.text().startswith("✓") == (index != 3)
        assert ("first answer counts" in guide.banner.text()) == (index in (1, 5))
        newcomer.press("PgDown")
    newcomer.click(guide.controls.leave)
    assert "not saved" in newcomer.messages[-1] and guide.lesson
    assert not newcomer.window.close()
    asked = len(newcomer.messages)
    newcomer.window.solve(hf.get_problem("ZDT1"))
    newcomer.explore.form.changed.emit(hf.Setup.of(hf.get_problem("ZDT1"), "moabc"))
    newcomer.window.open_file(tmp_path / "other.hive")
    assert ["not saved" in each for each in newcomer.messages[asked:]] == [True] * 3
    assert newcomer.explore.form.setup.problem == guide.lesson.setup.problem
    assert guide.controls.title.text().startswith("Question 5 of 5, part 2")
    newcomer.click(guide.controls.next)
    assert newcomer.messages[-1] == "You have not answered question 4."
    newcomer.answers[:] = ["Hand in anyway"]
    newcomer.expect_file(tmp_path / "zoe.csv")
    newcomer.click(guide.controls.next)
    assert guide.banner.text().startswith("You have 2 of 5 right")
    with (tmp_path / "zoe.csv").open(encoding="utf-8-sig") as stream:
        rows = list(csv.DictReader(stream))
    assert [row["result"] for row in rows] == ["right", "wrong", "right", "skipped", "wrong"]
    assert {(row["homework"], row["student"]) for row in rows} == {('Week "3"', f"'{student}")}

    (tmp_path / "front.csv").write_text("f1,f2\n1,2\n")
    again = "homework;student;seed;question;kind;answer;result\nW;Al;1;1;non_dominated;2;wrong\n"
    (tmp_path / "al").mkdir()
    (tmp_path / "al" / "al.CSV").write_text(again)
    newcomer.menu("Read Homework Results", tmp_path)
    dialog = newcomer.window.findChild(ResultsDialog)
    assert [dialog.table.item(row, 0).text() for row in range(3)] == ["Al", student, "Whole class"]
    assert dialog.table.item(1, 2).text() == "2" and dialog.table.item(2, 4).text() == "50% right"
    assert "front.csv" in dialog.remarks.text()
    newcomer.expect_file(tmp_path / "results.csv")
    newcomer.click(dialog.save)
    assert f'"\'{student}"' in (tmp_path / "results.csv").read_text(encoding="utf-8-sig")
    assert "Saved" in dialog.remarks.text()
    again = read_results(tmp_path)
    assert again.rows[0][4] == "1. Click the points that nothing dominates"
    assert not any("results.csv" in remark for remark in again.remarks)
    dialog.accept()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('problem = "own.py"\n[[stops]]', "never code"),
        ('problem = "ZDT1"\n[[stops]]\nuntil = "scot"', "Unknown 'scot'"),
        ('problem = "ZDT1"\n[[stops]]\nafter = "soon"', "after must be a whole number"),
        ('problem = "ZDT1"\n[[stops]]\nslider = "w9"', "w9"),
        ('problem = "ZDT1"', "at least one"),
        ('[[stops]]\n[[stops]]\nquestion = "elit"', "Stop 2: Unknown 'elit'.*elite"),
        ('algorithm = "moabc"\n[[stops]]\nquestion = "elite"', 'algorithm = "dmcmoabc"'),
        ('problem = "DTLZ2"\n[[stops]]\nquestion = "scout"', "two objectives"),
        ('problem = "ZDT1"\n[[stops]]\nshow = "explore"', "two variables"),
        ('[[stops]]\nshow = "front"\nevaluations = 9000000', "at most 20,000"),
        ('[[stops]]\nshow = "step"\nslider = "w1"\nvalues = [-1]', "w1"),
        ('[[stops]]\nquestion = "box"\nslider = "w1"', "slider does not go with"),
        ('homework = true\n[[stops]]\nshow = "front"', "needs a question"),
    ],
)
def test_a_bad_lesson_says_why(tmp_path, text, message):
    (tmp_path / "lesson.toml").write_text(text)
    with pytest.raises(hf.InputError, match=message):
        read_lesson(tmp_path / "lesson.toml")


def test_closing_a_lesson_brings_back_the_teachers_own_run(newcomer):
    newcomer.choose("Where to live, noise", "RMOABC")
    newcomer.enter("limit", "7")
    newcomer.engine.seek(evaluations=300)
    before = newcomer.settle()
    open_at(newcomer, "Dominance")
    guide = open_at(newcomer, "The three roles")
    newcomer.click(guide.controls.run)
    newcomer.click(guide.controls.leave)
    after = newcomer.settle()
    assert (after.step, after.parameters) == (before.step, before.parameters)
    assert np.array_equal(after.front.F, before.front.F)
    assert newcomer.explore.form.preset.currentText() == "Demo"
    newcomer.press("PgDown")  # as a clicker sends it
    assert newcomer.settle().step == before.step + 1
    newcomer.press("PgUp")
    assert newcomer.settle().step == before.step

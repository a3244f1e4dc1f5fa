"""Web pages: what they hold, and how they work in Chromium on a phone and on a laptop."""

import base64
import csv
import io
import json
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from PySide6.QtWidgets import QApplication, QInputDialog
from tests.gui.browser import WHY_NOT, Browser

from hivefront.files import table_text
from hivefront_gui import app
from hivefront_gui.kit.theme import themes
from hivefront_gui.model.homework import Sheet, for_student, read_results
from hivefront_gui.model.lesson import read_lesson
from hivefront_gui.teach.slides.finding import find_slide
from hivefront_gui.teach.web import writing
from hivefront_gui.teach.web.album import Quality

MARKUP = "</script><img src=x onerror=alert(1)> $data &amp;"
STUDENT = '=Zoë "<b>"'
HOMEWORK = f"""
title = "{MARKUP}"
homework = true
[[stops]]
show = "explore"
text = "{MARKUP}"
[[stops]]
show = "step"
slider = "w1"
values = [0.5]
[[stops]]
question = "keep_or_drop"
[[stops]]
question = "non_dominated"
"""
PHONE = 390, 760
LAPTOP = 1280, 660


@pytest.fixture(autouse=True)
def coarse(qapp, monkeypatch):
    """Few and small pictures keep these tests quick."""
    themes.apply(dark=False)
    monkeypatch.setattr(writing, "QUALITIES", (Quality(1, 1), Quality(0.5, 0)))
    monkeypatch.setenv("QT_QPA_PLATFORM", qapp.platformName())  # the command changes it


def data_of(page):
    text = page.read_text(encoding="utf-8")
    return json.loads(re.search(r'type="application/json">(.*?)</script>', text)[1])


def pixels_of(png):
    return np.array(Image.open(io.BytesIO(png)).convert("RGB")).astype(int)


def shown_picture(browser):
    address = browser.value("[...document.querySelectorAll('canvas')].at(-1).toDataURL()")
    return pixels_of(base64.b64decode(address.partition(",")[2]))


def is_all_in_view(browser, size):
    boxes = browser.value(
        "[...document.querySelectorAll('#text, canvas, footer')].map((each) => "
        "each.getBoundingClientRect()).map((box) => [box.left, box.top, box.right, box.bottom])"
    )
    *upper, footer = np.array(boxes)
    corners = np.reshape(boxes, (-1, 2))
    within = (corners >= -1).all() and (corners <= np.add(size, 1)).all()
    return within and all(box[3] <= footer[1] + 1 and box[2] - box[0] >= 280 for box in upper)


def work_through(browser, page, size, lesson):
    """Get the first question wrong with the mouse, and the second right with the keys."""
    keep, several = (find_slide(stop) for stop in lesson.stops[2:])
    browser.open(page, *size)
    assert browser.text() == browser.text("h1") == MARKUP and is_all_in_view(browser, size)
    first = browser.text(".panel:last-child .values")
    browser.click(".map", 0.75, 0.7)
    cheaper = browser.text(".values")
    browser.press("ArrowUp")
    minutes, rents = np.array(
        [
            re.findall(r"\d+", each.replace(",", ""))
            for each in (first, cheaper, browser.text(".values"))
        ],
        int,
    ).T
    assert minutes[1] > minutes[0] and rents[1] < rents[0] and rents[2] > rents[1]

    browser.press("PageDown")
    long_step = shown_picture(browser)
    browser.press("ArrowLeft")
    assert browser.text("#slider-value") == "0.5" and (shown_picture(browser) != long_step).any()

    browser.press("PageDown")
    (wrong,) = keep.choices().keys() - keep.solution()
    left, top, width, height = browser.box('.spot[data-key="D"]')
    spot = pixels_of(browser.screenshot())[
        round(top) : round(top + height), round(left) : round(left + width)
    ]
    assert (spot[..., 0] - spot[..., 2] > 120).mean() > 0.05, "the orange source lies in its spot"
    asked = shown_picture(browser)
    browser.click(f'.spot[data-key="{wrong}"]')
    assert browser.text() == f"✗ Not quite. {keep.explain(wrong).text}"
    assert (shown_picture(browser) != asked).any(axis=2).mean() > 0.05
    assert is_all_in_view(browser, size)
    browser.press("PageUp")
    assert browser.text() == keep.text() and (shown_picture(browser) == asked).all()
    browser.press(*keep.solution())
    assert browser.text().startswith("✓ Right. Only your first answer counts.")

    browser.click("#next")
    for key in (*several.solution(), "Enter"):
        browser.press(key)
    assert browser.text().startswith("✓") and is_all_in_view(browser, size)
    sheet = Sheet(lesson, STUDENT)
    sheet.record(2, keep.names_of({wrong}), right=False)
    sheet.record(3, several.names_of(several.solution()), right=True)
    return sheet


@pytest.mark.skipif(bool(WHY_NOT), reason=str(WHY_NOT))
def test_a_students_page_works_on_a_phone_and_on_a_laptop(tmp_path):
    (tmp_path / "work.toml").write_text(HOMEWORK, encoding="utf-8")
    (tmp_path / "class.txt").write_text(f"\n{STUDENT}\n", encoding="utf-8")
    site = tmp_path / "site"
    arguments = tmp_path / "work.toml", "--web", site, "--students", tmp_path / "class.txt"
    assert app.main(list(map(str, arguments))) == 0
    page = site / "01-Zoë-b.html"
    lesson = for_student(read_lesson(tmp_path / "work.toml"), STUDENT)
    browser = Browser(tmp_path)
    try:
        browser.open(site / "index.html", *PHONE)
        assert browser.text("a") == STUDENT
        assert browser.value("document.querySelector('a').href") == page.as_uri()
        for size in (PHONE, LAPTOP):
            sheet = work_through(browser, page, size, lesson)
            browser.click("#next")
            assert browser.text().startswith("You have 1 of 2 right")
        browser.wait(lambda: list(tmp_path.glob("*.csv")))

        browser.open(page, *LAPTOP, still=False)
        browser.value(
            "window.frames_shown = []; { const show = showFrame;"
            "showFrame = (n) => { frames_shown.push(n); show(n) } }"
        )
        browser.press("PageDown")
        browser.wait(lambda: browser.value("frames_shown") == [0, 1, 2])
    finally:
        browser.close()
    assert not browser.errors
    assert all(address.startswith(("file:", "data:", "blob:")) for address in browser.requests)
    with next(tmp_path.glob("*.csv")).open(encoding="utf-8-sig") as stream:
        handed_in = list(csv.reader(stream))
    assert handed_in == list(csv.reader(io.StringIO(table_text(sheet.rows()))))
    assert read_results(tmp_path).rows[1][:4] == (STUDENT, MARKUP, 1, 2)


def test_a_stretch_of_a_run_has_the_windows_captions_and_leaves_the_run_alone(
    user, tmp_path, monkeypatch
):
    monkeypatch.setattr(QInputDialog, "getInt", lambda *_: (2, True))
    user.press("1")
    user.step(2)
    step = user.settle().step
    user.menu("Export a Web Page", tmp_path / "run.html")
    assert user.settle().step == step
    for stop in data_of(tmp_path / "run.html")["stops"]:
        user.step()
        assert stop["clip"]["text"] == user.explore.stage.caption.text
        assert stop["clip"]["frames"][0] != stop["clip"]["frames"][-1]
    assert user.settle().step == step + 2


def test_a_released_lesson_becomes_a_page_and_a_large_page_gives_up_its_motion(
    tmp_path, monkeypatch
):
    path = Path(__file__).with_name("data") / "released-lessons" / "1-dominance.toml"
    lesson = read_lesson(path)
    lesson = lesson._replace(stops=lesson.stops[:2])
    page = tmp_path / "page.html"

    def write():
        for _ in writing.write_lesson_page(lesson, page):
            QApplication.processEvents()
        return data_of(page)["stops"]

    first, second = write()
    assert first["clip"]["text"] == lesson.stops[0].text and len(first["clip"]["frames"]) > 1
    assert second["clip"]["text"] == lesson.stops[1].ask
    assert second["asking"]["replies"][""]["text"] == lesson.stops[1].text
    limit = page.stat().st_size - 1000
    monkeypatch.setattr(writing, "LARGEST_PAGE", limit)
    assert len(write()[0]["clip"]["frames"]) == 1 and page.stat().st_size < limit


def test_the_command_links_all_lessons_and_says_what_is_wrong(tmp_path, monkeypatch, capsys):
    lessons = {}
    for name in ("One", "Two"):
        lessons[name] = tmp_path / f"{name}.toml"
        lessons[name].write_text('[[stops]]\nshow = "corners"')
    monkeypatch.setattr(writing, "built_in_lessons", lambda: lessons)
    assert app.main(["--web", str(tmp_path / "a" / "site")]) == 0
    one, two, index = map(Path, capsys.readouterr().out.splitlines())
    assert re.findall(r'<a href="(.*?)"', index.read_text()) == [one.name, two.name]
    assert [address for address, _ in data_of(one)["links"]] == [two.name, index.name]
    assert app.main(["--web", str(one)]) == 1
    assert "Cannot make the folder" in capsys.readouterr().err
    (tmp_path / "class.txt").write_text("Al\nal")
    assert (
        app.main([str(lessons["One"]), "--web", "x", "--students", str(tmp_path / "class.txt")])
        == 1
    )
    assert "listed twice" in capsys.readouterr().err

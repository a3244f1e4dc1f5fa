"""Writing web pages: each is one HTML file that needs no network."""

import html
import json
import string
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from urllib.parse import quote

import hivefront as hf
from hivefront.files import MAX_TOML_BYTES, read_text, write_text
from hivefront_gui.kit.theme import themes
from hivefront_gui.model import homework
from hivefront_gui.model.lesson import Lesson, built_in_lessons, read_lesson
from hivefront_gui.teach.replies import NOT_COUNTED, RIGHT_ANSWER, WRONG_ANSWER
from hivefront_gui.teach.web.album import Album, Quality
from hivefront_gui.teach.web.records import PageStop
from hivefront_gui.teach.web.slide_pages import SlideCamera
from hivefront_gui.teach.web.stage_pages import StageCamera, Stretch
from hivefront_gui.teach.web.waiting import Work

LARGEST_PAGE = 5_000_000  # bytes
# A page that comes out too large is drawn again, at the next of these.
QUALITIES = Quality(2, 10), Quality(1.5, 5), Quality(1, 3), Quality(1, 0)
INDEX = "index.html"
_FOLDER = Path(__file__).parent
_MOST_STOPS = 100
_COLOURS = "canvas", "window", "text", "muted", "line", "accent", "good", "bad"


def write_site(folder: Path, lesson: Path | None, students: Path | None) -> Work[None]:
    """Write one lesson's page, or its page for each student, or all built-in lessons."""
    if lesson is None:
        yield from _write_course(folder)
    elif students is None:
        yield from write_lesson_page(read_lesson(lesson), _made(folder) / f"{lesson.stem}.html")
    else:
        names = homework.students_in(read_text(students, MAX_TOML_BYTES))
        if not names:
            raise hf.InputError(f"{students} has no names. Write one on each line.")
        yield from write_class_pages(read_lesson(lesson), names, folder)


def write_class_pages(lesson: Lesson, students: Sequence[str], folder: Path) -> Work[None]:
    if not lesson.homework:
        raise hf.InputError("A page for each student needs a lesson with: homework = true")
    links = {}
    for number, student in enumerate(students, 1):
        name = f"{number:02}-{homework.file_stem(student)}.html"
        links[name] = student
        yield from write_lesson_page(
            homework.for_student(lesson, student), _made(folder) / name, student
        )
    yield _write_index(folder, lesson.title, "Choose your name.", links)


def write_lesson_page(
    lesson: Lesson, path: Path, student: str = "", links: Sequence[tuple[str, str]] = ()
) -> Work[None]:
    """`links` has addresses and their words, which are offered at the last stop."""
    if len(lesson.stops) > _MOST_STOPS:
        raise hf.InputError(f"A web page holds at most {_MOST_STOPS} stops. Split the lesson.")
    places = [lesson.place_of(index) for index in range(len(lesson.stops))]
    facts: dict[str, object] = {"links": links, "places": places}
    if lesson.homework:
        facts["homework"] = {
            "student": student,
            "seed": lesson.setup.seed,
            "columns": homework.COLUMNS,
            "file": homework.file_stem(lesson.title, student) + ".csv",
        }
    yield from _write_page(lesson.title, facts, lambda album: _lesson_stops(lesson, album), path)


def write_run_page(title: str, stretch: Stretch, path: Path) -> Work[None]:
    def photograph(album: Album) -> Work[list[PageStop]]:
        with closing(StageCamera(album)) as camera:
            return (yield from camera.stretch(stretch))

    yield from _write_page(title, {"links": ()}, photograph, path)


def _write_course(folder: Path) -> Work[None]:
    lessons = built_in_lessons()
    pages = [(f"{path.stem}.html", title) for title, path in lessons.items()]
    for number, path in enumerate(lessons.values()):
        links = [(name, "Next lesson") for name, _ in pages[number + 1 : number + 2]]
        links.append((INDEX, "All lessons"))
        yield from write_lesson_page(
            read_lesson(path), _made(folder) / pages[number][0], links=links
        )
    introduction = (
        "How artificial bees find the best trade-offs between two objectives. "
        "Each lesson takes a few minutes, and builds on those before it."
    )
    yield _write_index(folder, "Hivefront's lessons", introduction, dict(pages))


def _lesson_stops(lesson: Lesson, album: Album) -> Work[list[PageStop]]:
    stops = []
    for index, stop in enumerate(lesson.stops):
        if stop.topic:
            with closing(SlideCamera(album)) as slide_camera:
                stops.append((yield from slide_camera.stop(stop)))
        else:
            with closing(StageCamera(album)) as stage_camera:
                stops.append((yield from stage_camera.stop(lesson, index)))
    return stops


def _write_page(
    title: str,
    facts: Mapping[str, object],
    photograph: Callable[[Album], Work[list[PageStop]]],
    path: Path,
) -> Work[None]:
    for quality in QUALITIES:
        album = Album(quality)
        stops = yield from photograph(album)
        verdicts = {"right": RIGHT_ANSWER, "wrong": WRONG_ANSWER, "notCounted": NOT_COUNTED}
        data = {"title": title, **facts, **verdicts, "stops": stops, "pictures": album.pictures}
        # Without "<", no text can end the script element that holds it.
        text = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
        page = _filled("page.html", title, data=text, script=_asset("page.js"))
        if len(page.encode()) < LARGEST_PAGE:
            write_text(path, page)
            yield path
            return
    raise hf.InputError("The page would be larger than 5 MB, even without motion. Use fewer stops.")


def _write_index(folder: Path, title: str, introduction: str, links: Mapping[str, str]) -> Path:
    items = [
        f'<li><a href="{quote(name)}">{html.escape(text)}</a></li>' for name, text in links.items()
    ]
    page = _filled("index.html", title, introduction=introduction, items="\n".join(items))
    write_text(folder / INDEX, page)
    return folder / INDEX


def _filled(template: str, title: str, **parts: str) -> str:
    theme = themes.current
    colours = "".join(f"--{name}:{getattr(theme, name)};" for name in _COLOURS)
    style = f":root{{{colours}}}\n{_asset('page.css')}"
    return string.Template(_asset(template)).substitute(
        parts, title=html.escape(title), style=style
    )


def _asset(name: str) -> str:
    return (_FOLDER / name).read_text(encoding="utf-8")


def _made(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise hf.InputError(f"Cannot make the folder {folder}: {error.strerror}.") from error
    return folder

"""Homework: a seed for each student, the CSV that they hand in, and a class's results."""

import csv
import hashlib
import io
import itertools
import json
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import hivefront as hf
from hivefront.files import read_text
from hivefront_gui.model.lesson import Lesson
from hivefront_gui.model.topics import QUESTION_PARTS

COLUMNS = "homework", "student", "seed", "question", "kind", "answer", "result"
_RESULT_COLUMNS = "student", "homework", "right", "of"
RIGHT = "right"
WRONG = "wrong"
SKIPPED = "skipped"
MOST_STUDENTS = 500
_LONGEST_NAME = 80  # characters
_LONGEST_FILE_NAME = 60
_LARGEST_FILE = 200_000  # bytes
_SEED_BYTES = 3


def tidy_name(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).split())[:_LONGEST_NAME]


def for_student(lesson: Lesson, student: str) -> Lesson:
    """The same name always gets the same seed, whatever its capitals and spaces."""
    text = f"{lesson.setup.seed} {tidy_name(student).casefold()}"
    digest = hashlib.sha256(text.encode(errors="replace")).digest()
    return lesson.with_seed(int.from_bytes(digest[:_SEED_BYTES]))


def students_in(text: str) -> list[str]:
    """Read a name from each line."""
    students = [name for name in map(tidy_name, text.splitlines()) if name]
    if len(students) > MOST_STUDENTS:
        raise hf.InputError(f"A class has at most {MOST_STUDENTS} students.")
    seen = set()
    for name in students:
        if name.casefold() in seen:
            raise hf.InputError(f"{name} is listed twice. Give each student a name of their own.")
        seen.add(name.casefold())
    return students


def file_stem(*parts: str) -> str:
    """Join words into a name that every system allows for a file."""
    words = re.findall(r"[^\W_]+", " ".join(parts))
    return "-".join(words)[-_LONGEST_FILE_NAME:].strip("-") or "homework"


def homework_file(title: str, questions: Sequence[str]) -> str:
    """Write the text of a lesson file that asks these questions."""
    # TOML's strings have the same escapes as JSON's.
    lines = [f"title = {json.dumps(tidy_name(title), ensure_ascii=False)}", "homework = true"]
    for question in questions:
        lines += ["", "[[stops]]", f'question = "{question}"']
    return "\n".join(lines) + "\n"


class Sheet:
    """One student's answers. Only the first answer to each question counts.

    Attributes:
        unsaved: Whether an answer has come since the sheet was last saved.
    """

    def __init__(self, lesson: Lesson, student: str) -> None:
        self.lesson = lesson
        self.student = student
        self.unsaved = False
        self._answers: dict[int, tuple[str, bool]] = {}  # under the position of the stop

    def record(self, index: int, answer: str, right: bool) -> None:
        if index not in self._answers:
            self._answers[index] = answer, right
            self.unsaved = True

    def has_answer(self, index: int) -> bool:
        return index in self._answers

    def unanswered(self) -> list[int]:
        """Return the numbers of the questions of which a part has no answer."""
        stops = enumerate(self.lesson.stops)
        return sorted({stop.question for index, stop in stops if not self.has_answer(index)} - {0})

    def rows(self) -> list[Sequence[object]]:
        """Return the header, and a row for each question. Both parts of one must be right."""
        lesson = self.lesson
        rows: list[Sequence[object]] = [COLUMNS]
        for number in sorted({stop.question for stop in lesson.stops} - {0}):
            parts = [index for index, stop in enumerate(lesson.stops) if stop.question == number]
            given = [self._answers[index] for index in parts if index in self._answers]
            result = WRONG if given else SKIPPED
            if sum(right for _, right in given) == len(parts):
                result = RIGHT
            answer = " then ".join(text for text, _ in given)
            kind = lesson.stops[parts[0]].topic
            rows.append(
                (lesson.title, self.student, lesson.setup.seed, number, kind, answer, result)
            )
        return rows

    def score(self) -> str:
        results = [row[-1] for row in self.rows()[1:]]
        return f"{results.count(RIGHT)} of {len(results)}"


class _HandIn(NamedTuple):
    homework: str
    student: str
    results: dict[str, str]  # under each question's number and title
    file: str


class ClassResults(NamedTuple):
    """A table with a row for each student, and remarks on files that need a look."""

    rows: list[Sequence[object]]
    remarks: list[str]


def read_results(folder: Path) -> ClassResults:
    """Read the CSV files in a folder and in its subfolders, as a course site unpacks them."""
    paths = sorted(
        path for pattern in ("*", "*/*") for path in folder.glob(f"{pattern}.[cC][sS][vV]")
    )
    hand_ins = []
    remarks = []
    for path in paths:
        try:
            if hand_in := _read_hand_in(path, str(path.relative_to(folder))):
                hand_ins.append(hand_in)
        except hf.InputError as error:
            remarks.append(f"Left out: {error}")
    if not hand_ins:
        raise hf.InputError(f"{folder} holds no CSV file that a student has handed in.")
    hand_ins.sort(key=lambda each: (each.homework, each.student.casefold()))
    for earlier, later in itertools.pairwise(hand_ins):
        if (earlier.homework, earlier.student.casefold()) == (
            later.homework,
            later.student.casefold(),
        ):
            remarks.append(f"{later.student} has handed in both {earlier.file} and {later.file}.")
    return ClassResults(_table(hand_ins), remarks)


def _table(hand_ins: Sequence[_HandIn]) -> list[Sequence[object]]:
    questions = list(dict.fromkeys(name for each in hand_ins for name in each.results))
    rows: list[Sequence[object]] = [(*_RESULT_COLUMNS, *questions)]
    for each in hand_ins:
        score = list(each.results.values()).count(RIGHT)
        results = (each.results.get(name, "") for name in questions)
        rows.append((each.student, each.homework, score, len(each.results), *results))
    shares = []
    for name in questions:
        asked = [each.results[name] for each in hand_ins if name in each.results]
        shares.append(f"{asked.count(RIGHT) / len(asked):.0%} right")
    rows.append(("Whole class", "", "", "", *shares))
    return rows


def _read_hand_in(path: Path, name: str) -> _HandIn | None:
    """Return None for a class's results that were saved in the same folder."""
    header, *rows = _rows_of(read_text(path, _LARGEST_FILE), name) or [[]]
    if tuple(header[: len(_RESULT_COLUMNS)]) == _RESULT_COLUMNS:
        return None
    names = [cell.casefold() for cell in header]
    records = [dict(zip(names, map(_as_typed, row), strict=False)) for row in rows]
    if not (records and all(map(_is_answer, records))):
        raise hf.InputError(f"{name} does not hold a student's answers.")
    results = {f"{each['question']}. {_title_of(each['kind'])}": each["result"] for each in records}
    return _HandIn(records[0]["homework"], records[0]["student"], results, name)


def _rows_of(text: str, name: str) -> list[list[str]]:
    """A spreadsheet may have saved the file again, with semicolons or tabs."""
    separator = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        rows = [[cell.strip() for cell in row] for row in reader]
    except csv.Error as error:
        raise hf.InputError(f"{name} cannot be read: {error}.") from error
    return [row for row in rows if any(row)]


def _is_answer(record: dict[str, str]) -> bool:
    return set(COLUMNS) <= record.keys() and record["result"] in (RIGHT, WRONG, SKIPPED)


def _title_of(kind: str) -> str:
    return QUESTION_PARTS[kind].title if kind in QUESTION_PARTS else kind


def _as_typed(cell: str) -> str:
    """Remove the apostrophe that keeps a spreadsheet from running a text as a formula."""
    return re.sub(r"^'(?=\s*[-=+@])", "", cell)

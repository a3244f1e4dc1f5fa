"""Lessons, read from TOML files. docs/teaching.md describes the format."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import hivefront as hf
from hivefront.files import MAX_TOML_BYTES, parse_toml, read_text
from hivefront_gui.model.conditions import CONDITIONS
from hivefront_gui.model.options import LAYERS
from hivefront_gui.model.topics import PICTURES, QUESTION_PARTS, WHO_LEAVES, Topic, small_run

Value = int | float | str | tuple[float, ...]  # of a parameter

FOLDER = Path(__file__).with_name("lessons")

_DEFAULT_PROBLEM = "Where to live"
_DEFAULT_EVALUATIONS = 3000
_DEFAULT_TOPIC_EVALUATIONS = 600
_MOST_TOPIC_EVALUATIONS = 20_000
_MOST_SLIDER_VALUES = 9
_LONGEST_TEXT = 1000  # characters
_TYPE_NAMES = {
    str: "text",
    int: "a whole number",
    dict: "a table",
    list: "a list",
    bool: "true or false",
}
_RUN_KEYS = {"algorithm": str, "evaluations": int, "parameters": dict}


class Stop(NamedTuple):
    """One picture of a lesson. With a `topic` it is a slide; without, the stage at a step.

    Attributes:
        text: What the banner says there. A slide has words of its own, if this is empty.
        until: Names of `CONDITIONS` that must all hold for the step. Empty for the run's end.
        after, before: The evaluations between which the stop can be met.
        hide: The layers that are hidden.
        decision_space: Whether the plot of the variables is shown.
        ask: A question for the class, before the step's outcome is shown.
        slider: The name of a parameter that the user can change, or "".
        values: The values that this slider has on a web page, or none for the usual ones.
        numbers: Whether the Numbers panel is open.
        setup: The run that it shows.
        topic: The name of a picture or of a question, or "".
        question: The question's number in the lesson, which both parts of one share, or 0.
    """

    text: str
    until: tuple[str, ...]
    after: int
    before: int
    hide: frozenset[str]
    decision_space: bool
    ask: str
    slider: str
    values: tuple[Value, ...]
    numbers: bool
    setup: hf.Setup
    topic: str
    question: int

    def allows(self, event: hf.Event) -> bool:
        if not self.after <= event.evaluations <= self.before:
            return False
        return all(CONDITIONS[name](event) for name in self.until)

    def met_by(self, event: hf.Event) -> bool:
        return bool(self.until) and self.allows(event)


class Lesson(NamedTuple):
    """`setup` is the run of the stops that have no topic."""

    title: str
    setup: hf.Setup
    stops: tuple[Stop, ...]
    homework: bool = False

    def with_seed(self, seed: int) -> "Lesson":
        setup = replace(self.setup, seed=seed)
        stops = [
            stop._replace(setup=replace(stop.setup, seed=seed) if stop.topic else setup)
            for stop in self.stops
        ]
        return self._replace(setup=setup, stops=tuple(stops))

    def place_of(self, index: int) -> str:
        """Say how far a stop is. A homework counts its questions."""
        stop = self.stops[index]
        if not (self.homework and stop.question):
            return f"{index + 1} of {len(self.stops)}"
        is_second_part = index > 0 and self.stops[index - 1].question == stop.question
        place = f"Question {stop.question} of {max(each.question for each in self.stops)}"
        return f"{place}, part 2" if is_second_part else place

    def way_to(self, index: int) -> list[Stop]:
        """Return the stops on the stage up to this one. Each is searched from the one before."""
        return [stop for stop in self.stops[: index + 1] if not stop.topic]


def with_value(setup: hf.Setup, name: str, value: object) -> hf.Setup:
    """Return the same run, but for the value of one parameter."""
    return hf.Setup.of(
        setup.problem,
        setup.algorithm.name,
        seed=setup.seed,
        evaluations=setup.evaluations,
        parameters={**setup.parameters, name: value},
    )


def built_in_lessons() -> dict[str, Path]:
    """Return each lesson's path under its title."""
    lessons = {}
    for path in sorted(FOLDER.glob("*.toml")):
        table = parse_toml(read_text(path, MAX_TOML_BYTES))
        lessons[str(table["title"])] = path
    return lessons


def read_lesson(path: Path) -> Lesson:
    text = read_text(path, MAX_TOML_BYTES)
    try:
        given = _checked_table(
            parse_toml(text),
            title=str,
            problem=str,
            seed=int,
            homework=bool,
            stops=list,
            **_RUN_KEYS,
        )
        name = given.get("problem", _DEFAULT_PROBLEM)
        if Path(name).suffix.lower() == ".py":
            raise hf.InputError("A lesson's problem is a built-in one or a .toml file, never code.")
        setup = hf.Setup.of(
            path.parent / name if Path(name).suffix.lower() == ".toml" else name,
            given.get("algorithm"),
            seed=given.get("seed", 1),
            evaluations=given.get("evaluations", _DEFAULT_EVALUATIONS),
            parameters=given.get("parameters"),
        )
        stops = _read_stops(given, setup)
        homework = given.get("homework", False)
        if homework and not any(stop.question for stop in stops):
            raise hf.InputError('A homework needs a question, as in: question = "keep_or_drop"')
        return Lesson(_one_line(given.get("title", path.stem)), setup, stops, homework)
    except hf.InputError as error:
        raise hf.InputError(f"{path}: {error}") from error


def _read_stops(lesson: Mapping[str, Any], setup: hf.Setup) -> tuple[Stop, ...]:
    if not lesson.get("stops"):
        raise hf.InputError("A lesson needs at least one [[stops]].")
    stops: list[Stop] = []
    questions = 0
    for number, entry in enumerate(lesson["stops"], 1):
        try:
            stop = _read_stop(entry, lesson, setup)
        except hf.InputError as error:
            raise hf.InputError(f"Stop {number}: {error}") from error
        if stop.topic in QUESTION_PARTS:
            questions += 1
            stop = stop._replace(question=questions)
        if stop.topic == "box":
            stops += [stop._replace(text=""), stop._replace(topic=WHO_LEAVES, ask="")]
        else:
            stops.append(stop)
    return tuple(stops)


def _read_stop(entry: object, lesson: Mapping[str, Any], setup: hf.Setup) -> Stop:
    given = _checked_table(
        entry,
        text=str,
        show=str,
        question=str,
        until=str,
        after=int,
        before=int,
        hide=list,
        decision_space=bool,
        ask=str,
        slider=str,
        values=list,
        numbers=bool,
        **_RUN_KEYS,
    )
    words = given.get("until", "end").lower().replace(",", " ").split()
    until = tuple(word for word in words if word not in ("and", "end"))
    hide = given.get("hide", [])
    _check_words(until, known=tuple(CONDITIONS))
    _check_words(hide, known=LAYERS)
    topic = _topic_of(given)
    if topic:
        setup = _setup_for(topic, given, lesson, setup)
    slider = setup.algorithm.parameter(given["slider"]).name if "slider" in given else ""
    return Stop(
        text=_one_line(given.get("text", "")),
        until=until,
        after=given.get("after", 0),
        before=given.get("before", setup.evaluations),
        hide=frozenset(hide),
        decision_space=given.get("decision_space", True),
        ask=_one_line(given.get("ask", "")),
        slider=slider,
        values=_slider_values(given.get("values", []), slider, setup),
        numbers=given.get("numbers", False),
        setup=setup,
        topic=given.get("show") or given.get("question") or "",
        question=0,
    )


def _topic_of(stop: Mapping[str, Any]) -> Topic | None:
    if "question" in stop:
        _check_words([stop["question"]], known=tuple(QUESTION_PARTS))
        _refuse_keys(stop, ("show", "slider", "hide", "numbers"), "a question")
        return QUESTION_PARTS[stop["question"]]
    if "show" in stop:
        _check_words([stop["show"]], known=tuple(PICTURES))
        _refuse_keys(stop, ("ask", "hide", "numbers"), "show")
        return PICTURES[stop["show"]]
    _refuse_keys(stop, tuple(_RUN_KEYS), "a stop that has neither show nor question")
    return None


def _refuse_keys(stop: Mapping[str, object], keys: Sequence[str], what: str) -> None:
    for key in keys:
        if key in stop:
            raise hf.InputError(f"{key} does not go with {what}.")


def _setup_for(
    topic: Topic, stop: Mapping[str, Any], lesson: Mapping[str, Any], common: hf.Setup
) -> hf.Setup:
    """A stop's own values come first, then the lesson's, and then those of a small run."""
    problem = common.problem
    name = stop.get("show") or stop["question"]
    if problem.n_obj != 2:
        raise hf.InputError(f"{name} needs a problem with two objectives.")
    if topic.needs_map and (problem.n_var != 2 or (problem.lower == problem.upper).any()):
        raise hf.InputError(f"{name} needs a problem with two variables.")
    algorithm = hf.get_algorithm(
        stop.get("algorithm", lesson.get("algorithm", topic.algorithms[0]))
    )
    if algorithm.name not in topic.algorithms:
        raise hf.InputError(
            f"{name} cannot be shown with {algorithm.title}. "
            f'Add to this stop: algorithm = "{topic.algorithms[0]}"'
        )
    parameters = small_run(algorithm.name, problem)
    shared = lesson.get("parameters", {}) if algorithm.name == common.algorithm.name else {}
    for key, value in (*shared.items(), *stop.get("parameters", {}).items()):
        parameters[algorithm.parameter(key).name] = value
    evaluations = stop.get("evaluations", lesson.get("evaluations", _DEFAULT_TOPIC_EVALUATIONS))
    if evaluations > _MOST_TOPIC_EVALUATIONS:
        raise hf.InputError(f"{name} allows at most {_MOST_TOPIC_EVALUATIONS:,} evaluations.")
    return hf.Setup.of(
        problem, algorithm.name, seed=common.seed, evaluations=evaluations, parameters=parameters
    )


def _slider_values(values: Sequence[object], slider: str, setup: hf.Setup) -> tuple[Value, ...]:
    if values and not slider:
        raise hf.InputError("values needs a slider.")
    if len(values) > _MOST_SLIDER_VALUES:
        raise hf.InputError(f"A slider has at most {_MOST_SLIDER_VALUES} values.")
    return tuple(with_value(setup, slider, value).parameters[slider] for value in values)


def _check_words(words: Sequence[object], known: Sequence[str]) -> None:
    for word in words:
        if word not in known:
            raise hf.InputError(f"Unknown {word!r:.40}. Choose from: {', '.join(known)}.")


def _one_line(text: str) -> str:
    return " ".join(text.split())[:_LONGEST_TEXT]


def _checked_table(table: object, **kinds: type) -> dict[str, Any]:
    """Check that a table has only the given keys, each with a value of the given type."""
    if not isinstance(table, dict):
        raise hf.InputError("Each stop is a table, headed [[stops]].")
    for key, value in table.items():
        if key not in kinds:
            raise hf.InputError(f"Unknown entry {key!r:.40}. Choose from: {', '.join(kinds)}.")
        if type(value) is not kinds[key]:
            raise hf.InputError(f"{key} must be {_TYPE_NAMES[kinds[key]]}.")
    return table

"""Lessons, read from TOML files. docs/teaching.md describes the format."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import hivefront as hf
from hivefront.files import MAX_TOML_BYTES, parse_toml, read_text
from hivefront_gui.model.options import LAYERS

FOLDER = Path(__file__).with_name("lessons")

_DEFAULT_EVALUATIONS = 3000
_LONGEST_TEXT = 1000  # characters
_TYPE_NAMES = {
    str: "text",
    int: "a whole number",
    dict: "a table",
    list: "a list",
    bool: "true or false",
}


def _is_move_that(test: Callable[[hf.Move], object]) -> Callable[[hf.Event], bool]:
    return lambda event: isinstance(event, hf.Move) and bool(test(event))


def _in_phase(phase: hf.Phase) -> Callable[[hf.Event], bool]:
    return lambda event: event.phase == phase


def _archive_changes_for(reason: hf.Reason) -> Callable[[hf.Event], bool]:
    def condition(event: hf.Event) -> bool:
        changes = [change for change in event.changes if change.reason == reason]
        return any(change.entered or change.left for change in changes)

    return condition


# The words that a stop's `until` may use.
CONDITIONS: dict[str, Callable[[hf.Event], bool]] = {
    **{phase.name.lower(): _in_phase(phase) for phase in hf.Phase if phase != hf.Phase.DONE},
    **{f"archive_{reason.name.lower()}": _archive_changes_for(reason) for reason in hf.Reason},
    "phase_end": lambda event: hf.Milestone.PHASE in event.milestones,
    "rescale": lambda event: hf.Milestone.RESCALE in event.milestones,
    "kept": _is_move_that(lambda move: move.kept),
    "dropped": _is_move_that(lambda move: not move.kept),
    "dominates": _is_move_that(lambda move: move.verdict == hf.Verdict.DOMINATES),
    "dominated": _is_move_that(lambda move: move.verdict == hf.Verdict.DOMINATED),
    "tied": _is_move_that(
        lambda move: move.verdict in (hf.Verdict.TIED, hf.Verdict.ARCHIVED, hf.Verdict.REFUSED)
    ),
    "eviction": lambda event: any(change.left for change in event.changes),
    "feasible": _is_move_that(lambda move: move.candidate.violation == 0),
    "infeasible": _is_move_that(lambda move: move.candidate.violation > 0),
    "from_feasible": _is_move_that(lambda move: move.source and move.source.violation == 0),
    "from_infeasible": _is_move_that(lambda move: move.source and move.source.violation > 0),
}


class Stop(NamedTuple):
    """A moment at which a lesson pauses the run.

    Attributes:
        text: What the banner says there.
        until: Names of `CONDITIONS` that must all hold for the step. Empty for the run's end.
        after: The number of evaluations before which the stop is not met.
        hide: The layers that are hidden.
        decision_space: Whether the plot of the variables is shown.
        ask: A question for the class, before the step's outcome is shown.
        slider: The name of a parameter that the banner offers to change, or "".
        numbers: Whether the Numbers panel is open.
    """

    text: str
    until: tuple[str, ...]
    after: int
    hide: frozenset[str]
    decision_space: bool
    ask: str
    slider: str
    numbers: bool

    def met_by(self, event: hf.Event) -> bool:
        if not self.until or event.evaluations < self.after:
            return False
        return all(CONDITIONS[name](event) for name in self.until)


class Lesson(NamedTuple):
    title: str
    setup: hf.Setup
    stops: tuple[Stop, ...]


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
            algorithm=str,
            seed=int,
            evaluations=int,
            parameters=dict,
            stops=list,
        )
        if not (name := given.get("problem")):
            raise hf.InputError('A lesson needs a problem, as in: problem = "Poloni"')
        if Path(name).suffix.lower() == ".py":
            raise hf.InputError("A lesson's problem is a built-in one or a .toml file, never code.")
        setup = hf.Setup.of(
            path.parent / name if Path(name).suffix.lower() == ".toml" else name,
            given.get("algorithm"),
            seed=given.get("seed", 1),
            evaluations=given.get("evaluations", _DEFAULT_EVALUATIONS),
            parameters=given.get("parameters"),
        )
        if not given.get("stops"):
            raise hf.InputError("A lesson needs at least one [[stops]].")
        stops = tuple(_read_stop(entry, setup.algorithm) for entry in given["stops"])
        return Lesson(given.get("title", path.stem), setup, stops)
    except hf.InputError as error:
        raise hf.InputError(f"{path}: {error}") from error


def _read_stop(entry: object, algorithm: hf.Algorithm) -> Stop:
    given = _checked_table(
        entry,
        text=str,
        until=str,
        after=int,
        hide=list,
        decision_space=bool,
        ask=str,
        slider=str,
        numbers=bool,
    )
    words = given.get("until", "end").lower().replace(",", " ").split()
    until = tuple(word for word in words if word not in ("and", "end"))
    hide = given.get("hide", [])
    _check_words(until, known=tuple(CONDITIONS))
    _check_words(hide, known=LAYERS)
    return Stop(
        text=_one_line(given.get("text", "")),
        until=until,
        after=given.get("after", 0),
        hide=frozenset(hide),
        decision_space=given.get("decision_space", True),
        ask=_one_line(given.get("ask", "")),
        slider=algorithm.parameter(given["slider"]).name if "slider" in given else "",
        numbers=given.get("numbers", False),
    )


def _check_words(words: Sequence[object], known: Sequence[str]) -> None:
    for word in words:
        if word not in known:
            raise hf.InputError(f"Unknown {word!r:.40} in a stop. Choose from: {', '.join(known)}.")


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

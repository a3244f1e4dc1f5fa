"""Lessons, read from TOML files. docs/teaching.md describes the format."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import hivefront as hf
from hivefront.files import MAX_TOML_BYTES, parse_toml, read_text
from hivefront_gui.model.options import LAYERS

FOLDER = Path(__file__).with_name("lessons")


def _move(test: Callable[[hf.Move], object]) -> Callable[[hf.Event], bool]:
    return lambda event: isinstance(event, hf.Move) and bool(test(event))


def _in_phase(phase: hf.Phase) -> Callable[[hf.Event], bool]:
    return lambda event: event.phase == phase


def _archive(reason: hf.Reason) -> Callable[[hf.Event], bool]:
    return lambda event: any(c.reason == reason and (c.entered or c.left) for c in event.changes)


CONDITIONS: dict[str, Callable[[hf.Event], bool]] = {
    **{phase.name.lower(): _in_phase(phase) for phase in hf.Phase if phase != hf.Phase.DONE},
    **{f"archive_{reason.name.lower()}": _archive(reason) for reason in hf.Reason},
    "phase_end": lambda event: hf.Milestone.PHASE in event.milestones,
    "rescale": lambda event: hf.Milestone.RESCALE in event.milestones,
    "kept": _move(lambda move: move.kept),
    "dropped": _move(lambda move: not move.kept),
    "dominates": _move(lambda move: move.verdict == hf.Verdict.DOMINATES),
    "dominated": _move(lambda move: move.verdict == hf.Verdict.DOMINATED),
    "tied": _move(
        lambda move: move.verdict in (hf.Verdict.TIED, hf.Verdict.ARCHIVED, hf.Verdict.REFUSED)
    ),
    "eviction": lambda event: any(change.left for change in event.changes),
    "feasible": _move(lambda move: move.candidate.violation == 0),
    "infeasible": _move(lambda move: move.candidate.violation > 0),
    "from_feasible": _move(lambda move: move.source and move.source.violation == 0),
    "from_infeasible": _move(lambda move: move.source and move.source.violation > 0),
}


class Stop(NamedTuple):
    text: str
    until: tuple[str, ...]  # all hold for the step that it stops at; none means the run's end
    after: int  # evaluations
    hide: frozenset[str]
    decision_space: bool
    ask: str  # put to the class before the step's outcome is shown
    slider: str  # the name of a parameter
    numbers: bool

    def met_by(self, event: hf.Event) -> bool:
        due = bool(self.until) and event.evaluations >= self.after
        return due and all(CONDITIONS[name](event) for name in self.until)


class Lesson(NamedTuple):
    title: str
    setup: hf.Setup
    stops: tuple[Stop, ...]


def built_in_lessons() -> dict[str, Path]:
    paths = sorted(FOLDER.glob("*.toml"))
    return {str(parse_toml(read_text(path, MAX_TOML_BYTES))["title"]): path for path in paths}


def read_lesson(path: Path) -> Lesson:
    text = read_text(path, MAX_TOML_BYTES)
    try:
        given = _checked(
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
            evaluations=given.get("evaluations", 3000),
            parameters=given.get("parameters"),
        )
        if not given.get("stops"):
            raise hf.InputError("A lesson needs at least one [[stops]].")
        stops = tuple(_stop(entry, setup.algorithm) for entry in given["stops"])
        return Lesson(given.get("title", path.stem), setup, stops)
    except hf.InputError as error:
        raise hf.InputError(f"{path}: {error}") from error


def _stop(entry: Any, algorithm: hf.Algorithm) -> Stop:
    given = _checked(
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
    until = tuple(given.get("until", "end").lower().replace(",", " ").split())
    until = tuple(word for word in until if word not in ("and", "end"))
    for words, known in ((until, CONDITIONS), (given.get("hide", []), LAYERS)):
        for word in words:
            if word not in tuple(known):
                raise hf.InputError(
                    f"Unknown {word!r:.40} in a stop. Choose from: {', '.join(known)}."
                )
    return Stop(
        " ".join(given.get("text", "").split())[:1000],
        until,
        given.get("after", 0),
        frozenset(given.get("hide", ())),
        given.get("decision_space", True),
        " ".join(given.get("ask", "").split())[:1000],
        algorithm.parameter(given["slider"]).name if "slider" in given else "",
        given.get("numbers", False),
    )


def _checked(table: Any, **kinds: type) -> dict[str, Any]:
    wanted = {
        str: "text",
        int: "a whole number",
        dict: "a table",
        list: "a list",
        bool: "true or false",
    }
    if not isinstance(table, dict):
        raise hf.InputError("Each stop is a table, headed [[stops]].")
    for key, value in table.items():
        if key not in kinds:
            raise hf.InputError(f"Unknown entry {key!r:.40}. Choose from: {', '.join(kinds)}.")
        if type(value) is not kinds[key]:
            raise hf.InputError(f"{key} must be {wanted[kinds[key]]}.")
    return table

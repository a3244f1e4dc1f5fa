"""The pictures and questions that a lesson's stop can name, and the runs that suit them."""

from typing import NamedTuple

import moocore
import numpy as np

import hivefront as hf

_BOXES_ALONG_THE_FRONT = 7
_SAMPLES = 200
_BEE_COLONIES = "moabc", "rmoabc", "dmcmoabc"
_WITH_SCOUTS = "moabc", "rmoabc"


class Topic(NamedTuple):
    """What a stop is about.

    Attributes:
        title: Names it for a teacher.
        algorithms: Those that it can be shown with. The first is used if the lesson names none.
        needs_map: Whether the problem must have two variables.
        cases: Conditions, of which a question without an `until` takes one by its seed.
            Otherwise the commonest case would nearly always be the answer.
    """

    title: str
    algorithms: tuple[str, ...] = _BEE_COLONIES
    needs_map: bool = False
    cases: tuple[str, ...] = ()


_BOX_CASES = "archive_farther_from_corner", "archive_dominated_box", "refused_in_box"

PICTURES = {
    "explore": Topic("A point to drag over the map", needs_map=True),
    "all_places": Topic("The same, with every place drawn", needs_map=True),
    "search": Topic("The whole run in a few seconds"),
    "choose": Topic("The final trade-offs, to choose one"),
    "front": Topic("The final archive"),
    "tries": Topic("Every place that was tried", needs_map=True),
    "corners": Topic("What a source dominates, and what dominates it"),
    "step": Topic("How a step is made", ("moabc", "dmcmoabc"), needs_map=True),
    "pull": Topic("A random step and a pull", ("rmoabc",), needs_map=True),
    "scouting": Topic("A scout's flight", _WITH_SCOUTS),
    "grid": Topic("The adaptive grid", ("rmoabc",)),
    "colonies": Topic("The colonies and their sources", ("dmcmoabc",), needs_map=True),
    "crowding": Topic("The crowding distance", ("dmcmoabc",)),
    "migration": Topic("A migration", ("dmcmoabc",)),
}
QUESTIONS = {
    "non_dominated": Topic("Click the points that nothing dominates"),
    "keep_or_drop": Topic("Keep or drop this try", cases=("dominates", "dropped")),
    "onlooker": Topic("Pick the likeliest source for an onlooker", _WITH_SCOUTS),
    "scout": Topic("Say who scouts next", _WITH_SCOUTS),
    "box": Topic("File a point in its ε-box, and say who leaves", ("moabc",), cases=_BOX_CASES),
    "crowded_cell": Topic("Pick the crowded cell", ("rmoabc",)),
    "elite": Topic("Pick the elite", ("dmcmoabc",)),
}
WHO_LEAVES = "who_leaves"  # the second part of "box", which can also be asked alone
QUESTION_PARTS = {**QUESTIONS, WHO_LEAVES: QUESTIONS["box"]}


def small_run(algorithm: str, problem: hf.Problem) -> dict[str, object]:
    """Return parameters with so few bees and members that each can be told from the others."""
    if algorithm == "moabc":
        return {"colony_size": 12, "w1": 1.0, "w2": 1.0, "limit": 6, "epsilon": _epsilon(problem)}
    if algorithm == "rmoabc":
        return {"colony_size": 12, "limit": 6, "archive_size": 8, "divisions": 3}
    return {"colonies": 3, "colony_size": 6, "migration_rate": 0.5, "archive_size": 6}


def _epsilon(problem: hf.Problem) -> object:
    """Without a true front, the best of some random points give a rough one."""
    front = problem.reference_front()
    if front is None:
        X = np.random.default_rng(0).uniform(
            problem.lower, problem.upper, (_SAMPLES, problem.n_var)
        )
        F, violation = problem.evaluate(np.where(problem.integer, X.round(), X))
        F = F[violation == 0]
        front = F[moocore.is_nondominated(F * problem.signs)] if len(F) else F
    if len(front) < 2 or not np.ptp(front, axis=0).all():
        return "auto"
    return [float(f"{extent / _BOXES_ALONG_THE_FRONT:.1g}") for extent in np.ptp(front, axis=0)]

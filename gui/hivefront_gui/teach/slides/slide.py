"""What all slides share: a moment of a run, its words, its diagrams, and perhaps a question."""

import functools
from collections.abc import Iterator, Set
from typing import NamedTuple, Self

import hivefront as hf
from hivefront_gui.model.lesson import Stop
from hivefront_gui.plots.diagram import Diagram
from hivefront_gui.story.acts import Act

UNSUITABLE = 0.0
LEGIBLE = 1.0
RIGHT = ""  # the key of the reply to a right answer
_BEE_PHASES = hf.Phase.EMPLOYED, hf.Phase.ONLOOKER


class Slide:
    """One idea, drawn from one moment of a run.

    It can be made on any thread. `draw` reads the theme, so it belongs to the window's thread.

    Attributes:
        act: The moment.
        problem: The run's problem.
        with_map: Whether the map is drawn, where the slide can do without it.
        seconds: How long its motion takes, or 0 for a still.
        skips_bees: Whether it can show no employed bee's or onlooker's step but a phase's first.
    """

    seconds = 0.0
    skips_bees = False

    def __init__(self, act: Act, stop: Stop) -> None:
        self.act = act
        self.problem = act.after.setup.problem
        has_area = self.problem.n_var == 2 and (self.problem.lower < self.problem.upper).all()
        self.with_map = stop.decision_space and bool(has_area)

    @classmethod
    def candidates(cls, run: hf.Run, stop: Stop) -> Iterator[Self]:
        """Go through a run, and yield a slide for each step that the stop allows."""
        # Snapshots cost more than steps, so a second run takes them only where they are needed.
        follower = hf.Run(run.setup, history=False)
        run.advance(max(stop.after - 1, 0))
        while not run.finished and run.position.evaluations <= stop.before:
            (event,) = run.step()
            if cls.can_show(event) and stop.allows(event):
                follower.advance(steps=event.step - 1 - follower.position.step)
                yield cls(Act(follower.snapshot(), (event,), run.snapshot()), stop)
            amid_bees = event.phase in _BEE_PHASES and hf.Milestone.PHASE not in event.milestones
            if cls.skips_bees and amid_bees:
                run.advance(until=hf.Milestone.PHASE)

    @staticmethod
    def can_show(event: hf.Event) -> bool:
        """A quick first test of a step."""
        return True

    def legibility(self) -> float:
        """Rate the picture, from UNSUITABLE up. From LEGIBLE on, no better one is looked for."""
        return LEGIBLE

    def text(self) -> str:
        """Say what the picture shows, or ask the question."""
        raise NotImplementedError

    def draw(self, share: float = 1.0) -> list[Diagram]:
        """Draw it when this share of its motion has passed."""
        raise NotImplementedError


class Reply(NamedTuple):
    text: str
    diagrams: list[Diagram]


class Question(Slide):
    """A slide that is answered by choosing among the targets in its diagrams.

    Attributes:
        several: Whether the answer is a set of choices, and not one.
    """

    several = False

    def choices(self) -> dict[str, str]:
        """Return each choice's name, under the character that is typed for it."""
        raise NotImplementedError

    def solution(self) -> frozenset[str]:
        """Return the keys of the right answer. Where any answer is right, there are none."""
        raise NotImplementedError

    def explain(self, mistake: str) -> Reply:
        """Say and draw why the answer is wrong about this choice. For RIGHT, give the solution."""
        raise NotImplementedError

    @functools.cached_property
    def marked(self) -> bool:
        return bool(self.solution())

    def mistake_in(self, answer: Set[str]) -> str:
        """Return the first choice that is wrong, or else the first that is missing, or RIGHT."""
        wrong = answer - self.solution() or self.solution() - answer
        return next((key for key in self.choices() if key in wrong), RIGHT)

    def names_of(self, keys: Set[str]) -> str:
        return ", ".join(name for key, name in self.choices().items() if key in keys)

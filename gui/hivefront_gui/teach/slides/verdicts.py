"""The question whether a bee keeps its try."""

import numpy as np

import hivefront as hf
from hivefront import Verdict
from hivefront_gui.kit.theme import themes
from hivefront_gui.model.arrays import Bools, Floats
from hivefront_gui.model.lesson import Stop
from hivefront_gui.plots.diagram import FAINT, FLOWER_SIZE, Diagram, Target
from hivefront_gui.plots.scene import Bee, Box
from hivefront_gui.story.acts import Act, between
from hivefront_gui.teach.slides import layout
from hivefront_gui.teach.slides.dominance import add_corners, shade_better
from hivefront_gui.teach.slides.slide import UNSUITABLE, Question, Reply
from hivefront_gui.teach.slides.wording import best_corner, objective_name

KEEP = "K"
DROP = "D"
_QUESTION = "Click the try if the bee keeps it, or the source if the bee drops the try."
_BY_ARCHIVE = Verdict.ARCHIVED, Verdict.REFUSED
_VERDICTS = Verdict.DOMINATES, Verdict.DOMINATED, Verdict.TIED, *_BY_ARCHIVE
_RANGE = 2.2  # of the plot of the objectives, in lengths of the move
# As shares of the plot.
_CLEAR_CHANGE = 0.12  # of each objective
_WORTH_ASKING = 0.15  # of the whole range: zoomed in, a tiny move would look like a large one
_LONG_STEP = 0.17  # on the map
_ZOOMED_MAP = 0.45  # of the whole map
_WELL_WITHIN = 0.25  # of the step
_CLEAR_RATIO = 1.5  # between two violations


def is_try(event: hf.Event) -> bool:
    """Whether a bee tried a step from a source, and got a valid point."""
    if not (isinstance(event, hf.Move) and event.phase in (hf.Phase.EMPLOYED, hf.Phase.ONLOOKER)):
        return False
    return event.source is not None and bool(np.isfinite([event.source.f, event.candidate.f]).all())


class KeepQuestion(Question):
    """Dominance decides, or the archive, or the violations of the constraints."""

    seconds = 1.2
    can_show = staticmethod(is_try)

    def __init__(self, act: Act, stop: Stop) -> None:
        super().__init__(act, stop)
        (self.move,) = act.moves
        assert self.move.source and self.move.index is not None
        self._index = self.move.index
        self._old = self.move.source
        self._new = self.move.candidate
        self._by_violation = self._old.violation > 0 or self._new.violation > 0
        self._by_archive = self.move.verdict in _BY_ARCHIVE
        whole = Box.around([act.before.sources.F, act.before.front.F, self._new.f], 2)
        self._length = float((np.abs(self._new.f - self._old.f) / whole.span).max())
        self._objective_range = self._zoomed_range(whole)
        # Only a violation is seen on the map.
        self.with_map = self.with_map and self._by_violation

    def legibility(self) -> float:
        old, new = self._old, self._new
        if self.move.verdict not in _VERDICTS or (old.f == new.f).any():
            return UNSUITABLE
        changes = np.abs(new.f - old.f) / self._objective_range.span
        scores = [changes.min() / _CLEAR_CHANGE]
        if not self._by_violation:
            scores.append(self._length / _WORTH_ASKING)
        if self.with_map:
            box = self._map_range()
            scores += [
                layout.apart(box, [old.x, new.x], _LONG_STEP),
                layout.inside(box, [old.x, new.x]),
            ]
        if self._by_violation:
            scores.append(self._how_telling())
        if self._by_archive:
            scores.append(self._clearance_from_members())
        return float(min(scores))

    def text(self) -> str:
        if self._old.violation and self._new.violation:
            return (
                "Neither place is allowed. Then the one with the smaller violation wins: a score "
                f"for how badly a place breaks the constraint. {_QUESTION}"
            )
        if self._by_violation:
            return f"A place that is allowed always beats one that is not. {_QUESTION}"
        if self._by_archive:
            return (
                "This try is a trade-off. In DMCMOABC, a bee keeps a trade-off if no member of the "
                f"archive, the squares, dominates it. {_QUESTION}"
            )
        return (
            "The flower is a bee's present place: its source. The bee tries a new place, and keeps "
            "it if it dominates the source. "
            f"{best_corner(self.problem).capitalize()} is better. {_QUESTION}"
        )

    def choices(self) -> dict[str, str]:
        return {KEEP: "Keep", DROP: "Drop"}

    def solution(self) -> frozenset[str]:
        return frozenset(KEEP if self.move.kept else DROP)

    def draw(self, share: float = 1.0) -> list[Diagram]:
        colour = themes.current.accent
        diagrams = self._draw_try(between(share, 0, 1))
        for diagram in diagrams:
            old, new = self._ends_in(diagram)
            diagram.targets += [Target(DROP, old), Target(KEEP, new)]
            if share == 1:
                diagram.note(new, self._label("try", self._new, diagram), colour, bold=True)
                diagram.note(old, self._label("source", self._old, diagram), bold=True)
        return diagrams

    def explain(self, mistake: str) -> Reply:
        theme = themes.current
        diagrams = self._draw_try(1.0, decided=True)
        fate, tone = ("kept", theme.good) if self.move.kept else ("dropped", theme.bad)
        for diagram in diagrams:
            old, new = self._ends_in(diagram)
            diagram.note(new, self._label(fate, self._new, diagram), tone, bold=True)
            diagram.note(old, self._label("source", self._old, diagram))
        scores = diagrams[-1]
        if self._by_violation:
            return Reply(self._reason_by_violation(), diagrams)
        if not self._by_archive:
            add_corners(scores, self._old.f, self.problem)
            return Reply(self._reason_by_dominance(), diagrams)
        shade_better(scores, self._new.f, self.problem)
        scores.name_corner(-self.problem.signs, "better than the try", theme.good)
        if self.move.kept:
            text = "No member lies in the shaded corner, so none dominates the try. "
            text += self._draw_entry(scores)
        else:
            text = "A member in the shaded corner dominates the try, so the bee drops it."
        return Reply(text, diagrams)

    def _draw_entry(self, scores: Diagram) -> str:
        """Draw and say what a kept try changes in the archive."""
        if self._new.found not in self.act.after.front.found:
            return "The bee keeps it."
        scores.badge(self._new.f, "")
        text = "The bee keeps it, and it becomes a square of the archive."
        members = self._members()
        leavers = members[~self._stay(members)]
        for point in leavers:
            dominated = layout.dominance(np.array([self._new.f, point]), self.problem)[0, 1]
            why = "dominated" if dominated else "no room"
            scores.note(point, f"✗ leaves:\n{why}", themes.current.bad)
        return f"{text} Each pale square leaves." if len(leavers) else text

    def _stay(self, members: Floats) -> Bools:
        return np.asarray((members[:, None] == self.act.after.front.F).all(axis=2).any(axis=1))

    def _reason_by_dominance(self) -> str:
        gains = (self._old.f - self._new.f) * self.problem.signs
        if self.move.kept:
            return "The try is better in both, so it dominates the source. The bee keeps it."
        if (gains < 0).all():
            return "The try is worse in both, so the source dominates it. The bee drops it."
        better = objective_name(self.problem, int(gains.argmax()))
        worse = objective_name(self.problem, int(gains.argmin()))
        return (
            f"The try is better in {better} but worse in {worse}: a trade-off. "
            "This bee moves only to a place that dominates its source, so it drops the try."
        )

    def _reason_by_violation(self) -> str:
        old, new = self._old.violation, self._new.violation
        fate = "keeps" if self.move.kept else "drops"
        if old and new:
            return (
                "Neither place is allowed, so the objectives do not count. The smaller violation "
                f"wins: {min(old, new):.2g} against {max(old, new):.2g}. The bee {fate} the try."
            )
        return (
            "An allowed place beats every place that is not allowed, whatever their objectives. "
            f"The bee {fate} the try."
        )

    def _label(self, name: str, point: hf.Point, diagram: Diagram) -> str:
        if self._by_violation and diagram.is_map == self.with_map:
            if self._old.violation and self._new.violation:
                return f"{name}\nviolation score {point.violation:.2g}"
            return f"{name}\n(not allowed)" if point.violation else f"{name}\n(allowed)"
        return name

    def _ends_in(self, diagram: Diagram) -> tuple[Floats, Floats]:
        return (self._old.x, self._new.x) if diagram.is_map else (self._old.f, self._new.f)

    def _draw_try(self, share: float, decided: bool = False) -> list[Diagram]:
        colour = themes.current.accent
        diagrams = [Diagram(self._objective_range)]
        if self._by_archive:
            members = self._members()
            leave = ~self._stay(members) & decided
            diagrams[0].members(members[~leave])
            diagrams[0].members(members[leave], FAINT)
        if self.with_map:
            diagrams.insert(0, Diagram(self._map_range(), is_map=True))
        for diagram in diagrams:
            old, new = self._ends_in(diagram)
            diagram.flower(old, self._index)
            diagram.arrow(old, new, colour, share)
            diagram.scene.subjects.append(new)
            if share == 1:
                diagram.dot(new, colour)
            else:
                diagram.scene.bees.append(Bee(old, new, share, colour, FLOWER_SIZE, side=0))
        return diagrams

    def _members(self) -> Floats:
        """Return the members in view, but for the source itself."""
        front = self.act.before.front
        shown = self._objective_range.holds(front.F) & (front.found != self._old.found)
        return np.asarray(front.F[shown])

    def _how_telling(self) -> float:
        """The violations should differ clearly, and the objectives should not decide alike."""
        least, most = sorted((self._old.violation, self._new.violation))
        if least == most:
            return UNSUITABLE
        gains = (self._old.f - self._new.f) * self.problem.signs
        agree = (gains > 0).all() if self.move.kept else (gains < 0).all()
        # The worse point should lie well within what is not allowed, and not on its edge.
        better, worse = sorted((self._old, self._new), key=lambda point: point.violation)
        _, (depth,) = self.problem.evaluate([worse.x + _WELL_WITHIN * (better.x - worse.x)])
        return 0.5 if agree or depth == 0 or most < _CLEAR_RATIO * least else 1.0

    def _clearance_from_members(self) -> float:
        box = self._objective_range
        members = self._members()
        better = ((members - self._new.f) * self.problem.signs < 0).all(axis=1)
        if len(members) == 0 or better.any() == self.move.kept:
            return UNSUITABLE
        off_the_lines = np.abs(box.unit(members) - box.unit(self._new.f)).min()
        ends = [self._old.f, self._new.f]
        return min(
            float(off_the_lines / layout.CLEARLY_DIFFERENT),
            layout.clear_of(box, ends, members, layout.BADGES_APART),
            layout.inside(box, members),
        )

    def _map_range(self) -> Box:
        whole = layout.of_map(self.problem).box
        step = np.abs(self._new.x - self._old.x) / whole.span
        span = whole.span * min(max(_ZOOMED_MAP, 2 * step.max()), 1)
        low = ((self._old.x + self._new.x - span) / 2).clip(whole.low, whole.high - span)
        return Box(low, low + span)

    def _zoomed_range(self, whole: Box) -> Box:
        """Both corners of the source are in view, in the proportions of the whole plot."""
        half = whole.span * self._length * _RANGE / 2
        centre = (self._old.f + self._new.f) / 2
        return Box(centre - half, centre + half)

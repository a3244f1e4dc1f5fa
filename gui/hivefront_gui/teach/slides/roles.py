"""The slides on onlookers and scouts."""

import itertools

import numpy as np

import hivefront as hf
from hivefront_gui.kit.theme import themes
from hivefront_gui.model.lesson import Stop
from hivefront_gui.plots.diagram import FAINT, FLOWER_GAP, FLOWER_SIZE, Diagram, Text
from hivefront_gui.plots.scene import FLOWER, Bee
from hivefront_gui.story.acts import Act, between
from hivefront_gui.story.words import counted
from hivefront_gui.teach.slides import layout
from hivefront_gui.teach.slides.dominance import (
    MOST_SOURCES,
    shade_worse,
    spread_of_sources,
    with_sources_to_click,
)
from hivefront_gui.teach.slides.slide import RIGHT, UNSUITABLE, Question, Reply, Slide
from hivefront_gui.teach.slides.wording import best_corner, source_choices

_WITH_COUNT = 0.165, 0.19  # the size of a flower with its count, as shares of the plot
_MARGIN = 0.22  # around the flowers, for their counts
_LONG_FLIGHT = 0.4  # of the plot's height
_CLEARLY_WORSE = 0.1  # of each objective's range
_PALE = 0.45  # the opacity of a flower that must stay readable


def _is_scout(event: hf.Event) -> bool:
    return isinstance(event, hf.Move) and event.phase == hf.Phase.SCOUT


class OnlookerQuestion(Question):
    """The moment is the first onlooker's, when the chances have just been worked out."""

    skips_bees = True

    def __init__(self, act: Act, stop: Stop) -> None:
        super().__init__(act, stop)
        self._F = act.before.sources.F
        self._chances = act.after.sources.chances
        self._likeliest = int(self._chances.argmax())

    @staticmethod
    def can_show(event: hf.Event) -> bool:
        return isinstance(event, hf.Move) and event.phase == hf.Phase.ONLOOKER and event.bee == 0

    def legibility(self) -> float:
        spread = spread_of_sources(self.act.before)
        if spread == UNSUITABLE or self.act.before.traits.onlookers != "roulette":
            return UNSUITABLE
        beats = layout.dominance(self._F, self.problem)
        counts = beats.sum(axis=1)
        # The chances must follow these counts, which another weighting would not.
        same_order = np.sign(counts[:, None] - counts) == np.sign(
            self._chances[:, None] - self._chances
        )
        if not same_order.all() or (counts == counts.max()).sum() > 1:
            return UNSUITABLE
        has_rival = (~beats.any(axis=0)).sum() > 1 and (counts > 0).sum() > 1
        return spread if has_rival else min(spread, 1) / 2

    def text(self) -> str:
        return (
            "An onlooker bee has no source of its own. It picks one by chance, and favours a "
            "source that dominates many others. Click the source that it is likeliest to pick. "
            f"{best_corner(self.problem).capitalize()} is better."
        )

    def choices(self) -> dict[str, str]:
        return source_choices(len(self._F))

    def solution(self) -> frozenset[str]:
        return frozenset([str(self._likeliest + 1)])

    def draw(self, share: float = 1.0) -> list[Diagram]:
        return [with_sources_to_click(layout.of_objectives(self._F), self._F)]

    def explain(self, mistake: str) -> Reply:
        """After a mistake, the two sources are drawn side by side."""
        best = self._likeliest
        text = (
            f"Source {best + 1} dominates {self._beaten_by(best)}, in its hatched area. That is "
            f"the most, so it has the best chance of an onlooker: {self._chances[best]:.0%}."
        )
        if mistake == RIGHT:
            return Reply(f"{text} Good places get more tries.", [self._draw_area_of(best)])
        row = int(mistake) - 1
        chance = f"{self._chances[row]:.0%}"
        why = f"Source {mistake} dominates {self._beaten_by(row)}, so its chance is {chance}."
        return Reply(f"{why} {text}", [self._draw_area_of(row), self._draw_area_of(best)])

    def _beaten_by(self, row: int) -> str:
        count = int(layout.dominance(self._F, self.problem)[row].sum())
        return counted(count, "other") if count else "no other"

    def _draw_area_of(self, row: int) -> Diagram:
        theme = themes.current
        diagram = layout.of_objectives(self._F)
        beaten = layout.dominance(self._F, self.problem)[row]
        for each, point in enumerate(self._F):
            diagram.flower(point, each, opacity=1.0 if each == row or beaten[each] else _PALE)
        shade_worse(diagram, self._F[row], self.problem)
        sign, tone = ("✓", theme.good) if row == self._likeliest else ("✗", theme.bad)
        diagram.ring(self._F[row], tone)
        label = f"{sign} dominates {self._beaten_by(row)}\nchance {self._chances[row]:.0%}"
        away_from_area = 0, int(self.problem.signs[1])
        diagram.note(self._F[row], label, tone, bold=True, side=away_from_area)
        return diagram


class ScoutQuestion(Question):
    """It prefers a moment at which a good source is the one that is abandoned."""

    skips_bees = True
    can_show = staticmethod(_is_scout)

    def __init__(self, act: Act, stop: Stop) -> None:
        super().__init__(act, stop)
        self._F = act.before.sources.F
        self._failures = act.before.sources.trials
        self._limit = act.before.traits.scout_limit or 0
        self._scout = act.moves[0].index or 0

    def legibility(self) -> float:
        F = self._F
        if not layout.all_feasible(self.act.before) or len(F) > MOST_SOURCES:
            return UNSUITABLE
        if (self._failures >= self._limit).sum() != 1:
            return UNSUITABLE
        places = layout.of_objectives(F, margin=_MARGIN).box.unit(F) / _WITH_COUNT
        spread = min(float(abs(a - b).max()) for a, b in itertools.combinations(places, 2))
        beats = layout.dominance(F, self.problem)
        is_good = beats.any() and not beats[:, self._scout].any()
        just_reached = self._failures[self._scout] <= self._limit + 1
        return spread if is_good and just_reached else min(spread, 1) / 2

    def text(self) -> str:
        return (
            "Under each source are its failed tries in a row. At the limit, here "
            f"{self._limit:,}, its bee gives it up and becomes a scout: a bee that looks for a new "
            "place. Click the source that is given up next."
        )

    def choices(self) -> dict[str, str]:
        return source_choices(len(self._F))

    def solution(self) -> frozenset[str]:
        return frozenset([str(self._scout + 1)])

    def draw(self, share: float = 1.0) -> list[Diagram]:
        diagram = with_sources_to_click(layout.of_objectives(self._F, margin=_MARGIN), self._F)
        for row, point in enumerate(self._F):
            count = f"{self._failures[row]:,} failed"
            diagram.texts.append(
                Text(point, count, themes.current.text, (0, 1), gap=FLOWER_SIZE / 2)
            )
        return [diagram]

    def explain(self, mistake: str) -> Reply:
        theme = themes.current
        diagram = layout.of_objectives(self._F, margin=_MARGIN)
        for row, point in enumerate(self._F):
            named = row == self._scout or str(row + 1) == mistake
            wilt = self._failures[row] / self._limit
            diagram.flower(point, row, opacity=1.0 if named else FAINT, wilt=wilt)
        failures = counted(int(self._failures[self._scout]), "failure")
        diagram.ring(self._F[self._scout], theme.good)
        diagram.note(self._F[self._scout], f"✓ {failures}:\nthe limit is reached", theme.good, True)
        text = (
            f"Source {self._scout + 1} has reached the limit, so its bee scouts. Only the failures "
            "count: a good source is given up too, once the bees cannot improve it."
        )
        if mistake != RIGHT:
            row = int(mistake) - 1
            failures = counted(int(self._failures[row]), "failure")
            diagram.note(self._F[row], f"✗ {failures}:\nunder the limit", theme.bad, bold=True)
            text = f"Source {mistake} is still under the limit of {self._limit:,}. {text}"
        return Reply(text, [diagram])


class ScoutingSlide(Slide):
    """A scout leaves a source of which the archive has a copy, for a worse place."""

    seconds = 1.6
    skips_bees = True
    can_show = staticmethod(_is_scout)

    def __init__(self, act: Act, stop: Stop) -> None:
        super().__init__(act, stop)
        (self.move,) = act.moves
        self._old = self.move.source or self.move.candidate
        self._new = self.move.candidate

    def legibility(self) -> float:
        old, new = self._old, self._new
        worse = ((new.f - old.f) * self.problem.signs > 0).all()
        archived = old.found in self.act.after.front.found
        if not (self.move.kept and worse and archived) or old.violation or new.violation:
            return UNSUITABLE
        box = self._scores().box
        scores = [layout.apart(box, [old.f, new.f], _LONG_FLIGHT)]
        scores.append(np.abs(box.unit(new.f) - box.unit(old.f)).min() / _CLEARLY_WORSE)
        if self.with_map:
            box = layout.of_map(self.problem).box
            scores += [
                layout.apart(box, [old.x, new.x], _LONG_FLIGHT),
                layout.inside(box, [old.x, new.x]),
            ]
        return float(min(scores))

    def text(self) -> str:
        return (
            "Here is a scout from another run. It starts a new source at a random place, even "
            "if that place is worse. That is how the bees explore. Nothing is lost, because the "
            "archive keeps a copy of the old source."
        )

    def draw(self, share: float = 1.0) -> list[Diagram]:
        theme = themes.current
        flown = between(share, 0.1, 1)
        front = self.act.after.front
        diagrams = (
            [layout.of_map(self.problem), self._scores()] if self.with_map else [self._scores()]
        )
        for diagram in diagrams:
            old, new = (each.x if diagram.is_map else each.f for each in (self._old, self._new))
            diagram.members(front.X if diagram.is_map else front.F, FAINT)
            diagram.badge(old, "")
            diagram.scene.subjects.append(new)
            diagram.arrow(old, new, theme.scout, flown, gap=FLOWER_GAP)
            if share < 1:
                diagram.scene.bees.append(Bee(old, new, flown, theme.scout, FLOWER_SIZE, side=0))
                continue
            diagram.dot(new, theme.source, FLOWER, FLOWER_SIZE)
            if diagram.is_map:
                diagram.note(new, "new source, at random", theme.scout, bold=True)
                diagram.note(old, "old source")
            else:
                diagram.note(new, "worse in both", theme.scout, bold=True)
                diagram.note(old, "the archive's\ncopy stays", bold=True)
        return diagrams

    def _scores(self) -> Diagram:
        return layout.of_objectives(self.act.after.front.F, self._new.f)

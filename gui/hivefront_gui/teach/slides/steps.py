"""The slides that take a bee's step apart, on the map."""

import numpy as np

import hivefront as hf
from hivefront_gui.hive.reach import reach_of
from hivefront_gui.kit.theme import themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.lesson import Stop
from hivefront_gui.plots.diagram import FLOWER_SIZE, SMALL_FLOWER_SIZE, Bracket, Diagram, Text
from hivefront_gui.plots.scene import FLOWER, Bee, Lines
from hivefront_gui.story.acts import Act, between
from hivefront_gui.teach.slides import layout
from hivefront_gui.teach.slides.slide import UNSUITABLE, Slide
from hivefront_gui.teach.slides.verdicts import is_try
from hivefront_gui.teach.slides.wording import number_text, with_unit

# As shares of the map.
_LONG_STEP = 0.23
_ROOM_FOR_LABELS = 0.2  # between the step and the edge
_PARTNER_ASIDE = 0.22  # from the line of the step
_LANE = 0.11  # between the arrows of a step's parts
_LANES_TAKEN = 3.2  # with their labels
_CLEAR_PART = 0.09
_OFF_THE_LINE = 0.07
_SHORT_PULL = 0.14
_LONG_PULL = 0.26
_CLEAR_WEIGHTS = 0.6  # the difference between k and r
_SOURCE_SIZE = 21  # in pixels; small, so that a short step shows


class _AlongOneVariable(Slide):
    """A step that changes one of two variables, by its paper's rule."""

    seconds = 1.6

    def __init__(self, act: Act, stop: Stop) -> None:
        super().__init__(act, stop)
        (self.move,) = act.moves
        assert self.move.source and self.move.partner and self.move.variable is not None
        self.start = self.move.source.x
        self.end = self.move.candidate.x
        self.partner = self.move.partner.x
        self.variable = self.move.variable
        self.other = 1 - self.variable
        self.box = layout.of_map(self.problem).box

    @staticmethod
    def can_show(event: hf.Event) -> bool:
        if not (is_try(event) and isinstance(event, hf.Move)):
            return False
        by_the_paper = event.rule is not None and not event.rule.typed
        return by_the_paper and event.partner is not None and event.variable is not None

    def along(self, value: float, beside: Floats | None = None) -> Floats:
        """Return the source's place, or the one `beside`, with the changed variable at a value."""
        point = np.array(self.start if beside is None else beside)
        point[self.variable] = value
        return point

    def share_of_map(self, length: float, variable: int) -> float:
        return abs(float(length / self.box.span[variable]))

    def draw_step(self, share: float) -> Diagram:
        colour = themes.current.of_phase(self.move.phase)
        diagram = layout.of_map(self.problem)
        diagram.dot(self.start, themes.current.source, FLOWER, _SOURCE_SIZE)
        diagram.arrow(self.start, self.end, colour, share)
        diagram.scene.subjects.append(self.end)
        if share == 1:
            diagram.dot(self.end, colour)
        else:
            diagram.scene.bees.append(Bee(self.start, self.end, share, colour, FLOWER_SIZE, side=0))
        return diagram


class StepSlide(_AlongOneVariable):
    """The step is a random share of the distance to a partner."""

    def __init__(self, act: Act, stop: Stop) -> None:
        super().__init__(act, stop)
        self._weight = "w1" if self.move.phase == hf.Phase.EMPLOYED else "w2"
        self._slider_is_for_others = stop.slider in {"w1", "w2"} - {self._weight}

    def legibility(self) -> float:
        reach = reach_of(self.move, self.act.before.traits)
        if reach is None or self._slider_is_for_others:
            return UNSUITABLE
        points = [self.start, self.end, self.partner, *map(self.along, reach)]
        step = self.share_of_map(self.end[self.variable] - self.start[self.variable], self.variable)
        aside = self.share_of_map(self.partner[self.other] - self.start[self.other], self.other)
        room = layout.inside(self.box, [self.start], _ROOM_FOR_LABELS)
        return min(step / _LONG_STEP, aside / _PARTNER_ASIDE, layout.inside(self.box, points), room)

    def text(self) -> str:
        who = "An employed bee" if self.move.phase == hf.Phase.EMPLOYED else "An onlooker"
        origin = "the archive" if self._partner_is_member() else "the other sources"
        return (
            f"{who} changes one variable of a source. It draws a partner at random from {origin}, "
            "and steps by a random share φ of their distance in that variable: away from the "
            "partner if φ is positive, toward it if negative. The grey band is all that φ can give."
        )

    def draw(self, share: float = 1.0) -> list[Diagram]:
        theme = themes.current
        diagram = self.draw_step(between(share, 0.2, 1))
        foot = self.along(self.start[self.variable], beside=self.partner)
        if self._partner_is_member():
            diagram.badge(self.partner, "")
        else:
            diagram.dot(self.partner, theme.source, FLOWER, size=SMALL_FLOWER_SIZE)
        diagram.line(self.start, foot, theme.muted, dashed=True)
        diagram.brackets.append(Bracket(foot, self.partner, theme.text))
        limits = self.box.low[self.variable], self.box.high[self.variable]
        reach = np.clip(reach_of(self.move, self.act.before.traits) or limits, *limits)
        ends = [self.along(value) for value in reach]
        diagram.scene.lines.append(
            Lines(ends[0][None], ends[1][None], theme.muted, 15, opacity=0.25)
        )
        distance = self._length(self.partner[self.variable] - self.start[self.variable])
        diagram.heading = self._formula(distance)
        if share < 1:
            return [diagram]
        # Each label stands on the outer side of its own line.
        outwards = np.sign(self.partner - self.start) * (1, -1)
        outwards[self.variable] = 0
        right, down = map(int, outwards)
        colour = theme.of_phase(self.move.phase)
        middle = (self.start + self.end) / 2
        limited = self.end[self.variable] in limits
        diagram.note(
            middle,
            "step, cut off\nat the edge" if limited else "step",
            colour,
            bold=True,
            side=(-right, -down),
        )
        diagram.note((foot + self.partner) / 2, "distance", side=(right, down))
        diagram.note(self.partner, "partner", bold=True)
        diagram.note(self.start, "source")
        for end in ends:
            away = np.dot(end - self.start, self.start - self.partner)
            if away:
                diagram.note(end, "φ > 0: away" if away > 0 else "φ < 0: toward", theme.muted)
        return [diagram]

    def _partner_is_member(self) -> bool:
        assert self.move.partner
        return "a" in self.move.operands and self.move.partner.found in self.act.before.front.found

    def _length(self, difference: float) -> str:
        number = number_text(abs(difference), self.box.span[self.variable])
        return with_unit(self.problem, self.problem.variables[self.variable], number)

    def _formula(self, distance: str) -> str:
        operands = self.move.operands
        names = [name for name in (self._weight, "φ") if name in operands]
        numbers = " × ".join(f"{operands[name]:.2f}".replace("-", "−") for name in names)
        return f"step = {' × '.join(names)} × distance = {numbers} × {distance}"


class PullSlide(_AlongOneVariable):
    """RMOABC's two parts of a step are drawn head to tail, beside the step that they add up to."""

    seconds = 2.4

    def __init__(self, act: Act, stop: Stop) -> None:
        super().__init__(act, stop)
        operands = self.move.operands
        self.guide = (self.move.guide or self.move.candidate).x
        self._k = operands["k"]
        self._r = operands["r"]
        self._random_part = self._k * operands["φ"] * (operands["x"] - operands["n"])
        self._pull = self._r * (operands["y"] - operands["x"])
        # The lanes lie on the side of the step that the guide is not on.
        self._lane = np.zeros(2)
        side = -1 if self.guide[self.other] > self.start[self.other] else 1
        self._lane[self.other] = side * _LANE * self.box.span[self.other]
        self._turn = self.along(operands["x"] + self._random_part)

    def legibility(self) -> float:
        random_part = self.share_of_map(self._random_part, self.variable)
        pull = self.share_of_map(self._pull, self.variable)
        whole = self.share_of_map(self._random_part + self._pull, self.variable)
        asides = [
            self.share_of_map(each[self.other] - self.start[self.other], self.other)
            for each in (self.guide, self.partner)
        ]
        # The partner must not lie among the lanes.
        lanes_away = np.dot(self.partner - self.start, self._lane) / np.dot(self._lane, self._lane)
        if self._k > self._r:  # the random step wins against a short pull
            typical = random_part > pull and self._random_part * self._pull < 0
            contrast = _SHORT_PULL / max(pull, _SHORT_PULL)
        else:
            typical = 2 * random_part < pull and self._random_part * self._pull > 0
            contrast = pull / _LONG_PULL
        points = [self.start, self.guide, self.partner, self._turn + 2.5 * self._lane, self.end]
        return min(
            min(random_part, pull, whole) / _CLEAR_PART,
            contrast,
            min(asides) / _OFF_THE_LINE,
            layout.inside(self.box, points, 0.04),
            layout.apart(self.box, [self.start, self.end, self.guide, self.partner], _LANE),
            abs(self._k - self._r) / _CLEAR_WEIGHTS,
            1.0 if typical and not 0 < lanes_away < _LANES_TAKEN else 0.3,
            1.0 if self.variable == 0 else 0.5,  # the labels have room beside level arrows
        )

    def text(self) -> str:
        if self._k > self._r:
            return (
                "RMOABC's step has two parts. The random step is up to k times the distance to a "
                "random partner. The pull is r times the distance to a guide from the archive. "
                "Early in the run, k is large and r is small, so the random step often wins."
            )
        return (
            "As the run goes on, k falls and r rises. That is the regulation, the R of RMOABC. Now "
            "the random step is short, and the pull is long: it even passes the guide. The archive "
            "leads the bees."
        )

    def draw(self, share: float = 1.0) -> list[Diagram]:
        theme = themes.current
        diagram = self.draw_step(between(share, 0.6, 1))
        when = "Early" if self._k > self._r else "Late"
        diagram.heading = f"{when} in the run: k = {self._k:.1f} and r = {self._r:.1f}"
        first = 2 * self._lane
        second = self._lane
        diagram.arrow(
            self.start + first, self._turn + first, theme.scout, between(share, 0, 0.3), gap=0
        )
        diagram.arrow(
            self._turn + second, self.end + second, theme.text, between(share, 0.3, 0.6), gap=0
        )
        for near, far in (
            (self.start, self.start + first),
            (self._turn + second, self._turn + first),
            (self.end, self.end + second),
        ):
            diagram.line(near, far, theme.muted, dashed=True, width=1)
        for other in (self.guide, self.partner):
            diagram.line(other, self.along(other[self.variable]), theme.muted, dashed=True, width=1)
        diagram.badge(self.guide, "")
        diagram.dot(self.partner, theme.source, FLOWER, size=SMALL_FLOWER_SIZE)
        if share < 1:
            return [diagram]
        right, down = map(int, np.sign(self._lane) * (1, -1))
        random_middle = (self.start + self._turn) / 2 + first
        pull_middle = (self._turn + self.end) / 2 + second
        diagram.texts.append(Text(random_middle, "random step", theme.scout, (right, down), True))
        diagram.texts.append(Text(pull_middle, "pull", theme.text, (right, down), True))
        diagram.note(self.end, "the try", theme.of_phase(self.move.phase), bold=True)
        diagram.note(self.start, "source")
        diagram.note(self.guide, "guide")
        diagram.note(self.partner, "partner")
        return [diagram]

"""Each slider's effect: the score along its range, with the other parameters held."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hivefront.indicators import TITLES
from hivefront.studies import ParameterRange, Score, Scorer, change_text
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.sweep import Value
from hivefront_gui.model.tuning import CURVE_VALUES, Tuning

_SHAPE_POINTS = 3
# Standard errors by which a point must differ from the present setting. It is more than the
# usual two, because the best of many points is partly luck.
_CLEAR_ERRORS = 2.5
_LEAST_CHANGE = 0.001  # of the score's logarithm
_USUAL_LOSS_SHOWN = math.log(2.5)
_SCALE_STEP = 1.3  # the scale changes by such factors, so that it does not tremble


class EffectPoint(NamedTuple):
    value: Value
    position: float  # along the slider, from 0 to 1
    score: Score


class Advice(NamedTuple):
    """The point of a curve that matters: the best one, or the worst if none is clearly better.

    Attributes:
        point: It differs from the present setting by more than the noise.
        gain: The present loss less the point's. It is negative for the worst point.
        verb: "Raise", "Lower", or "Set" if the slider has no single present value.
    """

    point: EffectPoint
    gain: float
    verb: str

    def change(self) -> str:
        """The point's score, as a change from the present one."""
        return change_text(math.exp(-self.point.score.direction * self.gain))


class Effect(NamedTuple):
    """
    span: the slider's range.
    points: those with a finished seed, from left to right.
    present: the score of the present setting.
    advice: None if nothing stands out from the noise.
    judged: whether there are enough seeds to tell.
    stale: whether it belongs to an earlier setting, and only stands in for the new curve.
    """

    span: ParameterRange
    points: list[EffectPoint]
    present: Score
    advice: Advice | None = None
    judged: bool = False
    stale: bool = False

    @property
    def has_shape(self) -> bool:
        """Whether it has both ends and a point between them."""
        known = {point.value for point in self.points}
        return known.issuperset(self.span.values(_SHAPE_POINTS))

    @property
    def gain(self) -> float:
        return max(self.advice.gain, 0.0) if self.advice else 0.0

    def summary(self) -> str:
        advice = self.advice
        if advice is None:
            return "No clear effect" if self.judged else ""
        if advice.gain > 0:
            if isinstance(advice.point.value, tuple):  # too long for the room
                return f"{advice.verb} it: {advice.change()}"
            value = self.span.parameter.format(advice.point.value)
            return f"{advice.verb} to {value}: {advice.change()}"
        return "No clear gain"


def effect_of(tuning: Tuning, scorer: Scorer, name: str, present: Score) -> Effect:
    span = tuning.ranges[name]
    scores = {each: scorer.score(tuning.varied({name: each})) for each in span.values(CURVE_VALUES)}
    own = tuning.value_of(name)
    if own is not None:
        scores[own] = present
    points = [EffectPoint(value, span.position_of(value), score) for value, score in scores.items()]
    points = [each for each in points if each.score.seeds and math.isfinite(each.position)]
    points.sort(key=lambda point: point.position)
    effect = Effect(span, points, present)
    repeated = [point for point in points if point.score.seeds > 1]
    if present.seeds < 2 or not effect._replace(points=repeated).has_shape:
        return effect
    position = math.nan if own is None else span.position_of(own)
    return effect._replace(advice=_advice(repeated, present, position), judged=True)


def headline(effects: Sequence[Effect], indicator: str, at_baseline: bool) -> str:
    """Say which slider matters most, and which way to drag it."""
    if not effects or not all(effect.judged for effect in effects):
        return ""
    advised = [(effect, effect.advice) for effect in effects if effect.advice]
    if not advised:
        return "No slider changes the score by more than the noise of the seeds."
    effect, advice = max(advised, key=lambda each: each[1].gain)
    if advice.gain <= 0:
        effect, advice = min(advised, key=lambda each: each[1].gain)
    parameter = effect.span.parameter
    value = parameter.format(advice.point.value).replace(",", " × ")
    change = f"{TITLES[indicator]} {advice.change()}"
    if not at_baseline:
        change += " from here"
    if advice.gain > 0:
        action = f"{advice.verb.lower()} it to about {value}"
        return f"{parameter.symbol} has the most to gain: {action}, for {change}."
    return f"No slider clearly gains. {parameter.symbol} can do most harm: at {value}, {change}."


def shared_scale(effects: Sequence[Effect]) -> tuple[float, float]:
    """Return the least and the greatest ratio to show. Gains all fit; large losses run off."""
    scores = [point.score for effect in effects for point in effect.points]
    if not scores:
        return 0.5, 2.0
    losses = np.array([score.loss for score in scores])
    presents = [effect.present.loss for effect in effects if effect.present.seeds]
    worse_setting = max([0.0, *presents])
    below = worse_setting - min(losses.min(), 0.0)
    usual_loss = min(float(np.percentile(losses, 80)) - worse_setting, _USUAL_LOSS_SHOWN)
    above = max(usual_loss, 0.4 * below, 5 * _LEAST_CHANGE)
    below = max(1.15 * below, 0.3 * above)
    ends = np.array([worse_setting - _stepped(below), worse_setting + _stepped(above)])
    low, high = sorted(np.exp(scores[0].direction * ends))
    return float(low), float(high)


def curve_arrays(effect: Effect) -> tuple[Floats, Floats]:
    """Return the points' ratios, and two rows with their bands' edges."""
    ratios = np.array([point.score.ratio for point in effect.points])
    return ratios, np.array([point.score.band for point in effect.points]).reshape(-1, 2).T


def _advice(points: Sequence[EffectPoint], present: Score, position: float) -> Advice | None:
    # A few seeds can agree by chance, so no point counts as less noisy than the curve's usual.
    deviation = float(np.median([point.score.by_seed.std(ddof=1) for point in points]))

    def error(score: Score) -> float:
        return max(score.error, deviation / math.sqrt(score.seeds))

    clear = [
        point
        for point in points
        if abs(point.score.loss - present.loss)
        > max(_CLEAR_ERRORS * math.hypot(error(point.score), error(present)), _LEAST_CHANGE)
    ]
    if not clear:
        return None
    point = min(clear, key=lambda each: each.score.loss)
    if point.score.loss > present.loss:
        point = max(clear, key=lambda each: each.score.loss)
    verb = "Set"
    if math.isfinite(position):
        verb = "Raise" if point.position > position else "Lower"
    return Advice(point, present.loss - point.score.loss, verb)


def _stepped(size: float) -> float:
    return float(_SCALE_STEP ** math.ceil(math.log(size, _SCALE_STEP)))

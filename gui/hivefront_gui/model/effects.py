"""Each slider's effect: the score along its range, with the other parameters held."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hivefront.indicators import TITLES
from hivefront.studies import Contender
from hivefront.studies.internal import ParameterRange, Score, Scorer, change_text
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.sweep import Value
from hivefront_gui.model.tuning import CURVE_VALUES, Tuning

_SHAPE_POINTS = 3
# Standard errors by which a point must differ from the present setting. It is more than the
# usual two, because the best of many points is partly luck.
_CLEAR_ERRORS = 2.5
_LEAST_CHANGE = 0.001  # of the score's logarithm
_NEAR = 0.1  # of a slider: the least step by which its sensitivity is measured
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
    sensitivity: how steeply the score worsens beside the present value, or 0 if not clearly.
    """

    span: ParameterRange
    points: list[EffectPoint]
    present: Score
    advice: Advice | None = None
    judged: bool = False
    stale: bool = False
    sensitivity: float = 0.0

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
        return "Matters; near best" if self.sensitivity else "No clear gain"


def effect_of(tuning: Tuning, scorer: Scorer, name: str, present: Score) -> Effect:
    span = tuning.ranges[name]
    scores = {
        value: _score_beside(present, tuning, scorer, tuning.varied({name: value}))
        for value in span.values(CURVE_VALUES)
    }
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
    clear = _clearly_different(repeated, present)
    return effect._replace(
        advice=_advice(clear, present, position),
        judged=True,
        sensitivity=_sensitivity(repeated, clear, present, position),
    )


def _score_beside(present: Score, tuning: Tuning, scorer: Scorer, setting: Contender) -> Score:
    """While a point has fewer seeds than the present setting, compare the two on those seeds.

    Otherwise an unlucky first seed would lift the curve, and make the present value look best.
    """
    score = scorer.score(setting)
    if not 0 < score.seeds < present.seeds:
        return score
    on_same_seeds = scorer.score(tuning.present, scorer.shared_seeds(setting))
    if on_same_seeds.seeds != score.seeds:
        return score
    return Score(score.losses + present.loss - on_same_seeds.loss, score.direction)


def leading_effect(effects: Sequence[Effect]) -> Effect | None:
    """Return the one with the most to gain or, where nothing gains, the most sensitive one."""
    notable = [effect for effect in effects if effect.gain or effect.sensitivity]
    return max(notable, key=lambda effect: (effect.gain, effect.sensitivity), default=None)


def headline(effects: Sequence[Effect], indicator: str, at_baseline: bool) -> str:
    """Say which slider matters most, and which way to drag it."""
    if not effects or not all(effect.judged for effect in effects):
        return ""
    if not any(effect.advice for effect in effects):
        return "No slider changes the score by more than the noise of the seeds."
    effect = leading_effect(effects)
    if effect is None or effect.advice is None:
        return "No slider clearly gains."
    advice = effect.advice
    parameter = effect.span.parameter
    if advice.gain <= 0:
        sensitive = f"The most sensitive one, {parameter.symbol}, is near its best."
        return f"No slider clearly gains. {sensitive}"
    value = parameter.format(advice.point.value).replace(",", " × ")
    change = f"{TITLES[indicator]} {advice.change()}"
    if not at_baseline:
        change += " from here"
    action = f"{advice.verb.lower()} it to about {value}"
    return f"{parameter.symbol} has the most to gain: {action}, for {change}."


def shared_scale(effects: Sequence[Effect]) -> tuple[float, float]:
    """Return the least and the greatest ratio to show. Gains all fit; large losses run off."""
    scores = [point.score for effect in effects for point in effect.points]
    if all(math.isclose(score.ratio, 1) for score in scores):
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


def _clearly_different(points: Sequence[EffectPoint], present: Score) -> list[EffectPoint]:
    # A few seeds can agree by chance, so no point counts as less noisy than the curve's usual.
    deviation = float(np.median([point.score.by_seed.std(ddof=1) for point in points]))

    def least_difference(score: Score) -> float:
        least_error = deviation / math.sqrt(min(score.seeds, present.seeds))
        error = math.hypot(max(score.error, least_error), max(present.error, least_error))
        return max(_CLEAR_ERRORS * error, _LEAST_CHANGE)

    return [
        point
        for point in points
        if abs(point.score.loss - present.loss) > least_difference(point.score)
    ]


def _sensitivity(
    points: Sequence[EffectPoint], clear: Sequence[EffectPoint], present: Score, position: float
) -> float:
    """Return the mean slope of the loss, from the present value to its neighbour on each side."""
    left = [point for point in points if point.position <= position - _NEAR]
    right = [point for point in points if point.position >= position + _NEAR]
    neighbours = [*left[-1:], *right[:1]]
    slopes = [
        max(point.score.loss - present.loss, 0) / abs(point.position - position)
        for point in neighbours
        if point in clear
    ]
    return sum(slopes) / len(neighbours) if slopes else 0.0


def _advice(clear: Sequence[EffectPoint], present: Score, position: float) -> Advice | None:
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

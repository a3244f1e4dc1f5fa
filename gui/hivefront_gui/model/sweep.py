"""The values of the two parameters that a heat map sweeps."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import hivefront as hf
from hivefront.studies.internal import ParameterRange

Value: TypeAlias = int | float | str | tuple[float, ...]  # of a parameter

MOST_VALUES = 20  # of one swept parameter
_USUAL_VALUES = 7
_NEAR = 0.3  # of a step: a value this close to the present one gives way to it


class SweepAxis(NamedTuple):
    """A swept parameter, and its values."""

    parameter: hf.Parameter
    values: tuple[Value, ...]

    def labels(self) -> list[str]:
        return [self.parameter.format(value) for value in self.values]


def usual_values(span: ParameterRange, present: Value | None) -> list[Value]:
    """Spread values over a slider's range, with the present one among them."""
    values = span.values(_USUAL_VALUES)
    if present is None:
        return values
    if isinstance(present, str):
        return [*values, present]
    place = span.position_of(present)
    least_distance = _NEAR / (_USUAL_VALUES - 1)
    kept = [each for each in values if not abs(span.position_of(each) - place) < least_distance]
    return sorted([*kept, present], key=span.number_of)


def parse_axis(parameter: hf.Parameter, text: str, problem: hf.Problem) -> SweepAxis:
    words = [word.strip(",;") for word in text.split()]
    values = [parameter.parse(word, problem) for word in words if word]
    distinct = tuple(dict.fromkeys(values))
    if not 1 <= len(distinct) <= MOST_VALUES:
        raise hf.InputError(
            f"Give 1 to {MOST_VALUES} values of {parameter.symbol}, with spaces between."
        )
    return SweepAxis(parameter, distinct)


def cells_of(axes: Sequence[SweepAxis]) -> list[dict[str, Value]]:
    """List every combination of the values. The last axis changes fastest."""
    if not axes:
        return []
    names = [axis.parameter.name for axis in axes]
    combinations = itertools.product(*(axis.values for axis in axes))
    return [dict(zip(names, values, strict=True)) for values in combinations]

"""What a page knows of each stop. `page.js` reads these as JSON."""

from typing import NotRequired, TypedDict

import hivefront as hf
from hivefront_gui.forms.fields import title_of
from hivefront_gui.model.lesson import Stop, Value, with_value

Panels = list[int]  # the numbers of the pictures that stand side by side
_USUAL_FACTORS = 0.25, 0.5, 1, 2, 4


class Clip(TypedDict):
    """Words, and frames that are played once. The last frame stays."""

    text: str
    frames: list[Panels]
    seconds: float


class Spot(TypedDict):
    """Where a choice is clicked: left, top, width and height, as shares of a panel."""

    key: str
    panel: int
    place: list[float]
    round: bool


class Asking(TypedDict):
    """A question. `replies` are under the choice that an answer is wrong about, or under ""."""

    choices: list[tuple[str, str]]
    spots: list[Spot]
    several: bool
    solution: list[str]
    replies: dict[str, Clip]
    number: int
    kind: str


class Sliding(TypedDict):
    title: str
    values: list[str]
    clips: list[Clip]
    start: int


class Dragging(TypedDict):
    """A lattice of places, row by row from the lower left.

    `places` has, for each panel, each place's left and top in ten thousandths of that panel.
    A place that is not allowed has none in the second panel.
    """

    columns: int
    stride: int  # that an arrow key moves by
    start: int
    places: list[list[list[int] | None]]
    values: list[str]


class PageStop(TypedDict):
    clip: Clip
    asking: NotRequired[Asking]
    sliding: NotRequired[Sliding]
    dragging: NotRequired[Dragging]


def slider_values(stop: Stop) -> list[Value]:
    """Return the stop's `values`, or else a few around its own. Its own is always among them."""
    own = stop.setup.parameters[stop.slider]
    parameter = stop.setup.algorithm.parameter(stop.slider)
    values: list[Value] = list(stop.values or parameter.choices)
    if not values and not isinstance(own, str):
        for factor in _USUAL_FACTORS:
            try:
                changed = with_value(stop.setup, stop.slider, _scaled(own, factor, parameter))
            except hf.InputError:
                continue  # it is past the parameter's limits
            values.append(changed.parameters[stop.slider])
    if own not in values:
        values.append(own)
    if all(type(value) is type(own) for value in values) and not isinstance(own, str):
        values.sort()
    return list(dict.fromkeys(values))


def sliding(stop: Stop, values: list[Value], clips: list[Clip]) -> Sliding:
    parameter = stop.setup.algorithm.parameter(stop.slider)
    names = [parameter.format(value).replace(",", ", ") for value in values]
    start = values.index(stop.setup.parameters[stop.slider])
    return Sliding(title=title_of(parameter), values=names, clips=clips, start=start)


def _scaled(value: float | tuple[float, ...], factor: float, parameter: hf.Parameter) -> object:
    if isinstance(value, tuple):
        return [each * factor for each in value]
    if parameter.kind == "even":
        return 2 * round(value * factor / 2)
    return round(value * factor) if parameter.kind == "integer" else value * factor

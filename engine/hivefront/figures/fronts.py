"""Fronts in a plane, in a cube or on parallel axes."""

import functools
import itertools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from hivefront.choose import spans_decades
from hivefront.core.arrays import Floats
from hivefront.figures.paper_figure import PaperFigure
from hivefront.figures.scales import (
    linear_ticks,
    log_ticks,
    set_log_scale,
    short_number,
    tick_labels,
)
from hivefront.figures.style import BLACK, GREY, colour_of, marker_of, wrapped
from hivefront.problems.problem import Problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from mpl_toolkits.mplot3d import Axes3D  # type: ignore[import-untyped]

_TRUE_FRONT = "True front"
_MOST_TRUE_POINTS = 1000
_FEW_TRUE_POINTS = 50  # which are drawn larger
_MOST_LINES = 500  # of a front on parallel axes
_AXIS_LETTERS = 34
_CUBE_AXIS_LETTERS = 22
_MOST_CUBE_TICKS = 4
_ZOOM_A_LETTER = 0.02  # by which the cube shrinks, to leave room for the ticks' labels
_LETTERS_ACROSS = 44  # a column
_MOST_LEVEL_NAMES = 5  # of parallel axes; more are turned upright
_PARALLEL_ASPECT = 0.72
_ASPECT_A_LETTER = 0.015  # of upright names
_VALUE_LETTERS = 8


class NamedFront(NamedTuple):
    """`F` has a row for each point. `colour` is a place in the palette, or None for black."""

    label: str
    F: Floats
    colour: int | None = 0


class _Fronts(NamedTuple):
    """What is drawn. `logarithmic` and `labels` have an entry for each objective."""

    fronts: Sequence[NamedFront]
    reference: NamedFront | None
    labels: list[str]
    logarithmic: list[bool]


def front_figure(
    problem: Problem,
    fronts: Sequence[NamedFront],
    caption: str,
    reference: NamedFront | None = None,
    logarithmic: Sequence[bool] | None = None,
) -> PaperFigure:
    """Show fronts before a grey `reference`, which is the true front unless one is given.

    `logarithmic` says for each objective whether its axis is. By default it is where the
    reference, or without one the fronts, span decades.
    """
    if reference is None and (true_front := problem.reference_front()) is not None:
        reference = NamedFront(_TRUE_FRONT, true_front)
    points = np.vstack([np.empty((0, problem.n_obj)), *(front.F for front in fronts)])
    if reference:
        points = np.vstack([points, reference.F])
    positive = [bool((column > 0).all()) for column in points.T]
    if logarithmic is None:
        logarithmic = spans_decades(reference.F if reference else points).tolist()
    content = _Fronts(
        fronts,
        reference,
        labels=[axis_label(problem, objective) for objective in range(problem.n_obj)],
        logarithmic=[log and possible for log, possible in zip(logarithmic, positive, strict=True)],
    )
    if problem.n_obj == 2:
        return PaperFigure("front", "Front", caption, functools.partial(_draw_plane, content))
    if problem.n_obj == 3:
        draw = functools.partial(_draw_cube, content)
        return PaperFigure("front", "Front", caption, draw, aspect=0.9, three_d=True)
    caption += " Each line is a solution, and each axis has its own range."
    if any(content.logarithmic):
        names = itertools.compress(problem.objectives, content.logarithmic)
        caption += f" Logarithmic axes: {', '.join(names)}."
    aspect = _PARALLEL_ASPECT
    if problem.n_obj > _MOST_LEVEL_NAMES:
        letters = min(max(map(len, content.labels)), _CUBE_AXIS_LETTERS)
        aspect += _ASPECT_A_LETTER * (letters + _VALUE_LETTERS)
    draw = functools.partial(_draw_parallel, content)
    return PaperFigure("front", "Front", caption, draw, aspect)


def axis_label(problem: Problem, objective: int) -> str:
    """Name an objective with its unit, and say if it is maximised."""
    name = problem.objectives[objective]
    remarks = [problem.units[name]] if name in problem.units else []
    if problem.maximize[objective]:
        remarks.append("maximised")
    return f"{name} ({', '.join(remarks)})" if remarks else name


def draw_true_front(axes: "Axes", problem: Problem) -> None:
    """Draw it in a plane, if it is known."""
    if (true_front := problem.reference_front()) is not None:
        _draw_reference(axes, _TRUE_FRONT, true_front)


def _draw_plane(content: _Fronts, axes: "Axes") -> None:
    _draw_points(content, axes, as_exponents=[False, False])
    axes.set_xlabel(wrapped(content.labels[0], _AXIS_LETTERS))
    axes.set_ylabel(wrapped(content.labels[1], _AXIS_LETTERS))
    axes.locator_params(nbins=5)
    if content.logarithmic[0]:
        set_log_scale(axes, "x")
    if content.logarithmic[1]:
        set_log_scale(axes, "y")


def _draw_cube(content: _Fronts, axes: "Axes") -> None:
    """Logarithmic axes show exponents, since older matplotlib has no such scale in a cube."""
    cube = cast("Axes3D", axes)
    _draw_points(content, axes, as_exponents=content.logarithmic)
    cube.view_init(elev=24, azim=42)
    three_axes = cube.xaxis, cube.yaxis, cube.zaxis
    most_letters = 0
    for place, axis in enumerate(three_axes):
        low, high = sorted(axis.get_view_interval())
        if content.logarithmic[place]:
            values = log_ticks(10**low, 10**high)
            values = values[:: math.ceil(len(values) / _MOST_CUBE_TICKS)]
            positions = np.log10(values).tolist()
        else:
            values = linear_ticks(low, high)
            positions = values
        texts = tick_labels(values)
        letters = max(map(len, texts), default=0)
        most_letters = max(most_letters, letters)
        # Each label extends away from the cube, so that those of two axes do not meet.
        axis.set_ticks(positions, texts, horizontalalignment="left" if place == 0 else "right")
        axis.set_tick_params(pad=-5)
        axis.set_pane_color("white")
        axis.set_label_text(wrapped(content.labels[place], _CUBE_AXIS_LETTERS))
        axis.labelpad = 5 * letters - 14 if place == 2 else 2.5 * letters - 9  # points
    cube.zaxis.set_rotate_label(False)
    cube.zaxis.label.set_rotation(90)
    cube.set_box_aspect((1, 1, 0.85), zoom=1 - _ZOOM_A_LETTER * most_letters)


def _draw_reference(axes: "Axes", label: str, positions: Floats) -> None:
    sample = _at_most(positions, _MOST_TRUE_POINTS)
    axes.plot(
        *sample.T,
        linestyle="none",
        marker="o",
        color=GREY,
        alpha=0.4 if sample.shape[1] > 2 else 1.0,  # a surface lies behind all the fronts
        markeredgewidth=0,
        markersize=1.6 if len(sample) > _FEW_TRUE_POINTS else 4,
        label=label,
    )


def _draw_points(content: _Fronts, axes: "Axes", as_exponents: Sequence[bool]) -> None:
    if reference := content.reference:
        _draw_reference(axes, reference.label, _positions(reference.F, as_exponents))
    for front in content.fronts:
        axes.plot(
            *_positions(front.F, as_exponents).T,
            linestyle="none",
            marker=marker_of(front.colour),
            color=colour_of(front.colour),
            markerfacecolor="none",
            markeredgewidth=0.6,
            markersize=2.8,
            label=front.label,
        )


def _draw_parallel(content: _Fronts, axes: "Axes") -> None:
    """Each axis runs from the least value drawn to the greatest, which are written at its ends."""
    from matplotlib.collections import LineCollection

    count = len(content.labels)
    layers = [(front, colour_of(front.colour)) for front in content.fronts]
    if content.reference:
        layers.insert(0, (content.reference, GREY))
    points = np.vstack([np.empty((0, count)), *(front.F for front, _ in layers)])
    if len(points) == 0:
        points = np.ones((1, count))
    ends = np.array([points.min(axis=0), points.max(axis=0)])
    low, high = _positions(ends, content.logarithmic)
    span = np.where(high > low, high - low, 1.0)
    for front, colour in layers:
        heights = (_positions(_at_most(front.F, _MOST_LINES), content.logarithmic) - low) / span
        lines = [np.column_stack([np.arange(count), row]) for row in heights]
        opacity = 0.25 if colour == GREY else 0.55
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=0.5, alpha=opacity))
        axes.plot([], [], color=colour, label=front.label)

    crowded = count > _MOST_LEVEL_NAMES
    rotation = 90 if crowded else 0
    letters = _CUBE_AXIS_LETTERS if crowded else _LETTERS_ACROSS // count
    names = []
    for place, label in enumerate(content.labels):
        axes.plot([place, place], [0, 1], color=BLACK, linewidth=0.6)
        names.append(wrapped(label, letters))
    least, greatest = ([short_number(value) for value in row] for row in ends)
    top = axes.secondary_xaxis("top")
    top.set_xticks(range(count), greatest, rotation=rotation)
    if crowded:
        below = [f"{name}   {value}" for name, value in zip(names, least, strict=True)]
    else:
        below = [f"{value}\n{name}" for name, value in zip(names, least, strict=True)]
    axes.set_xticks(range(count), below, rotation=rotation)
    axes.set(xlim=(-0.2, count - 0.8), ylim=(-0.01, 1.01), yticks=[])
    for each in (axes, top):
        each.tick_params(length=0)
        each.spines[:].set_visible(False)


def _positions(F: Floats, as_exponents: Sequence[bool]) -> Floats:
    positions = np.array(F, float)
    columns = np.flatnonzero(as_exponents)
    positions[:, columns] = np.log10(positions[:, columns])
    return positions


def _at_most(F: Floats, count: int) -> Floats:
    if F.shape[1] > 2 and len(F) > count:  # every nth point of a regular grid would form stripes
        return F[np.sort(np.random.default_rng(0).choice(len(F), count, replace=False))]
    return F[:: max(math.ceil(len(F) / count), 1)]

"""A result as a notebook shows it: a line, plots of its objectives, and some rows."""

import itertools
from collections.abc import Mapping, Sequence
from html import escape

import numpy as np
from numpy.typing import NDArray

from hivefront.core.arrays import Ints

Column = NDArray[np.float64] | NDArray[np.object_]  # numbers, or the names of choices

_MOST_ROWS = 8
_MOST_COLUMNS = 14
_MOST_DOTS = 1000
_MOST_PLOTS = 3
# A plot's frame, in pixels.
_LEFT, _RIGHT = 72, 310
_TOP, _BOTTOM = 10, 200
_PADDING = 8


def result_html(
    summary: str, notes: Sequence[str], columns: Mapping[str, Column], objectives: Sequence[str]
) -> str:
    count = len(columns[objectives[0]])
    text = f"<p><b>{escape(summary)}</b> {escape(' '.join(notes))}</p>"
    if count == 0:
        return text
    pairs = itertools.islice(itertools.combinations(objectives, 2), _MOST_PLOTS)
    plots = "".join(_plot(columns, x_name, y_name) for x_name, y_name in pairs)
    others = [name for name in columns if name not in objectives]
    names = [*objectives, *others][:_MOST_COLUMNS]
    head = "".join(f"<th>{escape(name)}</th>" for name in names)
    rows = ""
    for row in _evenly_spaced(count, _MOST_ROWS):
        cells = "".join(_cell(columns[name][row]) for name in names)
        rows += f"<tr><th>{row}</th>{cells}</tr>"
    return f"<div>{text}{plots}<table><tr><th></th>{head}</tr>{rows}</table></div>"


def _evenly_spaced(count: int, most: int) -> Ints:
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def _cell(value: object) -> str:
    return f"<td>{escape(value) if isinstance(value, str) else format(value, '.5g')}</td>"


def _plot(columns: Mapping[str, Column], x_name: str, y_name: str) -> str:
    """Draw a scatter plot as SVG."""
    points = np.column_stack([columns[x_name], columns[y_name]])
    points = np.nan_to_num(points[_evenly_spaced(len(points), _MOST_DOTS)], posinf=0, neginf=0)
    low, high = points.min(axis=0), points.max(axis=0)
    varies = high > low
    shares = np.where(varies, (points - low) / np.where(varies, high - low, 1), 0.5)
    low_pixel = np.array([_LEFT + _PADDING, _BOTTOM - _PADDING])
    high_pixel = np.array([_RIGHT - _PADDING, _TOP + _PADDING])
    pixels = low_pixel + shares * (high_pixel - low_pixel)
    dots = "".join(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="2.5"/>' for x, y in pixels)
    labels = (
        _label(low_pixel[0], _BOTTOM + 15, "start", f"{low[0]:.4g}")
        + _label(high_pixel[0], _BOTTOM + 15, "end", f"{high[0]:.4g}")
        + _label((_LEFT + _RIGHT) // 2, _BOTTOM + 30, "middle", x_name)
        + _label(_LEFT - 4, low_pixel[1] + 4, "end", f"{low[1]:.4g}")
        + _label(_LEFT - 4, high_pixel[1] + 4, "end", f"{high[1]:.4g}")
    )
    frame = (
        f'<rect x="{_LEFT}" y="{_TOP}" width="{_RIGHT - _LEFT}" height="{_BOTTOM - _TOP}" '
        'fill="none" stroke="grey"/>'
    )
    upright = f"translate({_LEFT - 20} {(_TOP + _BOTTOM) // 2}) rotate(-90)"
    y_title = f'<text text-anchor="middle" transform="{upright}">{escape(y_name)}</text>'
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" width="320" height="236" font-size="12" '
        'font-family="sans-serif" fill="currentColor">'
        f'{frame}<g fill="#0072b2">{dots}</g>{labels}{y_title}</svg>'
    )


def _label(x: int, y: int, anchor: str, text: str) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(text)}</text>'

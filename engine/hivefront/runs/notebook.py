"""A result as a notebook shows it: a line, a plot of its objectives, and some rows."""

import itertools
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import numpy as np

_MOST_ROWS, _MOST_COLUMNS, _MOST_DOTS, _MOST_PLOTS = 8, 14, 1000, 3
_LEFT, _RIGHT, _TOP, _BOTTOM = 72, 310, 10, 200  # of the frame, in pixels


def result_html(
    summary: str, notes: Sequence[str], columns: Mapping[str, Any], objectives: Sequence[str]
) -> str:
    count = len(columns[objectives[0]])
    text = f"<p><b>{escape(summary)}</b> {escape(' '.join(notes))}</p>"
    if count == 0:
        return text
    pairs = itertools.islice(itertools.combinations(objectives, 2), _MOST_PLOTS)
    plots = "".join(_plot({name: columns[name] for name in pair}) for pair in pairs)
    names = [*objectives, *(name for name in columns if name not in objectives)][:_MOST_COLUMNS]
    head = "".join(f"<th>{escape(name)}</th>" for name in names)
    rows = "".join(
        f"<tr><th>{row}</th>{''.join(_cell(columns[name][row]) for name in names)}</tr>"
        for row in _evenly(count, _MOST_ROWS)
    )
    return f"<div>{text}{plots}<table><tr><th></th>{head}</tr>{rows}</table></div>"


def _evenly(count: int, most: int) -> Any:
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def _cell(value: Any) -> str:
    return f"<td>{escape(value) if isinstance(value, str) else format(value, '.5g')}</td>"


def _plot(columns: Mapping[str, Any]) -> str:
    points = np.column_stack(list(columns.values()))
    points = np.nan_to_num(points[_evenly(len(points), _MOST_DOTS)], posinf=0, neginf=0)
    (low, high), (across, up) = (points.min(axis=0), points.max(axis=0)), map(escape, columns)
    shares = np.where(high > low, (points - low) / np.where(high > low, high - low, 1), 0.5)
    first, last = np.array([_LEFT + 8, _BOTTOM - 8]), np.array([_RIGHT - 8, _TOP + 8])
    dots = (
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="2.5"/>' for x, y in first + shares * (last - first)
    )
    labels = (
        (first[0], _BOTTOM + 15, "start", f"{low[0]:.4g}"),
        (last[0], _BOTTOM + 15, "end", f"{high[0]:.4g}"),
        ((_LEFT + _RIGHT) // 2, _BOTTOM + 30, "middle", across),
        (_LEFT - 4, first[1] + 4, "end", f"{low[1]:.4g}"),
        (_LEFT - 4, last[1] + 4, "end", f"{high[1]:.4g}"),
    )
    texts = "".join(f'<text x="{x}" y="{y}" text-anchor="{a}">{t}</text>' for x, y, a, t in labels)
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" width="320" height="236" font-size="12" '
        f'font-family="sans-serif" fill="currentColor"><rect x="{_LEFT}" y="{_TOP}" '
        f'width="{_RIGHT - _LEFT}" height="{_BOTTOM - _TOP}" fill="none" stroke="grey"/>'
        f'<g fill="#0072b2">{"".join(dots)}</g>{texts}<text text-anchor="middle" '
        f'transform="translate({_LEFT - 20} {(_TOP + _BOTTOM) // 2}) rotate(-90)">{up}</text></svg>'
    )

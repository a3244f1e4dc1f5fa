"""The attainment surfaces that the Study view shows, as a figure for a paper."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from hivefront.figures import PaperFigure, axis_label, colour_of, draw_true_front, set_log_scale
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.fronts import Fronts

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BAND_OPACITY = 0.2
_PATCH_OPACITY = 0.55


def attainment_figure(fronts: Fronts, colours: Sequence[int | None], protocol: str) -> PaperFigure:
    """`fronts` have two objectives. `protocol` says how their runs were made."""
    problem = fronts.problem

    def draw(axes: "Axes") -> None:
        draw_true_front(axes, problem)
        for setting, place in zip(fronts.settings, colours, strict=True):
            if surfaces := setting.attainment:
                colour = colour_of(place)
                outline = np.vstack([surfaces.best, surfaces.worst[::-1]])
                axes.fill(*outline.T, color=colour, alpha=_BAND_OPACITY, linewidth=0)
                axes.plot(*surfaces.median.T, color=colour, linewidth=0.9, label=setting.label)
        if fronts.advantage is not None:
            rows, columns = fronts.advantage.shape
            x = _lattice(fronts, objective=0, count=columns)
            y = _lattice(fronts, objective=1, count=rows)
            for sign, place in zip((1, -1), colours, strict=True):
                leads = fronts.advantage == sign
                if leads.any():
                    fill = [colour_of(place)]
                    axes.contourf(x, y, leads, [0.5, 1.5], colors=fill, alpha=_PATCH_OPACITY)
        axes.set(xlim=(fronts.low[0], fronts.high[0]), ylim=(fronts.low[1], fronts.high[1]))
        axes.set(xlabel=axis_label(problem, 0), ylabel=axis_label(problem, 1))
        axes.locator_params(nbins=5)
        if fronts.logarithmic[0]:
            set_log_scale(axes, "x")
        if fronts.logarithmic[1]:
            set_log_scale(axes, "y")

    sentences = [
        f"Attainment surfaces on {problem.name}.",
        "A line shows what half the runs attain, and its band reaches from the best to the worst.",
    ]
    if fronts.advantage is not None and fronts.advantage.any():
        sentences.append("A darker patch is attained significantly more often by that setting.")
    if fronts.cropped:
        sentences.append("Some points lie beyond the plot.")
    return PaperFigure("attainment", "Attainment surfaces", " ".join([*sentences, protocol]), draw)


def _lattice(fronts: Fronts, objective: int, count: int) -> Floats:
    spread = np.geomspace if fronts.logarithmic[objective] else np.linspace
    return np.asarray(spread(fronts.low[objective], fronts.high[objective], count), float)

"""The attainment surfaces that the Study view shows, as a figure for a paper."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from hivefront.figures import PaperFigure, axis_label, colour_of, draw_true_front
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
            x = np.linspace(fronts.low[0], fronts.high[0], columns)
            y = np.linspace(fronts.low[1], fronts.high[1], rows)
            for sign, place in zip((1, -1), colours, strict=True):
                leads = fronts.advantage == sign
                if leads.any():
                    fill = [colour_of(place)]
                    axes.contourf(x, y, leads, [0.5, 1.5], colors=fill, alpha=_PATCH_OPACITY)
        axes.set(xlim=(fronts.low[0], fronts.high[0]), ylim=(fronts.low[1], fronts.high[1]))
        axes.set(xlabel=axis_label(problem, 0), ylabel=axis_label(problem, 1))
        axes.locator_params(nbins=5)

    sentences = [
        f"Attainment surfaces on {problem.name}.",
        "A line shows what half the runs attain, and its band reaches from the best to the worst.",
    ]
    if fronts.advantage is not None and fronts.advantage.any():
        sentences.append("A darker patch is attained significantly more often by that setting.")
    return PaperFigure("attainment", "Attainment surfaces", " ".join([*sentences, protocol]), draw)

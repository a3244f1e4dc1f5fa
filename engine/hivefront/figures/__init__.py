"""Figures for papers: one panel, at the width of a journal's column or page, without a title.

The window and the command line both write them through `save_figure`. No display is needed.
"""

from hivefront.figures.charts import Curve, Distribution, draw_boxes, draw_curves
from hivefront.figures.fronts import NamedFront, axis_label, draw_true_front, front_figure
from hivefront.figures.paper_figure import WIDTHS_MM, PaperFigure, Width
from hivefront.figures.rendering import FORMATS, caption_path, render_figure, save_figure
from hivefront.figures.scales import set_log_scale
from hivefront.figures.style import COLOURS, colour_of, marker_of

__all__ = [
    "COLOURS",
    "FORMATS",
    "WIDTHS_MM",
    "Curve",
    "Distribution",
    "NamedFront",
    "PaperFigure",
    "Width",
    "axis_label",
    "caption_path",
    "colour_of",
    "draw_boxes",
    "draw_curves",
    "draw_true_front",
    "front_figure",
    "marker_of",
    "render_figure",
    "save_figure",
    "set_log_scale",
]

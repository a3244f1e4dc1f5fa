"""What a figure for a paper is, before it has a size and a file."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Width = Literal["column", "page"]
# They fit LaTeX's article in two columns, which has 229.5 and 469 points.
WIDTHS_MM: dict[Width, int] = {"column": 80, "page": 164}
_MM_AN_INCH = 25.4


def inches(width: Width) -> float:
    return WIDTHS_MM[width] / _MM_AN_INCH


@dataclass(frozen=True)
class PaperFigure:
    """One panel.

    Attributes:
        name: A name for its file, without a suffix.
        title: Its name in a list of figures. It is never drawn.
        caption: What a reader must know, such as the algorithm and the budget. It is written
            beside the figure, and not drawn.
        draw: Draws on matplotlib's axes. Whatever it gives a label is listed in the legend.
        aspect: The height over the width, at column width and without the legend.
        three_d: Whether `draw` needs axes with three dimensions.
        rows: The lines of text that its named rows need, if those set the height and not `aspect`.
    """

    name: str
    title: str
    caption: str
    draw: Callable[["Axes"], None]
    aspect: float = 0.72
    three_d: bool = False
    rows: int = 0

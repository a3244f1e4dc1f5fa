"""Laying figures out at their printed size, and writing them."""

import contextlib
import io
import math
import os
import re
import threading
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hivefront.errors import InputError, unknown_name
from hivefront.figures.fonts import fonts_for
from hivefront.figures.latex import to_latex
from hivefront.figures.paper_figure import WIDTHS_MM, PaperFigure, Width, inches
from hivefront.figures.style import MATPLOTLIB_STYLE, wrapped
from hivefront.files import atomic_write, write_text

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.figure import Figure

FORMATS = ("pdf", "svg", "png")
PRINT_DPI = 300
TALLEST = 8.5  # inches, which leave a page room for a caption
_PAGE_FLATTENING = 0.7  # of the aspect, so that a figure at page width does not fill the page
_PADDING = 0.04  # inches, above and below a panel
_CUBE_PADDING = 0.11  # since matplotlib leaves no room for a cube's slanted labels
_LEAST_HEIGHT = 1.9  # inches
_ROW_HEIGHT = 0.125  # inches
_HEIGHT_WITHOUT_ROWS = 0.75
_LEGEND_LETTERS_AN_INCH = 13
_MOST_LEGEND_COLUMNS = 5
_UNNAMED = re.compile(r"_(child\d+|nolegend_|container\d+)|")  # matplotlib's labels for no label
# No dates, so that the same figure gives the same file.
_METADATA: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}
_STYLE_LOCK = threading.Lock()  # matplotlib's style is shared by all threads


def save_figure(figure: PaperFigure, path: str | os.PathLike[str], width: Width = "column") -> None:
    """Write a PDF, SVG or PNG file, as the suffix says, and the caption beside it."""
    content = render_figure(figure, Path(path).suffix.lower().removeprefix("."), width)
    with atomic_write(path) as stream:
        stream.write(content)
    save_caption(figure.caption, path)


def save_caption(caption: str, figure_path: str | os.PathLike[str]) -> None:
    """Write it as LaTeX beside a PDF, and as plain text beside the other formats."""
    path = caption_path(figure_path)
    text = to_latex(caption) if path.suffix == ".tex" else caption
    write_text(path, f"{text}\n")


def caption_path(path: str | os.PathLike[str]) -> Path:
    is_pdf = Path(path).suffix.lower() == ".pdf"
    return Path(path).with_suffix(".caption.tex" if is_pdf else ".caption.txt")


def render_figure(
    figure: PaperFigure, file_format: str, width: Width = "column", dpi: float = PRINT_DPI
) -> bytes:
    """Return the content of a file in one of the `FORMATS`."""
    return render_panels([figure], [file_format], width, dpi=dpi)[file_format]


def render_panels(
    panels: Sequence[PaperFigure],
    formats: Sequence[str],
    width: Width,
    across: int = 1,
    dpi: float = PRINT_DPI,
) -> dict[str, bytes]:
    """Draw panels in rows of `across`, above one legend. Return a file's content by its format."""
    if width not in WIDTHS_MM:
        raise InputError(unknown_name("width", width, WIDTHS_MM), "width")
    for file_format in formats:
        if file_format not in FORMATS:
            raise InputError(unknown_name("format of a figure", file_format, FORMATS))
    with _paper_style():
        page = _drawn(panels, width, across)
        entries = _legend_entries(page)
        _choose_fonts(page, list(entries))
        _add_legend(page, entries)
        page.draw_without_rendering()
        page.set_layout_engine(None)  # so that it is not worked out again for each format
        contents = {}
        for file_format in formats:
            stream = io.BytesIO()
            page.savefig(stream, format=file_format, dpi=dpi, metadata=_METADATA[file_format])
            contents[file_format] = stream.getvalue()
    if "svg" in contents:
        contents["svg"] = _with_generic_font(contents["svg"])
    return contents


def panel_height(panel: PaperFigure, panel_width: float) -> float:
    """Return the inches of a panel that is so many inches wide."""
    if panel.rows:
        return min(_HEIGHT_WITHOUT_ROWS + _ROW_HEIGHT * panel.rows, TALLEST)
    wide = panel_width >= inches("page")
    if wide:
        return min(_PAGE_FLATTENING * panel.aspect * panel_width, TALLEST)
    return min(max(panel.aspect * panel_width, _LEAST_HEIGHT), TALLEST)


@contextlib.contextmanager
def _paper_style() -> Iterator[None]:
    """A user's own matplotlibrc could change the size, or ask for LaTeX, so it is set aside."""
    import matplotlib.style  # slow to import

    with (
        _STYLE_LOCK,
        matplotlib.style.context(["default", MATPLOTLIB_STYLE]),
        warnings.catch_warnings(action="ignore"),  # such as about a character that no font has
    ):
        yield


def _drawn(panels: Sequence[PaperFigure], width: Width, across: int) -> "Figure":
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure
    from matplotlib.layout_engine import ConstrainedLayoutEngine

    down = math.ceil(len(panels) / across)
    height = down * max(panel_height(panel, inches(width) / across) for panel in panels)
    padding = _CUBE_PADDING if any(panel.three_d for panel in panels) else _PADDING
    page = Figure(figsize=(inches(width), height), layout=ConstrainedLayoutEngine(h_pad=padding))
    FigureCanvasAgg(page)
    for place, panel in enumerate(panels, 1):
        if panel.three_d:
            axes = page.add_subplot(down, across, place, projection="3d", computed_zorder=False)
        else:
            axes = page.add_subplot(down, across, place)
        panel.draw(axes)
    return page


def _legend_entries(page: "Figure") -> dict[str, "Artist"]:
    """matplotlib's own search would leave out a user's name that begins with an underscore."""
    entries: dict[str, Artist] = {}
    for axes in page.axes:
        parts: list[Any] = [*axes.lines, *axes.collections, *axes.patches, *axes.containers]
        for part in parts:
            label = str(part.get_label() or "")
            if not _UNNAMED.fullmatch(label):
                entries.setdefault(label, part)
    return entries


def _choose_fonts(page: "Figure", legend_labels: Sequence[str]) -> None:
    import matplotlib
    from matplotlib.text import Text

    texts = page.findobj(Text)
    fonts = fonts_for("".join([*legend_labels, *(text.get_text() for text in texts)]))
    for text in texts:
        text.set_fontfamily(fonts.families)
    matplotlib.rcParams["font.family"] = fonts.families
    # Journals prefer type 42, but only TrueType outlines can be embedded as that.
    matplotlib.rcParams["pdf.fonttype"] = 42 if fonts.all_truetype else 3


def _add_legend(page: "Figure", entries: dict[str, "Artist"]) -> None:
    """Put it under the axes, where it covers nothing, in as many columns as fit."""
    if not entries:
        return
    width, height = page.get_size_inches()
    labels = [wrapped(label, round(_LEGEND_LETTERS_AN_INCH * width)) for label in entries]
    for columns in range(min(len(labels), _MOST_LEGEND_COLUMNS), 0, -1):
        legend = page.legend(entries.values(), labels, loc="outside lower center", ncols=columns)
        extent = legend.get_window_extent()
        if columns == 1 or extent.width <= 0.97 * page.bbox.width:
            break
        legend.remove()
    page.set_size_inches(width, height + extent.height / page.dpi)


def _with_generic_font(svg: bytes) -> bytes:
    """A reader who lacks the named fonts should get a similar one, and not a serif one."""
    return re.sub(rb"(style=\"[^\"]*font-family: [^;\"]+)", rb"\1, sans-serif", svg)

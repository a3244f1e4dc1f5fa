"""The colours, markers and type of figures.

A run or a setting has a place in the palette, which gives it the same colour in the window and on
paper. Its marker tells it apart in black and white.
"""

import re
import textwrap
import unicodedata

# The first three are Okabe and Ito's. All stay apart under deuteranopia and protanopia.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#843c6c", "#f0b478", "#304800", "#fc9cfc", "#d83048")
BLACK = "#1d2127"
GREY = "#a8adb4"
FONT_POINTS = 8
_MARKERS = ("D", "^", "p", "o", "v", "*", "h")  # as in the window
_MOST_LINES = 3  # of a name

# Texts come from users, so a dollar sign must not start a formula.
MATPLOTLIB_STYLE = {
    "font.size": FONT_POINTS,
    "text.parse_math": False,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 7),
    "lines.linewidth": 1.2,
    "lines.markersize": 3,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.major.size": 3,
    "ytick.major.size": 3,
    "grid.linewidth": 0.4,
    "grid.color": "#dddddd",
    "legend.frameon": False,
    "legend.handlelength": 1.6,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 1.2,
    "legend.labelspacing": 0.3,
    "legend.borderpad": 0.1,
    "svg.fonttype": "none",  # text stays text
    "svg.hashsalt": "hivefront",  # the same figure gives the same file
}


def colour_of(place: int | None) -> str:
    """Return the colour at a place in the palette. A run without a place is black."""
    return BLACK if place is None else COLOURS[place % len(COLOURS)]


def marker_of(place: int | None) -> str:
    return "s" if place is None else _MARKERS[place % len(_MARKERS)]


def lines_of(text: str, letters: int) -> list[str]:
    """Break a text at its spaces, but not within a short bracket or around an equals sign."""

    def unbreakable(match: re.Match[str]) -> str:
        return match[0].replace(" ", "\xa0") if len(match[0]) <= letters else match[0]

    joined = re.sub(r"\([^()]*\)|\S+ = \S+", unbreakable, text)
    lines = textwrap.wrap(joined, letters, break_on_hyphens=False)
    return [line.replace("\xa0", " ") for line in lines]


def wrapped(name: str, letters: int) -> str:
    """Break a name into lines about as wide as so many Latin letters.

    A very long name loses its middle, since names often differ only at their ends.
    """
    name = " ".join(name.split())
    wide = sum(unicodedata.east_asian_width(sign) in "WF" for sign in name)
    letters = max(round(letters * len(name) / max(len(name) + wide, 1)), 1)
    lines = lines_of(name, letters)
    if len(lines) > _MOST_LINES:
        lines = [*lines[: _MOST_LINES - 1], f"…{name[-letters:]}"]
    return "\n".join(lines)

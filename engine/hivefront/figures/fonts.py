"""Finding system fonts for the characters that matplotlib's own font lacks."""

import contextlib
import functools
from pathlib import Path
from typing import NamedTuple

_MAIN_FAMILY = "DejaVu Sans"  # comes with matplotlib
_NORMAL_WEIGHT = 400


class Fonts(NamedTuple):
    """The fonts for a text.

    Attributes:
        families: Each character is taken from the first of these that has it.
        all_truetype: Whether all have TrueType outlines, and none has PostScript ones.
    """

    families: list[str]
    all_truetype: bool


def fonts_for(text: str) -> Fonts:
    missing = {ord(sign) for sign in text if sign.isprintable()}
    missing -= _characters(_file_of(_MAIN_FAMILY))
    others = _families_with(frozenset(missing))
    all_truetype = not any(_has_postscript_outlines(_file_of(family)) for family in others)
    return Fonts([_MAIN_FAMILY, *others], all_truetype)


@functools.lru_cache(maxsize=64)
def _families_with(wanted: frozenset[int]) -> tuple[str, ...]:
    """Choose few families, so that a word is not pieced together from several."""
    if not wanted:
        return ()
    offered = {}
    for family, file in _system_fonts().items():
        if found := wanted & _characters(file):
            offered[family] = found
        if found == wanted:
            return (family,)
    chosen = []
    missing = set(wanted)
    while offered:
        best = max(offered, key=lambda family: len(offered[family] & missing))
        found = offered.pop(best)
        if not found & missing:
            break
        chosen.append(best)
        missing -= found
    return tuple(chosen)


@functools.cache
def _system_fonts() -> dict[str, str]:
    """Return the file of each family's regular face. Sans-serif families come first."""
    from matplotlib import font_manager

    manager = font_manager.fontManager
    # matplotlib lists the fonts only once, and so misses any that were installed later.
    listed = {Path(entry.fname).resolve() for entry in manager.ttflist}
    for file in font_manager.findSystemFonts():
        if Path(file).resolve() not in listed:
            with contextlib.suppress(Exception):  # such as a font of bitmaps
                manager.addfont(file)

    def preference(entry: font_manager.FontEntry) -> tuple[bool, bool, bool, str]:
        regular = entry.style == "normal" and entry.weight in (_NORMAL_WEIGHT, "normal")
        # Of the regional forms of Chinese characters, the simplified ones have most readers.
        regional = "CJK" in entry.name and not entry.name.endswith("CJK SC")
        return not regular, "Sans" not in entry.name or "Mono" in entry.name, regional, entry.name

    files: dict[str, str] = {}
    for entry in sorted(manager.ttflist, key=preference):
        # A "last resort" font has a placeholder for every character.
        if "lastresort" not in entry.name.replace(" ", "").lower():
            files.setdefault(entry.name, entry.fname)
    return files


def _file_of(family: str) -> str:
    from matplotlib import font_manager

    return font_manager.findfont(font_manager.FontProperties(family=[family]))


def _characters(file: str) -> set[int]:
    from matplotlib.ft2font import FT2Font

    try:
        return set(FT2Font(str(file)).get_charmap())
    except (OSError, RuntimeError):  # removed or damaged
        return set()


def _has_postscript_outlines(file: str) -> bool:
    from matplotlib.ft2font import FT2Font

    maxp_table = FT2Font(str(file)).get_sfnt_table("maxp")
    return maxp_table is None or maxp_table["version"][0] == 0  # TrueType's has version 1

"""A GIF whose frames share one palette, so that its colours do not flicker."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from PySide6.QtGui import QColor

import hivefront as hf
from hivefront.files import atomic_write
from hivefront_gui.kit.theme import themes, tint
from hivefront_gui.model.arrays import Ints

FRAME_MS = 70
_LAST_FRAME_MS = 1500
_COLOUR_COUNT = 256**3
_UNKNOWN = -1
_STRENGTHS = (1.0, 0.8, 0.6, 0.45, 0.35, 0.25, 0.13)  # of the theme's hues in the palette
_COMMON_COLOURS = 40  # of the first picture, which the palette has exactly
_OTHER_COLOURS = 90  # that approximate the rest of it


class Film:
    """The frames so far, each already reduced to the palette."""

    def __init__(self) -> None:
        self._frames: list[Image.Image] = []
        self._palette = np.empty((0, 3), int)
        # For each colour that has appeared, the position of the nearest one in the palette.
        self._nearest = np.empty(0, np.int16)

    def __len__(self) -> int:
        return len(self._frames)

    def add(self, picture: Image.Image) -> None:
        """Add a frame. Pillow's own mapping to a palette is so coarse that it tints white."""
        if not self._frames:
            self._palette = _palette_for(picture)
            self._nearest = np.full(_COLOUR_COUNT, _UNKNOWN, np.int16)
        codes = _colour_codes(picture)
        new = np.unique(codes[self._nearest[codes] == _UNKNOWN])
        colours = np.column_stack([new % 256, new // 256 % 256, new // 256**2])
        # The squared distance, without the term that is equal for the whole palette.
        distances = (self._palette**2).sum(axis=1) - 2.0 * colours @ self._palette.T
        self._nearest[new] = distances.argmin(axis=1)
        frame = Image.fromarray(self._nearest[codes].astype(np.uint8))
        frame.putpalette(self._palette.astype(np.uint8).tobytes())
        self._frames.append(frame)

    def write(self, path: Path) -> None:
        if not self._frames:
            raise hf.HivefrontError("There is nothing to record: the run takes no more steps.")
        first, *rest = self._frames
        durations = [FRAME_MS] * len(rest) + [_LAST_FRAME_MS]
        with atomic_write(path) as stream:
            first.save(stream, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)


def _colour_codes(picture: Image.Image) -> NDArray[np.uint32]:
    """Return one number for each pixel: red + 256 green + 256² blue."""
    pixels = np.asarray(picture.convert("RGBA")).view("<u4")[..., 0]
    without_alpha: NDArray[np.uint32] = pixels & 0xFFFFFF
    return without_alpha


def _palette_for(picture: Image.Image) -> Ints:
    """Return the first picture's colours, and the theme's hues, which may appear only later."""
    theme = themes.current
    roles = theme.employed, theme.onlooker, theme.scout, theme.migration
    hues = *roles, theme.text, theme.muted, theme.good, theme.bad, theme.wilted, *theme.colonies
    shades = [QColor(theme.canvas), *(tint(hue, each) for hue in hues for each in _STRENGTHS)]
    shades += [tint(theme.good, 0.11), tint(theme.bad, 0.11), tint(theme.grid, 0.07)]
    known = [(each.red(), each.green(), each.blue()) for each in shades]
    counts = sorted(picture.getcolors(_COLOUR_COUNT) or [], reverse=True)
    common = [colour for _, colour in counts[:_COMMON_COLOURS]]
    reduced = picture.quantize(_OTHER_COLOURS, Image.Quantize.MAXCOVERAGE)
    others = np.reshape(reduced.getpalette() or [], (-1, 3))
    return np.unique(np.vstack([known, np.array(common), others]).astype(int), axis=0)

"""A GIF whose frames share one palette, so that its colours hold still."""

from pathlib import Path

import numpy as np
from PIL import Image
from PySide6.QtGui import QColor

import hivefront as hf
from hivefront.files import atomic_write
from hivefront_gui.kit.theme import themes, tint

FRAME_MS = 70
_STRENGTHS = (1.0, 0.8, 0.6, 0.45, 0.35, 0.25, 0.13)


class Film:
    def __init__(self) -> None:
        self._frames: list[Image.Image] = []
        self._palette = np.empty((0, 3), int)
        self._nearest = np.empty(0, np.int16)  # for each of all colours, as far as it is known

    def __len__(self) -> int:
        return len(self._frames)

    def add(self, picture: Image.Image) -> None:
        """Pillow's own mapping is coarse enough to turn white into a tint."""
        if not self._frames:
            self._palette, self._nearest = _palette_for(picture), np.full(1 << 24, -1, np.int16)
        codes = np.asarray(picture.convert("RGBA")).view("<u4")[..., 0] & 0xFFFFFF
        new = np.unique(codes[self._nearest[codes] < 0])
        colours = (new[:, None] >> np.array([0, 8, 16])) & 255
        distances = (self._palette**2).sum(axis=1) - 2.0 * colours @ self._palette.T
        self._nearest[new] = distances.argmin(axis=1)
        frame = Image.fromarray(self._nearest[codes].astype(np.uint8))
        frame.putpalette(self._palette.astype(np.uint8).tobytes())
        self._frames.append(frame)

    def write(self, path: Path) -> None:
        if not self._frames:
            raise hf.HivefrontError("There is nothing to record: the run does not move on.")
        first, *rest = self._frames
        durations = [FRAME_MS] * len(rest) + [1500]
        with atomic_write(path) as stream:
            first.save(stream, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)


def _palette_for(picture: Image.Image) -> np.ndarray:
    """The theme's hues in several strengths, whether or not they are in this first picture."""
    theme = themes.current
    roles = theme.employed, theme.onlooker, theme.scout, theme.migration
    hues = *roles, theme.text, theme.muted, theme.good, theme.bad, theme.wilted, *theme.colonies
    shades = [QColor(theme.canvas), *(tint(hue, each) for hue in hues for each in _STRENGTHS)]
    shades += [tint(theme.good, 0.11), tint(theme.bad, 0.11), tint(theme.grid, 0.07)]
    known = [(each.red(), each.green(), each.blue()) for each in shades]
    counts = sorted(picture.getcolors(1 << 24) or [], reverse=True)
    common = [colour for _, colour in counts[:40]]
    others = np.reshape(
        picture.quantize(90, Image.Quantize.MAXCOVERAGE).getpalette() or [], (-1, 3)
    )
    return np.unique(np.vstack([known, np.array(common), others]).astype(int), axis=0)

"""A page's pictures. Most are stored as their difference from another, to keep the page small."""

import base64
import hashlib
import io
from typing import NamedTuple, TypedDict

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from PySide6.QtGui import QImage

from hivefront_gui.teach.web.waiting import Work, on_thread

Pixels = NDArray[np.uint8]  # rows of red, green, blue and alpha

_LARGEST_PATCH = 0.2  # the share of the pixels that may differ from the base


class Quality(NamedTuple):
    """How finely a page is drawn.

    Attributes:
        scale: The pixels of a picture for each one of the window.
        frames_a_second: Of a motion. At 0 there are only stills.
    """

    scale: float
    frames_a_second: float


class StoredPicture(TypedDict):
    """`source` is an image, which lies over the picture `base` if there is one.

    `corner` has its left and top, and `size` the whole picture's width and height, in pixels.
    """

    source: str
    base: int | None
    corner: list[int]
    size: list[int]


class Album:
    """`pictures` holds them in the order of their numbers."""

    def __init__(self, quality: Quality) -> None:
        self.quality = quality
        self.pictures: list[StoredPicture] = []
        self._numbers: dict[bytes, int] = {}  # under each picture's digest
        self._bases: dict[int, tuple[int, Pixels]] = {}  # the latest whole picture of each panel

    def add(self, image: QImage, panel: int) -> Work[int]:
        """Return the picture's number. Those of one panel are likely to be alike."""
        image = image.convertToFormat(QImage.Format.Format_RGBA8888)
        pixels = np.array(image.constBits(), np.uint8).reshape(image.height(), -1, 4)
        return (yield from on_thread(lambda: self._store(pixels, panel)))

    def _store(self, pixels: Pixels, panel: int) -> int:
        digest = hashlib.sha256(pixels.data).digest()
        if digest not in self._numbers:
            self._numbers[digest] = len(self.pictures)
            self.pictures.append(self._as_patch(pixels, panel) or self._as_whole(pixels, panel))
        return self._numbers[digest]

    def _as_whole(self, pixels: Pixels, panel: int) -> StoredPicture:
        self._bases[panel] = len(self.pictures), pixels
        height, width, _ = pixels.shape
        return StoredPicture(
            source=_encoded(pixels), base=None, corner=[0, 0], size=[width, height]
        )

    def _as_patch(self, pixels: Pixels, panel: int) -> StoredPicture | None:
        if panel not in self._bases or self._bases[panel][1].shape != pixels.shape:
            return None
        number, base = self._bases[panel]
        differs = pixels.view(np.uint32)[..., 0] != base.view(np.uint32)[..., 0]
        if differs.mean() > _LARGEST_PATCH:
            return None
        rows = np.flatnonzero(differs.any(axis=1))
        columns = np.flatnonzero(differs.any(axis=0))
        patch = np.where(differs[..., None], pixels, 0).astype(np.uint8)
        patch = patch[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        height, width = differs.shape
        corner = [int(columns[0]), int(rows[0])]
        return StoredPicture(
            source=_encoded(patch), base=number, corner=corner, size=[width, height]
        )


def _encoded(pixels: Pixels) -> str:
    stream = io.BytesIO()
    Image.fromarray(pixels).save(stream, "WEBP", lossless=True, quality=25, method=1)
    return "data:image/webp;base64," + base64.b64encode(stream.getvalue()).decode()

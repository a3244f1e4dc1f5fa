"""Which objectives of a run get a logarithmic axis."""

from collections.abc import Sequence

import numpy as np

from hivefront import choose
from hivefront_gui.model.arrays import Bools, Floats


class ScaleChoice:
    """It follows the front at the run's furthest moment, so that rewinding changes no axis.

    decades: for each objective, whether its values span decades.
    """

    def __init__(self, objectives: int) -> None:
        self.decades: Bools = np.zeros(objectives, bool)

    def update(self, fronts: Sequence[Floats], reference: Floats | None, playing: bool) -> None:
        """While a run plays, an axis does not turn back, or it might change at every moment."""
        if reference is None:
            decades = np.any([choose.spans_decades(front) for front in fronts], axis=0)
        else:
            decades = choose.spans_decades(reference)
        if playing:
            decades |= self.decades
        self.decades = decades & (np.vstack(fronts) > 0).all(axis=0)

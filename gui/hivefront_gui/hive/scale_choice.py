"""Which objectives of a run get a logarithmic axis."""

import numpy as np

from hivefront import choose
from hivefront_gui.model.arrays import Bools, Floats


class ScaleChoice:
    """It follows the front at the run's furthest moment, so that rewinding changes no axis.

    decades: for each objective, whether its values span decades.
    """

    def __init__(self, objectives: int) -> None:
        self.decades: Bools = np.zeros(objectives, bool)

    def update(self, front: Floats, reference: Floats | None, playing: bool) -> None:
        """While a run plays, an axis does not turn back, or it might change at every moment."""
        deciding = front if reference is None else reference
        decades = choose.spans_decades(deciding)
        if playing:
            decades |= self.decades
        self.decades = decades & (front > 0).all(axis=0) & (deciding > 0).all(axis=0)

"""What each role has done in a run."""

from typing import NamedTuple

import numpy as np

from hivefront.core.arrays import Ints, frozen
from hivefront.core.codes import Phase
from hivefront.core.hive import Hive
from hivefront.core.points import MAX_COLONIES


class Tally(NamedTuple):
    """Counts so far. The first three are indexed by `Phase`.

    Attributes:
        tries: The evaluations.
        kept: The candidates that were kept.
        entries: The points that entered the archive, under the phase that found them.
        colony_entries: The same by colony, without the initial points.
    """

    tries: Ints
    kept: Ints
    entries: Ints
    colony_entries: Ints


def read_tally(hive: Hive) -> Tally:
    entries = hive.archive.entries[1:].reshape(len(Phase), MAX_COLONIES)
    by_colony = entries[Phase.INITIAL + 1 :, : hive.colonies].sum(axis=0)
    return Tally(
        tries=frozen(hive.tries.sum(axis=1), np.int64),
        kept=frozen(hive.tries[:, 1], np.int64),
        entries=frozen(entries.sum(axis=1), np.int64),
        colony_entries=frozen(by_colony, np.int64),
    )

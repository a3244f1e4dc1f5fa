"""What each role has done in a run."""

from typing import NamedTuple

import numpy as np

from hivefront.core.arrays import Ints, frozen
from hivefront.core.codes import Phase
from hivefront.core.hive import Hive
from hivefront.core.points import MAX_COLONIES


class Tally(NamedTuple):
    """Counts so far. The first three are indexed by `Phase`."""

    tries: Ints  # evaluations
    kept: Ints
    entries: Ints  # into the archive, under the role that found the point
    colony_entries: Ints  # by colony, without the first scattering


def read_tally(hive: Hive) -> Tally:
    entries = hive.archive.entries[1:].reshape(len(Phase), MAX_COLONIES)
    by_colony = entries[Phase.INITIAL + 1 :, : hive.colonies].sum(axis=0)
    counts = hive.tries.sum(axis=1), hive.tries[:, 1], entries.sum(axis=1), by_colony
    return Tally(*(frozen(np.array(each), np.int64) for each in counts))

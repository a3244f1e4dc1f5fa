"""Drawing archive members that lie near one another, or far from the rest."""

import math

import numpy as np

from hivefront.compiler.kernels import kernel
from hivefront.core.archive import Archive
from hivefront.core.points import squared_distance
from hivefront.core.random import Random, below, log_uniform, other_than

_REACH = 120.0  # the farthest neighbour, in places along the front


@kernel
def draw_neighbour(archive: Archive, random: Random, member: int) -> int:
    """Draw another member, near ones as often as far ones on a logarithmic scale."""
    reach = int(log_uniform(random, 1.0, _REACH))
    if archive.keys.shape[1] == 2:
        return _nearest_of_some(archive, random, member, reach, 1)
    # The order follows one objective only, so a neighbour has to be looked for in a wide band.
    band = int((reach + 1) * math.sqrt(archive.status.size))
    return _nearest_of_some(archive, random, member, band, 2 + 40 // (reach + 1))


@kernel
def draw_lonely(archive: Archive, random: Random, most_draws: float) -> int:
    """Hold a tournament of random size, which the member in the widest gap or at an end wins."""
    size, keys = archive.status.size, archive.keys
    winner, widest = 0, -1.0
    for _ in range(int(log_uniform(random, 1.0, most_draws + 1.0))):
        member = below(random, size)
        if member == 0 or member == size - 1:
            gap = np.inf
        elif keys.shape[1] == 2:
            gap = squared_distance(keys, member - 1, keys, member + 1)
        else:
            near = _nearest_of_some(archive, random, member, int(math.sqrt(size)), 6)
            gap = squared_distance(keys, member, keys, near)
        if gap > widest:
            winner, widest = member, gap
    return winner


@kernel
def _nearest_of_some(archive: Archive, random: Random, member: int, band: int, draws: int) -> int:
    first, last = max(0, member - band), min(archive.status.size, member + band + 1)
    nearest, least = member, np.inf
    for _ in range(draws if last - first > 1 else 0):
        other = first + other_than(random, last - first, member - first)
        distance = squared_distance(archive.keys, member, archive.keys, other)
        if distance < least:
            nearest, least = other, distance
    return nearest

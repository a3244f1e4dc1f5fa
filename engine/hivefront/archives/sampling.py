"""Drawing archive members that lie near one another, or far from the rest."""

import math

import numpy as np

from hivefront.compiler.kernels import kernel
from hivefront.core.archive import Archive
from hivefront.core.points import squared_distance
from hivefront.core.random import Random, below, log_uniform, other_than, skip, uniform

_MAX_REACH = 120.0  # the farthest neighbour, in places along the front

# With three or more objectives, a neighbour is the nearest of several random members.
_LEAST_DRAWS = 2
_EXTRA_DRAWS = 40  # divided by the reach, since more draws find a nearer member
_DRAWS_FOR_GAP = 6


@kernel
def draw_neighbour(archive: Archive, random: Random, member: int) -> int:
    """Draw another member. Its distance along the front is uniform on a logarithmic scale."""
    reach = int(log_uniform(random, 1.0, _MAX_REACH))
    if archive.keys.shape[1] == 2:
        return _nearest_of_sample(archive, random, member, band=reach, draws=1)
    # The members are sorted by one objective only, so a neighbour may be many places away.
    # On a surface of N members, about √N lie level with any one in that objective.
    band = int((reach + 1) * math.sqrt(archive.status.size))
    draws = _LEAST_DRAWS + _EXTRA_DRAWS // (reach + 1)
    return _nearest_of_sample(archive, random, member, band, draws)


@kernel
def draw_isolated(archive: Archive, random: Random, most_draws: float) -> int:
    """Hold a tournament of random size. The member at an end, or in the widest gap, wins."""
    size = archive.status.size
    keys = archive.keys
    winner = 0
    widest_gap = -1.0
    draws = int(log_uniform(random, 1.0, most_draws + 1.0))
    for _ in range(draws):
        member = below(random, size)
        if member == 0 or member == size - 1:
            gap = np.inf
        elif keys.shape[1] == 2:
            gap = squared_distance(keys, member - 1, keys, member + 1)
        else:
            gap = _gap_beside(archive, random, member, to_beat=widest_gap)
        if gap > widest_gap:
            winner = member
            widest_gap = gap
    return winner


@kernel
def draw_extreme(archive: Archive, random: Random) -> int:
    """Find the member that is best in a random mix of two random objectives."""
    keys = archive.keys
    one = below(random, keys.shape[1])
    other = below(random, keys.shape[1])
    share = uniform(random)
    winner = 0
    least = np.inf
    for member in range(archive.status.size):
        mix = share * keys[member, one] + (1 - share) * keys[member, other]
        if mix < least:
            winner = member
            least = mix
    return winner


@kernel
def _gap_beside(archive: Archive, random: Random, member: int, to_beat: float) -> float:
    """Return the squared distance to the nearest of a few random members nearby.

    Stop early, with the same effect on the random numbers, once it is no more than `to_beat`.
    """
    band = int(math.sqrt(archive.status.size))
    first = max(0, member - band)
    end = min(archive.status.size, member + band + 1)
    gap = np.inf
    for drawn in range(1, _DRAWS_FOR_GAP + 1):
        other = first + other_than(random, end - first, member - first)
        gap = min(gap, squared_distance(archive.keys, member, archive.keys, other))
        if drawn % 2 == 0 and gap <= to_beat:
            skip(random, _DRAWS_FOR_GAP - drawn)
            break
    return gap if gap < np.inf else 0.0


@kernel
def _nearest_of_sample(archive: Archive, random: Random, member: int, band: int, draws: int) -> int:
    """Draw others from within `band` places of a member, and return the one nearest to it."""
    first = max(0, member - band)
    end = min(archive.status.size, member + band + 1)
    if end - first <= 1:
        return member
    nearest = member
    least_distance = np.inf
    for _ in range(draws):
        other = first + other_than(random, end - first, member - first)
        distance = squared_distance(archive.keys, member, archive.keys, other)
        if distance < least_distance:
            nearest = other
            least_distance = distance
    return nearest

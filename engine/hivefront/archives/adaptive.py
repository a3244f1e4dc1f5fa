"""The adaptive grid: it spans the archive, and members are removed from its most crowded cells.

See Huo and Liu (2017), section 3.1.2.
"""

from typing import NamedTuple

import numpy as np

from hivefront.archives.grid import Grid
from hivefront.compiler.kernels import kernel
from hivefront.core.archive import Archive, extent, remove
from hivefront.core.arrays import Floats, Ints, frozen
from hivefront.core.codes import Reason
from hivefront.core.random import Random, below


class AdaptiveGrid(NamedTuple):
    """Only occupied cells are stored, because there can be very many cells.

    Attributes:
        origin: The least value of each objective.
        width: The width of a cell along each objective.
        coordinates: For each member, the coordinates of its cell.
        cell: For each member, the number of its cell, which is that of the cell's first member.
        counts: For each such number, how many members the cell holds.
    """

    origin: Floats
    width: Floats
    coordinates: Ints
    cell: Ints
    counts: Ints


def new_grid(capacity: int, n_obj: int) -> AdaptiveGrid:
    return AdaptiveGrid(
        origin=np.zeros(n_obj),
        width=np.zeros(n_obj),
        coordinates=np.zeros((capacity, n_obj), np.int64),
        cell=np.zeros(capacity, np.int64),
        counts=np.zeros(capacity, np.int64),
    )


def describe_grid(archive: Archive, grid: AdaptiveGrid, divisions: int) -> Grid:
    """Describe the grid for the window."""
    F = archive.keys[: archive.status.size]
    with np.errstate(all="ignore"):
        coordinates = np.floor((F - grid.origin) / grid.width)
    coordinates = np.nan_to_num(coordinates, nan=0.0, posinf=0.0, neginf=0.0)
    # New members may lie outside until the grid is next fitted.
    inside = ((coordinates >= 0) & (coordinates <= divisions)).all(axis=1)
    # The far edge belongs to the last cell.
    coordinates = np.minimum(coordinates[inside], divisions - 1)
    cells, counts = np.unique(coordinates, axis=0, return_counts=True)
    return Grid(
        origin=frozen(grid.origin),
        width=frozen(grid.width),
        cells=frozen(cells),
        counts=frozen(counts, np.int64),
        divisions=divisions,
    )


@kernel
def fit_grid(archive: Archive, grid: AdaptiveGrid, divisions: int) -> bool:
    """Stretch the grid over the archive, and say whether that changed the grid."""
    if archive.status.size == 0:
        return False
    changed = False
    for k in range(len(grid.origin)):
        least, greatest = extent(archive, k)
        width = greatest / divisions - least / divisions  # `greatest - least` could overflow
        if least != grid.origin[k] or width != grid.width[k]:
            changed = True
        grid.origin[k] = least
        grid.width[k] = width
    return changed


@kernel
def truncate(
    archive: Archive, grid: AdaptiveGrid, divisions: int, size: int, random: Random
) -> None:
    """Remove random members of the most crowded cells until `size` remain."""
    if archive.status.size <= size:
        return
    _assign_cells(archive, grid, divisions)
    cell_numbers = archive.status.size
    while archive.status.size > size:
        highest_count = 0
        for cell in range(cell_numbers):
            highest_count = max(highest_count, grid.counts[cell])
        fullest_cells = 0
        for cell in range(cell_numbers):
            if grid.counts[cell] == highest_count:
                fullest_cells += 1

        # Draw one of the members of these cells, and walk along the archive to find it.
        to_skip = below(random, highest_count * fullest_cells)
        member = -1
        while to_skip >= 0:
            member += 1
            if grid.counts[grid.cell[member]] == highest_count:
                to_skip -= 1

        grid.counts[grid.cell[member]] -= 1
        remove(archive, member, Reason.CROWDED_CELL, float(highest_count))
        for later in range(member, archive.status.size):
            grid.cell[later] = grid.cell[later + 1]


@kernel
def _assign_cells(archive: Archive, grid: AdaptiveGrid, divisions: int) -> None:
    """Fill in `coordinates`, `cell` and `counts`."""
    for member in range(archive.status.size):
        for k in range(len(grid.origin)):
            position = (archive.keys[member, k] - grid.origin[k]) / grid.width[k]
            # The position is NaN if the width is 0.
            grid.coordinates[member, k] = int(min(position, divisions - 1.0)) if position > 0 else 0
        cell = _cell_number(grid, member)
        grid.cell[member] = cell
        grid.counts[member] = 0
        grid.counts[cell] += 1


@kernel
def _cell_number(grid: AdaptiveGrid, member: int) -> int:
    """Members are sorted by the first objective, so others of the same cell come shortly before."""
    n_obj = len(grid.origin)
    for earlier in range(member - 1, -1, -1):
        if grid.coordinates[earlier, 0] != grid.coordinates[member, 0]:
            break
        if _same_other_coordinates(grid, member, earlier):
            return int(grid.cell[earlier])
        if n_obj == 2:  # then they come directly before
            break
    return member


@kernel
def _same_other_coordinates(grid: AdaptiveGrid, member: int, other: int) -> bool:
    same = True
    for k in range(1, len(grid.origin)):
        same &= grid.coordinates[member, k] == grid.coordinates[other, k]
    return same

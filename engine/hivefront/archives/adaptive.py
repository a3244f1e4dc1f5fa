"""The adaptive grid: it spans the archive, and its most crowded cells give up members."""

from typing import NamedTuple

import numpy as np

from hivefront.archives.grid import Grid
from hivefront.compiler.kernels import kernel
from hivefront.core.archive import Archive, extent, remove
from hivefront.core.arrays import Floats, Ints, frozen
from hivefront.core.codes import Reason
from hivefront.core.random import Random, below


class AdaptiveGrid(NamedTuple):
    """Only occupied cells are stored, so many objectives cost no more memory."""

    origin: Floats
    width: Floats
    coordinates: Ints  # of each member's cell
    cell: Ints  # for each member, the first member that was filed in its cell
    crowd: Ints  # members in the cell, under that first member


def new_grid(capacity: int, n_obj: int) -> AdaptiveGrid:
    return AdaptiveGrid(
        np.zeros(n_obj),
        np.zeros(n_obj),
        np.zeros((capacity, n_obj), np.int64),
        np.zeros(capacity, np.int64),
        np.zeros(capacity, np.int64),
    )


def describe_grid(archive: Archive, grid: AdaptiveGrid, divisions: int) -> Grid:
    with np.errstate(all="ignore"):
        places = np.floor((archive.keys[: archive.status.size] - grid.origin) / grid.width)
    places = np.nan_to_num(places, nan=0.0, posinf=0.0, neginf=0.0)
    # Until the next grid update, newcomers may lie outside; the far edge belongs to the last cell.
    inside = ((places >= 0) & (places <= divisions)).all(axis=1)
    cells, counts = np.unique(np.minimum(places[inside], divisions - 1), axis=0, return_counts=True)
    return Grid(
        frozen(grid.origin), frozen(grid.width), frozen(cells), frozen(counts, np.int64), divisions
    )


@kernel
def fit_grid(archive: Archive, grid: AdaptiveGrid, divisions: int) -> bool:
    """Stretch the grid over the archive, and say whether that moved it."""
    moved = False
    if archive.status.size > 0:
        for k in range(len(grid.origin)):
            least, greatest = extent(archive, k)
            width = greatest / divisions - least / divisions
            moved |= least != grid.origin[k] or width != grid.width[k]
            grid.origin[k], grid.width[k] = least, width
    return moved


@kernel
def _locate(archive: Archive, grid: AdaptiveGrid, divisions: int, member: int) -> None:
    for k in range(len(grid.origin)):
        place = (archive.keys[member, k] - grid.origin[k]) / grid.width[k]
        grid.coordinates[member, k] = int(min(place, divisions - 1.0)) if place > 0 else 0


@kernel
def _share_a_cell(grid: AdaptiveGrid, member: int, other: int) -> bool:
    same = True
    for k in range(1, len(grid.origin)):
        same &= grid.coordinates[member, k] == grid.coordinates[other, k]
    return same


@kernel
def _cell_of(grid: AdaptiveGrid, member: int) -> int:
    """Members are sorted by the first objective, so cell mates are close behind."""
    for earlier in range(member - 1, -1, -1):
        if grid.coordinates[earlier, 0] != grid.coordinates[member, 0]:
            break
        if _share_a_cell(grid, member, earlier):
            return int(grid.cell[earlier])
        if len(grid.origin) == 2:
            break
    return member


@kernel
def _file_members(archive: Archive, grid: AdaptiveGrid, divisions: int) -> None:
    for member in range(archive.status.size):
        _locate(archive, grid, divisions, member)
        cell = _cell_of(grid, member)
        grid.cell[member], grid.crowd[member] = cell, 0
        grid.crowd[cell] += 1


@kernel
def truncate(
    archive: Archive, grid: AdaptiveGrid, divisions: int, size: int, random: Random
) -> None:
    """Remove random members of the most crowded cells until `size` remain."""
    if archive.status.size <= size:
        return
    _file_members(archive, grid, divisions)
    filed = archive.status.size
    while archive.status.size > size:
        most, ties = 0, 0
        for cell in range(filed):
            most = max(most, grid.crowd[cell])
        for cell in range(filed):
            ties += grid.crowd[cell] == most
        countdown, member = below(random, most * ties), -1
        while countdown >= 0:
            member += 1
            countdown -= grid.crowd[grid.cell[member]] == most
        grid.crowd[grid.cell[member]] -= 1
        remove(archive, member, Reason.CROWDED_CELL, float(most))
        for later in range(member, archive.status.size):
            grid.cell[later] = grid.cell[later + 1]

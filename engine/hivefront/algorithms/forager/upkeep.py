"""Forager's upkeep: fitting the grid and the scales to the front, and choosing the final front."""

import numpy as np

from hivefront.algorithms.forager.first_edition import fit_linear_grid, select_linear_subset
from hivefront.algorithms.forager.grid_fitting import (
    fit_new_scales,
    refit_grid,
    refit_scales,
    tend_reserve,
)
from hivefront.algorithms.forager.memory import Memory
from hivefront.algorithms.forager.parameters import FIRST_EDITION
from hivefront.algorithms.forager.subset_selection import select_subset
from hivefront.archives.scales import copy_scales, on_scale
from hivefront.compiler.kernels import kernel
from hivefront.core.archive import extent, keep_only
from hivefront.core.codes import Milestone
from hivefront.core.cycle import NOBODY, Settings
from hivefront.core.hive import Hive, MoveRecord, budget_spent
from hivefront.core.points import has_objectives

_CYCLES_BETWEEN_FITS = 16
_GROWTH_BETWEEN_SCALE_FITS = 1.25  # in the number of evaluations

_SHARE_OF_SOURCES_EXTENT = 0.03
_LEAST_UNIT = 1e-100
# A unit stays while the wanted one is between these multiples of it.
_LOW_UNIT_RATIO = 0.67
_HIGH_UNIT_RATIO = 1.5


@kernel
def once_until_the_end(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    """A `Turn` with one step in every cycle but the last."""
    return 0 if bee == 0 and not budget_spent(hive.clock) else NOBODY


@kernel
def once_at_the_end(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    """A `Turn` with one step in the last cycle."""
    return 0 if bee == 0 and budget_spent(hive.clock) else NOBODY


@kernel
def fit_to_front(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Now and then, fit the scales, the ε-boxes and the objectives' units to the present front."""
    is_due = move.cycle % _CYCLES_BETWEEN_FITS == 0
    has_new_scales = False
    has_new_grid = False
    if settings.edition == FIRST_EDITION:
        has_new_grid = is_due and fit_linear_grid(hive, settings, memory)
    elif hive.archive.status.size > 0:
        scales_are_due = hive.clock.evaluations >= memory.plan.next_scale_fit
        if scales_are_due:
            memory.plan.next_scale_fit = int(_GROWTH_BETWEEN_SCALE_FITS * hive.clock.evaluations)
            has_new_scales = refit_scales(hive, memory)
        if is_due or scales_are_due:
            has_new_grid = refit_grid(hive, settings, memory, has_new_scales)
        tend_reserve(hive, memory)
    if has_new_grid and (memory.grid.mode.uses_boxes or settings.edition == FIRST_EDITION):
        move.milestones |= Milestone.RESCALE.value
    if is_due or has_new_scales:
        _fit_units(hive, memory)


@kernel
def _fit_units(hive: Hive, memory: Memory) -> None:
    sources = hive.sources
    unit = memory.probes.unit
    scales = memory.probes.scales
    copy_scales(memory.grid.scales, scales)
    for k in range(len(unit)):
        least, greatest = np.inf, -np.inf
        for source in range(memory.probed_sources):
            if has_objectives(sources, source):
                value = on_scale(scales, k, sources.F[source, k])
                least = min(least, value)
                greatest = max(greatest, value)
        best, worst = extent(hive.archive, k)
        width = on_scale(scales, k, worst) - on_scale(scales, k, best)
        # While the archive has almost no extent, that of the sources gives the unit.
        wanted = max(width, _SHARE_OF_SOURCES_EXTENT * (greatest - least), _LEAST_UNIT)
        if not _LOW_UNIT_RATIO < wanted / unit[k] < _HIGH_UNIT_RATIO:
            unit[k] = wanted


@kernel
def prepare_final_front(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Fit the scales once more. `keep_final_front` does the rest, since it needs NumPy."""
    if hive.archive.status.size > settings.archive_size:
        fit_new_scales(hive, memory)


def keep_final_front(hive: Hive, settings: Settings, memory: Memory) -> None:
    """Reduce the archive to `archive_size` members."""
    archive = hive.archive
    F = archive.points.F[archive.slots[: archive.status.size]]
    if settings.edition == FIRST_EDITION:
        keep_only(archive, select_linear_subset(F, settings.archive_size))
    else:
        keep_only(archive, select_subset(F, settings.archive_size, memory.new_scales))

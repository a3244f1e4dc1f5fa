"""Forager's upkeep: fitting the grid and the scales to the front, and choosing the final front."""

import numpy as np

from hivefront.algorithms.forager.memory import Memory
from hivefront.algorithms.forager.subset_selection import select_subset
from hivefront.archives.epsilon import rebuild_boxes
from hivefront.archives.epsilon_fitting import NO_BOXES, fit_boxes_robustly
from hivefront.compiler.kernels import kernel
from hivefront.core.archive import extent, keep_only
from hivefront.core.codes import Milestone
from hivefront.core.cycle import NOBODY, Settings
from hivefront.core.hive import Hive, MoveRecord, budget_spent
from hivefront.core.points import has_objectives

_CYCLES_BETWEEN_FITS = 16

# Sizes of the archive, as multiples of the size of the final front.
_START_BOXES_ABOVE = 2
_KEEP_BOXES_ABOVE = 1
_COARSEN_ABOVE = 20
_COARSENING = 0.85  # the factor for the resolution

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
    """Now and then, fit the ε-boxes and the objectives' units to the present front."""
    if move.cycle % _CYCLES_BETWEEN_FITS == 0:
        _fit_grid(hive, settings, memory, move)
        _fit_units(hive, memory)


@kernel
def _fit_grid(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    plan = memory.plan
    relative_size = hive.archive.status.size / settings.archive_size
    if relative_size > _COARSEN_ABOVE:
        plan.resolution *= _COARSENING
    threshold = _KEEP_BOXES_ABOVE if plan.uses_boxes else _START_BOXES_ABOVE
    plan.uses_boxes = relative_size > threshold
    resolution = plan.resolution if plan.uses_boxes else NO_BOXES
    if fit_boxes_robustly(hive.archive, memory.boxes, resolution):
        rebuild_boxes(hive.archive, memory.boxes)
        move.milestones |= Milestone.RESCALE.value


@kernel
def _fit_units(hive: Hive, memory: Memory) -> None:
    sources = hive.sources
    unit = memory.probes.unit
    for k in range(len(unit)):
        least, greatest = np.inf, -np.inf
        for source in range(memory.probed_sources):
            if has_objectives(sources, source):
                least = min(least, sources.F[source, k])
                greatest = max(greatest, sources.F[source, k])
        best, worst = extent(hive.archive, k)
        # While the archive has almost no extent, that of the sources gives the unit.
        wanted = max(worst - best, _SHARE_OF_SOURCES_EXTENT * (greatest - least), _LEAST_UNIT)
        if not _LOW_UNIT_RATIO < wanted / unit[k] < _HIGH_UNIT_RATIO:
            unit[k] = wanted


@kernel
def reserve_last_step(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Do nothing. `keep_final_front` does this step's work, since it needs NumPy."""


def keep_final_front(hive: Hive, settings: Settings) -> None:
    """Reduce the archive to `archive_size` members."""
    archive = hive.archive
    F = archive.points.F[archive.slots[: archive.status.size]]
    keep_only(archive, select_subset(F, settings.archive_size))

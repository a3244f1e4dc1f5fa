"""A candidate's design: its variables in the user's units. `log_scale.py` has the background."""

import math

from hivefront.compiler.kernels import kernel
from hivefront.core.arrays import Floats
from hivefront.core.equalities import meet_equalities
from hivefront.core.hive import Hive
from hivefront.core.log_scale import has_log_variables, value_at
from hivefront.core.points import copy_row


def proposed_designs(hive: Hive) -> Floats:
    """Return the designs of the batch, in the same rows as `hive.candidates`."""
    return hive.designs if has_log_variables(hive.scale) else hive.candidates.X


@kernel
def write_design(hive: Hive, row: int) -> None:
    """Make a candidate's design agree with its coordinates."""
    scale = hive.scale
    if has_log_variables(scale):
        copy_row(hive.candidates.X, row, hive.designs, row)
        for i in range(len(scale.variables)):
            variable = scale.variables[i]
            hive.designs[row, variable] = value_at(scale, i, hive.candidates.X[row, variable])


@kernel
def write_coordinates(hive: Hive, row: int) -> None:
    """Make a candidate's coordinates agree with its design, after that has been changed."""
    if has_log_variables(hive.scale):
        for variable in range(len(hive.task.lower)):
            value = hive.designs[row, variable]
            coordinate = math.log10(value) if hive.task.log[variable] else value
            hive.candidates.X[row, variable] = coordinate


@kernel
def move_onto_equalities(hive: Hive, row: int) -> bool:
    """Move a candidate to where the linear equalities hold, and say whether it had to move."""
    write_design(hive, row)
    x = hive.designs[row] if has_log_variables(hive.scale) else hive.candidates.X[row]
    moved = meet_equalities(hive.scale.real_task, hive.projection, x)
    if moved:
        write_coordinates(hive, row)
    return moved

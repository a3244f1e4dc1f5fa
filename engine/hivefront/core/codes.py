"""The enums with which kernels record what happened."""

from enum import IntEnum


class Phase(IntEnum):
    """A part of an algorithm's cycle."""

    INITIAL = 0
    EMPLOYED = 1
    ONLOOKER = 2
    SCOUT = 3
    ARCHIVE = 4
    GRID = 5
    TRUNCATION = 6
    MIGRATION = 7
    OFFSPRING = 8
    SELECTION = 9
    DONE = 10


class Milestone(IntEnum):
    """Something that a run can stop at.

    Each value is one bit, so one integer holds a set of milestones: `|` adds one to the set, and
    `&` tests for one.
    """

    PHASE = 1
    CYCLE = 2
    SCOUT = 4
    MIGRATION = 8
    ARCHIVE_CHANGE = 16
    RESCALE = 32


class Verdict(IntEnum):
    """What became of a candidate. It was kept if the value is positive.

    Each has its sentence in `runs/explanation.py`.
    """

    DOMINATES = 1  # it dominates its source
    ARCHIVED = 2  # neither dominates, and the archive took it
    PLACED = 3  # it replaces its source without being compared with it
    POOLED = 4  # it joins the offspring, and selection judges it later
    SERVES_BETTER = 5  # it beats the present solution of a weighted subproblem
    TAKEN = 6  # it was made for the archive, which took it
    ACCEPTED = 7  # it does not dominate its source, but a rule of the algorithm keeps it
    DOMINATED = -1  # its source dominates it
    TIED = -2  # neither dominates
    REFUSED = -3  # neither dominates, and the archive refused it
    SERVES_NONE = -4  # it improves no subproblem
    TURNED_AWAY = -5  # it was made for the archive, which refused it


class Reason(IntEnum):
    """Why a point entered the archive (positive), or why it left or was refused (negative)."""

    NON_DOMINATED = 1
    NEW_BOX = 2
    WON_BOX = 3
    DOMINATED = -1
    DOMINATED_BOX = -2
    DOMINATED_IN_BOX = -3
    FARTHER_FROM_CORNER = -4
    CROWDED_CELL = -5
    LEAST_CROWDING_DISTANCE = -6
    MORE_VIOLATION = -7
    DUPLICATE = -8
    THINNED = -9


class PointRole(IntEnum):
    """The part that a point plays in a move."""

    SOURCE = 0  # where the move starts
    PARTNER = 1  # the first other point that the move's rule uses
    GUIDE = 2  # the second one
    CANDIDATE = 3  # where the move ends

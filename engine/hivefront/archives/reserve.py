"""A queue of points that lost their place in a grid, though no point was seen to dominate them.

When the grid changes, they are offered to it again. So a grid that was too coarse, or on the wrong
scale, loses nothing for good.
"""

from typing import NamedTuple

from hivefront.compiler.kernels import kernel
from hivefront.compiler.records import Record, record
from hivefront.core.points import Points, copy_point, new_points


@record
class Queue(Record):
    """The reserve's numbers that change.

    Attributes:
        first: The row of the oldest point.
        count: The number of points.
        waiting: How many of the oldest have not yet been offered to the present grid.
        overflowed: Whether a point has been forgotten for lack of room.
    """

    first: int
    count: int
    waiting: int
    overflowed: bool


class Reserve(NamedTuple):
    """The points, in rows that are used in a circle.

    Attributes:
        points: The rows.
        queue: Which of them are in use.
        taken: One row, for a point that has just been taken out of the reserve or the archive.
    """

    points: Points
    queue: Queue
    taken: Points


def new_reserve(capacity: int, n_var: int, n_obj: int) -> Reserve:
    return Reserve(new_points(capacity, n_var, n_obj), Queue(), new_points(1, n_var, n_obj))


@kernel
def row_of(reserve: Reserve, position: int) -> int:
    """Return the row of the point that has so many older ones before it."""
    row = reserve.queue.first + position
    capacity = len(reserve.points.found)
    return row - capacity if row >= capacity else row


@kernel
def put(reserve: Reserve, points: Points, i: int) -> None:
    """Add point i. If there is no room, forget the oldest point."""
    if reserve.queue.count == len(reserve.points.found):
        _drop_oldest(reserve)
        reserve.queue.overflowed = True
    copy_point(points, i, reserve.points, row_of(reserve, reserve.queue.count))
    reserve.queue.count += 1


@kernel
def take_oldest(reserve: Reserve) -> None:
    """Move the oldest point into `taken`."""
    copy_point(reserve.points, reserve.queue.first, reserve.taken, 0)
    _drop_oldest(reserve)


@kernel
def clear(reserve: Reserve) -> None:
    queue = reserve.queue
    queue.count = 0
    queue.waiting = 0
    queue.overflowed = False


@kernel
def _drop_oldest(reserve: Reserve) -> None:
    queue = reserve.queue
    queue.first = row_of(reserve, 1)
    queue.count -= 1
    queue.waiting = max(queue.waiting - 1, 0)

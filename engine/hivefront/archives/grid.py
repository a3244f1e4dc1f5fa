"""One description for the grid of any archive, from which the window draws it."""

from dataclasses import dataclass, replace

from hivefront.core.arrays import Floats, Ints, frozen


@dataclass(frozen=True, eq=False)
class Grid:
    """A regular grid in objective space. The best corner of cell c is `origin + c * width`.

    Attributes:
        origin: The best corner of the cell (0, 0, …).
        width: The width of a cell along each objective. It is negative along a maximised one.
        cells: The coordinates of the occupied cells, one cell in each row.
        counts: The number of members in each of these cells.
        divisions: The number of cells along each objective. It is None for an ε-grid, which has
            no end, and whose cells can dominate one another.
    """

    origin: Floats
    width: Floats
    cells: Floats
    counts: Ints
    divisions: int | None

    def corners(self) -> tuple[Floats, Floats]:
        """Return the best and the worst corner of every occupied cell."""
        best = self.origin + self.cells * self.width
        return best, best + self.width

    def signed(self, signs: Floats) -> "Grid":
        """Mirror the grid along the objectives whose sign is -1, which are the maximised ones."""
        return replace(self, origin=frozen(self.origin * signs), width=frozen(self.width * signs))

"""One description for the grid of any archive, from which the window draws it."""

from dataclasses import dataclass, replace

from hivefront.core.arrays import Floats, Ints, frozen


@dataclass(frozen=True, eq=False)
class Grid:
    """A grid in objective space. In a regular one, cell c's best corner is `origin + c * width`.

    Attributes:
        origin: The best corner of the cell (0, 0, …).
        width: The width of a cell along each objective. It is negative along a maximised one.
        cells: The coordinates of the occupied cells, one cell in each row.
        counts: The number of members in each of these cells.
        divisions: The number of cells along each objective. It is None for an ε-grid, which has
            no end, and whose cells can dominate one another.
        bounds: The best and the worst corner of every occupied cell, if the grid is not regular.
    """

    origin: Floats
    width: Floats
    cells: Floats
    counts: Ints
    divisions: int | None
    bounds: tuple[Floats, Floats] | None = None

    def corners(self) -> tuple[Floats, Floats]:
        """Return the best and the worst corner of every occupied cell."""
        if self.bounds:
            return self.bounds
        best = self.origin + self.cells * self.width
        return best, best + self.width

    def signed(self, signs: Floats) -> "Grid":
        """Mirror the grid along the objectives whose sign is -1, which are the maximised ones."""
        grid = replace(self, origin=frozen(self.origin * signs), width=frozen(self.width * signs))
        if self.bounds is None:
            return grid
        best, worst = self.bounds
        return replace(grid, bounds=(frozen(best * signs), frozen(worst * signs)))

"""The common description through which any archive's grid is drawn."""

from dataclasses import dataclass, replace

from hivefront.core.arrays import Floats, Ints, frozen


@dataclass(frozen=True, eq=False)
class Grid:
    """A regular grid in objective space. Cell c starts at its best corner, `origin + c * width`."""

    origin: Floats
    width: Floats  # negative along a maximised objective
    cells: Floats  # the occupied ones, one a row
    counts: Ints  # members in each
    divisions: int | None  # None for an endless grid, whose cells dominate one another

    def corners(self) -> tuple[Floats, Floats]:
        """Return the best and the worst corner of every occupied cell."""
        best = self.origin + self.cells * self.width
        return best, best + self.width

    def signed(self, signs: Floats) -> "Grid":
        return replace(self, origin=frozen(self.origin * signs), width=frozen(self.width * signs))

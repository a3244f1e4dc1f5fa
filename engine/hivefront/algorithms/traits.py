"""Facts about how an algorithm works, from which the window chooses its captions and legend."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Traits:
    """How an algorithm behaves with given parameter values.

    The defaults describe the usual bee colony, but with no scouts and with no grid.

    Attributes:
        onlookers: How an onlooker chooses, which also says what `Snapshot.sources.chances` means.
            "roulette": it draws the source to move. The chances add up to 1.
            "partner": it moves its own source, and draws the partner. The chances add up to 1.
            "walk": it passes the sources in turn. Each chance is that of stopping at the source.
            "archive": it starts from an archive member. The chances are not used.
            None: there are no onlookers.
        dance: A few words on what gives a source its chance. They head the picture of the dance.
        phi_range: The range of φ, if the bees' step is φ times their distance to a partner.
            It is None if they move in another way.
        scout_limit: The number of trials at which a source is abandoned, or None without scouts.
        scouts_fill_gaps: Whether a scout aims at a gap in the front, and a source's trials count
            its tries without a real gain. Otherwise they count its failures in a row.
        archive: What keeps the archive small.
            "epsilon_grid": it has one member in each ε-box.
            "adaptive_grid": members leave the most crowded cells of a grid.
            "crowding": the member with the least crowding distance leaves.
            "other": any other rule that has no grid.
    """

    onlookers: Literal["roulette", "partner", "walk", "archive"] | None = "roulette"
    phi_range: tuple[float, float] | None = (-1.0, 1.0)
    scout_limit: int | None = None
    archive: Literal["epsilon_grid", "adaptive_grid", "crowding", "other"] = "other"
    dance: str = "Each source's chance of an onlooker"
    scouts_fill_gaps: bool = False

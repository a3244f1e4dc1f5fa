"""How the user has narrowed a front down to a design."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

MOST_THINNED = 1000


@dataclass(frozen=True)
class FrontChoice:
    """The controls of the front's table, and its selection.

    Attributes:
        filter: The ranges, as typed.
        count: The number of points to thin to, or 0.
        knee: Whether the knee is marked.
        weights: Those of the compromise, as typed.
        selected: The evaluations that found the selected solutions.
    """

    filter: str = ""
    count: int = 0
    knee: bool = False
    weights: str = ""
    selected: frozenset[int] = frozenset()

    def saved(self) -> dict[str, object]:
        return {**asdict(self), "selected": sorted(self.selected)}

    @classmethod
    def from_saved(cls, saved: Mapping[str, Any]) -> "FrontChoice":
        return cls(
            filter=str(saved.get("filter", "")),
            count=min(max(int(saved.get("count", 0)), 0), MOST_THINNED),
            knee=bool(saved.get("knee")),
            weights=str(saved.get("weights", "")),
            selected=frozenset(map(int, saved.get("selected", ()))),
        )

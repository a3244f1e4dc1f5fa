"""What a study keeps of a run."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from hivefront.core.arrays import Floats
from hivefront.runs.tally import Tally


@dataclass(frozen=True, eq=False)
class Outcome:
    """A run's feasible fronts, thinned, at some shares of its budget; or why it failed."""

    fronts: tuple[Floats, ...] = ()
    # Where the true front is known: IGD and HV of every front, and the rest of the last.
    scores: Mapping[str, Floats] = field(default_factory=dict)
    error: str | None = None
    tally: Tally | None = None
    seconds: float = 0.0  # of running, without compiling and scoring

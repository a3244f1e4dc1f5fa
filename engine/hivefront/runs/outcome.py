"""What a study keeps of a run."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from hivefront.core.arrays import Floats
from hivefront.runs.tally import Tally


@dataclass(frozen=True, eq=False)
class Outcome:
    """One run of a study: its fronts and scores, or why it failed.

    Attributes:
        fronts: The feasible front, thinned, at each of the study's shares of the budget.
        scores: If the true front is known: IGD and HV of every front, and the other indicators
            of the last.
        error: Why the run failed, or None.
        tally: What each role did. A guest algorithm has none.
        seconds: The running time, without compiling and scoring.
    """

    fronts: tuple[Floats, ...] = ()
    scores: Mapping[str, Floats] = field(default_factory=dict)
    error: str | None = None
    tally: Tally | None = None
    seconds: float = 0.0

"""Each role's part in the runs of one setting."""

from typing import NamedTuple

import numpy as np

from hivefront.core.codes import Phase
from hivefront.studies.results import StudyResults

_ROLES = {
    Phase.EMPLOYED: "Employed",
    Phase.ONLOOKER: "Onlookers",
    Phase.SCOUT: "Scouts",
    Phase.OFFSPRING: "Offspring",
}


class Role(NamedTuple):
    name: str
    tries: float
    budget_percent: float
    kept_percent: float
    entries: float
    entries_percent: float


class Work(NamedTuple):
    roles: list[Role]
    colony_entries: list[float]


def work_of(results: StudyResults, problem: int, contender: int) -> Work:
    """Say what the bees of one setting did, as means over its seeds."""
    jobs = results.jobs(problem, contender)
    if not (tallies := [tally for job in jobs if (tally := results.outcomes[job].tally)]):
        return Work([], [])
    tries, kept, entries, colonies = (np.mean(each, axis=0) for each in zip(*tallies, strict=True))
    with np.errstate(invalid="ignore"):
        shares = 100 * tries / tries.sum(), 100 * kept / tries, 100 * entries / entries.sum()
    rows = np.column_stack([tries, shares[0], shares[1], entries, shares[2]]).tolist()
    phases = results.study.setup(jobs[0]).algorithm.phases
    roles = [Role(name, *rows[phase]) for phase, name in _ROLES.items() if phase in phases]
    return Work(roles, colonies.tolist())

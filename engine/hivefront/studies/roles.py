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


class RoleWork(NamedTuple):
    """What the bees of one role did in an average run.

    Attributes:
        name: The role.
        tries: Its evaluations, and in `budget_percent` their share of all.
        kept_percent: The share of its candidates that were kept.
        entries: Its points that entered the archive, and in `entries_percent` their share of all.
    """

    name: str
    tries: float
    budget_percent: float
    kept_percent: float
    entries: float
    entries_percent: float


class Work(NamedTuple):
    """The work of each role, and the archive entries of each colony."""

    roles: list[RoleWork]
    colony_entries: list[float]


def work_of(results: StudyResults, problem: int, contender: int) -> Work:
    """Say what the bees of one setting did, as means over its seeds."""
    jobs = results.jobs(problem, contender)
    tallies = [tally for job in jobs if (tally := results.outcomes[job].tally)]
    if not tallies:
        return Work([], [])
    tries, kept, entries, colonies = (np.mean(each, axis=0) for each in zip(*tallies, strict=True))
    with np.errstate(invalid="ignore"):
        budget_percent = 100 * tries / tries.sum()
        kept_percent = 100 * kept / tries
        entries_percent = 100 * entries / entries.sum()
    rows = np.column_stack([tries, budget_percent, kept_percent, entries, entries_percent]).tolist()
    phases = results.study.setup(jobs[0]).algorithm.phases
    roles = [RoleWork(name, *rows[phase]) for phase, name in _ROLES.items() if phase in phases]
    return Work(roles, colonies.tolist())

"""Bringing a workspace of an earlier format version up to the present one."""

import numpy as np

from hivefront.algorithms.parameters import Values
from hivefront.core.arrays import Floats, frozen
from hivefront.problems.problem import Problem
from hivefront.runs.answer_log import with_design_columns
from hivefront.text import Document

# By algorithm, the parameter values that select how it behaved when version 2 was written.
# A log of that version has no designs, so only that behaviour can find them again.
RELEASED_PARAMETERS: dict[str, Values] = {}


def upgrade_document(document: Document) -> None:
    if document["version"] <= 1:
        _upgrade_version_1(document)
    if document["version"] <= 2:
        _upgrade_version_2(document)


def upgraded_log(log: Floats, problem: Problem) -> Floats:
    """Convert a log of version 1 or 2, which has designs only if the problem has a repair."""
    log = np.array(with_design_columns(log, problem))
    # Where an objective was undefined, the violation did not guide the search.
    violation = log[:, problem.n_obj]
    undefined = ~np.isfinite(log[:, : problem.n_obj]).all(axis=1)
    violation[undefined & (violation >= 0)] = np.inf
    return frozen(log)


def _upgrade_version_1(document: Document) -> None:
    """Version 1 has no studies or view, and its formulas read % and == differently."""
    document["studies"] = []
    document["view"] = {}
    for run in document["runs"]:
        source = run["problem"]["source"] or {}
        if source.get("kind") == "formulas" and ("%" in source["text"] or "==" in source["text"]):
            source["dialect"] = 1


def _upgrade_version_2(document: Document) -> None:
    """Make each run replay as it did then."""
    for run in document["runs"]:
        run["parameters"].update(RELEASED_PARAMETERS.get(run["algorithm"], {}))

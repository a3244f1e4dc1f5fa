"""Bringing a workspace of an earlier format version up to the present one."""

from hivefront.algorithms.parameters import Values
from hivefront.core.arrays import Floats, frozen
from hivefront.problems.formulas.problem_file import has_tighter_tolerance
from hivefront.problems.problem import Problem
from hivefront.runs.answer_log import with_design_columns
from hivefront.text import Document

# By algorithm, the parameter values that select how it behaved when version 2 was written.
# A log of that version has no designs, so only that behaviour can find them again.
RELEASED_PARAMETERS: dict[str, Values] = {"forager": {"edition": "1"}}


def upgrade_document(document: Document) -> None:
    if document["version"] <= 1:
        _upgrade_version_1(document)
    if document["version"] <= 2:
        _upgrade_version_2(document)


def upgraded_log(log: Floats, problem: Problem) -> Floats:
    """Convert a log of version 1 or 2, which has designs only if the problem has a repair."""
    return frozen(with_design_columns(log, problem))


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
    for study in document["studies"]:
        for contender in study["plan"]["contenders"]:
            name = str(contender["algorithm"]).lower()
            contender["parameters"].update(RELEASED_PARAMETERS.get(name, {}))
    _keep_dialect_2(document)


def _keep_dialect_2(document: Document) -> None:
    """Mark the formulas whose saved runs would now take another course."""
    records = [run["problem"] for run in document["runs"]]
    records += [record for study in document["studies"] for record in study["problems"]]
    met_undefined = [run["problem"]["source"] for run in document["runs"] if run["invalid"]]
    marked = []
    for record in records:
        source = record["source"] or {}
        if source.get("kind") != "formulas" or "dialect" in source or not record["constrained"]:
            continue
        if source in met_undefined or has_tighter_tolerance(str(source["text"])):
            marked.append(source)
    for source in marked:
        source["dialect"] = 2

"""Studies: settings × problems × seeds, run in parallel and compared by statistics."""

from hivefront.studies.execution import Outcome
from hivefront.studies.report import export_study, ranking_table, summary_table
from hivefront.studies.results import StudyResults
from hivefront.studies.runner import run_study
from hivefront.studies.study import Contender, Job, Study
from hivefront.studies.study_file import read_study
from hivefront.studies.tables import Table

__all__ = [
    "Contender",
    "Job",
    "Outcome",
    "Study",
    "StudyResults",
    "Table",
    "export_study",
    "ranking_table",
    "read_study",
    "run_study",
    "summary_table",
]

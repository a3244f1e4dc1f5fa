"""Studies: settings × problems × seeds, run in parallel and compared by statistics."""

from hivefront.runs.outcome import Outcome
from hivefront.studies.estimate import estimate_seconds
from hivefront.studies.export import export_study
from hivefront.studies.figures import export_figures
from hivefront.studies.overview import results_table, settings_table
from hivefront.studies.report import bee_table, ranking_table, summary_table, ties_with_best
from hivefront.studies.results import StudyResults
from hivefront.studies.roles import Work, work_of
from hivefront.studies.runner import run_study
from hivefront.studies.study import Contender, Job, Study
from hivefront.studies.study_file import read_study
from hivefront.studies.suggestion import Suggestion
from hivefront.studies.tables import Table
from hivefront.studies.tuning import tune

__all__ = [
    "Contender",
    "Job",
    "Outcome",
    "Study",
    "StudyResults",
    "Suggestion",
    "Table",
    "Work",
    "bee_table",
    "estimate_seconds",
    "export_figures",
    "export_study",
    "ranking_table",
    "read_study",
    "results_table",
    "run_study",
    "settings_table",
    "summary_table",
    "ties_with_best",
    "tune",
    "work_of",
]

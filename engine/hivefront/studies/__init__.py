"""Studies: settings × problems × seeds, run in parallel and compared by statistics."""

from hivefront.runs.outcome import Outcome
from hivefront.studies.estimate import estimate_seconds
from hivefront.studies.execution import scored_size
from hivefront.studies.export import export_study
from hivefront.studies.figures import export_figures
from hivefront.studies.overview import results_table, settings_table
from hivefront.studies.panels import StudyPanels
from hivefront.studies.parameter_range import ParameterRange
from hivefront.studies.relative import Comparison, Gain, Score, Scorer, best_and_ties, change_text
from hivefront.studies.report import bee_table, ranking_table, summary_table, ties_with_best
from hivefront.studies.results import StudyResults
from hivefront.studies.roles import Work, work_of
from hivefront.studies.run_cache import BatchRunner, RunCache, WantedRun, runs_of
from hivefront.studies.runner import run_study
from hivefront.studies.search import (
    Search,
    indicators_for,
    labelled_pair,
    related_problems,
)
from hivefront.studies.study import Contender, Job, Study
from hivefront.studies.study_file import read_study
from hivefront.studies.suggestion import SearchStage, Suggestion, Trial
from hivefront.studies.tables import Table, latex_file
from hivefront.studies.tuning import Tuner, tune
from hivefront.studies.tuning_export import (
    change_label,
    describe_pair,
    export_suggestion,
    gains_figure,
    gains_table,
    ratio_ticks,
    search_figure,
    show_as_changes,
)

__all__ = [
    "BatchRunner",
    "Comparison",
    "Contender",
    "Gain",
    "Job",
    "Outcome",
    "ParameterRange",
    "RunCache",
    "Score",
    "Scorer",
    "Search",
    "SearchStage",
    "Study",
    "StudyPanels",
    "StudyResults",
    "Suggestion",
    "Table",
    "Trial",
    "Tuner",
    "WantedRun",
    "Work",
    "bee_table",
    "best_and_ties",
    "change_label",
    "change_text",
    "describe_pair",
    "estimate_seconds",
    "export_figures",
    "export_study",
    "export_suggestion",
    "gains_figure",
    "gains_table",
    "indicators_for",
    "labelled_pair",
    "latex_file",
    "ranking_table",
    "ratio_ticks",
    "read_study",
    "related_problems",
    "results_table",
    "run_study",
    "runs_of",
    "scored_size",
    "search_figure",
    "settings_table",
    "show_as_changes",
    "summary_table",
    "ties_with_best",
    "tune",
    "work_of",
]

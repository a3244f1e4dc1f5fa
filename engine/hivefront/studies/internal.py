"""What the window needs beyond the public names. These may change in any release."""

from hivefront.studies.execution import scored_size
from hivefront.studies.panels import StudyPanels
from hivefront.studies.parameter_range import ParameterRange
from hivefront.studies.relative import Comparison, Gain, Score, Scorer, best_and_ties, change_text
from hivefront.studies.run_cache import BatchRunner, RunCache, WantedRun, runs_of
from hivefront.studies.search import Search, indicators_for, labelled_pair, related_problems
from hivefront.studies.suggestion import SearchStage, Trial
from hivefront.studies.tables import latex_file
from hivefront.studies.tuning import Tuner
from hivefront.studies.tuning_export import (
    change_label,
    describe_pair,
    gains_figure,
    gains_table,
    ratio_ticks,
    search_figure,
    show_as_changes,
)

__all__ = [
    "BatchRunner",
    "Comparison",
    "Gain",
    "ParameterRange",
    "RunCache",
    "Score",
    "Scorer",
    "Search",
    "SearchStage",
    "StudyPanels",
    "Trial",
    "Tuner",
    "WantedRun",
    "best_and_ties",
    "change_label",
    "change_text",
    "describe_pair",
    "gains_figure",
    "gains_table",
    "indicators_for",
    "labelled_pair",
    "latex_file",
    "ratio_ticks",
    "related_problems",
    "runs_of",
    "scored_size",
    "search_figure",
    "show_as_changes",
]

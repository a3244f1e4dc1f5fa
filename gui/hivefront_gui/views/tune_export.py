"""What Tune exports: figures for a paper, the numbers behind them, and the table of gains."""

from collections.abc import Sequence
from typing import NamedTuple

import hivefront as hf
from hivefront.figures import PaperFigure
from hivefront.studies import Suggestion, Table
from hivefront.studies.internal import gains_figure, gains_table, search_figure
from hivefront_gui.model.tuning_figures import heat_figure, setting_figures
from hivefront_gui.model.tuning_report import TuningReport
from hivefront_gui.views.tune_results import HEAT_MAP, SUGGESTION


class TuneExport(NamedTuple):
    """
    report: what the view shows.
    found: the suggestion, if it has been checked.
    page: the name of the page on show.
    """

    report: TuningReport
    found: Suggestion | None
    page: str

    def figures(self) -> list[PaperFigure]:
        """Those of the page on show come first."""
        report = self.report
        found = self.found
        figures = setting_figures(report)
        if report.heat and any(score.seeds for score in report.heat.scores):
            figures.insert(0, heat_figure(report, report.heat))
        if found:
            check = gains_figure(found.results.study, found.tuned, found.others)
            place = 0 if self._shows_suggestion() else len(figures)
            figures[place:place] = [check, search_figure(found)]
        if not figures:
            raise hf.HivefrontError("There is nothing to export yet.")
        return figures

    def rows(self) -> list[Sequence[object]]:
        """The numbers behind the page on show."""
        if self.report.heat:
            return self.report.heat.rows(self.report.study.problem_labels)
        if self.found and self.page == SUGGESTION:
            return [*self.table().csv_rows()]
        return self.report.curve_rows()

    def table(self) -> Table:
        found = self.found
        if found and self._shows_suggestion():
            return gains_table(found.results.study, found.tuned, found.others)
        return gains_table(self.report.study, self.report.comparison)

    def _shows_suggestion(self) -> bool:
        """If so, its check is what to export: fresh seeds are the better evidence."""
        if self.found is None or self.page == HEAT_MAP:
            return False
        tuning = self.report.tuning
        on_sliders = tuning.asks_as(self.found.search) and tuning.has_setting(self.found.setting)
        return on_sliders or self.page == SUGGESTION

"""The pages at the right of Tune: gains and fronts, the bees' work, the heat map, the search."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QSizePolicy, QWidget

from hivefront.indicators import TITLES
from hivefront.studies import Suggestion, change_text, setting_name
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import button, column, label, line_height, row, set_text_colour
from hivefront_gui.model.front_errors import UNIT
from hivefront_gui.model.heat_report import HeatReport, seeds_text
from hivefront_gui.model.tuning import BASELINE_COLOUR, PRESENT_COLOUR
from hivefront_gui.model.tuning_report import ProblemDetail, TuningReport
from hivefront_gui.plots.curve_chart import CurveChart, Series
from hivefront_gui.plots.fronts_view import FrontsView
from hivefront_gui.plots.heat_map import HeatMap
from hivefront_gui.plots.ratio_charts import GainStrip, SearchChart, median_text
from hivefront_gui.plots.roles_chart import RolesChart
from hivefront_gui.story.words import counted
from hivefront_gui.views.sweep_bar import SweepBar

_STRIP_LINES = 8
_TEXT_MARGIN = 8  # pixels
_NO_SEARCH = (
    "Tick the parameters that may change, and press Suggest a setting.\n\n"
    "Optuna then searches them on all the chosen problems. Its suggestion is checked on fresh "
    "seeds, and on problems that it was not tuned on."
)


class Page(QWidget):
    """It has the plots' background."""

    def __init__(self) -> None:
        super().__init__()
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)


class GainsPanel(Page):
    """The present setting against the baseline, problem by problem.

    title: names the baseline.
    strip: a click on a problem chooses it.
    rebase: the button that makes the present setting the baseline.
    """

    problem_chosen = Signal(int)
    rebase_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._first_problem = 0  # its position among the strip's columns
        self.title = label(wrap=True)
        tip = "Score everything against the setting on the sliders"
        self.rebase = button("Make it the baseline", self.rebase_requested.emit, tip)
        self.strip = GainStrip("Gains and losses by problem")
        self.strip.chosen.connect(self._choose)
        heading = row((self.title, 1), self.rebase)
        heading.setContentsMargins(_TEXT_MARGIN, 4, _TEXT_MARGIN, 2)
        self.setLayout(column(heading, self.strip, spacing=0))

    def show_report(self, report: TuningReport, problem: int) -> None:
        tuning = report.tuning
        seeds = seeds_text([report.comparison.seeds], tuning.seed_count)
        baseline = setting_name(tuning.baseline)
        several = len(tuning.problems) > 1
        if not several and report.comparison.seeds:
            self.title.setText(f"{_sentence(report)}, on {seeds}. The baseline is {baseline}.")
        elif tuning.at_baseline:
            self.title.setText(f"The sliders are at the baseline, {baseline}. Medians of {seeds}:")
        else:
            self.title.setText(f"This setting against the baseline, {baseline}, on {seeds}:")
        self.strip.setVisible(several)
        self.title.setMinimumHeight(self.rebase.sizeHint().height())
        self.rebase.setVisible(not tuning.at_baseline)
        with_total = several and not tuning.at_baseline
        self._first_problem = 1 if with_total else 0
        self.strip.marked = problem + self._first_problem if several else None
        self.strip.focused = problem + self._first_problem
        self.strip.setFixedHeight(_STRIP_LINES * line_height())
        groups = [("All" if with_total else "", report.comparison)]
        self.strip.show_groups(groups, unchanged=tuning.at_baseline)

    def _choose(self, column: int) -> None:
        if column >= self._first_problem:
            self.problem_chosen.emit(column - self._first_problem)


class FrontsPage(Page):
    """
    fronts: the two settings' on one problem.
    distances, gaps: how these miss the true front.
    """

    def __init__(self) -> None:
        super().__init__()
        self._shown: object = None
        self.fronts = FrontsView()
        self.fronts.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.distances = CurveChart("Distance from the true front")
        self.gaps = CurveChart("Gaps in the front")
        charts = column((self.distances, 9), (self.gaps, 10), spacing=0)
        self.setLayout(row((self.fronts, 1), (charts, 1), spacing=0))

    def show_detail(self, detail: ProblemDetail) -> None:
        if self._shown == (detail.source, themes.current):
            return
        self._shown = detail.source, themes.current
        colours = _colours(detail)
        problem = detail.fronts.problem
        names = [f"{detail.names[0]} on {problem.name}", *detail.names[1:]]
        self.fronts.show_fronts(detail.fronts, names, colours)
        errors = detail.errors
        for chart in (self.distances, self.gaps):
            chart.series = []
            chart.empty = "No run has found a feasible point."
            chart.logarithmic = True
            seeds = counted(detail.seeds, "seed")
            chart.note = f"The median and the middle half of {seeds}, in {UNIT}."
        if errors:
            self.distances.title, self.gaps.title = errors.titles()
            self.gaps.x_title = errors.x_title
            for chart, profiles in ((self.distances, errors.distances), (self.gaps, errors.gaps)):
                pairs = reversed(list(zip(profiles, colours, strict=True)))  # the first on top
                chart.series = [
                    Series(each.x, each.median, colour, band=each.band, dots=each.has_lone_points)
                    for each, colour in pairs
                ]
        self.distances.redraw()
        self.gaps.redraw()


class BeesPage(Page):
    """
    roles: what the bees of the two settings did on one problem.
    """

    def __init__(self) -> None:
        super().__init__()
        self._title = label(wrap=True)
        self.roles = RolesChart()
        self.setLayout(column(row(self._title, margin=_TEXT_MARGIN), (self.roles, 1), spacing=0))

    def show_detail(self, detail: ProblemDetail) -> None:
        text = f"What the bees did on {detail.fronts.problem.name}."
        if len(detail.work) > 1:
            text += " Upper bars: this setting. Lower bars: the baseline."
        self._title.setText(text)
        self.roles.show_work(detail.work, _colours(detail))


class HeatPage(Page):
    """
    bar: chooses the two parameters.
    heat: their scores.
    verdict: says which cell is best.
    """

    def __init__(self) -> None:
        super().__init__()
        self.bar = SweepBar()
        self.heat = HeatMap()
        self.verdict = label(wrap=True)
        texts = row(self.verdict, margin=_TEXT_MARGIN)
        self.setLayout(column(self.bar, (self.heat, 1), texts, spacing=0))

    def show_report(self, report: HeatReport) -> None:
        self.heat.show_report(report)
        self.verdict.setText(f"{report.verdict()} Click a cell to move the sliders there.")


class SuggestionPage(Page):
    """
    values: the suggestion, or the best values so far.
    headline, findings: say whether it holds.
    strip: the check, problem by problem.
    trials: the search.
    use, finish: move the sliders to the suggestion; finish a check that was stopped.
    """

    use_requested = Signal()
    finish_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.values = label(wrap=True)
        self.values.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.headline = label(tone="bold", wrap=True)
        self.findings = label(wrap=True)
        self._context = label(tone="muted", wrap=True)
        self.use = button("Move the sliders there", self.use_requested.emit)
        self.finish = button("Finish the check", self.finish_requested.emit)
        self.strip = GainStrip("The suggestion's check")
        self.strip.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.strip.viewport().unsetCursor()
        self.trials = SearchChart()
        self._empty = label(_NO_SEARCH, "muted", wrap=True)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._empty.setMargin(4 * _TEXT_MARGIN)
        values = row((self.values, 1), self.finish, self.use)
        texts = column(self.headline, values, self.findings, self._context, spacing=3)
        texts.setContentsMargins(_TEXT_MARGIN, 6, _TEXT_MARGIN, 4)
        self.setLayout(
            column(texts, (self._empty, 1), (self.strip, 6), (self.trials, 5), spacing=0)
        )

    def show_suggestion(self, found: Suggestion | None, *, running: bool, in_use: bool) -> None:
        self._empty.setVisible(found is None)
        for widget in (self.values, self.headline, self._context, self.trials):
            widget.setVisible(found is not None)
        checked = found is not None and found.checking_began
        self.strip.setVisible(checked)
        self.findings.setVisible(found is not None and found.finished)
        self.use.setVisible(found is not None and not running and not in_use)
        self.finish.setVisible(found is not None and not running and not found.finished)
        if found is None:
            return
        search = found.search
        values = search.values_text(found.parameters)
        if checked:
            self.values.setText(f"Suggested: {values}" + (" (on the sliders)" if in_use else ""))
        else:
            self.values.setText(f"Best so far: {values}" if values else "")
        self.headline.setText(f"{found.stage.value}…" if running else found.headline())
        theme = themes.current
        verdict_colour = theme.good if found.holds else theme.bad
        set_text_colour(self.headline, verdict_colour if found.finished else theme.text)
        self.findings.setText(found.findings())
        problems = ", ".join(problem.name for problem in search.problems)
        runs = counted(found.runs, "run")
        self._context.setText(f"{runs} on {problems}. Baseline: {setting_name(search.baseline)}.")
        self.trials.show_search(found)
        if checked:
            groups = [("Tuned" if len(search.problems) > 1 else "", found.tuned)]
            if found.others:
                groups.append(("Others", found.others))
            self.strip.show_groups(groups)


def _sentence(report: TuningReport) -> str:
    """Say how the setting does on a single problem."""
    (gain,) = report.comparison.gains
    indicator = TITLES[report.tuning.indicator]
    median = f"median {indicator} {median_text(gain.values)}"
    if report.tuning.at_baseline:
        return f"The sliders are at the baseline: {median}"
    change = f"{indicator} {change_text(gain.ratio)}, {gain.meaning}"
    return f"{change}: {median} against {median_text(gain.baseline_values)}"


def _colours(detail: ProblemDetail) -> list[str]:
    places = [PRESENT_COLOUR, BASELINE_COLOUR] if len(detail.names) > 1 else [BASELINE_COLOUR]
    return [themes.current.of_series(place) for place in places]

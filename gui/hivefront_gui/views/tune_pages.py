"""The pages at the right of Tune: gains and fronts, the bees' work, the heat map, the search."""

import functools

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QSizePolicy, QWidget

from hivefront.indicators import TITLES
from hivefront.studies import Suggestion
from hivefront.studies.internal import change_text
from hivefront_gui.kit.steps import Steps
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import button, column, label, line_height, row, set_text_colour
from hivefront_gui.model.front_errors import UNIT, Profile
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
        self._has_strip = False
        heading = row((self.title, 1), self.rebase)
        heading.setContentsMargins(_TEXT_MARGIN, 4, _TEXT_MARGIN, 2)
        self._layout = column(heading, spacing=0)
        self.setLayout(self._layout)

    @functools.cached_property
    def strip(self) -> GainStrip:
        """A click on a problem chooses it. One problem alone needs no strip."""
        strip = GainStrip("Gains and losses by problem")
        strip.chosen.connect(self._choose)
        self._layout.addWidget(strip)
        self._has_strip = True
        return strip

    def show_report(self, report: TuningReport, problem: int) -> None:
        tuning = report.tuning
        seeds = seeds_text([report.comparison.seeds], tuning.seed_count)
        baseline = tuning.baseline.description
        several = len(tuning.problems) > 1
        if not several and report.comparison.seeds:
            self.title.setText(f"{_sentence(report)}, on {seeds}. The baseline is {baseline}.")
        elif tuning.at_baseline:
            self.title.setText(f"The sliders are at the baseline, {baseline}. Medians of {seeds}:")
        else:
            self.title.setText(f"This setting against the baseline, {baseline}, on {seeds}:")
        self.title.setMinimumHeight(self.rebase.sizeHint().height())
        self.rebase.setVisible(not tuning.at_baseline)
        if self._has_strip or several:
            self.strip.setVisible(several)
        if several:
            self._show_strip(report, problem)

    def _show_strip(self, report: TuningReport, problem: int) -> None:
        tuning = report.tuning
        with_total = not tuning.at_baseline
        self._first_problem = 1 if with_total else 0
        self.strip.marked = problem + self._first_problem
        self.strip.focused = problem + self._first_problem
        self.strip.setFixedHeight(_STRIP_LINES * line_height())
        groups = [("All" if with_total else "", report.comparison)]
        self.strip.show_groups(groups, unchanged=tuning.at_baseline)

    def _choose(self, column: int) -> None:
        if column >= self._first_problem:
            self.problem_chosen.emit(column - self._first_problem)


class FrontsPage(Page):
    """The two settings' fronts on one problem, and how they miss the true front.

    steps: each draws one plot, and makes it on its first use.
    """

    def __init__(self) -> None:
        super().__init__()
        self.steps = Steps(self)
        self._shown: object = None
        self._left = column(spacing=0)
        self._right = column(spacing=0)
        self.setLayout(row((self._left, 1), (self._right, 1), spacing=0))

    @functools.cached_property
    def fronts(self) -> FrontsView:
        view = FrontsView()
        view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._left.addWidget(view)
        return view

    @functools.cached_property
    def distances(self) -> CurveChart:
        return self._add_chart("Distance from the true front", stretch=9)

    @functools.cached_property
    def gaps(self) -> CurveChart:
        return self._add_chart("Gaps in the front", stretch=10)

    def show_detail(self, detail: ProblemDetail) -> None:
        if self._shown != (detail.source, themes.current):
            self._shown = detail.source, themes.current
            parts = self._show_distances, self._show_gaps, self._set_problem, self._show_fronts
            self.steps.replace(functools.partial(part, detail) for part in parts)

    def _add_chart(self, name: str, stretch: int) -> CurveChart:
        chart = CurveChart(name)
        chart.empty = "No run has found a feasible point."
        chart.logarithmic = True
        self._right.addWidget(chart, stretch)
        return chart

    def _set_problem(self, detail: ProblemDetail) -> None:
        self.fronts.set_problem(detail.fronts.problem)

    def _show_fronts(self, detail: ProblemDetail) -> None:
        names = [f"{detail.names[0]} on {detail.fronts.problem.name}", *detail.names[1:]]
        self.fronts.show_fronts(detail.fronts, names, _colours(detail))

    def _show_distances(self, detail: ProblemDetail) -> None:
        errors = detail.errors
        self.distances.title = errors.titles()[0] if errors else ""
        _show_profiles(self.distances, errors.distances if errors else [], detail)

    def _show_gaps(self, detail: ProblemDetail) -> None:
        errors = detail.errors
        self.gaps.title = errors.titles()[1] if errors else ""
        self.gaps.x_title = errors.x_title if errors else ""
        _show_profiles(self.gaps, errors.gaps if errors else [], detail)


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
    steps: each draws one chart, and makes it on its first use.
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
        self.steps = Steps(self)
        self._drawn: Suggestion | None = None
        self._empty = label(_NO_SEARCH, "muted", wrap=True)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._empty.setMargin(4 * _TEXT_MARGIN)
        values = row((self.values, 1), self.finish, self.use)
        texts = column(self.headline, values, self.findings, self._context, spacing=3)
        texts.setContentsMargins(_TEXT_MARGIN, 6, _TEXT_MARGIN, 4)
        self._layout = column(texts, (self._empty, 1), spacing=0)
        self.setLayout(self._layout)

    @functools.cached_property
    def trials(self) -> SearchChart:
        chart = SearchChart()
        self._layout.addWidget(chart, 5)
        return chart

    @functools.cached_property
    def strip(self) -> GainStrip:
        """The check, problem by problem."""
        strip = GainStrip("The suggestion's check")
        strip.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        strip.viewport().unsetCursor()
        self._layout.insertWidget(1, strip, 6)
        return strip

    def show_suggestion(self, found: Suggestion | None, *, running: bool, in_use: bool) -> None:
        self._empty.setVisible(found is None)
        for widget in (self.values, self.headline, self._context):
            widget.setVisible(found is not None)
        checked = found is not None and found.checking_began
        if found is not self._drawn:
            self._drawn = found
            parts = self._show_trials, self._show_check
            self.steps.replace(functools.partial(part, found) for part in parts)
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
        self._context.setText(f"{runs} on {problems}. Baseline: {search.baseline.description}.")

    def _show_trials(self, found: Suggestion | None) -> None:
        self.trials.setVisible(found is not None)
        if found:
            self.trials.show_search(found)

    def _show_check(self, found: Suggestion | None) -> None:
        self.strip.setVisible(found is not None and found.checking_began)
        if found and found.checking_began:
            groups = [("Tuned" if len(found.search.problems) > 1 else "", found.tuned)]
            if found.others:
                groups.append(("Others", found.others))
            self.strip.show_groups(groups)


def _show_profiles(chart: CurveChart, profiles: list[Profile], detail: ProblemDetail) -> None:
    series = [
        Series(each.x, each.median, colour, band=each.band, dots=each.has_lone_points)
        for each, colour in zip(profiles, _colours(detail), strict=False)
    ]
    chart.series = series[::-1]  # so that the first lies on top
    chart.note = f"The median and the middle half of {counted(detail.seeds, 'seed')}, in {UNIT}."
    chart.redraw()


def _sentence(report: TuningReport) -> str:
    """Say how the setting does on a single problem."""
    (gain,) = report.comparison.gains
    indicator = TITLES[report.tuning.indicator]
    median = f"median {indicator} {median_text(gain.values)}"
    if report.tuning.at_baseline:
        return f"The sliders are at the baseline: {median}"
    change = f"{indicator} {change_text(gain.ratio)} in geometric mean, {gain.meaning}"
    return f"{change}; {median} against {median_text(gain.baseline_values)}"


def _colours(detail: ProblemDetail) -> list[str]:
    places = [PRESENT_COLOUR, BASELINE_COLOUR] if len(detail.names) > 1 else [BASELINE_COLOUR]
    return [themes.current.of_series(place) for place in places]

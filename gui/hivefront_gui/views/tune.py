"""The Tune view: complete runs over several seeds, redrawn as the parameters move."""

from collections.abc import Sequence

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QLineEdit, QSpinBox, QWidget

import hivefront as hf
from hivefront.indicators import heading
from hivefront.studies import Contender, Job, Study, StudyResults, summary_table
from hivefront_gui.forms.setup_panel import SetupPanel
from hivefront_gui.kit.background import Background, describe_error
from hivefront_gui.kit.controls import Picker
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import button, column, label, named, row
from hivefront_gui.model.runs import differences, identity
from hivefront_gui.model.sweep import Axis, middle_run, parse_axis, sweep_study, usual_values
from hivefront_gui.plots.pictures import Figure
from hivefront_gui.views.study_work import submit_study
from hivefront_gui.views.tune_results import TuneResults

_NOTHING = "nothing"
_FRESH_SEEDS = 100
_GRACE_MS = 400  # for a first front, before a moving slider cancels its run
_VERDICTS = {
    "+": "better than before",
    "−": "worse than before",
    "=": "no difference that these seeds can show",
}


class TuneView(QWidget):
    watch_requested = Signal(object)  # a Setup
    study_requested = Signal(object)  # a Study

    def __init__(self) -> None:
        super().__init__()
        self.form, self.picture, self.background = SetupPanel(), TuneResults(), Background("tune")
        self.results: StudyResults | None = None  # as drawn
        self._axes: Sequence[Axis] = ()
        self._latest: StudyResults | None = None
        self._earlier: StudyResults | None = None  # the last complete one of another setting
        self._algorithm: hf.Algorithm | None = None
        self._stale = False

        self.sweeps = Picker("Parameter to sweep", 9), Picker("Second parameter to sweep", 9)
        self.values = tuple(named(QLineEdit(), f"Values of sweep {n}") for n in (1, 2))
        self.seeds = named(QSpinBox(minimum=1, maximum=100, value=8, suffix=" seeds"), "Seeds")
        self.seeds.setKeyboardTracking(False)
        self.status, self.error = label(wrap=True), label(tone="error", wrap=True)
        self.watch = button("Watch", lambda: self._watch(0), "Open the median run in Explore")
        self.study = button(
            "Check with a study", self._study, "Repeat these settings over 30 fresh seeds"
        )
        controls = row(
            *(label("Sweep"), self.sweeps[0], (self.values[0], 1)),
            *(label("against"), self.sweeps[1], (self.values[1], 1), self.seeds),
            margin=6,
        )
        footer = row(column(self.status, self.error), self.watch, self.study, margin=6)
        footer.setStretch(0, 1)
        self.setLayout(
            row(self.form, (column(controls, (self.picture, 1), footer, spacing=0), 1), spacing=1)
        )

        self._grace = QTimer(self, singleShot=True, interval=_GRACE_MS)
        self._grace.timeout.connect(self._catch_up)
        self.form.changed.connect(self._request)
        self.seeds.valueChanged.connect(self._request)
        for picker, values in zip(self.sweeps, self.values, strict=True):
            picker.activated.connect(self._pick_sweep)
            values.editingFinished.connect(self._take_values)
        self.background.reported.connect(self._take)
        self.background.done.connect(self._take)
        self.background.failed.connect(self._fail)
        self.picture.chosen.connect(self._watch)
        themes.changed.connect(self._draw)

    def show_setup(self, setup: hf.Setup) -> None:
        self.form.show_setup(setup)
        self._request()

    def figure(self) -> Figure:
        setup = self.form.setup
        title = f"{setup.algorithm.title} on {setup.problem.name}"
        return Figure(self.picture, title, f"{self.seeds.value()} seeds of each setting.")

    def resume(self) -> None:
        if self._stale:
            self._request()

    def suspend(self) -> None:
        self._stale |= self.background.busy
        self._grace.stop()
        self.background.cancel()

    def shut_down(self) -> None:
        self._grace.stop()
        self.background.close()

    def _offer_parameters(self) -> None:
        algorithm = self.form.setup.algorithm
        if algorithm is not self._algorithm:
            self._algorithm = algorithm
            for picker, values in zip(self.sweeps, self.values, strict=True):
                picker.clear()
                picker.addItems([_NOTHING, *(each.symbol for each in algorithm.parameters)])
                values.clear()
        swept = [picker.currentText() != _NOTHING for picker in self.sweeps]
        self.sweeps[1].setEnabled(any(swept))
        self.watch.setVisible(not any(swept))
        for values, wanted in zip(self.values, swept, strict=True):
            values.setEnabled(wanted)

    def _pick_sweep(self) -> None:
        place, setup = int(self.sender() is self.sweeps[1]), self.form.setup
        symbol = self.sweeps[place].currentText()
        values = (
            [] if symbol == _NOTHING else usual_values(setup.algorithm.parameter(symbol), setup)
        )
        self.values[place].setText(" ".join(map(str, values)))
        self.values[place].setCursorPosition(0)
        self._request()

    def _take_values(self) -> None:
        for values in self.values:
            if values.isModified():
                values.setModified(False)
                self._request()

    def _request(self) -> None:
        self._offer_parameters()
        self._stale = True
        if not self._grace.isActive():
            self._catch_up()

    def _catch_up(self) -> None:
        if not self._stale:
            return
        self._stale, setup = False, self.form.setup
        try:
            axes = [
                parse_axis(
                    setup.algorithm.parameter(picker.currentText()), values.text(), setup.problem
                )
                for picker, values in zip(self.sweeps, self.values, strict=True)
                if picker.currentText() != _NOTHING
            ]
            if len(axes) == 2 and axes[0].parameter is axes[1].parameter:
                raise hf.InputError("Sweep two different parameters.")
            study = sweep_study(setup, axes, self.seeds.value())
        except hf.InputError as error:
            self._fail(error)
            return
        if self._latest and self._latest.complete and not self._axes:
            self._earlier = self._latest
        self._axes, self._latest = axes, None
        self.error.hide()
        self.status.setText("Running…")
        self._grace.start()
        submit_study(self.background, study, 0.1 if not axes else 0.3, curves=False)

    def _take(self, results: StudyResults) -> None:
        self._latest = results
        self._draw()
        self._grace.stop()
        self._catch_up()

    def _fail(self, error: Exception) -> None:
        self.error.setText(describe_error(error))
        self.error.show()

    def _draw(self) -> None:
        if (latest := self._latest) is None:
            return
        self.results = results = latest if self._axes else _beside(latest, self._earlier)
        indicator = results.indicators[0]
        self.picture.show_results(results, self._axes, indicator)
        if not latest.complete:
            text = latest.status()
        elif self._axes:
            text = (
                f"{heading(indicator)}: the median and range of {len(latest.study.seeds)} seeds. "
                "Click a setting to watch its median run."
            )
        elif results is latest:
            text = "Drag a slider, and the fronts of complete runs redraw."
        else:
            text = _verdict(results, indicator)
        self.status.setText(text)
        if failures := latest.failures():
            self._fail(hf.HivefrontError(f"{len(failures)} runs failed. {failures[0]}"))

    def _watch(self, contender: int) -> None:
        if (results := self.results) and (
            job := middle_run(results, results.indicators[0], contender)
        ):
            self.watch_requested.emit(results.study.setup(job))

    def _study(self) -> None:
        """Test against the setting that was there before, on seeds that tuning has not seen."""
        if self.results is None:
            return
        tried, setup = self.results.study, self.form.setup
        contenders = list(tried.contenders[::-1])
        if self._axes:
            contenders = [Contender(setup.algorithm.name, setup.departures()), *tried.contenders]
        seeds = [(setup.seed + _FRESH_SEEDS + offset) % 2**32 for offset in range(30)]
        budget = tried.setup(Job(0, 0, 0)).evaluations
        self.study_requested.emit(
            Study(tried.problems, contenders, seeds=seeds, evaluations=budget)
        )


def _beside(now: StudyResults, earlier: StudyResults | None) -> StudyResults:
    """Join the earlier setting's runs to the present ones, if the two can be compared."""
    if earlier is None:
        return now
    setups = [each.study.setup(Job(0, 0, 0)) for each in (now, earlier)]
    names = differences(setups)
    if identity(setups[0].problem) != identity(setups[1].problem) or not any(names):
        return now
    contenders = [
        Contender(
            setup.algorithm.name,
            setup.departures(),
            f"{when}: {name}",
            evaluations=setup.evaluations,
        )
        for setup, name, when in zip(setups, names, ("Now", "Before"), strict=True)
    ]
    joined = StudyResults(Study(now.study.problems, contenders, seeds=now.study.seeds), now.shares)
    for place, part in enumerate((now, earlier)):
        for job, outcome in part.outcomes.items():
            joined.add(job._replace(contender=place), outcome)
    return joined


def _verdict(results: StudyResults, indicator: str) -> str:
    """The table tests the earlier setting against the present one, hence the reversal."""
    *_, mark, p = summary_table(results, indicator).rows[1]
    if not mark:
        return ""
    return (
        f"Now: {_VERDICTS[{'+': '−', '−': '+'}.get(str(mark), '=')]} (rank-sum test, p = {p:.2g})."
    )

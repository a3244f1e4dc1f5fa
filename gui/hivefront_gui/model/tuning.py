"""What the user has chosen in the Tune view, and the runs that follow from it."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import hivefront as hf
from hivefront.studies import Contender, Study, Suggestion
from hivefront.studies.internal import (
    ParameterRange,
    RunCache,
    Search,
    WantedRun,
    indicators_for,
    labelled_pair,
    related_problems,
    runs_of,
)
from hivefront_gui.model.recipe import DEFAULTS, Recipe
from hivefront_gui.model.runs import identity
from hivefront_gui.model.sweep import SweepAxis, Value, cells_of, usual_values

MOST_SEEDS = 100
USUAL_SEEDS = 8
USUAL_SEARCH_RUNS = 1000
CURVE_VALUES = 9  # along each slider, when its curve is finished
PRESENT_COLOUR = 0  # places in the theme's series
BASELINE_COLOUR = 1
_COARSE_CURVES = (3, 1), (5, 1), (5, 2), (CURVE_VALUES, 2)  # values and seeds, stage by stage
_FIRST_PAIR_SEEDS = 4  # the fewest with which a rank-sum test can be significant
_STUDY_SEEDS = 30
_MOST_NAMED_PROBLEMS = 3
_SEED_LIMIT = 2**32


@dataclass(frozen=True, eq=False)
class Tuning:
    """A setting is a preset and the user's changes, so each problem gets its own preset values.

    Attributes:
        problems: All are run.
        present: The setting on the sliders.
        baseline: The setting that scores are relative to.
        indicator: The name of the score.
        ticked: The names of the parameters that a search may change.
        seed_count, first_seed: The seeds of the curves and the heat map.
        axes: The heat map's two parameters, or none before it is first shown.
        advanced: Whether the advanced parameters are shown.
        stretches: Values that have been outside their slider's usual range, which now holds them.
        search_runs: The budget of a search.
    """

    problems: tuple[hf.Problem, ...]
    present: Contender
    baseline: Contender
    indicator: str
    ticked: frozenset[str]
    seed_count: int = USUAL_SEEDS
    first_seed: int = 1
    axes: tuple[SweepAxis, ...] = ()
    advanced: bool = False
    stretches: tuple[tuple[str, Value], ...] = ()
    search_runs: int = USUAL_SEARCH_RUNS

    def __post_init__(self) -> None:
        if not 1 <= self.seed_count <= MOST_SEEDS:
            raise hf.InputError(f"Tune takes 1 to {MOST_SEEDS} seeds.")
        if self.indicator not in indicators_for(self.problems):
            raise hf.InputError(f"{self.indicator} cannot be measured on these problems.")
        if self.axes and len({axis.parameter.name for axis in self.axes}) != 2:
            raise hf.InputError("A heat map needs two different parameters.")
        if not self.setups:  # making them checks the present setting
            raise hf.InputError("Tick at least one problem.")

    @classmethod
    def from_recipe(cls, recipe: Recipe) -> "Tuning":
        """Start from a form's choices. Its preset is the baseline."""
        setup = recipe.setup()
        baseline = _preset_setting(recipe.algorithm, recipe.preset, [recipe.problem])
        if "evaluations" in recipe.changes or setup.start is not None:
            baseline = replace(baseline, evaluations=setup.evaluations)
        start = None if setup.start is None else setup.start.tolist()
        baseline = replace(baseline, batch=recipe.batch, start=start)
        names = [
            recipe.algorithm.parameter(each).name
            for each in recipe.changes
            if each != "evaluations"
        ]
        tuning = cls(
            problems=(recipe.problem,),
            present=baseline,
            baseline=baseline,
            indicator=indicators_for([recipe.problem])[0],
            ticked=_usual_ticks(recipe.algorithm),
            first_seed=setup.seed,
        )
        return tuning.with_values({name: setup.parameters[name] for name in names})

    @property
    def algorithm(self) -> hf.Algorithm:
        return hf.get_algorithm(self.present.algorithm)

    @property
    def preset(self) -> str:
        return self.present.preset or DEFAULTS

    @property
    def seeds(self) -> list[int]:
        return _seeds_from(self.first_seed, self.seed_count)

    @functools.cached_property
    def setups(self) -> list[hf.Setup]:
        """The present setting on each problem."""
        return [self.present.setup(problem, None) for problem in self.problems]

    @functools.cached_property
    def ranges(self) -> dict[str, ParameterRange]:
        """The range of each slider on show."""
        ranges = {}
        for parameter in self.algorithm.parameters:
            span = ParameterRange.of(parameter, self.problems)
            if span and (self.advanced or not parameter.advanced):
                for name, value in self.stretches:
                    if name == parameter.name:
                        span = span.including(value)
                ranges[parameter.name] = span
        return ranges

    @property
    def at_baseline(self) -> bool:
        return self.present == self.baseline

    def same_runs(self, other: "Tuning") -> bool:
        """Whether the two need the same runs, as when they differ only in their ticks."""
        ours, theirs = (
            (each.problems, each.present, each.baseline, each.seeds, each.axes, each.ranges)
            for each in (self, other)
        )
        return ours == theirs

    def asks_as(self, search: Search) -> bool:
        """Whether a search had these problems, this baseline and this indicator."""
        same_problems = list(map(identity, self.problems)) == list(map(identity, search.problems))
        same_score = self.baseline == search.baseline and self.indicator == search.indicator
        return same_problems and same_score

    def has_setting(self, setting: Contender) -> bool:
        """Whether the sliders are at this setting, even if it names a value of the preset."""
        if replace(setting, parameters={}) != replace(self.present, parameters={}):
            return False
        try:
            theirs = [setting.setup(problem, None).parameters for problem in self.problems]
        except hf.InputError:  # its box sizes are for other problems
            return False
        return theirs == [setup.parameters for setup in self.setups]

    def values_of(self, name: str) -> list[Value]:
        """Return a parameter's present value on each problem."""
        return [setup.parameters[name] for setup in self.setups]

    def value_of(self, name: str) -> Value | None:
        """Return a parameter's present value, or None if the problems have different ones."""
        first, *others = self.values_of(name)
        return first if all(other == first for other in others) else None

    def varied(self, values: Mapping[str, Value]) -> Contender:
        """Return the present setting with some other values."""
        return replace(self.present, parameters={**self.present.parameters, **values})

    def with_values(self, values: Mapping[str, object]) -> "Tuning":
        """Check the values, or their text. An empty text goes back to the preset's value.

        A value that the preset gives anyway is not a change.
        """
        changes = dict(self.present.parameters)
        stretches = self.stretches
        for name, given in values.items():
            changes.pop(name, None)
            if given == "":
                continue
            parameter = self.algorithm.parameter(name)
            value = parameter.parse(given, self.problems[0])
            without = replace(self, present=replace(self.present, parameters=dict(changes)))
            if without.value_of(name) != value:
                changes[name] = value
            span = self.ranges.get(name) or ParameterRange.of(parameter, self.problems)
            if span and span.including(value) != span:
                stretches += ((name, value),)
        return replace(self, present=replace(self.present, parameters=changes), stretches=stretches)

    def with_preset(self, algorithm: hf.Algorithm, preset: str) -> "Tuning":
        """Make a preset the baseline and the present setting."""
        setting = _preset_setting(algorithm, preset, self.problems)
        setting = replace(setting, batch=self.present.batch)
        tuning = replace(self, present=setting, baseline=setting, stretches=(), axes=())
        if algorithm is self.algorithm:
            return replace(tuning, axes=self.axes)
        return replace(tuning, ticked=_usual_ticks(algorithm))

    def with_algorithm(self, algorithm: hf.Algorithm) -> "Tuning":
        """Stay with the same kind of preset, and with a budget that the user has typed."""
        if algorithm is self.algorithm:
            return self
        recipe = Recipe(self.problems[0], self.algorithm, self.preset).with_algorithm(algorithm)
        tuning = self.with_preset(algorithm, recipe.preset)
        usual = _preset_setting(self.algorithm, self.preset, self.problems).evaluations
        budget = self.present.evaluations
        return tuning if budget == usual else tuning.with_budget(budget)

    def resumed(self, earlier: "Tuning | None") -> "Tuning":
        """Take up the sliders as the user left them, unless a suggestion has just set them."""
        if earlier is None or not self.at_baseline:
            return self
        if earlier.problems != self.problems:
            earlier = earlier.with_problems(self.problems)
        return replace(earlier, indicator=self.indicator, seed_count=self.seed_count)

    def with_suggestion(self, found: Suggestion) -> "Tuning":
        """Go back to the problems and the baseline of a search, with the values that it found."""
        search = found.search
        tuning = self
        if search.start.algorithm != self.present.algorithm:
            tuning = self.with_preset(hf.get_algorithm(search.start.algorithm), DEFAULTS)
        if list(map(identity, self.problems)) != list(map(identity, search.problems)):
            tuning = tuning.with_problems(search.problems)
        indicator = search.indicator
        tuning = replace(
            tuning, present=search.start, baseline=search.baseline, indicator=indicator
        )
        return tuning.with_values(found.parameters)

    def with_budget(self, evaluations: object) -> "Tuning":
        """Give both settings a budget, or its text. None goes back to the preset's."""
        if evaluations is None:
            budget = _preset_setting(self.algorithm, self.preset, self.problems).evaluations
        else:
            budget = hf.Setup.of(self.problems[0], evaluations=evaluations).evaluations
        present = replace(self.present, evaluations=budget)
        return replace(self, present=present, baseline=replace(self.baseline, evaluations=budget))

    def with_problems(self, problems: Sequence[hf.Problem]) -> "Tuning":
        """Keep the user's values, except what is in the old problems' units."""
        if not problems:
            raise hf.InputError("Tick at least one problem.")
        lost = [
            each.name
            for each in self.algorithm.parameters
            if each.kind == "widths" and not _same_units(each, self.problems, problems)
        ]

        def moved(setting: Contender) -> Contender:
            kept = {name: value for name, value in setting.parameters.items() if name not in lost}
            budget = setting.evaluations
            if budget == _preset_setting(self.algorithm, self.preset, self.problems).evaluations:
                budget = _preset_setting(self.algorithm, self.preset, problems).evaluations
            return replace(setting, parameters=kept, evaluations=budget, start=None, batch=None)

        possible = indicators_for(problems)
        was_usual = self.indicator == indicators_for(self.problems)[0]
        keeps_axes = not any(axis.parameter.name in lost for axis in self.axes)
        return replace(
            self,
            problems=tuple(problems),
            present=moved(self.present),
            baseline=moved(self.baseline),
            indicator=possible[0]
            if was_usual or self.indicator not in possible
            else self.indicator,
            axes=self.axes if keeps_axes else (),
            stretches=tuple(each for each in self.stretches if each[0] not in lost),
        )

    def sweepable(self) -> list[hf.Parameter]:
        return [each for each in self.algorithm.parameters if each.kind != "rule"]

    def with_usual_axes(self, gains: Mapping[str, float]) -> "Tuning":
        """Give the heat map the two sliders with the greatest gains, or else ticked ones."""
        names = sorted(self.ranges, key=lambda name: (-gains.get(name, 0), name not in self.ticked))
        axes = (self.usual_axis(self.ranges[name].parameter) for name in names[:2])
        return replace(self, axes=tuple(axes))

    def usual_axis(self, parameter: hf.Parameter) -> SweepAxis:
        if parameter.kind == "choice":
            return SweepAxis(parameter, parameter.choices)
        present = self.value_of(parameter.name)
        span = self.ranges.get(parameter.name) or ParameterRange.of(parameter, self.problems)
        values = usual_values(span, present) if span else [self.values_of(parameter.name)[0]]
        return SweepAxis(parameter, tuple(values))

    def curve_stages(self) -> list[list[WantedRun]]:
        """List the sliders' runs from coarse to fine. Each stage holds the ones before it."""
        levels = [*_COARSE_CURVES, *((CURVE_VALUES, count) for count in self._doublings(4))]
        stages = [self.curve_runs(*level) for level in levels[1:]]
        return [self.curve_runs(*levels[0], pair_seeds=_FIRST_PAIR_SEEDS), *stages]

    def curve_runs(
        self, values: int = CURVE_VALUES, seeds: int = MOST_SEEDS, pair_seeds: int = MOST_SEEDS
    ) -> list[WantedRun]:
        """List the runs of the baseline and the present setting, and then those of the curves."""
        settings = [
            self.varied({name: value})
            for name, span in self.ranges.items()
            for value in span.values(values)
        ]
        pair = runs_of([self.baseline, self.present], self.problems, self.seeds[:pair_seeds])
        return pair + runs_of(settings, self.problems, self.seeds[:seeds])

    def heat_stages(self) -> list[list[WantedRun]]:
        settings = [self.baseline, *map(self.varied, cells_of(self.axes))]
        return [runs_of(settings, self.problems, self.seeds[:each]) for each in self._doublings(1)]

    def all_runs(self) -> list[WantedRun]:
        return self.curve_runs() + self.heat_stages()[-1]

    def pair_study(self, seeds: Sequence[int]) -> Study:
        """The baseline, and then the present setting."""
        return Study(self.problems, labelled_pair(self.baseline, self.present), seeds=seeds)

    def fresh_study(self, others: Sequence[hf.Problem] = ()) -> Study:
        """Set the present setting against the baseline, on seeds that tuning has not used.

        With `others`, problems that it was not tuned on, the setting's name tells them apart.
        """
        baseline, present = labelled_pair(self.baseline, self.present)
        if others:
            names = ", ".join(problem.name for problem in self.problems)
            if len(self.problems) > _MOST_NAMED_PROBLEMS:
                names = f"the first {len(self.problems)} problems"
            present = replace(present, label=f"{self.algorithm.title} tuned on {names}")
        contenders = [replace(baseline, colour=BASELINE_COLOUR)]
        if not self.at_baseline:
            contenders.append(replace(present, colour=PRESENT_COLOUR))
        seeds = _seeds_from(self.first_seed + MOST_SEEDS, _STUDY_SEEDS)
        return Study([*self.problems, *others], contenders, seeds=seeds)

    def search(self, seed: int) -> Search:
        """Plan a search of the ticked sliders, which holds the others where they are."""
        searched = tuple(span for name, span in self.ranges.items() if name in self.ticked)
        if not searched:
            raise hf.InputError("Tick the parameters that the search may change.")
        others = related_problems(self.problems) if self.present.start is None else ()
        for parameter in self.algorithm.parameters:
            changed = {*self.ticked, *self.present.parameters, *self.baseline.parameters}
            if parameter.kind == "widths" and parameter.name in changed:
                others = tuple(
                    other for other in others if _same_units(parameter, self.problems, [other])
                )
        return Search(
            problems=self.problems,
            check_on=others,
            start=self.present,
            baseline=self.baseline,
            searched=searched,
            indicator=self.indicator,
            runs=self.search_runs,
            seed=seed,
        )

    def _doublings(self, first: int) -> list[int]:
        """Return numbers of seeds, each twice the last, that end with all of them."""
        counts = []
        while first < self.seed_count:
            counts.append(first)
            first *= 2
        return [*counts, self.seed_count]


@dataclass(frozen=True, eq=False)
class TuningWork:
    """All that a workspace keeps of the Tune view. It is replaced whenever there is more.

    `set_aside` has each other algorithm's sliders by its name, as the user left them.
    """

    tuning: Tuning
    cache: RunCache = field(default_factory=RunCache)
    suggestion: Suggestion | None = None
    set_aside: Mapping[str, Tuning] = field(default_factory=dict)

    def with_tuning(self, tuning: Tuning) -> "TuningWork":
        """Sliders that have been moved are set aside when the algorithm changes."""
        old = self.tuning
        set_aside = dict(self.set_aside)
        if tuning.algorithm is not old.algorithm:
            set_aside.pop(tuning.algorithm.name, None)
            if not old.at_baseline:
                set_aside[old.algorithm.name] = old
        return replace(self, tuning=tuning, set_aside=set_aside)

    @property
    def worth_saving(self) -> bool:
        """Curves on a compiled problem are not: they come back by themselves."""
        slow = not all(problem.compiled for problem in self.tuning.problems)
        return bool(self.suggestion or ((self.tuning.axes or slow) and self.cache.added))


def _preset_setting(
    algorithm: hf.Algorithm, preset: str, problems: Sequence[hf.Problem]
) -> Contender:
    if preset != DEFAULTS:
        return Contender(algorithm.name, preset=preset)
    budget = min(Recipe(problem, algorithm).setup().evaluations for problem in problems)
    return Contender(algorithm.name, evaluations=budget)


def _usual_ticks(algorithm: hf.Algorithm) -> frozenset[str]:
    """The archive's size is left out: more solutions improve any score, without better search."""
    return frozenset(
        each.name
        for each in algorithm.parameters
        if each.kind in ("real", "integer", "even")
        and not each.advanced
        and each.name != "archive_size"
    )


def _same_units(
    parameter: hf.Parameter, before: Sequence[hf.Problem], after: Sequence[hf.Problem]
) -> bool:
    """Whether box sizes for the first problems suit the second too."""
    span = ParameterRange.of(parameter, before)
    return span is not None and span == ParameterRange.of(parameter, [*before, *after])


def _seeds_from(first: int, count: int) -> list[int]:
    return [(first + offset) % _SEED_LIMIT for offset in range(count)]

"""The Tune view's work, to and from the studies of a workspace.

The note "use" tells these studies from the user's own. Up to version 2 of the format, they were
"tuning", a sweep, and "earlier", the setting before it. Now they are "tune", "suggestion"
and "set aside", the sliders of another algorithm, without runs.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import hivefront as hf
from hivefront.files import SavedStudy
from hivefront.studies import Contender, Job, StudyResults, Suggestion
from hivefront.studies.internal import (
    ParameterRange,
    RunCache,
    Search,
    SearchStage,
    Trial,
    WantedRun,
)
from hivefront_gui.model.recipe import Recipe
from hivefront_gui.model.runs import identity
from hivefront_gui.model.sweep import SweepAxis, Value, parse_axis
from hivefront_gui.model.tuning import Tuning, TuningWork

_Record: TypeAlias = Mapping[str, Any]  # JSON


def is_tuning(study: SavedStudy) -> bool:
    return "use" in study.notes


def saved_tuning(work: TuningWork | None) -> list[SavedStudy]:
    if work is None:
        return []
    tuning = work.tuning
    saved = [_saved_runs(tuning.problems, tuning.all_runs(), work.cache, _notes(tuning, "tune"))]
    for other in work.set_aside.values():
        saved.append(_saved_runs(other.problems, (), work.cache, _notes(other, "set aside")))
    if work.suggestion:
        saved.append(_saved_suggestion(work.suggestion))
    return saved


def _notes(tuning: Tuning, use: str) -> _Record:
    return {
        "use": use,
        "designs": tuning.present.start,
        "present": _setting_record(tuning.present),
        "baseline": _setting_record(tuning.baseline),
        "indicator": tuning.indicator,
        "ticked": sorted(tuning.ticked),
        "seed_count": tuning.seed_count,
        "first_seed": tuning.first_seed,
        "axes": {axis.parameter.name: axis.labels() for axis in tuning.axes},
        "advanced": tuning.advanced,
        "stretches": tuning.stretches,
        "search_runs": tuning.search_runs,
    }


def restored_tuning(studies: Sequence[SavedStudy]) -> TuningWork | None:
    """Raises LookupError, TypeError or ValueError, among others, if they are damaged."""
    by_use = {study.notes["use"]: study for study in studies if is_tuning(study)}
    if "tuning" in by_use:
        return _from_sweep(by_use["tuning"], by_use.get("earlier"))
    if "tune" not in by_use:
        return None
    saved = by_use["tune"]
    suggestion = _suggestion(by_use["suggestion"]) if "suggestion" in by_use else None
    others = [_tuning(study) for study in studies if study.notes.get("use") == "set aside"]
    set_aside = {other.algorithm.name: other for other in others}
    return TuningWork(_tuning(saved), _cache(saved), suggestion, set_aside)


def _tuning(saved: SavedStudy) -> Tuning:
    notes = saved.notes
    problem = saved.problems[0]
    present = _setting(notes["present"], saved)
    algorithm = hf.get_algorithm(present.algorithm)
    tuning = Tuning(
        problems=saved.problems,
        present=present,
        baseline=_setting(notes["baseline"], saved),
        indicator=notes["indicator"],
        ticked=frozenset(map(str, notes["ticked"])),
        seed_count=int(notes["seed_count"]),
        first_seed=hf.Setup.of(problem, seed=notes["first_seed"]).seed,
        axes=_axes(notes["axes"], algorithm, problem),
        advanced=bool(notes["advanced"]),
        stretches=tuple(
            (name, algorithm.parameter(name).parse(value, problem))
            for name, value in notes["stretches"]
        ),
        search_runs=int(notes["search_runs"]),
    )
    tuning.pair_study(tuning.seeds)  # it checks the baseline
    return tuning


def _saved_runs(
    problems: Sequence[hf.Problem], runs: Iterable[WantedRun], cache: RunCache, notes: _Record
) -> SavedStudy:
    settings: list[_Record] = []
    positions: dict[int, int] = {}  # of the settings, by their identity
    outcomes = {}
    for run in runs:
        outcome = cache.outcome(run)
        if outcome is None or outcome.error:
            continue
        if id(run.setting) not in positions:
            positions[id(run.setting)] = len(settings)
            settings.append(_setting_record(run.setting))
        outcomes[problems.index(run.problem), positions[id(run.setting)], run.seed] = outcome
    return SavedStudy(tuple(problems), {"contenders": settings, "shares": [1.0]}, outcomes, notes)


def _cache(saved: SavedStudy) -> RunCache:
    settings = [_setting(record, saved) for record in saved.plan["contenders"]]
    cache = RunCache()
    for (problem, setting, seed), outcome in saved.outcomes.items():
        cache.add(WantedRun(settings[setting], saved.problems[problem], seed), outcome)
    return cache


def _setting_record(setting: Contender) -> _Record:
    return {
        "algorithm": setting.algorithm,
        "preset": setting.preset,
        "parameters": dict(setting.parameters),
        "evaluations": setting.evaluations,
        "batch": setting.batch,
    }


def _setting(record: _Record, saved: SavedStudy) -> Contender:
    """All settings have the same starting designs, so these are saved once, in the notes."""
    problem = saved.problems[0]
    algorithm = hf.get_algorithm(record["algorithm"])  # never a file's name, which would be run
    evaluations, batch = record["evaluations"], record["batch"]
    return Contender(
        algorithm.name,
        _values(record["parameters"], algorithm, problem),
        preset=None if record["preset"] is None else algorithm.preset(record["preset"]).name,
        evaluations=None if evaluations is None else int(evaluations),
        batch=None if batch is None else int(batch),
        start=saved.notes["designs"],
    )


def _values(record: _Record, algorithm: hf.Algorithm, problem: hf.Problem) -> dict[str, Value]:
    parameters = map(algorithm.parameter, record)
    return {each.name: each.parse(record[each.name], problem) for each in parameters}


def _axes(record: _Record, algorithm: hf.Algorithm, problem: hf.Problem) -> tuple[SweepAxis, ...]:
    axes = []
    for name, texts in record.items():
        parameter = algorithm.parameter(name)
        if parameter.kind == "choice":  # its words may hold spaces
            axes.append(SweepAxis(parameter, tuple(parameter.parse(t, problem) for t in texts)))
        else:
            axes.append(parse_axis(parameter, " ".join(texts), problem))
    return tuple(axes)


def _saved_suggestion(found: Suggestion) -> SavedStudy:
    search = found.search
    notes = {
        "use": "suggestion",
        "designs": search.start.start,
        "tuned_on": len(search.problems),
        "start": _setting_record(search.start),
        "baseline": _setting_record(search.baseline),
        "ranges": {
            span.parameter.name: [span.low, span.high, span.logarithmic, span.extent]
            for span in search.searched
            if isinstance(span, ParameterRange)
        },
        "indicator": search.indicator,
        "budget": search.runs,
        "seed": search.seed,
        "parameters": dict(found.parameters),
        "trials": [
            [dict(values), None if math.isnan(ratio) else ratio] for values, ratio in found.trials
        ],
        "runs": found.runs,
        "finished": found.finished,
    }
    problems = [*search.problems, *search.check_on]
    check = search.runs_of_check(found.parameters)
    return _saved_runs(problems, check, found.cache, notes)


def _suggestion(saved: SavedStudy) -> Suggestion:
    notes = saved.notes
    problem = saved.problems[0]
    start = _setting(notes["start"], saved)
    algorithm = hf.get_algorithm(start.algorithm)
    searched = tuple(
        ParameterRange(
            algorithm.parameter(name), float(low), float(high), bool(log), tuple(map(float, extent))
        )
        for name, (low, high, log, extent) in notes["ranges"].items()
    )
    search = Search(
        problems=saved.problems[: notes["tuned_on"]],
        check_on=saved.problems[notes["tuned_on"] :],
        start=start,
        baseline=_setting(notes["baseline"], saved),
        searched=searched,
        indicator=notes["indicator"],
        runs=int(notes["budget"]),
        seed=int(notes["seed"]),
    )
    trials = [
        Trial(_values(values, algorithm, problem), math.nan if ratio is None else float(ratio))
        for values, ratio in notes["trials"]
    ]
    return Suggestion(
        search=search,
        stage=SearchStage.DONE if notes["finished"] else SearchStage.CHECKING,
        parameters=_values(notes["parameters"], algorithm, problem),
        trials=trials,
        runs=int(notes["runs"]),
        cache=_cache(saved),
    ).snapshot()


def _from_sweep(saved: SavedStudy, saved_earlier: SavedStudy | None) -> TuningWork:
    """A sweep becomes a heat map, of one column if it has one parameter.

    Its present setting becomes the baseline. Without a sweep, the earlier setting does.
    """
    results = StudyResults.from_saved(saved)
    study = results.study
    if saved.notes["present"] < 0:
        raise ValueError("The sweep does not match its study.")
    setup = study.setup(Job(0, saved.notes["present"], study.seeds[0]))
    problem = setup.problem
    cache = RunCache()
    _add_results(cache, results, problem)
    axes = _axes(saved.notes["axes"], setup.algorithm, problem)
    if len(axes) == 1:
        other = next(each for each in setup.algorithm.parameters if each is not axes[0].parameter)
        axes += (SweepAxis(other, (setup.parameters[other.name],)),)

    def tuning_of(recipe: Recipe) -> Tuning:
        tuning = Tuning.from_recipe(recipe)
        return replace(tuning, baseline=tuning.present, axes=axes, seed_count=len(study.seeds))

    # A preset is the better name. But the sweep changed the defaults, and where one default
    # follows a swept parameter, only the defaults give the same runs.
    named = Recipe.from_setup(setup)
    departures = {**setup.departures(), "evaluations": setup.evaluations}
    plain = Recipe(problem, setup.algorithm, seed=setup.seed, changes=departures)
    plain = replace(plain, batch=named.batch, start=named.start)
    tuning = min(
        map(tuning_of, (named, plain)), key=lambda each: len(cache.missing(each.heat_stages()[-1]))
    )
    if saved_earlier and not axes and identity(saved_earlier.problems[0]) == identity(problem):
        earlier = StudyResults.from_saved(saved_earlier)
        _add_results(cache, earlier, problem)
        before = Recipe.from_setup(earlier.study.setup(Job(0, 0, seed=0)))
        same_seeds = earlier.study.seeds[0] == setup.seed
        no_designs = before.start is None and setup.start is None
        if before.algorithm is setup.algorithm and same_seeds and no_designs:
            tuning = replace(tuning, baseline=Tuning.from_recipe(before).present)
    return TuningWork(tuning, cache)


def _add_results(cache: RunCache, results: StudyResults, problem: hf.Problem) -> None:
    for job, outcome in results.outcomes.items():
        setup = results.study.setup(job)
        setting = Contender(
            setup.algorithm.name,
            setup.parameters,
            evaluations=setup.evaluations,
            batch=setup.batch,
            start=None if setup.start is None else setup.start.tolist(),
        )
        cache.add(WantedRun(setting, problem, job.seed), outcome)

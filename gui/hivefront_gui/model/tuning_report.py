"""All that the Tune view shows, worked out away from the window's thread."""

from collections.abc import Sequence
from typing import NamedTuple

import hivefront as hf
from hivefront.studies import Study, Work, work_of
from hivefront.studies.internal import Comparison, RunCache, Scorer
from hivefront_gui.model.effects import Effect, effect_of, headline, shared_scale
from hivefront_gui.model.front_errors import FrontErrors, front_errors
from hivefront_gui.model.fronts import Fronts, fronts_of
from hivefront_gui.model.heat_report import HeatReport, heat_report, seeds_text, without_nan
from hivefront_gui.model.tuning import Tuning

_BASELINE = 0  # positions in `Tuning.pair_study`
_PRESENT = 1


class ProblemDetail(NamedTuple):
    """The present setting and then the baseline, on one problem. At the baseline there is one.

    Attributes:
        source: What it was worked out from. While that is equal, it need not be done again.
        names: The settings'.
        seeds: How many both have finished.
        fronts, errors, work: Their fronts, how these miss the true one, and what the bees did.
        median_run: The present setting's.
    """

    source: object
    names: list[str]
    seeds: int
    fronts: Fronts
    errors: FrontErrors | None
    work: list[Work]
    median_run: hf.Setup | None


class TuningReport(NamedTuple):
    """
    tuning: what is reported on.
    study: its baseline and its present setting, with their labels.
    comparison: of these two.
    effects: each slider's, by its parameter's name.
    scale: the least and the greatest ratio that the sliders' curves show.
    detail: of the chosen problem, once both settings have finished a seed.
    heat: the heat map, if it was asked for.
    wanted, missing: the number of runs that all this needs, and of those not yet made.
    failure: the message of a run that failed, or "".
    """

    tuning: Tuning
    study: Study
    comparison: Comparison
    effects: dict[str, Effect]
    scale: tuple[float, float]
    detail: ProblemDetail | None
    heat: HeatReport | None
    wanted: int
    missing: int
    failure: str

    def headline(self) -> str:
        tuning = self.tuning
        text = headline(list(self.effects.values()), tuning.indicator, tuning.at_baseline)
        scores = [point.score for effect in self.effects.values() for point in effect.points]
        unfinished = self.missing > 0 and any(each.seeds < tuning.seed_count for each in scores)
        return f"So far: {text}" if text and unfinished else text

    def curve_seeds_text(self) -> str:
        counts = [
            point.score.seeds
            for effect in self.effects.values()
            for point in effect.points
            if not effect.stale and point.score is not effect.present
        ]
        return seeds_text(counts, self.tuning.seed_count)

    def curve_rows(self) -> list[Sequence[object]]:
        ratios = (f"{self.tuning.indicator}_ratio{part}" for part in ("", "_low", "_high"))
        rows: list[Sequence[object]] = [["parameter", "value", "seeds", *ratios]]
        for effect in self.effects.values():
            parameter = effect.span.parameter
            for value, _, score in [] if effect.stale else effect.points:
                row = [parameter.symbol, parameter.format(value), score.seeds, score.ratio]
                rows.append(without_nan([*row, *score.band]))
        return rows


def report_on(
    tuning: Tuning,
    cache: RunCache,
    *,
    problem: int = 0,
    with_heat: bool = False,
    earlier: TuningReport | None = None,
) -> TuningReport:
    """`problem` is the one whose fronts are shown. The `earlier` report saves work, and its
    curves stand in until the new ones have a shape.
    """
    scorer = Scorer(cache, tuning.problems, tuning.baseline, tuning.seeds, tuning.indicator)
    study = tuning.pair_study(tuning.seeds)
    present = scorer.score(tuning.present)
    effects = {name: effect_of(tuning, scorer, name, present) for name in tuning.ranges}
    if earlier and _same_question(earlier.tuning, tuning):
        for name, old in earlier.effects.items():
            new = effects.get(name)
            if new and not new.has_shape and old.has_shape and old.span == new.span:
                effects[name] = old._replace(stale=True, advice=None, judged=False, sensitivity=0)
    seeds = scorer.shared_seeds(tuning.present)
    with_heat = with_heat and bool(tuning.axes)
    wanted = tuning.all_runs() if with_heat else tuning.curve_runs()
    # Saving looks up the heat map's runs on the window's thread. The first look-up is slow.
    cache.missing(tuning.heat_stages()[0])
    return TuningReport(
        tuning=tuning,
        study=study,
        comparison=scorer.compare(tuning.present, study.problem_labels),
        effects=effects,
        scale=shared_scale(list(effects.values())),
        detail=_detail(tuning, cache, problem, seeds, earlier and earlier.detail),
        heat=heat_report(tuning, scorer) if with_heat else None,
        wanted=len(wanted),
        missing=len(cache.missing(wanted)),
        failure=scorer.failure,
    )


def _same_question(one: Tuning, other: Tuning) -> bool:
    same_score = one.indicator == other.indicator and one.baseline == other.baseline
    return same_score and one.problems == other.problems


def _detail(
    tuning: Tuning,
    cache: RunCache,
    position: int,
    seeds: Sequence[int],
    earlier: ProblemDetail | None,
) -> ProblemDetail | None:
    if not seeds:
        return None
    problem = tuning.problems[position]
    source = problem, tuning.present, tuning.baseline, tuning.indicator, seeds
    if earlier and earlier.source == source:
        return earlier
    results = cache.results(Study([problem], tuning.pair_study(seeds).contenders, seeds=seeds))
    shown = [_PRESENT] if tuning.at_baseline else [_PRESENT, _BASELINE]
    fronts = fronts_of(results, tuning.indicator, 0, shown)
    median_job = results.median_run(tuning.indicator, 0, _PRESENT)
    return ProblemDetail(
        source=source,
        names=["Baseline"] if tuning.at_baseline else ["This setting", "Baseline"],
        seeds=len(seeds),
        fronts=fronts,
        errors=front_errors(problem, [setting.runs for setting in fronts.settings]),
        work=[work_of(results, 0, setting) for setting in shown],
        median_run=results.study.setup(median_job) if median_job else None,
    )

"""Finding, for any seed, a moment at which a stop's picture is easy to read."""

from collections.abc import Callable
from dataclasses import replace

import hivefront as hf
from hivefront_gui.model.lesson import Stop, with_value
from hivefront_gui.model.topics import QUESTION_PARTS
from hivefront_gui.story.acts import Act
from hivefront_gui.teach.slides import (
    adaptive_grid,
    boxes,
    colonies,
    dominance,
    places,
    roles,
    steps,
    verdicts,
    whole_runs,
)
from hivefront_gui.teach.slides.slide import LEGIBLE, UNSUITABLE, Slide

SLIDES: dict[str, type[Slide]] = {
    "explore": places.ExploreSlide,
    "all_places": places.AllPlacesSlide,
    "search": whole_runs.SearchSlide,
    "choose": whole_runs.ChooseSlide,
    "front": whole_runs.FrontSlide,
    "tries": whole_runs.TriesSlide,
    "corners": dominance.CornersSlide,
    "step": steps.StepSlide,
    "pull": steps.PullSlide,
    "scouting": roles.ScoutingSlide,
    "grid": adaptive_grid.GridSlide,
    "colonies": colonies.ColoniesSlide,
    "crowding": colonies.CrowdingSlide,
    "migration": colonies.MigrationSlide,
    "non_dominated": dominance.NonDominatedQuestion,
    "keep_or_drop": verdicts.KeepQuestion,
    "onlooker": roles.OnlookerQuestion,
    "scout": roles.ScoutQuestion,
    "box": boxes.BoxQuestion,
    "who_leaves": boxes.LeaverQuestion,
    "crowded_cell": adaptive_grid.CrowdedCellQuestion,
    "elite": colonies.EliteQuestion,
}

_MOST_EVALUATIONS = 40_000  # of all the runs that are searched for one stop
_MOST_RUNS = 100
_CONCESSION = 0.03  # in legibility, for each run that has no legible moment
NEARLY_LEGIBLE = 0.85
# Large primes, so that neighbouring seeds and questions do not share their runs.
_NEXT_QUESTION = 1_000_003
_NEXT_RUN = 15_485_863
_SEEDS = 2**32


def find_slide(stop: Stop, cancelled: Callable[[], bool] = lambda: False) -> Slide:
    """Return the first legible moment. If a run has none, runs with further seeds are searched.

    Each question has runs of its own. If no moment is legible, the best one is returned.
    """
    seed = stop.setup.seed + _NEXT_QUESTION * stop.question
    if stop.question and not stop.until and (cases := QUESTION_PARTS[stop.topic].cases):
        stop = stop._replace(until=(cases[seed % len(cases)],))
    return _best_in(_further_runs(stop.setup, seed), stop, cancelled)


def vary_slide(slide: Slide, stop: Stop, value: object) -> Slide:
    """Return the slide with another value of the stop's slider.

    A bee's step is taken again, with the same random numbers. Otherwise the whole run is.
    Colonies may take another seed, so that their sources do not cover one another.
    """
    setup = slide.act.after.setup
    changed = with_value(setup, stop.slider, value)
    if isinstance(slide, colonies.ColoniesSlide):
        return _best_in(_further_runs(changed, changed.seed), stop, lambda: False)
    if not (isinstance(slide, steps.StepSlide | steps.PullSlide) and _is_live(stop)):
        return _best_in([changed], stop, lambda: False)
    run = hf.Run(setup)
    run.seek(step=slide.act.before.step)
    run.edit(**{stop.slider: value})
    before = run.snapshot()
    (event,) = run.step()
    if not slide.can_show(event):
        raise hf.InputError("This picture cannot be drawn with that value.")
    return type(slide)(Act(before, (event,), run.snapshot()), stop)


def _further_runs(setup: hf.Setup, seed: int) -> list[hf.Setup]:
    runs = min(_MOST_EVALUATIONS // setup.evaluations, _MOST_RUNS)
    return [replace(setup, seed=(seed + _NEXT_RUN * run) % _SEEDS) for run in range(runs)]


def _is_live(stop: Stop) -> bool:
    return stop.setup.algorithm.parameter(stop.slider).live


def _best_in(setups: list[hf.Setup], stop: Stop, cancelled: Callable[[], bool]) -> Slide:
    best = None
    best_legibility = UNSUITABLE
    for tried, setup in enumerate(setups):
        for slide in SLIDES[stop.topic].candidates(hf.Run(setup, history=False), stop):
            legibility = slide.legibility()
            if legibility >= LEGIBLE:
                return slide
            if legibility > best_legibility:
                best = slide
                best_legibility = legibility
        if cancelled() or best_legibility >= max(LEGIBLE - tried * _CONCESSION, NEARLY_LEGIBLE):
            break
    if best is None:
        conditions = f" where {' and '.join(stop.until)} holds" if stop.until else ""
        raise hf.InputError(
            f"No moment{conditions} suits {stop.topic}. Use fewer bees, a smaller archive, "
            "more evaluations or other conditions."
        )
    return best

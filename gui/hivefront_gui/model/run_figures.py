"""Figures for a paper, of single runs on one problem: their fronts, and their convergence."""

import functools
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import hivefront as hf
from hivefront.figures import Curve, NamedFront, PaperFigure, draw_curves, front_figure
from hivefront.files import Overlay, SavedRun
from hivefront.studies.internal import scored_size
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.curves import MEASURES, Curves, Measurer, overlays_of, reference_of
from hivefront_gui.model.runs import contender_for, differences, edits_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class RunMoment(NamedTuple):
    """A run, with its front after so many evaluations."""

    run: SavedRun
    evaluations: int
    F: Floats
    feasible: bool

    @classmethod
    def at(cls, run: SavedRun, evaluations: int) -> "RunMoment":
        """Take the latest front that is recorded within so many evaluations."""
        sample = run.recording.sample_at(evaluations)
        if sample is None:
            return cls(run, 0, run.recording.front.F[:0], feasible=True)
        return cls(run, sample.evaluations, sample.F, sample.feasible)


def run_figures(
    moments: Sequence[RunMoment],
    overlays: Sequence[Overlay],
    imported_fronts: bool = False,
    logarithmic: Sequence[bool] | None = None,
) -> list[PaperFigure]:
    """With `imported_fronts`, those of the `overlays` are drawn beside the runs' fronts.

    `logarithmic` says which objectives have such an axis in the window.
    """
    if not any(len(moment.F) for moment in moments):
        raise hf.HivefrontError("There is no front to export yet. Play a run first.")
    problem = moments[0].run.recording.setup.problem
    overlays = overlays_of(problem, overlays)
    labels = _legend_labels([moment.run for moment in moments])
    fronts = [
        NamedFront(label, moment.F, moment.run.colour)
        for label, moment in zip(labels, moments, strict=True)
    ]
    if imported_fronts:
        imported = [overlay for overlay in overlays if not overlay.reference]
        # As in Explore, their colours are taken from the end of the palette.
        fronts += [NamedFront(each.name, each.F, -n) for n, each in enumerate(imported, 1)]
    references = [NamedFront(each.name, each.F) for each in overlays if each.reference]
    noun = "Front" if len(fronts) == 1 else "Fronts"
    front = front_figure(
        problem,
        fronts,
        caption=f"{noun} on {problem.name}. {_describe_runs(moments)}",
        reference=references[-1] if references else None,
        logarithmic=logarithmic,
    )
    return [front, *_convergence_figures(moments, labels, reference_of(problem, overlays))]


def _convergence_figures(
    moments: Sequence[RunMoment], labels: Sequence[str], reference: Floats | None
) -> list[PaperFigure]:
    recordings = [moment.run.recording for moment in moments]
    problem = recordings[0].setup.problem

    @functools.cache
    def measured() -> list[Curves]:
        """Measuring is slow, so it waits until a figure is drawn."""
        return Measurer().measure(recordings, reference, cancelled=lambda: False)

    def draw(measure: str, axes: "Axes") -> None:
        curves = []
        for label, moment, run in zip(labels, moments, measured(), strict=True):
            so_far = run.evaluations <= moment.evaluations
            values = run.values[measure][so_far]
            curves.append(Curve(label, run.evaluations[so_far], values, moment.run.colour))
        draw_curves(axes, curves, "Evaluations", MEASURES[measure], logarithmic=measure == "igd")

    figures = []
    for measure, title in MEASURES.items():
        if measure == "igd" and reference is None:
            continue
        caption = f"{title} on {problem.name}. {_describe_runs(moments)}"
        if measure != "size":
            caption += f" Fronts are thinned to at most {scored_size(problem)} points for scoring."
        drawing = functools.partial(draw, measure)
        figures.append(PaperFigure(measure, f"{title} by evaluations", caption, drawing))
    return figures


def _name_of(run: SavedRun) -> str:
    """A run that is not pinned has no name of its own."""
    return run.recording.setup.algorithm.title if run.colour is None else run.name


def _legend_labels(runs: Sequence[SavedRun]) -> list[str]:
    labels = []
    texts = differences([run.recording.setup for run in runs])
    for run, text in zip(runs, texts, strict=True):
        name = _name_of(run)
        parts = [*text.split(", "), *edits_of(run.recording)]
        remarks = ", ".join(part for part in parts if part and part not in name)
        labels.append(f"{name} ({remarks})" if remarks else name)
    return labels


def _describe_runs(moments: Sequence[RunMoment]) -> str:
    sentences = []
    for moment in moments:
        run = moment.run
        setup = run.recording.setup
        spent = f"{moment.evaluations:,}"
        if moment.evaluations < setup.evaluations:
            spent += f" of {setup.evaluations:,}"
        parts = [contender_for(setup).description, *edits_of(run.recording)]
        parts += [f"seed {setup.seed}", f"{spent} evaluations"]
        if not moment.feasible:
            parts.append("without a feasible solution")
        sentence = f"{', '.join(parts)}."
        sentences.append(sentence if run.colour is None else f"{run.name}: {sentence}")
    return " ".join(sentences)

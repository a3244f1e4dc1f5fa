"""Labels on the true front and on the archive, while no single step needs the room."""

import numpy as np

import hivefront as hf
from hivefront_gui.hive.sketch import Anchors, Sketch, has_size
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.scene import Box, Note
from hivefront_gui.story.words import counted

# Where a label points, in a front scaled from 0 (best) to 1, by the number of objectives.
_ON_TRUE_FRONT = {2: (0.15, 0.65), 3: (0.75, 0.0, 0.55)}
_ON_ARCHIVE = {2: (0.45, 0.4), 3: (0.0, 0.75, 0.6)}
_ON_PARETO_SET = 0.42
_NEAR = 0.12


def add_labels(sketch: Sketch) -> None:
    if sketch.decisions:
        _label_pareto_set(sketch)
    else:
        _label_fronts(sketch)


def _label_pareto_set(sketch: Sketch) -> None:
    designs = sketch.scene.backdrop
    if designs is not None:
        point = designs[int(_ON_PARETO_SET * len(designs))]
        note = Note(point, "true best places", sketch.theme.muted, side=(-1, 1))
        sketch.scene.notes.append(note)


def _label_fronts(sketch: Sketch) -> None:
    now, theme, scene = sketch.moment.now, sketch.theme, sketch.scene
    problem = now.setup.problem
    if problem.n_obj not in _ON_ARCHIVE:
        return
    worse = (int(problem.signs[0]), -int(problem.signs[1])) if problem.n_obj == 2 else (1, -1)
    better = (-worse[0], -worse[1]) if problem.n_obj == 2 else (-1, -1)
    anchors = sketch.look.anchors if scene.backdrop is not None else None
    if anchors:
        name = "true front" if scene.backdrop is problem.reference_front() else "reference"
        scene.notes.append(Note(anchors.true_front, name, theme.muted, side=better))
    if not sketch.shows("archive") or not now.front.feasible:
        return
    text = _archive_text(now, with_grid=sketch.shows("grid") and sketch.explains_grid)
    F = now.front.F
    if anchors:
        # The members change all the time. Beside the true front, the label can hold still.
        distances = np.abs((F - anchors.archive) / anchors.span).max(axis=1)
        if distances.min() < _NEAR:
            member = F[distances.argmin()]
            scene.notes.append(Note(member, text, theme.text, side=worse, beside=anchors.archive))
            return
    member = _nearest(F, _ON_ARCHIVE[problem.n_obj], problem)
    scene.notes.append(Note(member, text, theme.text, side=worse))


def anchors_on(true_front: Floats | None, problem: hf.Problem) -> Anchors | None:
    if true_front is None or problem.n_obj not in _ON_ARCHIVE:
        return None
    return Anchors(
        _nearest(true_front, _ON_TRUE_FRONT[problem.n_obj], problem),
        _nearest(true_front, _ON_ARCHIVE[problem.n_obj], problem),
        Box.around([true_front], problem.n_obj).span,
    )


def _nearest(front: Floats, target: tuple[float, ...], problem: hf.Problem) -> Floats:
    minimised = front * problem.signs
    scaled = Box.around([minimised], problem.n_obj).unit(minimised)
    return np.asarray(front[((scaled - target) ** 2).sum(axis=1).argmin()])


def _archive_text(now: hf.Snapshot, with_grid: bool) -> str:
    text = f"archive: {counted(len(now.front.F), 'solution')}"
    if not with_grid:
        return text
    if now.traits.archive == "crowding":
        return f"{text}, spread by\ncrowding distance, with no grid"
    if now.grid is None or now.grid.bounds or not has_size(now.grid):
        return text
    if now.grid.divisions:
        return f"{text} in\n{counted(len(now.grid.cells), 'blue cell')} of its grid"
    return f"{text}, each\nin a blue box of its grid"

"""Labels on the true front and on the archive, while no single step needs the room."""

import numpy as np

import hivefront as hf
from hivefront_gui.hive.sketch import Sketch, has_size
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.scene import Box, Note, evenly
from hivefront_gui.story.words import counted

# Where a label points, in a front scaled from 0 (best) to 1, by the number of objectives.
_ON_TRUE_FRONT = {2: (0.1, 0.5), 3: (0.75, 0.0, 0.55)}
_ON_ARCHIVE = {2: (0.65, 0.25), 3: (0.0, 0.75, 0.6)}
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
    true_front = None if scene.backdrop is None else evenly(scene.backdrop, 200)
    if true_front is not None:
        point = _nearest(true_front, _ON_TRUE_FRONT[problem.n_obj], problem)
        name = "true front" if scene.backdrop is problem.reference_front() else "reference"
        scene.notes.append(Note(point, name, theme.muted, side=better))
    if not sketch.shows("archive") or not now.front.feasible:
        return
    member = _nearest(now.front.F, _ON_ARCHIVE[problem.n_obj], problem)
    note = Note(member, _archive_text(now, sketch.shows("grid")), theme.text, side=worse)
    if true_front is not None:
        # The members change all the time. Beside the true front, the label can hold still.
        fixed = _nearest(true_front, _ON_ARCHIVE[problem.n_obj], problem)
        span = Box.around([true_front], problem.n_obj).span
        distances = np.abs((now.front.F - fixed) / span).max(axis=1)
        if distances.min() < _NEAR:
            note = note._replace(point=now.front.F[distances.argmin()], beside=fixed)
    scene.notes.append(note)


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
    if now.grid is None or not has_size(now.grid):
        return text
    if now.grid.divisions:
        return f"{text} in\n{counted(len(now.grid.cells), 'blue cell')} of its grid"
    return f"{text}, each\nin a blue box of its grid"

"""Objective space, in the view that suits the number of objectives."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from PySide6.QtWidgets import QStackedWidget, QWidget

import hivefront as hf
from hivefront_gui.kit.widgets import column, holder, label, row
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots import opengl
from hivefront_gui.plots.flat import FlatView
from hivefront_gui.plots.parallel import ParallelView
from hivefront_gui.plots.pointing import Pointer
from hivefront_gui.plots.scales import Scales
from hivefront_gui.plots.scene import Box, Hit, Scene
from hivefront_gui.plots.view_3d import View3D

Choices: TypeAlias = Mapping[str, Sequence[str]]  # the options of each variable that is a choice
SceneView: TypeAlias = FlatView | View3D | ParallelView

_NAME = "Objective space"
_LONGEST_NAME = 40  # characters
_LONGEST_UNIT = 20


def objective_titles(problem: hf.Problem) -> list[str]:
    pairs = zip(problem.objectives, problem.maximize, strict=True)
    return [axis_title(problem, name, maximised) for name, maximised in pairs]


def axis_title(problem: hf.Problem, name: str, maximised: bool = False) -> str:
    remarks = [problem.units[name][:_LONGEST_UNIT]] if name in problem.units else []
    if maximised:
        remarks.append("maximise")
    title = name[:_LONGEST_NAME]
    return f"{title} ({', '.join(remarks)})" if remarks else title


def with_unit(name: str, units: Mapping[str, str]) -> str:
    return f"{name} ({units[name][:_LONGEST_UNIT]})" if name in units else name


def value_text(name: str, value: float, choices: Choices) -> str:
    return choices[name][int(value)] if name in choices else f"{value:.6g}"


def values_text(
    names: Sequence[str],
    values: Floats,
    most: int = 8,
    choices: Choices | None = None,
    units: Mapping[str, str] | None = None,
) -> str:
    """Return a line of "name = value" for each of the first names."""
    pairs = zip(names[:most], values, strict=False)
    lines = []
    for name, value in pairs:
        unit = (units or {}).get(name, "")[:_LONGEST_UNIT]
        lines.append(f"{name} = {value_text(name, value, choices or {})} {unit}".rstrip())
    if len(names) > most:
        lines.append("…")
    return "\n".join(lines)


class ObjectiveView(QStackedWidget):
    """A plane for two objectives, a cube for three, and parallel axes for more.

    Attributes:
        pointer: Handles hovering and clicking in all of them.
        views: The views that are shown. There is one, or three sides of the cube without OpenGL.
        scales: Which objectives have a logarithmic axis. A box is given in positions on them.
    """

    def __init__(self) -> None:
        super().__init__()
        self.pointer = Pointer()
        self.pointer.describe = self.describe
        self.views: list[SceneView] = []
        self.scales = Scales()
        self._pages: dict[str, tuple[QWidget, list[SceneView]]] = {}
        self._names: tuple[str, ...] = ()
        self._units: Mapping[str, str] = {}

    def describe(self, hit: Hit) -> str:
        return f"{hit.kind}\n{values_text(self._names, hit.point, units=self._units)}"

    def set_problem(self, problem: hf.Problem) -> None:
        kind = {2: "flat", 3: "3d"}.get(problem.n_obj, "parallel")
        if kind == "3d" and opengl.why_no_opengl():
            kind = "projections"
        if kind not in self._pages:
            page, views = self._build(kind)
            self._pages[kind] = page, views
            self.addWidget(page)
        for view in self.views:
            view.show_scene(Scene(), None)
        page, self.views = self._pages[kind]
        self._names = problem.objectives
        self._units = problem.units
        self.scales = Scales()
        titles = objective_titles(problem)
        for view in self.views:
            if isinstance(view, FlatView):
                view.show_titles(titles[view.axes[0]], titles[view.axes[1]])
            else:
                view.titles = titles
        self.setCurrentWidget(page)

    def show_scene(self, scene: Scene, box: Box | None) -> None:
        """Of several views, only the last shows the caption."""
        for view in self.views:
            view.scales = self.scales
            view.show_scene(scene if view is self.views[-1] else replace(scene, caption=""), box)

    def zoom(self, factor: float) -> None:
        zoomable: list[FlatView | View3D] = [
            view for view in self.views if isinstance(view, FlatView | View3D)
        ]
        for view in zoomable:
            view.zoom(factor)

    def reset_camera(self) -> None:
        for view in self.views:
            if isinstance(view, View3D):
                view.reset_camera()

    def _build(self, kind: str) -> tuple[QWidget, list[SceneView]]:
        if kind == "projections":
            return self._build_projections()
        view: SceneView
        if kind == "flat":
            view = FlatView(_NAME, self.pointer)
        elif kind == "3d":
            view = View3D(_NAME, self.pointer)
        else:
            view = ParallelView(_NAME, self.pointer)
        return view, [view]

    def _build_projections(self) -> tuple[QWidget, list[SceneView]]:
        views: list[SceneView] = [
            FlatView(_NAME, self.pointer, axes) for axes in ((0, 1), (0, 2), (1, 2))
        ]
        why = f"There is no 3D view, because {opengl.why_no_opengl()}. These are its three sides."
        reason = row(label(why, "muted", wrap=True), margin=4)
        return holder(column(reason, (row(*views, spacing=0), 1), spacing=0)), views

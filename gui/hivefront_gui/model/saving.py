"""The tuning, the studies and the view, to and from a workspace."""

from collections.abc import Mapping
from enum import Enum
from typing import Any, NamedTuple

import hivefront as hf
from hivefront.files import SavedStudy, Workspace
from hivefront.studies import Job, StudyResults
from hivefront_gui.model.options import ViewOptions
from hivefront_gui.model.sweep import Axis, Tuning

# The theme and the window's size belong to the machine, and not to the work.
_VIEW = (
    "pace",
    "fit",
    "decision_space",
    "drawer",
    "hidden",
    "side_by_side",
    "unticked",
    "study",
    "workers",
    "tab",
)


class Work(NamedTuple):
    tuning: Tuning | None
    studies: list[StudyResults]
    view: dict[str, Any]


def saved_tuning(tuning: Tuning | None) -> list[SavedStudy]:
    if tuning is None:
        return []
    axes = {axis.parameter.name: axis.labels() for axis in tuning.axes}
    saved = [tuning.results.saved({"use": "tuning", "axes": axes, "present": tuning.present})]
    return saved + ([tuning.earlier.saved({"use": "earlier"})] if tuning.earlier else [])


def saved_view(view: ViewOptions) -> dict[str, Any]:
    values = {name: getattr(view, name) for name in _VIEW}
    return {
        name: v.name if isinstance(v, Enum) else sorted(v) if isinstance(v, frozenset) else v
        for name, v in values.items()
    }


def work_in(workspace: Workspace) -> Work:
    """Check and rebuild it all, before any of the present work is given up."""
    loaded = [(each.notes, StudyResults.from_saved(each)) for each in workspace.studies]
    earlier = next((results for notes, results in loaded if notes.get("use") == "earlier"), None)
    try:
        tunings = [
            _tuning(r, notes, earlier) for notes, r in loaded if notes.get("use") == "tuning"
        ]
        view = {
            name: _option(name, workspace.view[name]) for name in _VIEW if name in workspace.view
        }
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise hf.InputError("The workspace's sweep or view is damaged.") from error
    studies = [results for notes, results in loaded if "use" not in notes]
    return Work(next(iter(tunings), None), studies, {"tab": "Explore", **view})


def _tuning(
    results: StudyResults, notes: Mapping[str, Any], earlier: StudyResults | None
) -> Tuning:
    study = results.study
    setup, axes = study.setup(Job(0, notes["present"], study.seeds[0])), []
    for name, texts in notes["axes"].items():
        parameter = setup.algorithm.parameter(name)
        axes.append(Axis(parameter, tuple(parameter.parse(text, setup.problem) for text in texts)))
    tuning = Tuning(setup, tuple(axes), results, notes["present"], earlier)
    if len(axes) > 2 or tuning.present < 0 or not 0 < tuning.cells <= len(study.contenders):
        raise ValueError
    return tuning


def _option(name: str, value: Any) -> Any:
    kind = type(getattr(ViewOptions(), name))
    return kind[value] if issubclass(kind, Enum) else kind(value)

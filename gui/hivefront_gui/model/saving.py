"""The tuning, the studies and the view, to and from a workspace."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import hivefront as hf
from hivefront.files import SavedStudy, Workspace
from hivefront.studies import Job, StudyResults
from hivefront_gui.model.options import Pace, ViewOptions
from hivefront_gui.model.sweep import Axis, Tuning

# The theme and the window's size belong to the machine, and not to the work.
_VIEW = (
    "decision_space",
    "drawer",
    "hidden",
    "side_by_side",
    "unticked",
    "study",
    "workers",
    "tab",
)
# As the file format has them.
_PACE_NAMES = {
    Pace.BEE: "BEE",
    Pace.PHASE: "PHASE",
    Pace.CYCLE: "CYCLE",
    Pace.FULL_SPEED: "FLAT_OUT",
}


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
    saved = {}
    for name in _VIEW:
        value = getattr(view, name)
        saved[name] = sorted(value) if isinstance(value, frozenset) else value
    saved["automatic"] = view.pace == Pace.AUTOMATIC
    saved["pace"] = _PACE_NAMES.get(view.pace, "BEE")
    saved["fit"] = "EVERYTHING" if view.all_sources else "SWARM"
    return saved


def work_in(workspace: Workspace) -> Work:
    """Check and rebuild it all, before any of the present work is given up."""
    loaded = [(each.notes, StudyResults.from_saved(each)) for each in workspace.studies]
    earlier = next((results for notes, results in loaded if notes.get("use") == "earlier"), None)
    try:
        tunings = [
            _tuning(r, notes, earlier) for notes, r in loaded if notes.get("use") == "tuning"
        ]
        view = _loaded_view(workspace.view)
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


def _loaded_view(saved: Mapping[str, Any]) -> dict[str, Any]:
    usual = ViewOptions()
    view = {name: type(getattr(usual, name))(saved[name]) for name in _VIEW if name in saved}
    if saved.get("automatic"):
        view["pace"] = Pace.AUTOMATIC
    elif "pace" in saved:
        view["pace"] = {name: pace for pace, name in _PACE_NAMES.items()}[saved["pace"]]
    if "fit" in saved:
        view["all_sources"] = saved["fit"] == "EVERYTHING"
    return view

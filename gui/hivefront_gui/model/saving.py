"""The tuning, the studies and the view, to and from a workspace."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import hivefront as hf
from hivefront.files import SavedStudy, Workspace
from hivefront.studies import Job, StudyResults
from hivefront_gui.model.options import Pace, ViewOptions
from hivefront_gui.model.sweep import SweepAxis, Tuning

# The theme and the window's size are kept in the machine's settings instead.
_SAVED_OPTIONS = (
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


class RestoredState(NamedTuple):
    """What a workspace holds besides its runs. `view` has values for fields of `ViewOptions`."""

    tuning: Tuning | None
    studies: list[StudyResults]
    view: dict[str, Any]


def saved_tuning(tuning: Tuning | None) -> list[SavedStudy]:
    if tuning is None:
        return []
    axes = {axis.parameter.name: axis.labels() for axis in tuning.axes}
    saved = [tuning.results.saved({"use": "tuning", "axes": axes, "present": tuning.present})]
    if tuning.earlier:
        saved.append(tuning.earlier.saved({"use": "earlier"}))
    return saved


def saved_view(view: ViewOptions) -> dict[str, object]:
    saved: dict[str, object] = {}
    for name in _SAVED_OPTIONS:
        value = getattr(view, name)
        saved[name] = sorted(value) if isinstance(value, frozenset) else value
    saved["automatic"] = view.pace == Pace.AUTOMATIC
    saved["pace"] = _PACE_NAMES.get(view.pace, "BEE")
    saved["fit"] = "EVERYTHING" if view.all_sources else "SWARM"
    return saved


def restored_state(workspace: Workspace) -> RestoredState:
    """Check and rebuild everything, so that a damaged file replaces none of the user's work."""
    loaded = [(each.notes, StudyResults.from_saved(each)) for each in workspace.studies]
    earlier = next((results for notes, results in loaded if notes.get("use") == "earlier"), None)
    try:
        tunings = [
            _tuning(results, notes, earlier)
            for notes, results in loaded
            if notes.get("use") == "tuning"
        ]
        view = _loaded_view(workspace.view)
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise hf.InputError("The workspace's sweep or view is damaged.") from error
    studies = [results for notes, results in loaded if "use" not in notes]
    tuning = tunings[0] if tunings else None
    return RestoredState(tuning, studies, {"tab": "Explore", **view})


def _tuning(
    results: StudyResults, notes: Mapping[str, Any], earlier: StudyResults | None
) -> Tuning:
    study = results.study
    setup = study.setup(Job(0, notes["present"], study.seeds[0]))
    axes = []
    for name, texts in notes["axes"].items():
        parameter = setup.algorithm.parameter(name)
        values = tuple(parameter.parse(text, setup.problem) for text in texts)
        axes.append(SweepAxis(parameter, values))
    tuning = Tuning(setup, tuple(axes), results, notes["present"], earlier)
    if len(axes) > 2 or tuning.present < 0 or not 0 < tuning.cells <= len(study.contenders):
        raise ValueError("The sweep does not match its study.")
    return tuning


def _loaded_view(saved: Mapping[str, Any]) -> dict[str, Any]:
    usual = ViewOptions()
    view = {}
    for name in _SAVED_OPTIONS:
        if name in saved:
            option_type = type(getattr(usual, name))
            view[name] = option_type(saved[name])
    if saved.get("automatic"):
        view["pace"] = Pace.AUTOMATIC
    elif "pace" in saved:
        paces = {name: pace for pace, name in _PACE_NAMES.items()}
        view["pace"] = paces[saved["pace"]]
    if "fit" in saved:
        view["all_sources"] = saved["fit"] == "EVERYTHING"
    return view

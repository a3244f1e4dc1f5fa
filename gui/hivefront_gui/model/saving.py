"""The studies and the view, to and from a workspace."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, NamedTuple

import hivefront as hf
from hivefront.files import SavedStudy, Workspace
from hivefront.studies import Study, StudyResults
from hivefront_gui.model.calls import CallSettings
from hivefront_gui.model.front_choice import FrontChoice
from hivefront_gui.model.options import Pace, ViewOptions
from hivefront_gui.model.tuning import TuningWork
from hivefront_gui.model.tuning_saving import is_tuning, restored_tuning

# The theme and the window's size are kept in the machine's settings instead.
_SAVED_OPTIONS = (
    "decision_space",
    "drawer",
    "hidden",
    "side_by_side",
    "unticked",
    "study",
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

    tuning: TuningWork | None
    studies: list[StudyResults]
    proposals: list[Study]
    view: dict[str, Any]


def saved_proposal(study: Study) -> SavedStudy:
    return StudyResults(study, shares=(1.0,)).saved({"proposed": True})


def saved_view(view: ViewOptions) -> dict[str, object]:
    saved: dict[str, object] = asdict(view.calls)
    for name in _SAVED_OPTIONS:
        value = getattr(view, name)
        saved[name] = sorted(value) if isinstance(value, frozenset) else value
    saved["automatic"] = view.pace == Pace.AUTOMATIC
    saved["pace"] = _PACE_NAMES.get(view.pace, "BEE")
    saved["fit"] = "EVERYTHING" if view.all_sources else "SWARM"
    saved["choice"] = view.choice.saved()
    return saved


def restored_state(workspace: Workspace) -> RestoredState:
    """Check and rebuild everything, so that a damaged file replaces none of the user's work."""
    studies = []
    proposals = []
    for saved in workspace.studies:
        if saved.notes.get("proposed"):
            proposals.append(StudyResults.from_saved(saved).study)
        elif not is_tuning(saved):
            studies.append(StudyResults.from_saved(saved))
    try:
        tuning = restored_tuning(workspace.studies)
        view = _loaded_view(workspace.view)
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise hf.InputError("The workspace's tuning or view is damaged.") from error
    return RestoredState(tuning, studies, proposals, {"tab": "Explore", **view})


def _loaded_view(saved: Mapping[str, Any]) -> dict[str, Any]:
    usual = ViewOptions()
    view: dict[str, Any] = {"calls": CallSettings.from_view(saved)}
    view["choice"] = FrontChoice.from_saved(saved.get("choice", {}))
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

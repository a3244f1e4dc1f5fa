"""How the user wants things shown, and what they have selected. Each change emits a signal."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import ClassVar

from psygnal import SignalGroupDescriptor

import hivefront as hf
from hivefront_gui.model.calls import CallSettings
from hivefront_gui.model.front_choice import FrontChoice

MOVE_LAYERS = {
    hf.Phase.INITIAL: "sources",
    hf.Phase.EMPLOYED: "employed",
    hf.Phase.ONLOOKER: "onlookers",
    hf.Phase.SCOUT: "scouts",
    hf.Phase.MIGRATION: "migration",
    hf.Phase.OFFSPRING: "offspring",
}
LAYERS = (*MOVE_LAYERS.values(), "archive", "grid", "true_front", "infeasible", "trials", "others")


class Pace(Enum):
    AUTOMATIC = "Automatic pace"
    BEE = "Bee by bee"
    PHASE = "Phase by phase"
    CYCLE = "Cycle by cycle"
    FULL_SPEED = "Full speed"


@dataclass
class ViewOptions:
    """What the window shows.

    Attributes:
        events: A signal for each of the other attributes, emitted when it changes.
        pace: How much of the run is shown at a time.
        all_sources: Whether the plot of the objectives fits all sources, and not only the front.
        log_scales: Whether an axis is logarithmic where its values span decades.
        dark: Whether the theme is the dark one.
        presenting: Whether the window fills the screen, for a projector.
        teaching: Whether a lesson is open.
        reduced_motion: Whether the user has asked for less animation.
        form: Whether the setup is shown.
        legend: Whether the legend is shown.
        decision_space: Whether the plot of the variables is shown.
        drawer: The name of the panel that is open beside or under the plots, or "".
        hidden: The `LAYERS` that are not drawn.
        tab: The name of the current view.
        side_by_side: Whether Compare gives each run its own plot.
        unticked: The names of the runs that Compare leaves out.
        study: The position of the study that is shown.
        calls: How the current run calls its Python function.
        choice: How the user has narrowed the front down.
    """

    events: ClassVar[SignalGroupDescriptor] = SignalGroupDescriptor()

    pace: Pace = Pace.AUTOMATIC
    all_sources: bool = False
    log_scales: bool = True
    dark: bool = False
    presenting: bool = False
    teaching: bool = False
    reduced_motion: bool = False
    form: bool = True
    legend: bool = True
    decision_space: bool = True
    drawer: str = ""
    hidden: frozenset[str] = frozenset()
    tab: str = "Explore"
    side_by_side: bool = False
    unticked: frozenset[str] = frozenset()
    study: int = 0
    calls: CallSettings = field(default_factory=CallSettings)
    choice: FrontChoice = field(default_factory=FrontChoice)

    def show_layer(self, layer: str, shown: bool) -> None:
        self.hidden = self.hidden - {layer} if shown else self.hidden | {layer}


@dataclass
class Selection:
    """What the user has selected. An archive member is known by the evaluation that found it.

    Attributes:
        members: The selected members.
        passed: The members that pass the table's filter, or None if there is no filter.
        labels: A word for some members, such as "knee".
        followed: The position of the food source that the user follows.
    """

    events: ClassVar[SignalGroupDescriptor] = SignalGroupDescriptor()

    members: frozenset[int] = frozenset()
    passed: frozenset[int] | None = None
    labels: Mapping[int, str] = field(default_factory=dict)
    followed: int | None = None

    def clear(self) -> None:
        self.members = frozenset()
        self.passed = None
        self.labels = {}
        self.followed = None

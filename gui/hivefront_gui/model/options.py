"""How the user wants things shown, and what they have picked out. Each change is an event."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import ClassVar

from psygnal import SignalGroupDescriptor

import hivefront as hf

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
    events: ClassVar[SignalGroupDescriptor] = SignalGroupDescriptor()

    pace: Pace = Pace.AUTOMATIC
    all_sources: bool = False  # whether the plot of the objectives holds them, beside the front
    dark: bool = False
    presenting: bool = False
    teaching: bool = False  # a lesson is open
    reduced_motion: bool = False
    form: bool = True
    legend: bool = True
    decision_space: bool = True
    drawer: str = ""  # the name of the panel that is open under the plots
    hidden: frozenset[str] = frozenset()  # of `LAYERS`
    tab: str = "Explore"
    side_by_side: bool = False  # in Compare
    unticked: frozenset[str] = frozenset()  # the names of runs that Compare leaves out
    study: int = 0  # the one on show
    workers: int = 1  # that the run on show has

    def show_layer(self, layer: str, shown: bool) -> None:
        self.hidden = self.hidden - {layer} if shown else self.hidden | {layer}


@dataclass
class Selection:
    """Archive members are known by the evaluation that found them, and sources by position."""

    events: ClassVar[SignalGroupDescriptor] = SignalGroupDescriptor()

    members: frozenset[int] = frozenset()
    passed: frozenset[int] | None = None  # the members that pass the table's filter
    labels: Mapping[int, str] = field(default_factory=dict)
    followed: int | None = None  # a source

    def clear(self) -> None:
        self.members, self.passed, self.labels, self.followed = frozenset(), None, {}, None

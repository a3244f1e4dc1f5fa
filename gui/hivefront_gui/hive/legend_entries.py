"""What the legend lists: the things that are drawn, and the layers that can be brought back."""

from hivefront import Phase
from hivefront_gui.hive.flowers import are_numbered
from hivefront_gui.hive.sketch import Look, Moment, has_size
from hivefront_gui.kit.theme import run_style, themes
from hivefront_gui.model.options import MOVE_LAYERS
from hivefront_gui.plots.edges import UP
from hivefront_gui.plots.legend import Entry
from hivefront_gui.plots.scene import FLOWER

_ROLES = {
    Phase.EMPLOYED: "Employed bee",
    Phase.ONLOOKER: "Onlooker",
    Phase.SCOUT: "Scout",
    Phase.OFFSPRING: "Offspring",
}
_MOST_OTHERS = 8


def entries_for(moment: Moment, look: Look, at_speed: bool, off_the_plot: bool) -> list[Entry]:
    """The strip of phases names the bees, so a role is listed only while it is hidden."""
    theme, now = themes.current, moment.now
    phases, problem = now.setup.algorithm.phases, now.setup.problem
    entries = []
    if now.step or "sources" in look.hidden:
        if Phase.MIGRATION in phases:
            entries.append(Entry("sources", "Food source, by colony", FLOWER, theme.source))
        elif Phase.EMPLOYED in phases:
            entries.append(Entry("sources", "Food source", FLOWER, theme.source))
        else:
            entries.append(Entry("sources", "Population", "o", theme.source))
    if now.step or "archive" in look.hidden:
        entries.append(Entry("archive", "Archive", "s", theme.archive))
    if has_size(now.grid) and problem.n_obj <= 3:
        entries.append(Entry("grid", "Grid", "band", theme.grid))
    if look.reference is not None:
        name = "True front" if look.reference is problem.reference_front() else "Reference"
        entries.append(Entry("true_front", name, "o", theme.true_front))
    if at_speed and "archive" not in look.hidden:
        entries.append(Entry("", "Enters", "s", theme.good, hollow=True))
        entries.append(Entry("", "Leaves", "s", theme.bad))
    if are_numbered(moment) and now.traits.scout_limit is not None:
        entries.append(Entry("trials", "Failures / limit", "wilted", theme.source))
    if moment.act and Phase.MIGRATION in phases:
        entries.append(Entry("migration", "Elite", "o", theme.migration, hollow=True))
    if off_the_plot:
        entries.append(Entry("", "Off the plot", UP, theme.source, hollow=True))
    if problem.constrained and now.step:
        entries.append(Entry("infeasible", "Infeasible", "x", theme.text))
    for phase, name in _ROLES.items():
        if phase in phases and MOVE_LAYERS[phase] in look.hidden:
            entries.append(Entry(MOVE_LAYERS[phase], name, "bee", theme.of_phase(phase)))
    for other in look.others[:_MOST_OTHERS]:
        colour, shape = run_style(other.colour)
        entries.append(Entry("others", other.name[:40], shape, colour, hollow=True))
    return entries

"""What the legend of a run lists."""

import hivefront as hf
from hivefront import Phase
from hivefront_gui.hive.sketch import MOST_FLOWERS, Look, has_size
from hivefront_gui.kit.theme import run_style, themes
from hivefront_gui.model.options import MOVE_LAYERS
from hivefront_gui.plots.legend import Entry

_ROLES = {Phase.EMPLOYED: "Employed bee", Phase.ONLOOKER: "Onlooker", Phase.SCOUT: "Scout"}


def entries_for(now: hf.Snapshot, look: Look) -> list[Entry]:
    theme, setup = themes.current, now.setup
    phases, problem, limit = setup.algorithm.phases, setup.problem, now.parameters.get("limit")
    bees = Phase.EMPLOYED in phases
    flowers = bees and len(now.sources.found) <= MOST_FLOWERS
    source, mover = "Food source" if bees else "Population", theme.employed
    known = "True front" if look.reference is problem.reference_front() else "Reference"
    grid = "Occupied box of the grid"
    gridded = has_size(now.grid) or {"epsilon", "divisions"} & now.parameters.keys()
    candidates = (
        (
            True,
            Entry(
                "sources", source, "flower" if flowers and not now.finished else "o", theme.source
            ),
        ),
        (flowers and limit, Entry("trials", "Failures in a row / limit", "wilted", theme.source)),
        *(
            (phase in phases, Entry(MOVE_LAYERS[phase], name, "bee", theme.of_phase(phase)))
            for phase, name in _ROLES.items()
        ),
        (Phase.MIGRATION in phases, Entry("", "Migrant", "bee", theme.migration)),
        (
            Phase.MIGRATION in phases,
            Entry("migration", "Elite: loneliest in the archive", "o", theme.migration, True),
        ),
        (True, Entry("" if bees else "offspring", "Try kept", "o", mover)),
        (True, Entry("", "Try dropped", "o", mover, True)),
        (
            "colony_size" in now.parameters and bees and not look.alone,
            Entry("", "Reach: grows with the partner's distance", "band", theme.muted),
        ),
        (True, Entry("archive", "Archive: kept trade-offs", "s", theme.archive)),
        (flowers, Entry("archive", "Source in the archive", "archived", theme.source)),
        (gridded and problem.n_obj < 4, Entry("grid", grid, "band", theme.grid)),
        (look.reference is not None, Entry("true_front", known, "o", theme.true_front)),
        (problem.constrained, Entry("infeasible", "Infeasible", "x", theme.text)),
    )
    others = [
        Entry("others", name[:40], *run_style(place)[::-1], True)
        for name, _, place in look.others[:8]
    ]
    return [entry for wanted, entry in candidates if wanted] + others

"""One plain sentence for a step, a phase or a cycle, made from its events alone."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import hivefront as hf
from hivefront import Phase, Verdict
from hivefront_gui.story.acts import Act
from hivefront_gui.story.words import (
    bee_name,
    by_weighting,
    comparison,
    counted,
    failures_in_a_row,
    listed,
    sources_named,
    why_evicted,
    why_replaced,
)


class Caption(NamedTuple):
    lead: str  # what is under way
    outcome: str = ""  # the rest of the sentence, which a lesson can hold back

    @property
    def text(self) -> str:
        return f"{self.lead}{self.outcome}."


def caption_of(acts: Sequence[Act]) -> Caption:
    if len(acts) > 1:
        return _cycle(acts)
    (act,) = acts
    if not act.moves:
        return _upkeep(act)
    if act.phase == Phase.INITIAL:
        return _scattering(act)
    if act.phase == Phase.SCOUT:
        lead, outcome = _scouting(act)
        return Caption(lead, outcome + _pushed_out(act))
    if act.phase == Phase.MIGRATION:
        return _migration(act.moves[0])
    caption = _try(act, act.moves[0]) if len(act.moves) == 1 else _tries(act)
    if any(move.repaired for move in act.moves):
        moved = "it" if len(act.moves) == 1 else "them"
        return Caption(f"{caption.lead} (a repair moves {moved} to a valid place)", caption.outcome)
    return caption


def _has_bees(act: Act) -> bool:
    return Phase.EMPLOYED in act.after.setup.algorithm.phases


def _scattering(act: Act) -> Caption:
    if given := sum(move.given for move in act.moves):
        others = len(act.moves) - given
        rest = f", and {counted(others, 'random point')}" * bool(others)
        return Caption(f"The run starts from {given:,} of your designs{rest}")
    if not _has_bees(act):
        return Caption(f"The population starts with {counted(len(act.moves), 'random point')}")
    lead = f"The bees scatter {counted(len(act.moves), 'food source')} at random"
    return Caption(lead, ": each is one possible solution")


def _try(act: Act, move: hf.Move) -> Caption:
    if move.phase == Phase.OFFSPRING:
        fate = {
            Verdict.POOLED: "waits for the selection",
            Verdict.SERVES_BETTER: "replaces a point that served its subproblem worse",
        }.get(move.verdict, "improves no subproblem")
        return Caption(f"{bee_name(move)} is bred", f" and {fate}")
    if move.index is None:
        lead = f"{bee_name(move)} follows the dance to a lonely archive point and tries a step"
        fate = ", which the archive " + ("takes" if move.kept else "refuses")
        return Caption(lead, fate + _pushed_out(act))
    if by_weighting(move):
        lead = f"{bee_name(move)} follows the swarm from source {move.index + 1}"
        fate = "well, so the source moves there" if move.kept else "worse, so the source stays"
        return Caption(
            lead, f": the new place serves its part of the front {fate}{_pushed_out(act)}"
        )
    found = comparison(move, act.after.setup.problem)
    if move.kept:
        outcome = f": the new place is {found}, so the source moves there"
    else:
        outcome = f", but the new place is {found}{_count_of_failures(act, move)}"
    return Caption(_setting_out(act, move), outcome + _pushed_out(act))


def _setting_out(act: Act, move: hf.Move) -> str:
    assert move.index is not None
    who, source = bee_name(move), f"source {move.index + 1}"
    if move.colony is not None:
        who += f" of colony {move.colony + 1}"
    if move.phase == Phase.EMPLOYED:
        return f"{who} tries a step from {source}"
    if act.before.traits.onlookers == "partner":
        return f"{who} draws a partner from the dance and tries a step from {source}"
    if act.before.traits.onlookers == "walk":
        return f"{who} stops at {source} and tries a step"
    return f"{who} follows the dance to {source} ({move.chance:.0%} chance) and tries a step"


def _count_of_failures(act: Act, move: hf.Move) -> str:
    limit = act.after.traits.scout_limit
    if limit is None:
        return ", so the source stays"
    if move.trials > limit:
        return f": failure {move.trials:,}, past the limit of {limit:,}"
    return f": failure {move.trials:,} of {limit:,}"


def _pushed_out(act: Act) -> str:
    if not act.evictions:
        return ""
    count, why = len(act.evictions), why_evicted(act.evictions[0])
    if count == 1:
        return f"; an old point leaves the archive because {why}"
    which = "each" if {*map(why_evicted, act.evictions)} == {why} else "one of them"
    return f"; {count:,} old points leave the archive, {which} because {why}"


def _tries(act: Act) -> Caption:
    moves, first = act.moves, act.moves[0]
    kept = [move for move in moves if move.kept]
    if act.phase == Phase.OFFSPRING:
        return Caption(f"{len(moves):,} offspring are bred from the population")
    whose = "" if first.colony is None else f" of colony {first.colony + 1}"
    if first.index is None:
        lead = f"{len(moves):,} onlookers try steps from lonely archive points"
        return Caption(lead, f", and the archive takes {len(kept) or 'none'}{_pushed_out(act)}")
    if act.phase == Phase.EMPLOYED:
        lead = f"{len(moves):,} employed bees{whose} each try a step from their own source"
    else:
        visited = sources_named([move.index or 0 for move in moves])
        lead = f"{len(moves):,} onlookers{whose} follow the dance and try steps from {visited}"
    if not kept:
        return Caption(lead, f", and all fail{_pushed_out(act)}")
    moved = {move.index or 0 for move in kept}
    outcome = f": {sources_named(list(moved))} move{'s' * (len(moved) == 1)}"
    if failed := len(moves) - len(kept):
        outcome += f", and {counted(failed, 'try fails', 'tries fail')}"
    return Caption(lead, outcome + _pushed_out(act))


def _scouting(act: Act) -> Caption:
    move, limit = act.moves[0], act.before.traits.scout_limit or 0
    who = sources_named([each.index or 0 for each in act.moves]).capitalize()
    where = "a random new place" if move.rule is None else "a gap in the front"
    what = "failures in a row" if move.rule is None else "tries without a real gain"
    contested = move.verdict != Verdict.PLACED
    if len(act.moves) > 1:
        lead = f"{who} have reached the limit of {limit:,} {what}"
        fate = "each look for a better place" if contested else f"abandon them, each for {where}"
        return Caption(lead, f", so their bees turn scout and {fate}")
    count = int(act.before.sources.trials[move.index])
    tally = failures_in_a_row(count) if move.rule is None else f"{count:,} {what}"
    lead = f"{who} has had {tally} and the limit is {limit:,}"
    if not contested:
        return Caption(lead, f", so its bee turns scout and abandons it for {where}")
    fate = "which is better and replaces it" if move.kept else "which is no better"
    return Caption(lead, f", so its bee turns scout and tries {where}, {fate}")


def _migration(move: hf.Move) -> Caption:
    where = f"colony {(move.colony or 0) + 1}, drawn by lot"
    worst = f"source {(move.index or 0) + 1}, {why_replaced(move)} there"
    return Caption(
        f"A copy of the archive's loneliest point migrates to {where}", f", and replaces {worst}"
    )


def _upkeep(act: Act) -> Caption:
    rescaled = hf.Milestone.RESCALE in act.events[-1].milestones
    if act.phase == Phase.GRID:
        lead = "The grid is fitted to the archive anew" if rescaled else "The grid needs no change"
        return Caption(lead, _pushed_out(act))
    if act.phase == Phase.TRUNCATION:
        return Caption("The archive's size is checked", _pushed_out(act) or ": all its points fit")
    if act.phase == Phase.SELECTION:
        return Caption("Parents and offspring compete", ", and the better half survives")
    lead = "The archive, which keeps the best trade-offs, checks the sources"
    if len(act.entries) == 0:
        return Caption(lead, " and takes none" + _pushed_out(act))
    new = set(act.after.front.found[act.entries].tolist())
    taken = [index for index, found in enumerate(act.after.sources.found.tolist()) if found in new]
    return Caption(lead, f" and copies {sources_named(taken)}{_pushed_out(act)}")


def _cycle(acts: Sequence[Act]) -> Caption:
    moves = [move for act in acts for move in act.moves]
    phases, last = Counter(move.phase for move in moves), acts[-1].events[-1]
    tries = [move for move in moves if move.phase in (Phase.EMPLOYED, Phase.ONLOOKER)]
    parts = []
    if count := phases[Phase.INITIAL]:
        parts.append(f"{count:,} {'sources' if _has_bees(acts[0]) else 'points'} are scattered")
    if count := phases[Phase.OFFSPRING]:
        parts.append(f"{count:,} offspring are bred")
    if tries:
        kept = sum(move.kept for move in tries)
        parts.append(f"{kept:,} of {len(tries):,} tries succeed{'s' * (kept == 1)}")
    if scouted := [move.index or 0 for move in moves if move.phase == Phase.SCOUT]:
        verb = "reaches the limit and gets" if len(scouted) == 1 else "reach the limit and get"
        parts.append(f"{sources_named(scouted)} {verb} a scout")
    for move in (move for move in moves if move.phase == Phase.MIGRATION):
        parts.append(f"an archive point migrates to colony {(move.colony or 0) + 1}")
    old, new = set(acts[0].before.front.found.tolist()), set(acts[-1].after.front.found.tolist())
    changes = [f"gains {counted(len(new - old), 'point')}"] * bool(new - old)
    changes += [f"loses {len(old - new):,}"] * bool(old - new)
    parts.append(f"the archive {' but '.join(changes) or 'stays as it is'}")
    whole = hf.Milestone.CYCLE in last.milestones
    lead = (
        f"In {'' if whole else 'this part of '}cycle {last.cycle:,}" if last.cycle else "At first"
    )
    return Caption(lead, f", {listed(parts)}")

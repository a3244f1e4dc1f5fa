"""One plain sentence for a step, a phase or a cycle, made from its events alone."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import hivefront as hf
from hivefront import Phase, Verdict
from hivefront_gui.story.acts import Act, is_unmoved
from hivefront_gui.story.words import (
    bee_name,
    by_weighting,
    counted,
    failures_in_a_row,
    listed,
    predicate,
    sources_named,
    why_evicted,
    why_replaced,
)

_OWN_PARTNER = "its random partner is a copy of that same source, so the step is 0"


class Caption(NamedTuple):
    """A sentence in two parts.

    Attributes:
        lead: What is under way.
        outcome: The rest of the sentence, which a lesson can hide until the class has answered.
    """

    lead: str
    outcome: str = ""

    @property
    def text(self) -> str:
        return f"{self.lead}{self.outcome}."


def caption_of(acts: Sequence[Act]) -> Caption:
    if len(acts) > 1:
        return _cycle(acts)
    (act,) = acts
    if not act.moves:
        return _bookkeeping(act)
    if act.phase == Phase.INITIAL:
        return _initial_phase(act)
    if act.phase == Phase.SCOUT:
        lead, outcome = _scouting(act)
        return Caption(lead, outcome + _evictions(act))
    if act.phase == Phase.MIGRATION:
        return _migration(act.moves[0])
    caption = _try(act, act.moves[0]) if len(act.moves) == 1 else _tries(act)
    if any(move.repaired for move in act.moves):
        moved = "it" if len(act.moves) == 1 else "them"
        caption = caption._replace(lead=f"{caption.lead} (a repair moves {moved} to a valid place)")
    if _skips_the_scouts(act):
        return caption._replace(outcome=f"{caption.outcome}; no source needs a scout yet")
    return caption


def _skips_the_scouts(act: Act) -> bool:
    """Whether the onlookers have finished, with every source under the limit."""
    limit = act.after.traits.scout_limit
    last = act.events[-1]
    ends_onlookers = last.phase == Phase.ONLOOKER and hf.Milestone.PHASE in last.milestones
    if limit is None or not ends_onlookers or act.after.finished:
        return False
    return bool((act.after.sources.trials < limit).all())


def _has_bees(act: Act) -> bool:
    return Phase.EMPLOYED in act.after.setup.algorithm.phases


def _initial_phase(act: Act) -> Caption:
    if given := sum(move.given for move in act.moves):
        others = len(act.moves) - given
        rest = f", and {counted(others, 'random point')}" if others else ""
        return Caption(f"The run starts from {given:,} of your designs{rest}")
    if not _has_bees(act):
        return Caption(f"The population starts with {counted(len(act.moves), 'random point')}")
    lead = f"The bees scatter {counted(len(act.moves), 'food source')} at random"
    return Caption(lead, ": each is one possible solution")


def _try(act: Act, move: hf.Move) -> Caption:
    if move.phase == Phase.OFFSPRING:
        fate = {
            Verdict.POOLED: "waits for the selection",
            Verdict.SERVES_BETTER: "replaces a point that was worse for its subproblem",
        }.get(move.verdict, "improves no subproblem")
        return Caption(f"{bee_name(move)} is created", f" and {fate}")
    if move.index is None:
        lead = f"{bee_name(move)} follows the dance to an isolated archive point and tries a step"
        fate = ", which the archive " + ("takes" if move.kept else "refuses")
        return Caption(lead, fate + _evictions(act))
    if by_weighting(move):
        lead = f"{bee_name(move)} follows the swarm from source {move.index + 1}"
        fate = "suits its part of the front, so the source moves there"
        if not move.kept:
            fate = "is worse for its part of the front, so the source stays"
        return Caption(lead, f": the new place {fate}{_evictions(act)}")
    verdict = predicate(move, act.after.setup.problem)
    if move.verdict == Verdict.ACCEPTED:
        outcome = f": the new place {verdict}, but is accepted, so the source moves there"
    elif move.kept:
        outcome = f": the new place {verdict}, so the source moves there"
    else:
        reason = _OWN_PARTNER if _is_own_partner(move) else f"the new place {verdict}"
        outcome = f", but {reason}{_count_of_failures(act, move)}"
    return Caption(_start_of_try(act, move), outcome + _evictions(act))


def _is_own_partner(move: hf.Move) -> bool:
    """A step is a share of the distance to the partner, which may be the source's archived copy."""
    if move.source is None or move.partner is None:
        return False
    return is_unmoved(move) and move.partner.found == move.source.found


def _start_of_try(act: Act, move: hf.Move) -> str:
    assert move.index is not None
    who = bee_name(move)
    source = f"source {move.index + 1}"
    if move.colony is not None:
        who += f" of colony {move.colony + 1}"
    if move.phase == Phase.EMPLOYED:
        return f"{who} tries a step from {source}"
    if act.before.traits.onlookers == "partner":
        return f"{who} draws a partner from the dance and tries a step from {source}"
    if act.before.traits.onlookers == "walk":
        return f"{who} stops at {source} and tries a step"
    chance = f"{move.chance:.0%} chance"
    if move.chance == 1 and _sources_that_beat_others(act.before) == [move.index]:
        chance += ", as no other source beats any"
    return f"{who} follows the dance to {source} ({chance}) and tries a step"


def _sources_that_beat_others(now: hf.Snapshot) -> list[int]:
    """The list is empty if any source is infeasible, since the objectives then do not decide."""
    if now.sources.violation.any():
        return []
    F = now.sources.F * now.setup.problem.signs
    beats = [((f <= F).all(axis=1) & (f < F).any(axis=1)).any() for f in F]
    return [index for index, found in enumerate(beats) if found]


def _count_of_failures(act: Act, move: hf.Move) -> str:
    limit = act.after.traits.scout_limit
    if limit is None:
        return ", so the source stays"
    if move.trials > limit:
        return (
            f": failure {move.trials:,}, past the limit of {limit:,}, which is checked once a cycle"
        )
    return f": failure {move.trials:,} of {limit:,}"


def _evictions(act: Act) -> str:
    """Return a clause on the points that leave the archive, or "" if none does."""
    if not act.evictions:
        return ""
    count = len(act.evictions)
    why = why_evicted(act.evictions[0])
    if count == 1:
        return f"; an old point leaves the archive because {why}"
    same_reason = all(why_evicted(eviction) == why for eviction in act.evictions)
    which = "each" if same_reason else "one of them"
    return f"; {count:,} old points leave the archive, {which} because {why}"


def _tries(act: Act) -> Caption:
    moves = act.moves
    first = moves[0]
    kept = [move for move in moves if move.kept]
    if act.phase == Phase.OFFSPRING:
        return Caption(f"{len(moves):,} offspring are created from the population")
    whose = "" if first.colony is None else f" of colony {first.colony + 1}"
    if first.index is None:
        lead = f"{len(moves):,} onlookers try steps from isolated archive points"
        return Caption(lead, f", and the archive takes {len(kept) or 'none'}{_evictions(act)}")
    if act.phase == Phase.EMPLOYED:
        lead = f"{len(moves):,} employed bees{whose} each try a step from their own source"
    else:
        visited = sources_named([move.index or 0 for move in moves])
        lead = f"{len(moves):,} onlookers{whose} follow the dance and try steps from {visited}"
    if not kept:
        return Caption(lead, f", and all fail to beat their source{_evictions(act)}")
    moved = {move.index or 0 for move in kept}
    verb = "moves" if len(moved) == 1 else "move"
    outcome = f": {sources_named(list(moved))} {verb}"
    if failed := len(moves) - len(kept):
        outcome += f", and {counted(failed, 'try fails', 'tries fail')}"
    return Caption(lead, outcome + _evictions(act))


def _scouting(act: Act) -> Caption:
    move = act.moves[0]
    limit = act.before.traits.scout_limit or 0
    who = sources_named([each.index or 0 for each in act.moves]).capitalize()
    for_a_gap = act.before.traits.scouts_fill_gaps and move.rule is not None
    where = "a random new place" if move.rule is None else "a new place"
    what = "failures in a row"
    if for_a_gap:
        where = "a gap in the front"
        what = "tries without a real gain"
    only_if_better = move.verdict != Verdict.PLACED  # or else the source is always replaced
    if len(act.moves) > 1:
        lead = f"{who} have reached the limit of {limit:,} {what}"
        fate = f"abandon them, each for {where}"
        if only_if_better:
            fate = "each look for a better place"
        return Caption(lead, f", so their bees become scouts and {fate}")
    count = int(act.before.sources.trials[move.index])
    tally = f"{count:,} {what}" if for_a_gap else failures_in_a_row(count)
    checked = ", checked once a cycle," if count > limit else ""
    lead = f"{who} has had {tally} and the limit{checked} is {limit:,}"
    if not only_if_better:
        return Caption(lead, f", so its bee becomes a scout and abandons it for {where}")
    fate = "which is better and replaces it" if move.kept else "which is no better"
    return Caption(lead, f", so its bee becomes a scout and tries {where}, {fate}")


def _migration(move: hf.Move) -> Caption:
    where = f"colony {(move.colony or 0) + 1}, chosen at random"
    worst = f"source {(move.index or 0) + 1}, {why_replaced(move)} there"
    lead = f"A copy of the least crowded archive point migrates to {where}"
    return Caption(lead, f", and replaces {worst}")


def _bookkeeping(act: Act) -> Caption:
    """Describe an act in which no bee moves."""
    rescaled = hf.Milestone.RESCALE in act.events[-1].milestones
    if act.phase == Phase.GRID:
        lead = "The grid is rescaled to fit the archive" if rescaled else "The grid needs no change"
        return Caption(lead, _evictions(act))
    if act.phase == Phase.TRUNCATION:
        return Caption("The archive's size is checked", _evictions(act) or ": all its points fit")
    if act.phase == Phase.SELECTION:
        return Caption("Parents and offspring compete", ", and the better half survives")
    lead = "The archive, which keeps the best trade-offs, checks the sources"
    if len(act.entries) == 0:
        return Caption(lead, " and takes none" + _evictions(act))
    new = set(act.after.front.found[act.entries].tolist())
    taken = [index for index, found in enumerate(act.after.sources.found.tolist()) if found in new]
    return Caption(lead, f" and copies {sources_named(taken)}{_evictions(act)}")


def _cycle(acts: Sequence[Act]) -> Caption:
    moves = [move for act in acts for move in act.moves]
    phases = Counter(move.phase for move in moves)
    tries = [move for move in moves if move.phase in (Phase.EMPLOYED, Phase.ONLOOKER)]
    parts = []
    if count := phases[Phase.INITIAL]:
        parts.append(f"{count:,} {'sources' if _has_bees(acts[0]) else 'points'} are scattered")
    if count := phases[Phase.OFFSPRING]:
        parts.append(f"{count:,} offspring are created")
    if tries:
        kept = sum(move.kept for move in tries)
        verb = "succeeds" if kept == 1 else "succeed"
        parts.append(f"{kept:,} of {len(tries):,} tries {verb}")
    if scouted := [move.index or 0 for move in moves if move.phase == Phase.SCOUT]:
        verb = "reaches the limit and gets" if len(scouted) == 1 else "reach the limit and get"
        parts.append(f"{sources_named(scouted)} {verb} a scout")
    for move in moves:
        if move.phase == Phase.MIGRATION:
            parts.append(f"an archive point migrates to colony {(move.colony or 0) + 1}")
    parts.append(_archive_change(acts[0].before, acts[-1].after))
    return Caption(_cycle_name(acts[-1].events[-1]), f", {listed(parts)}")


def _archive_change(before: hf.Snapshot, after: hf.Snapshot) -> str:
    old = set(before.front.found.tolist())
    new = set(after.front.found.tolist())
    changes = []
    if gained := len(new - old):
        changes.append(f"gains {counted(gained, 'point')}")
    if lost := len(old - new):
        changes.append(f"loses {lost:,}")
    return f"the archive {' but '.join(changes) or 'stays as it is'}"


def _cycle_name(last_event: hf.Event) -> str:
    if last_event.cycle == 0:
        return "At first"
    if hf.Milestone.CYCLE in last_event.milestones:
        return f"In cycle {last_event.cycle:,}"
    return f"In this part of cycle {last_event.cycle:,}"

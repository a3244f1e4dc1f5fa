"""Captions, checked against the runs' own numbers."""

import itertools
import re
from dataclasses import replace

import numpy as np
import pytest

import hivefront as hf
from hivefront import Phase
from hivefront_gui.live.player import Player, Tempo
from hivefront_gui.model.options import Pace
from hivefront_gui.model.recipe import Recipe
from hivefront_gui.story.acts import Act
from hivefront_gui.story.captions import caption_of

CAPTIONED_PACES = Pace.BEE, Pace.PHASE, Pace.CYCLE


def player_for(problem, algorithm, pace):
    problem = hf.get_problem(problem)
    algorithm = hf.get_algorithm(algorithm)
    player = Player(Recipe(problem, algorithm, "Classroom", 3, {"evaluations": 400}).setup(), None)
    player.tempo = Tempo(pace)
    return player


def beats(player):
    while not player.run.finished:
        list(player.step())
        yield player.frame(0, False).beat


@pytest.mark.parametrize("pace", CAPTIONED_PACES)
@pytest.mark.parametrize("algorithm", hf.algorithm_names())
def test_beats_tell_every_step_once_in_one_sentence_each(algorithm, pace):
    turn = hf.algorithm_names().index(algorithm) + CAPTIONED_PACES.index(pace)
    problem = ("Poloni", "Tanaka", "DTLZ2")[turn % 3]  # so each meets every algorithm and pace
    player = player_for(problem, algorithm, pace)
    steps = []
    for beat in beats(player):
        steps += [event.step for act in beat.acts for event in act.events]
        assert re.fullmatch(r"[A-Z\d][^.]+\.", beat.caption.text) and len(beat.caption.text) < 260
    assert steps == list(range(1, len(steps) + 1))
    headless = hf.Run(player.run.setup)
    headless.advance()
    assert np.array_equal(player.run.result().X, headless.result().X)


@pytest.mark.parametrize("algorithm", ["moabc", "rmoabc", "dmcmoabc"])
def test_a_caption_agrees_with_the_sources_before_and_after(algorithm):
    verdicts = set()
    for beat in beats(player_for("Poloni", algorithm, Pace.BEE)):
        (act,) = beat.acts
        text = beat.caption.text.split(";")[0]
        if act.phase not in (Phase.EMPLOYED, Phase.ONLOOKER):
            continue
        source = int(re.search(r"source (\d+)", text)[1]) - 1
        tried = act.moves[0].candidate.f
        old, new = act.before.sources, act.after.sources
        assert ("source moves" in text) == (old.found[source] != new.found[source])
        assert ("better in both" in text) == (tried < old.F[source]).all()
        assert ("worse in both" in text) == (tried > old.F[source]).all()
        if failure := re.search(r"failure (\d+)", text):
            assert int(failure[1]) == new.trials[source] == old.trials[source] + 1
        verdicts.add("source moves" in text)
    assert verdicts == {True, False}


@pytest.mark.parametrize("algorithm", hf.algorithm_names()[:4])
def test_every_point_that_leaves_the_archive_is_accounted_for(algorithm):
    count = 0
    for beat in beats(player_for("Poloni", algorithm, Pace.BEE)):
        (act,) = beat.acts
        gone = set(act.before.front.found.tolist()) - set(act.after.front.found.tolist())
        assert {each.found for each in act.evictions} == gone
        assert ("the archive" in beat.caption.text and "because" in beat.caption.text) == bool(gone)
        assert all(each.rival is None or (each.rival < each.f).all() for each in act.evictions)
        count += len(gone)
    assert count > 3


@pytest.mark.parametrize("pace", CAPTIONED_PACES)
@pytest.mark.parametrize("algorithm", hf.algorithm_names())
def test_stepping_back_retells_the_same_beats(algorithm, pace):
    player = player_for("Poloni", algorithm, pace)
    captions = [
        (b.acts[-1].after.step, b.caption) for _, b in zip(range(12), beats(player), strict=False)
    ]
    for expected in captions[-2::-1]:
        list(player.step_back())
        frame = player.frame(0, False)
        assert (frame.snapshot.step, frame.beat.caption) == expected


def test_a_variants_own_scout_rule_and_accepted_tie_get_true_captions():
    run = hf.Run(hf.Setup.of("Poloni", "rmoabc", parameters={"colony_size": 8, "limit": 2}))
    acts = []
    while not acts or acts[-1].phase != hf.Phase.SCOUT:
        acts.append(Act(run.snapshot(), tuple(run.step()), run.snapshot()))
    tie = next(act for act in acts if act.moves and act.moves[0].verdict == hf.Verdict.TIED)
    accepted = replace(tie.moves[0], verdict=hf.Verdict.ACCEPTED)
    assert "but is accepted" in caption_of([replace(tie, events=(accepted,))]).text
    assert hf.explain(accepted, run.setup.problem).verdict.startswith("Kept: it does not dominate")
    ruled = replace(acts[-1].moves[0], rule=accepted.rule)
    text = caption_of([replace(acts[-1], events=(ruled,))]).text
    assert "in a row" in text and text.endswith("abandons it for a new place.")


def test_captions_explain_a_step_of_0_a_certain_choice_and_a_cycle_without_scouts():
    told = list(beats(player_for("Where to live", "moabc", Pace.BEE)))
    for beat, following in itertools.pairwise(told):
        (act,) = beat.acts
        text = beat.caption.text
        to_archive = (act.phase, following.acts[0].phase) == (Phase.ONLOOKER, Phase.ARCHIVE)
        assert ("no source needs a scout" in text) == to_archive
        if "copy of that same source" in text:
            assert np.array_equal(act.moves[0].partner.x, act.moves[0].source.x)
        if "no other source beats" in text:
            assert act.moves[0].chance == 1
    for phrase in ("no source needs a scout", "copy of that same source", "no other source beats"):
        assert any(phrase in beat.caption.text for beat in told)

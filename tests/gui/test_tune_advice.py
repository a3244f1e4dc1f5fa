"""What Tune says about curves and presets, with invented scores."""

from types import SimpleNamespace

import numpy as np

import hivefront as hf
from hivefront.studies.relative import Score
from hivefront_gui.model.effects import effect_of, headline
from hivefront_gui.model.recipe import Recipe, preset_remark
from hivefront_gui.model.tuning import Tuning


def test_where_nothing_gains_the_slider_that_is_steepest_nearby_is_named():
    setup = hf.Setup.of("UF2", "moabc", preset="Akbari 2012")
    tuning = Tuning.from_recipe(Recipe.from_setup(setup, "Akbari 2012"))

    def score(loss):
        return Score(loss + np.array([[-0.01], [0], [0.01]]), 1)

    def effect(name, loss_at):
        span = tuning.ranges[name]
        here = span.position_of(tuning.value_of(name))

        def score_of(setting):
            value = setting.parameters.get(name, tuning.value_of(name))
            return score(loss_at(abs(span.position_of(value) - here)))

        return effect_of(tuning, SimpleNamespace(score=score_of), name, score(0))

    far_harm = effect("w1", lambda distance: 4 if distance > 0.5 else 0)
    steep = effect("limit", lambda distance: 2 * distance)
    assert "one, limit, is near its best" in headline([far_harm, steep], "igd", True)
    assert (far_harm.summary(), steep.summary()) == ("No clear gain", "Matters; near best")


def test_two_presets_of_one_paper_are_told_apart():
    setup = hf.Setup.of("UF2", "moabc")
    names = "Akbari 2012", "Akbari 2012, 60 million"
    assert [preset_remark(setup.algorithm, name, setup.problem) for name in names] == [
        "20 bees, 300,000 evaluations",
        "200 bees, 60,000,000 evaluations",
    ]

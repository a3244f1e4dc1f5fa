"""Offering a model's new version, when a workspace has been saved with an old one."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

import hivefront as hf
from hivefront.files.internal import designs_from
from hivefront_gui.kit.widgets import ask
from hivefront_gui.model.recipe import Recipe


def wants_new_model(parent: QWidget, changed: list[str]) -> bool:
    verb = "has" if len(changed) == 1 else "have"
    text = (
        f"{', '.join(changed)} {verb} changed since this run was saved, so its answers are those "
        "of the old model.\n\nA run of the new model can start from its designs. "
        "The saved run then stays in Compare."
    )
    title = "The model has changed"
    return bool(ask(parent, title, text, "Use the new model", cancel="Show the saved run"))


def restarted(old: hf.Recording, problem: hf.Problem, workers: int) -> hf.Setup:
    """Set up the same method for the new problem, from the old front's designs if they fit it."""
    recipe = Recipe.from_setup(old.setup).with_problem(problem).for_workers(workers)
    setup = recipe.setup()
    if old.front.variables != problem.variables:
        return setup
    return replace(recipe, start=designs_from(old.front, problem, setup.evaluations)).setup()

"""Telling runs apart, and which of them are worth keeping."""

import functools
from collections.abc import Sequence
from dataclasses import replace

import hivefront as hf
from hivefront.studies import Contender
from hivefront_gui.model.recipe import DEFAULTS, Recipe


def signature(recording: hf.Recording) -> object:
    """Return a value that is equal for two recordings of the same run up to the same step."""
    setup = recording.setup
    front = recording.front.F.tobytes()
    return setup.algorithm.name, _conditions(setup), setup.edits, recording.reached, front


def same_start(one: hf.Setup, other: hf.Setup) -> bool:
    """Whether two runs differ at most in their edits."""
    return one.algorithm == other.algorithm and _conditions(one) == _conditions(other)


def _conditions(setup: hf.Setup) -> object:
    problem = identity(setup.problem)
    return problem, setup.seed, setup.budgets, setup.batch, setup.parameters, _start(setup)


def _start(setup: hf.Setup) -> bytes:
    return b"" if setup.start is None else setup.start.tobytes()


def identity(problem: hf.Problem) -> object:
    """Return a value that is equal for two copies of the same problem."""
    source = problem.source or {"object": id(problem)}
    if source.get("kind") == "python":  # its path counts, since it may import files beside it
        return source
    return {key: value for key, value in source.items() if key != "path"}


def costly(recording: hf.Recording) -> bool:
    """Whether a run would be hard to get again: the user changed it, or its function is slow."""
    slow = not recording.setup.problem.compiled and recording.reached.evaluations > 0
    return bool(recording.setup.edits) or recording.setup.start is not None or slow


def worth_saving(recording: hf.Recording) -> bool:
    """Whether a run is costly, or its problem was typed in and is in no file."""
    problem = recording.setup.problem
    in_no_file = "path" not in (problem.source or {})
    return costly(recording) or (has_own_formulas(problem) and in_no_file)


def has_own_formulas(problem: hf.Problem) -> bool:
    source = problem.source or {}
    built_in = problem.name in hf.problem_names()
    is_example = built_in and _example_text(problem.name) == source.get("text")
    return source.get("kind") == "formulas" and not is_example


@functools.cache
def _example_text(name: str) -> object:
    return (hf.get_problem(name).source or {}).get("text")


def differences(setups: Sequence[hf.Setup]) -> list[str]:
    """Name, for each setup, the starting values that the others do not all share."""
    described = []
    for setup in setups:
        peers = [other for other in setups if other.algorithm is setup.algorithm]
        parts = []
        if len(peers) < len(setups):
            parts.append(setup.algorithm.title)
        for each in setup.algorithm.parameters:
            if len({other.parameters[each.name] for other in peers}) > 1:
                parts.append(f"{each.symbol} = {each.format(setup.parameters[each.name])}")
        for name, word in (("seed", "seed"), ("evaluations", "budget"), ("batch", "batch")):
            if len({getattr(other, name) for other in setups}) > 1:
                parts.append(f"{word} {getattr(setup, name):,}")
        if setup.start is not None and len({_start(other) for other in setups}) > 1:
            parts.append(f"from {len(setup.start):,} designs")
        described.append(", ".join(parts))
    return described


def contender_for(setup: hf.Setup, label: str = "", colour: int | None = None) -> Contender:
    """Return the setting that repeats a run, with its edits and budgets, on other seeds.

    It names the nearest preset and the changes to it, so that on another problem it gets that
    preset's values for that problem.
    """
    recipe = Recipe.from_setup(setup)
    changes = {name: value for name, value in recipe.changes.items() if name != "evaluations"}
    budget: object = setup.evaluations
    if setup.earlier_budgets:
        budget = list(setup.budgets)
    elif recipe.preset != DEFAULTS and "evaluations" not in recipe.changes:
        budget = None  # the preset's
    contender = Contender(
        setup.algorithm.name,
        changes,
        label=label,
        preset=None if recipe.preset == DEFAULTS else recipe.preset,
        evaluations=budget,
        edits=setup.edits,
        batch=recipe.batch,
        start=setup.start,
        colour=colour,
    )
    # A default can follow the budget or the batch, which the recipe does not have in full.
    repeated = contender.setup(setup.problem, evaluations=None).parameters
    for name, value in setup.parameters.items():
        if repeated[name] != value:
            changes[name] = value
    return replace(contender, parameters=changes)


def edits_of(recording: hf.Recording) -> list[str]:
    """Name each edited parameter's last value, with the evaluation at which it came."""
    setup = recording.setup
    latest = {}
    for step, evaluations in recording.marks["edit"].tolist():
        for name, value in setup.edits.get(step, {}).items():
            each = setup.algorithm.parameter(name)
            latest[name] = f"{each.symbol} → {each.format(value)} at evaluation {evaluations:,}"
    return list(latest.values())

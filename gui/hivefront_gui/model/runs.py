"""Telling runs apart, and which of them are worth keeping."""

import functools
from collections.abc import Sequence

import hivefront as hf


def signature(recording: hf.Recording) -> object:
    setup = recording.setup
    run = setup.algorithm.name, setup.seed, setup.evaluations, setup.parameters, setup.edits
    return identity(setup.problem), run, recording.reached, recording.front.F.tobytes()


def identity(problem: hf.Problem) -> object:
    source = problem.source or {"object": id(problem)}
    return {key: value for key, value in source.items() if key != "path"}


def costly(recording: hf.Recording) -> bool:
    """Whether a run would be hard to get again: it was steered by hand, or its function is slow."""
    slow = not recording.setup.problem.compiled and recording.reached.evaluations > 0
    return bool(recording.setup.edits) or slow


def precious(recording: hf.Recording) -> bool:
    problem = recording.setup.problem
    source = problem.source or {}
    typed = source.get("kind") == "formulas" and "path" not in source
    example = problem.name in hf.problem_names() and _example_text(problem.name) == source.get(
        "text"
    )
    return costly(recording) or (typed and not example)


@functools.cache
def _example_text(name: str) -> object:
    return (hf.get_problem(name).source or {}).get("text")


def differences(setups: Sequence[hf.Setup]) -> list[str]:
    """Name, for each setup, the values that the others do not all share."""
    described = []
    for setup in setups:
        peers = [other for other in setups if other.algorithm is setup.algorithm]
        parts = [setup.algorithm.title] * (len(peers) < len(setups))
        for each in setup.algorithm.parameters:
            if len({other.parameters[each.name] for other in peers}) > 1:
                parts.append(f"{each.symbol} = {each.format(setup.parameters[each.name])}")
        for name in ("seed", "evaluations"):
            if len({getattr(other, name) for other in setups}) > 1:
                parts.append(f"{name} {getattr(setup, name):,}")
        edits = {
            name: (step, value)
            for step, values in setup.edits.items()
            for name, value in values.items()
        }
        for name, (step, value) in edits.items():
            each = setup.algorithm.parameter(name)
            parts.append(f"{each.symbol} → {each.format(value)} at step {step:,}")
        described.append(", ".join(parts))
    return described

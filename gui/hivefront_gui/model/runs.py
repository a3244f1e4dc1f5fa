"""Telling runs apart, and which of them are worth keeping."""

import functools
from collections.abc import Sequence

import hivefront as hf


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
    source = problem.source or {}
    typed = source.get("kind") == "formulas" and "path" not in source
    built_in = problem.name in hf.problem_names()
    is_example = built_in and _example_text(problem.name) == source.get("text")
    return costly(recording) or (typed and not is_example)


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


def edits_of(recording: hf.Recording) -> list[str]:
    """Name each edited parameter's last value, with the evaluation at which it came."""
    setup = recording.setup
    latest = {}
    for step, evaluations in recording.marks["edit"].tolist():
        for name, value in setup.edits.get(step, {}).items():
            each = setup.algorithm.parameter(name)
            latest[name] = f"{each.symbol} → {each.format(value)} at {evaluations:,}"
    return list(latest.values())

"""Telling runs apart, and which of them are worth keeping."""

import functools
from collections.abc import Sequence

import hivefront as hf


def signature(recording: hf.Recording) -> object:
    setup = recording.setup
    run = (
        setup.algorithm.name,
        setup.seed,
        setup.budgets,
        setup.batch,
        setup.parameters,
        setup.edits,
    )
    return (
        identity(setup.problem),
        run,
        _start(setup),
        recording.reached,
        recording.front.F.tobytes(),
    )


def same_start(one: hf.Setup, other: hf.Setup) -> bool:
    starts = [
        (
            identity(each.problem),
            each.algorithm,
            each.seed,
            each.budgets,
            each.batch,
            each.parameters,
        )
        for each in (one, other)
    ]
    return starts[0] == starts[1] and _start(one) == _start(other)


def _start(setup: hf.Setup) -> bytes:
    return b"" if setup.start is None else setup.start.tobytes()


def identity(problem: hf.Problem) -> object:
    source = problem.source or {"object": id(problem)}
    if source.get("kind") == "python":  # the modules beside it matter too
        return source
    return {key: value for key, value in source.items() if key != "path"}


def costly(recording: hf.Recording) -> bool:
    """Whether a run would be hard to get again: it was steered by hand, or its function is slow."""
    slow = not recording.setup.problem.compiled and recording.reached.evaluations > 0
    return bool(recording.setup.edits) or recording.setup.start is not None or slow


def worth_saving(recording: hf.Recording) -> bool:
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
    """Name, for each setup, the starting values that the others do not all share."""
    described = []
    for setup in setups:
        peers = [other for other in setups if other.algorithm is setup.algorithm]
        parts = [setup.algorithm.title] * (len(peers) < len(setups))
        for each in setup.algorithm.parameters:
            if len({other.parameters[each.name] for other in peers}) > 1:
                parts.append(f"{each.symbol} = {each.format(setup.parameters[each.name])}")
        for name, word in (("seed", "seed"), ("evaluations", "budget"), ("batch", "batch")):
            if len({getattr(other, name) for other in setups}) > 1:
                parts.append(f"{word} {getattr(setup, name):,}")
        if setup.start is not None and len({*map(_start, setups)}) > 1:
            parts.append(f"from {len(setup.start):,} designs")
        described.append(", ".join(parts))
    return described


def edits_of(recording: hf.Recording) -> list[str]:
    """Name each edited parameter's last value, with the evaluation at which it came."""
    setup, latest = recording.setup, {}
    for step, evaluations in recording.marks["edit"].tolist():
        for name, value in setup.edits.get(step, {}).items():
            each = setup.algorithm.parameter(name)
            latest[name] = f"{each.symbol} → {each.format(value)} at {evaluations:,}"
    return list(latest.values())

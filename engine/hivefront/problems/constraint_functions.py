"""The names of what a problem's Python constraints return."""

import re
from collections.abc import Sequence

MOST_KEPT_VALUES = 100  # of one design; beyond that, only each function's largest is kept


def names_of_values(function_names: Sequence[str], counts: Sequence[int]) -> list[str]:
    """Name the values of functions that return so many each. An unnamed one gives g1, g2, …"""
    names: list[str] = []
    for name, count in zip(function_names, counts, strict=True):
        for position in range(count):
            if not name:
                names.append(f"g{len(names) + 1}")
            else:
                names.append(name if count == 1 else f"{name}[{position}]")
    return names


def names_in_answer(
    function_names: Sequence[str], labels: Sequence[Sequence[object]], counts: Sequence[int]
) -> list[str]:
    """The same, but a function that returns a dict or the like names its values itself."""
    if sum(counts) > MOST_KEPT_VALUES:
        return names_of_values(function_names, [1] * len(counts))
    names = names_of_values(function_names, counts)
    first = 0
    for keys, count in zip(labels, counts, strict=True):
        if len(keys) == count and all(isinstance(key, str) for key in keys):
            names[first : first + count] = map(str, keys)
        first += count
    return names


def guessed_names(function_names: Sequence[str], total: int) -> list[str]:
    """Name `total` values when no call has been seen, as with workers or a saved log."""
    if len(function_names) == total:
        return names_of_values(function_names, [1] * total)
    only_name = function_names[0] if len(function_names) == 1 else ""
    return names_of_values([only_name], [total])


def name_of(function: object) -> str:
    """Return a function's name, or nothing for a lambda."""
    name = getattr(function, "__name__", "")
    return name if isinstance(name, str) and re.fullmatch(r"\w+", name) else ""

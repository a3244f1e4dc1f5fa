"""Values that carry their own names: dicts, named tuples, dataclasses, and pandas' objects."""

import dataclasses
import types
from collections.abc import Mapping, Sequence
from typing import Any


def labelled(values: Any) -> dict[object, object] | None:
    """Return the values by their labels, or None if they have none. A table gives its columns."""
    if hasattr(values, "_asdict"):
        return dict(values._asdict())
    if getattr(getattr(values, "dtype", None), "names", None):
        return {name: values[name] for name in values.dtype.names}
    if dataclasses.is_dataclass(values):
        return {field.name: getattr(values, field.name) for field in dataclasses.fields(values)}
    if isinstance(values, types.SimpleNamespace):
        return dict(vars(values).items())
    if not hasattr(values, "keys"):
        return None
    keys = list(values.keys())
    if len(set(keys)) < len(keys):  # pandas allows that, but such labels tell nothing
        return None
    return dict(values.items()) if hasattr(values, "items") else {key: values[key] for key in keys}


def is_misplaced(labels: Sequence[object], names: Sequence[str]) -> bool:
    """Say whether reading by position would give some name the value that is labelled as another.

    Letter case does not matter.
    """
    positions = {name.casefold(): position for position, name in enumerate(names)}
    for position, label in enumerate(labels):
        is_own_name = position < len(names) and label == names[position]
        if not is_own_name and positions.get(str(label).casefold(), position) != position:
            return True
    return False


def in_order_of(names: Sequence[str], values: object) -> object:
    """If the values are labelled with these names, list them in that order."""
    by_label = labelled(values)
    if by_label is None:
        return values
    if all(name in by_label for name in names):
        return tuple(by_label[name] for name in names)
    if isinstance(values, Mapping) or is_misplaced(list(by_label), names):
        raise WrongLabels(list(by_label), names)
    return tuple(by_label.values())


class WrongLabels(Exception):
    """Values have other labels than they should. The text is a noun phrase."""

    def __init__(self, labels: Sequence[object], names: Sequence[object]) -> None:
        super().__init__(f"values named {listed(labels)}, instead of {listed(names)}")


def listed(names: Sequence[object], most: int = 12) -> str:
    return ", ".join(map(str, names[:most]))

"""The one reader of arguments that say which variables, or which objectives, are meant.

They may be listed by name or by position from 0, or each may get a flag, in a list or a dict. A
flag is True or False, 1 or 0, or a word such as "max" or "min". A lone flag stands for all.
"""

import enum
import numbers
import warnings
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hivefront.core.arrays import Bools, Floats, frozen
from hivefront.errors import InputError

Selection = ArrayLike | Iterable[object] | slice | None

_MOST_NAMES_SHOWN = 30


class _Words(NamedTuple):
    yes: tuple[str, ...] = ()
    no: tuple[str, ...] = ()


_COMMON_WORDS = _Words(yes=("all", "true", "yes"), no=("none", "false", "no"))
_WORDS_OF_OPTION = {
    "maximize": _Words(
        yes=("max", "maximize", "maximise", "maximum"),
        no=("min", "minimize", "minimise", "minimum"),
    ),
    "integers": _Words(
        yes=("int", "integer", "int32", "int64"),
        no=("float", "real", "continuous", "float32", "float64"),
    ),
    "log": _Words(yes=("log", "log10", "logarithmic"), no=("lin", "linear")),
}


def mask_of(chosen: Selection, names: Sequence[str], option: str) -> Bools:
    """Give a flag for each name. `option` is the argument's name, as the user typed it.

    >>> mask_of({"cost": "min", "gain": "max"}, ("cost", "gain"), "maximize").tolist()
    [False, True]
    """
    return frozen(_Reader(names, option).read(chosen), bool)


def position_of(key: object, names: Sequence[str], option: str) -> int:
    """Find one variable or objective, by its name or its position."""
    return _Reader(names, option).position(key)


def signs_of(maximize: Selection, count: int, table: object = None) -> Floats:
    """Give -1 for each of a front's `count` objectives that is maximised, and 1 for the others.

    If `table` is a data frame, its columns name the objectives. Otherwise they are f1, f2, …
    """
    columns = [str(column) for column in getattr(table, "columns", ())]
    named = len(columns) == count
    names = columns if named else [f"f{i + 1}" for i in range(count)]
    mask = _Reader(names, "maximize", for_arrays=True, named=named).read(maximize)
    return frozen(np.where(mask, -1.0, 1.0))


class _Reader:
    """Reads one argument.

    A few values are valid both as flags and as positions. Problems have always taken those as
    positions, and functions of arrays as flags. Each goes on doing so, with a warning.
    """

    def __init__(
        self, names: Sequence[str], option: str, *, for_arrays: bool = False, named: bool = True
    ) -> None:
        self._names = list(names)
        self._positions = {name: i for i, name in enumerate(names)}
        self._count = len(names)
        self._option = option
        self._for_arrays = for_arrays
        self._named = named

    def read(self, chosen: object) -> list[bool]:
        if chosen is None:
            return self._marked([])
        if isinstance(chosen, slice):
            return self._marked(range(self._count)[chosen])
        if isinstance(chosen, Mapping):
            return self._read_dict(chosen)
        if _is_lone(chosen):
            return self._read_lone(_plain(chosen))
        if isinstance(chosen, Set | range):  # these cannot be a flag for each name
            return self._marked(self.position(entry) for entry in chosen)
        entries = _flattened(chosen)
        if labels := self._labels_of_series(chosen, entries):
            return self._read_dict(dict(zip(labels, entries, strict=True)))
        return self._read_list(entries)

    def position(self, key: object) -> int:
        key = _plain(key)
        if isinstance(key, str) and key in self._positions:
            return self._positions[key]
        if _is_whole_number(key) and isinstance(key, int) and -self._count <= key < self._count:
            return key % self._count
        shown = ", ".join(self._names[:_MOST_NAMES_SHOWN])
        message = f"{self._option} lists {key!r:.80}, which is none of: {shown}."
        if _is_whole_number(key):
            message += f" Positions go from 0 to {self._count - 1}."
        elif isinstance(key, str) and not self._named:
            message += " An array has no names: give positions, or problem.maximize."
        raise InputError(message)

    def _read_lone(self, entry: object) -> list[bool]:
        if self._is_name(entry):
            return self._marked([self.position(entry)])
        if isinstance(entry, str) and "," in entry:
            return self._read_list([word.strip() for word in entry.split(",")])
        flag = self._flag(entry)
        if flag is None or (_is_whole_number(entry) and not self._for_arrays):
            return self._marked([self.position(entry)])
        if _is_whole_number(entry):
            self._warn(entry, f"as {flag} for every objective", f"{flag}, or [{entry}] for one")
        return [flag] * self._count

    def _read_dict(self, chosen: Mapping[object, object]) -> list[bool]:
        values = [_plain(value) for value in chosen.values()]
        if self._are_signs(values):
            raise self._signs_error(values)
        flags = []
        for key, value in zip(chosen, values, strict=True):
            flag = self._flag(value)
            if flag is None:
                raise InputError(
                    f"{self._option} gives {value!r:.80} for {key!r:.80}. "
                    f"Write {self._flag_examples()}."
                )
            flags.append(flag)
        foreign = all(isinstance(key, str) and not self._is_name(key) for key in chosen)
        if foreign and not self._named and len(flags) == self._count:
            return flags  # an array's columns have no names, so the order decides
        positions = [self.position(key) for key in chosen]
        return self._marked(i for i, flag in zip(positions, flags, strict=True) if flag)

    def _read_list(self, entries: list[object]) -> list[bool]:
        if any(map(self._is_name, entries)) and not self._is_word_for_each(entries):
            return self._marked(self.position(entry) for entry in entries)
        if len(entries) == self._count > 1 and self._are_signs(entries):
            if self._for_arrays and set(entries) == {-1}:
                self._warn(entries, "as True for every objective", "True or False")
                return [True] * self._count
            raise self._signs_error(entries)
        flags = [flag for flag in map(self._flag, entries) if flag is not None]
        if len(flags) < len(entries):
            return self._marked(self.position(entry) for entry in entries)
        if all(map(_is_whole_number, entries)) and self._are_positions(entries):
            return self._marked(self.position(entry) for entry in entries)
        if self._for_arrays and len(flags) == 1 and isinstance(entries[0], bool):
            return flags * self._count  # as numpy broadcasts it
        if len(flags) != self._count:
            raise InputError(
                f"{self._option} lists {entries!r:.80}, but needs a flag for each of the "
                f"{self._count}, or else names or positions."
            )
        return flags

    def _are_positions(self, digits: list[object]) -> bool:
        """Decide whether a list of 0s and 1s holds positions or flags."""
        if len(set(digits)) < len(digits):
            return False
        if len(digits) != self._count:
            return True
        if self._count == 1:
            return digits == [0] and not self._for_arrays
        advice = "True for both, or a list of True and False"
        if digits == [0, 1] and not self._for_arrays:
            if self._option == "maximize":  # the front would not show the mistake
                self._warn(digits, "as the positions of both", advice)
            return True
        if digits == [0, 1] or not self._for_arrays:
            self._warn(digits, f"as {[bool(digit) for digit in digits]}", advice)
        return False

    def _labels_of_series(self, chosen: object, entries: list[object]) -> list[object]:
        """Give the labels of a pandas series of flags, if they say whose flags these are."""
        index = getattr(chosen, "index", None)
        if not isinstance(index, Iterable) or any(map(self._is_name, entries)):
            return []
        labels = list(index)
        return labels if len(labels) == len(entries) and any(map(self._is_name, labels)) else []

    def _is_word_for_each(self, entries: list[object]) -> bool:
        """Tell ["min", "max"] from a list of names, where an objective is named "max"."""
        all_flags = all(isinstance(each, str) and self._flag(each) is not None for each in entries)
        return all_flags and not all(map(self._is_name, entries))

    def _flag(self, entry: object) -> bool | None:
        if isinstance(entry, int):
            return bool(entry) if entry in (0, 1) else None
        if isinstance(entry, str):
            word = entry.strip().casefold()
            for words in (_COMMON_WORDS, _WORDS_OF_OPTION.get(self._option, _Words())):
                if word in words.yes + words.no:
                    return word in words.yes
        return None

    def _flag_examples(self) -> str:
        if words := _WORDS_OF_OPTION.get(self._option):
            return f'"{words.yes[0]}" or "{words.no[0]}", or True or False'
        return "True or False"

    def _is_name(self, entry: object) -> bool:
        return isinstance(entry, str) and entry in self._positions

    def _marked(self, positions: Iterable[int]) -> list[bool]:
        marked = set(positions)
        return [i in marked for i in range(self._count)]

    @staticmethod
    def _are_signs(entries: list[object]) -> bool:
        all_units = all(_is_whole_number(entry) and entry in (-1, 1) for entry in entries)
        return all_units and -1 in entries

    def _signs_error(self, signs: list[object]) -> InputError:
        return InputError(
            f"{self._option} has the signs {signs!r:.80}, but tools differ on what -1 means. "
            f"Write {self._flag_examples()} for each."
        )

    def _warn(self, given: object, reading: str, advice: str) -> None:
        warnings.warn(
            f"{self._option}={given} can be read in two ways, and is taken {reading}. "
            f"To be clear, write {advice}.",
            stacklevel=2,
        )


def _is_lone(chosen: object) -> bool:
    return isinstance(chosen, str | bytes | type) or not np.iterable(chosen)


def _is_whole_number(entry: object) -> bool:
    return isinstance(entry, int) and not isinstance(entry, bool)


def _flattened(chosen: object) -> list[object]:
    """List the entries, also of nested arrays such as `numpy.nonzero` returns."""
    if hasattr(chosen, "columns"):  # iterating over a data frame would give its header
        chosen = np.asarray(chosen)
    entries: list[object] = []
    for entry in chosen if isinstance(chosen, Iterable) else ():
        if isinstance(entry, np.ndarray | list | range):
            entries.extend(_plain(each) for each in np.array(entry, object).ravel())
        else:
            entries.append(_plain(entry))
    return entries


def _plain(entry: object) -> object:
    """Turn an entry into a bool, an int or a str, where it stands for one."""
    if isinstance(entry, np.generic) or (isinstance(entry, np.ndarray) and entry.ndim == 0):
        entry = entry.item()
    if isinstance(entry, str | bool):
        return entry
    if isinstance(entry, enum.Enum):  # such as Optuna's directions
        return entry.name
    if isinstance(entry, np.dtype):
        return entry.name
    if isinstance(entry, type) or entry is min or entry is max:
        return getattr(entry, "__name__", entry)
    if isinstance(entry, numbers.Integral) or (isinstance(entry, float) and entry.is_integer()):
        return int(entry)
    return entry

"""Guests: algorithms from outside Hivefront that take part in a study."""

import functools
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

from hivefront.algorithms.algorithm import Algorithm
from hivefront.compiler.compiled import Compiled
from hivefront.errors import InputError
from hivefront.limits import MAX_PYTHON_BYTES
from hivefront.problems.python_file import run_file
from hivefront.text import Document, errors_in_file, read_text


@dataclass(frozen=True, eq=False)
class Guest:
    """An algorithm as an object, or as the text of the file that makes one.

    Attributes:
        title: Its name in tables.
        given: The object, if it was given as one.
        text, path: The file, if it was given as one.
        trusted: Whether that text may be run.
    """

    title: str
    given: object = None
    text: str | None = None
    path: str = ""
    trusted: bool = False

    @classmethod
    def of(cls, given: object) -> "Guest":
        """Take a file's path, what `record` has returned, or the algorithm itself."""
        if isinstance(given, str | os.PathLike):
            path = Path(given).resolve()
            code = read_text(path, MAX_PYTHON_BYTES)
            guest = cls(path.stem, text=code, path=str(path), trusted=True)
            with errors_in_file(given):
                guest.make()  # to report a mistake in the file at once
            return guest
        if isinstance(given, Mapping):
            text = None if given["text"] is None else str(given["text"])
            trusted = given.get("trusted") is True
            return cls(str(given["title"]), text=text, path=str(given["path"]), trusted=trusted)
        return cls(getattr(given, "__name__", type(given).__name__), _checked(given))

    def record(self) -> Document:
        return {"title": self.title, "text": self.text, "path": self.path}

    def make(self) -> Any:
        """Return the algorithm: one of pymoo's, or a class with `ask` and `tell`."""
        if self.given is not None:
            return self.given
        if self.text is None or not self.trusted:
            cause = "was not saved" if self.text is None else "was not allowed to run"
            raise InputError(f"The Python code of {self.title} {cause}.")
        return _from_file(self.text, self.path)

    def as_algorithm(self) -> "GuestAlgorithm":
        return _algorithm_of(self)


@dataclass(frozen=True, eq=False)
class GuestAlgorithm(Algorithm):
    """Lets a guest stand in a `Setup`. It has no driver, so a `Run` cannot use it."""

    guest: Guest | None = None


def is_guest(algorithm: object) -> bool:
    return not isinstance(algorithm, str) or algorithm.lower().endswith(".py")


@functools.lru_cache(maxsize=256)
def _algorithm_of(guest: Guest) -> GuestAlgorithm:
    def refuse(*_: object) -> NoReturn:
        raise InputError(f"{guest.title} is not built in, so its runs cannot be watched.")

    return GuestAlgorithm(
        name=guest.title,
        title=guest.title,
        summary="A guest algorithm.",
        origin=guest.path,
        parameters=(),
        presets=(),
        phases=(),
        rules=(),
        pseudocode=(),
        layout=refuse,
        driver=Compiled(refuse),
        guest=guest,
    )


@functools.lru_cache(maxsize=32)
def _from_file(text: str, path: str) -> object:
    algorithm = vars(run_file(text, path).main).get("algorithm")
    if algorithm is None:
        raise InputError("It must set algorithm, as in: algorithm = SPEA2(pop_size=100)")
    return _checked(algorithm)


def _checked(algorithm: object) -> object:
    if not (callable(algorithm) or is_pymoo_algorithm(algorithm)):
        raise InputError(
            "An algorithm is a name, a .py file, one of pymoo's, or a class with ask and tell; "
            f"not {type(algorithm).__name__}."
        )
    return algorithm


def is_pymoo_algorithm(value: object) -> bool:
    return any(kind.__module__ == "pymoo.core.algorithm" for kind in type(value).__mro__)

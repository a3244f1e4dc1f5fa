"""Finished runs on disk, a file each, named after everything that determines them."""

import hashlib
import io
import json
import os
import zipfile
from pathlib import Path

import numpy as np

from hivefront.core.compiled import fingerprint
from hivefront.errors import HivefrontError
from hivefront.files.atomic import atomic_write
from hivefront.files.problem_record import describe_problem
from hivefront.problems.problem import Problem
from hivefront.studies.execution import Order, Outcome, pack_problem


class Store:
    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._folder = Path(folder)
        self._problems: dict[Problem, str] = {}
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise HivefrontError(f"Cannot make {folder}: {error.strerror or error}.") from error

    def load(self, order: Order) -> Outcome | None:
        try:
            with np.load(io.BytesIO(self._path(order).read_bytes()), allow_pickle=False) as arrays:
                fronts = np.split(arrays["F"], np.cumsum(arrays["sizes"][:-1]))
                scores = {name: arrays[name] for name in arrays if name not in ("F", "sizes")}
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return None  # it is run again
        return Outcome(tuple(fronts), scores)

    def save(self, order: Order, outcome: Outcome) -> None:
        arrays = {"F": np.concatenate(outcome.fronts), "sizes": [*map(len, outcome.fronts)]}
        with atomic_write(self._path(order)) as stream:
            np.savez(stream, **arrays, **outcome.scores)  # type: ignore[arg-type]

    def _path(self, order: Order) -> Path:
        setup = order.setup
        if setup.problem not in self._problems:
            self._problems[setup.problem] = _identity(setup.problem)
        parts = [
            self._problems[setup.problem],
            fingerprint(setup.algorithm.advance.__module__),  # a corrected algorithm runs again
            *(setup.seed, setup.evaluations, dict(setup.parameters), dict(setup.edits)),
            *(order.points, order.shares),
        ]
        return self._folder / f"{_digest(json.dumps(parts).encode())}.npz"


def _identity(problem: Problem) -> str:
    record = describe_problem(problem)
    if record["source"]:
        record["source"].pop("path", None)
    else:
        try:
            record["source"] = _digest(repr(pack_problem(problem)).encode())
        except Exception:  # nothing shows that it is the same function next time
            record["source"] = os.urandom(16).hex()
    return json.dumps(record)


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]

"""Finished runs on disk, a file each, named after everything that determines them."""

import contextlib
import hashlib
import io
import json
import os
from pathlib import Path
from typing import Any

import moocore
import numpy as np

from hivefront.compiler.cache import fingerprint
from hivefront.errors import HivefrontError
from hivefront.files.atomic import atomic_write, make_folder
from hivefront.files.problem_record import describe_problem
from hivefront.indicators import NAMES
from hivefront.problems.problem import Problem
from hivefront.runs.outcome import Outcome
from hivefront.runs.setup import Setup
from hivefront.runs.shipping import pack_problem, pickled
from hivefront.runs.tally import Tally
from hivefront.studies.execution import Order, guest_of


class Store:
    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._folder = Path(folder).absolute()
        self._problems: dict[Problem, str] = {}
        make_folder(folder)

    def load(self, order: Order) -> Outcome | None:
        try:
            with np.load(io.BytesIO(self._path(order).read_bytes()), allow_pickle=False) as arrays:
                fronts = np.split(arrays["F"], np.cumsum(arrays["sizes"][:-1]))
                scores = {name: arrays[name] for name in arrays if name in NAMES}
                tally = Tally(*(arrays[name] for name in Tally._fields))
                seconds = float(arrays["seconds"])
        except Exception:  # missing or damaged, so it is run again
            return None
        return Outcome(tuple(fronts), scores, None, tally, seconds)

    def save(self, order: Order, outcome: Outcome) -> None:
        arrays: dict[str, Any] = {
            "F": np.concatenate(outcome.fronts),
            "sizes": [*map(len, outcome.fronts)],
        }
        arrays |= {"seconds": outcome.seconds, **(outcome.tally._asdict() if outcome.tally else {})}
        arrays |= outcome.scores
        # A run that cannot be stored is still in the results.
        with contextlib.suppress(HivefrontError), atomic_write(self._path(order)) as stream:
            np.savez(stream, **arrays)

    def _path(self, order: Order) -> Path:
        setup = order.setup
        if setup.problem not in self._problems:
            self._problems[setup.problem] = _identity(setup.problem)
        parts = [
            self._problems[setup.problem],
            _algorithm_identity(setup),  # a corrected algorithm runs again
            *(fingerprint(Order.__module__), moocore.__version__),  # as do corrected indicators
            setup._options(),
            *(order.points, order.shares),
        ]
        return self._folder / f"{_digest(json.dumps(parts, default=repr).encode())}.npz"


def _identity(problem: Problem) -> str:
    record = describe_problem(problem)
    if problem._scope:
        record["modules"] = problem._scope.digest()
    elif record["source"]:
        record["source"].pop("path", None)
    else:
        try:
            record["source"] = _digest(repr(pack_problem(problem)).encode())
        except Exception:  # nothing shows that it is the same function next time
            record["source"] = os.urandom(16).hex()
    return json.dumps(record)


def _algorithm_identity(setup: Setup) -> str:
    if (guest := guest_of(setup)) is None:
        return fingerprint(setup.algorithm.layout.__module__)
    try:
        return guest.text or _digest(pickled(guest.given))
    except Exception:
        return os.urandom(16).hex()


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]

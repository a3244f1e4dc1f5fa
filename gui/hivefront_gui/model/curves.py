"""Convergence curves, measured from a recording's samples."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

import hivefront as hf
from hivefront.files import Overlay
from hivefront.indicators import Yardstick

MEASURES = {"igd": "IGD", "hv": "HV", "size": "Archive size"}


class Curves(NamedTuple):
    evaluations: Any
    values: dict[str, Any]  # under each of `MEASURES`; NaN where there is no value
    yardstick: Yardstick | None
    edits: Any  # the evaluations at which parameters were changed

    def rows(self) -> list[Sequence[object]]:
        columns = [each.tolist() for each in (self.evaluations, *self.values.values())]
        rows = [["" if math.isnan(v) else v for v in row] for row in zip(*columns, strict=True)]
        return [["evaluations", "igd", "hv", "archive_size"], *rows]


def overlays_of(problem: hf.Problem, overlays: Sequence[Overlay]) -> list[Overlay]:
    shape = problem.name, problem.n_obj
    return [each for each in overlays if (each.problem, each.F.shape[1]) == shape]


def reference_of(problem: hf.Problem, overlays: Sequence[Overlay]) -> Any:
    """Return the front that the user has chosen as reference, or else the true one, or None."""
    chosen = [each.F for each in overlays_of(problem, overlays) if each.reference]
    return chosen[-1] if chosen else problem.reference_front()


class Measurer:
    """Remembers each sample's values for as long as the yardstick stays. For one thread."""

    def __init__(self) -> None:
        self._yardstick: Yardstick | None = None
        self._basis: tuple[Any, Any] = None, None
        self._known: WeakKeyDictionary[hf.Sample, tuple[float, ...]] = WeakKeyDictionary()

    def measure(
        self, recordings: Sequence[hf.Recording], reference: Any, cancelled: Callable[[], bool]
    ) -> list[Curves]:
        """Measure runs of one problem with one yardstick."""
        self._choose_yardstick(recordings, reference)
        curves = []
        for recording in recordings:
            samples = [each for each in recording.samples if each.evaluations > 0]
            rows = [self._values(each) for each in samples if not cancelled()]
            values = dict(zip(MEASURES, np.array(rows).reshape(-1, len(MEASURES)).T, strict=True))
            curves.append(
                Curves(
                    np.array([s.evaluations for s in samples]),
                    values,
                    self._yardstick,
                    recording.marks["edit"][:, 1],
                )
            )
        return curves

    def _choose_yardstick(self, recordings: Sequence[hf.Recording], reference: Any) -> None:
        problem, yardstick = recordings[0].setup.problem, None
        fronts = [each.front.F for each in recordings if each.front.feasible]
        if reference is not None:
            yardstick = Yardstick.from_reference(reference, problem.maximize)
        elif fronts:
            yardstick = Yardstick.from_fronts(fronts, problem.maximize)
        box = yardstick and (*yardstick.ideal, *yardstick.point)
        if reference is not self._basis[0] or box != self._basis[1]:
            self._yardstick, self._basis = yardstick, (reference, box)
            self._known.clear()

    def _values(self, sample: hf.Sample) -> tuple[float, ...]:
        if sample not in self._known:
            yardstick, F = self._yardstick, sample.F[: len(sample.F) * sample.feasible]
            quality = (
                yardstick.measure(name, F) if yardstick and name in yardstick.names else math.nan
                for name in ("igd", "hv")
            )
            self._known[sample] = *quality, len(sample.F)
        return self._known[sample]

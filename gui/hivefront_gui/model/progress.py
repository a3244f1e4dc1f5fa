"""How good a run's front is at each moment, and whether it is still improving."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

import hivefront as hf
from hivefront.convergence import LEAST_GAIN, hypervolume_shares
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.curves import Measurer

MEASURABLE = 0.005  # a smaller share is written as 0%
_LEAST_APPROACH = 0.9  # of the IGD, which counts while the front is too far away to have an HV
_EVERY_SAMPLE = 3  # objectives; with more, HV is slow, and only some samples are measured
_SOME_SAMPLES = 24


class Progress(NamedTuple):
    """The hypervolume (HV) of a run over its evaluations.

    evaluations: the moments that were measured.
    shares: the HV at each, as a share of the true front's or, without one, of the most so far.
    distances: the IGD at each, or NaN.
    """

    evaluations: Floats
    shares: Floats
    distances: Floats
    of_true_front: bool

    def share_at(self, evaluations: float) -> float:
        return self._latest(self.shares, evaluations, otherwise=0.0)

    def is_known_at(self, evaluations: float) -> bool:
        """From the last moment measured with no HV to the first with some, it is not."""
        count = int(np.searchsorted(self.evaluations, evaluations, side="right"))
        if count in (0, len(self.shares)):
            return True
        return bool(self.shares[count - 1] > 0 or self.shares[count] < MEASURABLE)

    def gain_at(self, evaluations: float) -> float:
        return self.share_at(evaluations) - self.share_at(evaluations / 2)

    def improving_at(self, evaluations: float) -> bool:
        if self.share_at(evaluations) >= MEASURABLE:
            return self.gain_at(evaluations) >= min(LEAST_GAIN, self.share_at(evaluations) / 4)
        now = self._latest(self.distances, evaluations, otherwise=np.inf)
        earlier = self._latest(self.distances, evaluations / 2, otherwise=np.inf)
        return now < _LEAST_APPROACH * earlier

    def _latest(self, values: Floats, evaluations: float, otherwise: float) -> float:
        count = int(np.searchsorted(self.evaluations, evaluations, side="right"))
        if count == 0 or np.isnan(values[count - 1]):
            return otherwise
        return float(values[count - 1])


class ProgressMeasurer:
    """Remembers what it has measured. For one thread."""

    def __init__(self) -> None:
        self._measurer = Measurer(quick=True)
        self._reference: Floats | None = None
        self._true_hv = 0.0

    def measure(
        self, recording: hf.Recording, reference: Floats | None, cancelled: Callable[[], bool]
    ) -> Progress:
        if recording.setup.problem.n_obj > _EVERY_SAMPLE:
            every = max(len(recording.samples) // _SOME_SAMPLES, 1)
            recording = replace(recording, samples=recording.samples[::-every][::-1])
        if reference is None:
            return _against_itself(recording)
        (curves,) = self._measurer.measure([recording], reference, cancelled)
        hv = np.nan_to_num(curves.values["hv"])
        if reference is not self._reference and curves.yardstick:
            self._reference = reference
            self._true_hv = curves.yardstick.measure("hv", reference)
        shares = hv / self._true_hv if self._true_hv > 0 else np.zeros(len(hv))
        return Progress(curves.evaluations, shares, curves.values["igd"], of_true_front=True)


def _against_itself(recording: hf.Recording) -> Progress:
    samples = [sample for sample in recording.samples if sample.evaluations > 0]
    evaluations = np.array([sample.evaluations for sample in samples], float)
    shares = np.zeros(len(samples))
    if samples and recording.front.feasible:
        fronts = [sample.F if sample.feasible else sample.F[:0] for sample in samples]
        fronts[-1] = recording.front.F
        shares = hypervolume_shares(fronts, recording.setup.problem.signs)
    return Progress(evaluations, shares, np.full(len(samples), np.nan), of_true_front=False)

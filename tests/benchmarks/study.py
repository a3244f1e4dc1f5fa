"""How long Xiang and Zhou's 510 runs take, scoring included, on one worker and on two."""

import time

from targets import Targets

from hivefront.studies import run_study
from hivefront.studies.papers import paper_study


def seconds(workers):
    began = time.perf_counter()
    results = run_study(paper_study("xiang2015"), workers=workers)
    assert results.complete and not results.failures()
    return time.perf_counter() - began


if __name__ == "__main__":
    run_study(paper_study("xiang2015", runs=1))  # compiles
    one, two, targets = seconds(1), seconds(2), Targets()
    targets.at_most("510 runs on two workers, s", two, 180)
    targets.at_least("Two workers against one, ×", one / two, 1.7)
    raise SystemExit(targets.report())

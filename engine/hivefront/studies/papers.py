"""The three papers' protocols as studies, and our means beside theirs."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hivefront.errors import InputError
from hivefront.indicators import TITLES
from hivefront.studies.published import same_protocol
from hivefront.studies.results import StudyResults
from hivefront.studies.study import Contender, Job, Study
from hivefront.studies.tables import Cell, Table

UF = tuple(f"UF{number}" for number in range(1, 11))
CEC = (*UF, *(f"CF{number}" for number in range(1, 8)))
INDICATORS = {
    "akbari2012": ("igd",),
    "huo2017": ("gd", "spacing"),
    "xiang2015": ("igd", "hv", "epsilon", "spread"),
}
_XIANG = Contender("dmcmoabc", label="DMCMOABC", preset="Xiang 2015")
# The paper swept R with ten colonies, before it chose nine. Fig. 11 has its values of S.
_TEN_COLONIES = replace(_XIANG, label="K=10", parameters={"K": 10})
SWEEPS = {
    "R": _TEN_COLONIES.swept(R=[i / 10 for i in range(11)]),
    "R-fine": _TEN_COLONIES.swept(R=[i / 100 for i in range(11)]),
    "K": _XIANG.swept(K=range(1, 16)),
    "S": _XIANG.swept(S=range(10, 71, 10)),
}


def paper_study(
    paper: str,
    runs: int = 30,
    problems: Sequence[str] | None = None,
    sweep: str | None = None,
    extended: bool = False,
) -> Study:
    if sweep and paper != "xiang2015":
        raise InputError("Only xiang2015 has sweeps.")
    if extended and paper != "akbari2012":
        raise InputError("Only akbari2012 has an extended setting.")
    usual: Sequence[str] = UF if sweep else CEC
    if paper == "akbari2012":
        preset = "Akbari 2012, 60 million" if extended else "Akbari 2012"
        contenders = [Contender("moabc", label="MOABC", preset=preset)]
    elif paper == "xiang2015":
        contenders = SWEEPS[sweep] if sweep else [_XIANG]
    else:
        usual = ("ZDT1", "ZDT2", "ZDT3", "ZDT6", "UF2", "UF4")
        contenders = [
            Contender("rmoabc", label=f"RMOABC, {budget}", preset=f"Huo 2017, {budget}")
            for budget in ("10,000 cycles", "10,000 evaluations")
        ]
        contenders.append(Contender("nsga2", label="NSGA-II", preset="Huo 2017"))
        contenders.append(Contender("moead", label="MOEA/D", preset="Huo 2017"))
    return Study(problems or usual, contenders, seeds=runs, name=paper)


def comparison_table(results: StudyResults, indicator: str) -> Table:
    study = results.study
    rows: list[list[Cell]] = []
    notes = []
    for contender, label in enumerate(study.labels):
        ratios = []
        for problem, name in enumerate(study.problem_labels):
            values = results.values(indicator, problem, contender)
            published = same_protocol(study.setup(Job(problem, contender, 1)), indicator)
            theirs = published.statistics["mean"] if published else math.nan
            ours = float(values.mean()) if len(values) else math.nan
            deviation = float(values.std(ddof=1)) if len(values) > 1 else math.nan
            ratio = ours / theirs if theirs else math.nan
            if ratio > 0:
                ratios.append(ratio)
            rows.append([name, label, ours, deviation, theirs, round(ratio, 2)])
        if ratios:
            notes.append(f"{np.exp(np.log(ratios).mean()):.2f} for {label}")
    return Table(
        f"{study.name}: mean {TITLES[indicator]} over {results.describe_seeds()}",
        ("Problem", "Setting", "Ours", "SD", "Published", "Ours ÷ published"),
        rows,
        f"Geometric mean of the ratios: {'; '.join(notes)}." if notes else "",
    )

"""The tables that a paper usually has: problems × settings, and the settings' parameters."""

from collections import Counter

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.indicators import TITLES
from hivefront.studies import notes
from hivefront.studies.results import StudyResults
from hivefront.studies.study import Job, Study
from hivefront.studies.tables import Cell, Table

_MARKS = "+", "−", "="
_NO_RUNS = "no runs"
_NOT_FEASIBLE = "not feasible"


def results_table(results: StudyResults, indicator: str) -> Table:
    """A row for each problem and a column for each setting, with mean (SD) and +/−/= totals."""
    results.check_indicator(indicator)
    study = results.study
    contenders = range(len(study.contenders))
    problems = [each for each in range(len(study.problems)) if results.can_measure(indicator, each)]
    rows: list[list[Cell]] = []
    jobs: dict[tuple[int, int], Job] = {}
    bold: list[tuple[int, int]] = []
    totals = [Counter[str]() for _ in contenders]
    for row, problem in enumerate(problems):
        cells: list[Cell] = [study.problem_labels[problem]]
        for contender in contenders:
            mark, _ = results.rank_sum(indicator, problem, contender)
            totals[contender][mark] += 1
            values = results.values(indicator, problem, contender)
            cells.append(f"{_mean_and_deviation(values, len(study.seeds))} {mark}".strip())
            if job := results.median_run(indicator, problem, contender):
                jobs[row, len(cells) - 1] = job
        if (row, 1) in jobs:  # a click on the problem's name stands for its first setting
            jobs[row, 0] = jobs[row, 1]
        rows.append(cells)
        bold += [(row, 1 + each) for each in _best_means(results, indicator, problem)]
    if len(contenders) > 1:
        counts = ["/".join(str(total[mark]) for mark in _MARKS) for total in totals[1:]]
        rows.append(["/".join(_MARKS), "", *counts])
    better = "larger" if indicator == "hv" else "smaller"
    return Table(
        f"Mean {TITLES[indicator]} (SD), {better} is better",
        ("Problem", *study.labels),
        rows,
        _results_note(results, indicator, problems, has_bold=bool(bold)),
        jobs,
        bold,
        has_totals=len(contenders) > 1,
        splits=True,
    )


def settings_table(study: Study) -> Table:
    """Give each setting's values, for each problem where a preset or a default depends on it."""
    rows: list[list[Cell]] = []
    for contender, label in enumerate(study.labels):
        setups = [study.setup(Job(each, contender, seed=0)) for each in range(len(study.problems))]
        algorithm = setups[0].algorithm
        parts = []
        for parameter in algorithm.parameters:
            if not parameter.advanced or parameter.name in setups[0].departures():
                texts = [_value_text(each.parameters[parameter.name]) for each in setups]
                parts.append(f"{parameter.symbol} = {_by_problem(study, texts)}")
        if not algorithm.parameters:  # a guest declares none
            parts += [f"{name} = {value}" for name, value in setups[0].parameters.items()]
        if any(setup.batch > 1 for setup in setups):
            parts.append(f"batch = {_by_problem(study, [str(each.batch) for each in setups])}")
        for step, changes in setups[0].edits.items():
            for name, value in changes.items():
                symbol = algorithm.parameter(name).symbol
                parts.append(f"{symbol} → {_value_text(value)} after step {step:,}")
        if setups[0].start is not None:
            parts.append(f"from {len(setups[0].start):,} given designs")
        budgets = _by_problem(study, [f"{setup.evaluations:,}" for setup in setups])
        rows.append([label, budgets, f"{algorithm.title}: {'; '.join(parts)}".removesuffix(": ")])
    note = "A preset or a default may depend on the problem."
    if any(contender.edits for contender in study.contenders):
        note += " A step is one evaluation, or one update of the archive."
    return Table("Settings", ("Setting", "Evaluations", "Parameters"), rows, note)


def _mean_and_deviation(values: Floats, planned: int) -> str:
    """A cell with fewer values than were planned says how many it has."""
    known = values[np.isfinite(values)]
    if len(values) == 0:
        return _NO_RUNS
    if len(known) == 0:
        return _NOT_FEASIBLE
    text = _scientific(float(known.mean()), digits=4)
    if len(known) > 1:
        text += f" ({_scientific(float(known.std(ddof=1)), digits=2)})"
    if len(known) < planned:
        text += f" [{len(known)}]"
    return text


def _scientific(value: float, digits: int) -> str:
    mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
    return f"{mantissa}e{int(exponent):+d}" if exponent else mantissa


def _best_means(results: StudyResults, indicator: str, problem: int) -> list[int]:
    """Only those compete that are feasible most often: a few lucky runs must not win."""
    standings = {}
    for contender in range(len(results.study.contenders)):
        losses = results.losses(indicator, problem, contender)
        feasible = np.isfinite(losses)
        if feasible.any():
            standings[contender] = -float(feasible.mean()), float(losses[feasible].mean())
    if len(set(standings.values())) < 2:
        return []
    best = min(standings.values())
    return [contender for contender, standing in standings.items() if standing == best]


def _results_note(
    results: StudyResults, indicator: str, problems: list[int], has_bold: bool
) -> str:
    study = results.study
    cells = [
        results.values(indicator, problem, contender)
        for problem in problems
        for contender in range(len(study.contenders))
    ]
    sentences = [*notes.protocol_notes(results, problems), *notes.unfinished_notes(results)]
    if any(0 < np.isfinite(values).sum() < len(study.seeds) for values in cells):
        sentences.append("[n] is the number of seeds behind a mean, where it is not all.")
    if any(np.isnan(values).any() for values in cells):
        sentences.append("A run without a feasible point is in no mean, and ranks last in tests.")
    if has_bold:
        sentences.append("The best mean is bold.")
    sentences += notes.rank_sum_notes(study)
    if len(problems) < len(study.problems):
        sentences.append("Problems without a true front are left out.")
    if indicator == "hv":
        sentences += notes.hypervolume_notes(results, problems)
    return " ".join(sentences)


def _value_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, tuple):
        return f"({', '.join(_value_text(part) for part in value)})"
    return str(value)


def _by_problem(study: Study, texts: list[str]) -> str:
    """Write the commonest value plainly, and each other with its problems."""
    problems: dict[str, list[str]] = {}
    for text, problem in zip(texts, study.problem_labels, strict=True):
        problems.setdefault(text, []).append(problem)
    usual, *others = sorted(problems, key=lambda text: -len(problems[text]))
    exceptions = [f"{text} on {', '.join(problems[text])}" for text in others]
    return f"{usual} (but {'; '.join(exceptions)})" if others else usual

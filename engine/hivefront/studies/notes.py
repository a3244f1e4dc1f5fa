"""Sentences that say how a study's numbers were obtained, for tables' notes and captions."""

from collections.abc import Iterator, Sequence

from hivefront.studies import statistics
from hivefront.studies.execution import scored_size
from hivefront.studies.results import StudyResults
from hivefront.studies.study import Job, Study
from hivefront.text import plural

_MOST_NAMED = 6  # settings that a note describes one by one


def protocol_notes(
    results: StudyResults,
    problems: Sequence[int] | None = None,
    contenders: Sequence[int] | None = None,
) -> Iterator[str]:
    """Name the algorithms, budgets and finished seeds of a study, or of a part of it."""
    study = results.study
    if problems is None:
        problems = range(len(study.problems))
    if contenders is None:
        contenders = range(len(study.contenders))
    seeds = results.describe_seeds(problems, contenders)
    yield f"{seeds}, {_budgets(study, problems, contenders)}."
    yield from _setting_notes(study, contenders)
    if study.points != "all":
        sizes = {
            scored_size(study.problems[problem]) if study.points == "auto" else study.points
            for problem in problems
        }
        most = " or ".join(map(str, sorted(sizes)))
        yield f"Fronts are thinned to at most {most} points before they are scored."


def unfinished_notes(results: StudyResults) -> Iterator[str]:
    failed = len(results.failures())
    missing = len(results.study) - len(results.outcomes)
    causes = []
    if missing:
        causes.append(f"{missing:,} unfinished")
    if failed:
        causes.append(f"{failed:,} failed")
    if causes:
        runs = plural("run", missing + failed)
        yield f"Left out: {' and '.join(causes)} {runs}, of {len(results.study):,}."


def rank_sum_notes(study: Study) -> Iterator[str]:
    if len(study.contenders) == 1:
        return
    against = f"against {study.labels[0]} at {statistics.ALPHA}"
    if len(study.contenders) == 2:
        tests = f"test {against}"
    else:
        tests = f"tests {against}, not adjusted for their number"
    yield f"Wilcoxon rank-sum {tests}: + better, − worse, = no difference shown."
    if not statistics.can_differ(len(study.seeds), len(study.seeds)):
        yield "With fewer than 4 seeds, no difference can be significant."


def hypervolume_notes(results: StudyResults, problems: Sequence[int]) -> Iterator[str]:
    contenders = range(len(results.study.contenders))
    for problem in problems:
        if yardstick := results.yardstick(problem):
            most = max(results.values("hv", problem, each).max(initial=0.0) for each in contenders)
            if yardstick.reference is None or most == 0:
                yield f"{results.study.problem_labels[problem]}: {yardstick.describe(most)}"
    if any(results.can_measure("igd", problem) for problem in problems):
        yield "HV is scaled to the true front's range, with its worst corner as reference."


def _setting_notes(study: Study, contenders: Sequence[int]) -> Iterator[str]:
    """Say what stands behind the labels that do not describe their settings."""
    descriptions = {}
    for place in contenders:
        contender = study.contenders[place]
        remarks = []
        if paper := _paper_not_followed(study, place):
            remarks.append(f"with default values, not those of {paper}")
        if contender.edits:
            remarks.append(f"with {contender.edits_text}")
        if contender.start is not None:
            remarks.append("started from given designs")
        if remarks or not contender.name_describes:
            descriptions[contender.name] = f"{contender.description} {', '.join(remarks)}".strip()
    if len(descriptions) <= _MOST_NAMED:
        yield from (f"{label} is {text}." for label, text in descriptions.items())
    else:
        titles = (study.setup(Job(0, place, seed=0)).algorithm.title for place in contenders)
        yield f"Settings of {', '.join(dict.fromkeys(titles))}."


def _paper_not_followed(study: Study, contender: int) -> str:
    """A bare name suggests the setting of the algorithm's own paper, which may be another."""
    if study.contenders[contender].preset or study.contenders[contender].parameters:
        return ""
    algorithm = study.setup(Job(0, contender, seed=0)).algorithm
    for preset in algorithm.presets:
        author = preset.name.split()[0]
        if author in algorithm.origin and any(map(preset.values, study.problems)):
            return preset.name
    return ""


def _budgets(study: Study, problems: Sequence[int], contenders: Sequence[int]) -> str:
    by_contender = {
        study.labels[contender]: [
            study.setup(Job(problem, contender, seed=0)).evaluations for problem in problems
        ]
        for contender in contenders
    }
    every = [budget for budgets in by_contender.values() for budget in budgets]
    first = next(iter(by_contender.values()))
    if len(set(every)) == 1:
        return f"{every[0]:,} evaluations"
    if all(budgets == first for budgets in by_contender.values()):
        return f"{_span(every)} evaluations, depending on the problem"
    if len(by_contender) > _MOST_NAMED:
        return f"with unequal budgets of {_span(every)} evaluations"
    each = [f"{_span(budgets)} evaluations for {label}" for label, budgets in by_contender.items()]
    return f"with unequal budgets: {'; '.join(each)}"


def _span(counts: Sequence[int]) -> str:
    if min(counts) == max(counts):
        return f"{counts[0]:,}"
    return f"{min(counts):,} to {max(counts):,}"

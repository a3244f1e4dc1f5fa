"""A study from a TOML file."""

import os
from pathlib import Path

from hivefront.errors import InputError, unknown_name
from hivefront.files.problem_record import Trust
from hivefront.limits import MAX_PYTHON_BYTES, MAX_TOML_BYTES
from hivefront.problems import get_problem
from hivefront.problems.problem import Problem
from hivefront.studies.study import MAX_SETTINGS, Contender, Study
from hivefront.text import Document, errors_in_file, parse_toml, read_text

_OPTIONS = ("seeds", "evaluations", "points")
_ENTRIES = ("name", "problems", "algorithms", *_OPTIONS)


def read_study(path: str | os.PathLike[str], trust: Trust | None = None) -> Study:
    """Read a study. A .py file that it names runs only if `trust(code)` returns True."""
    text = read_text(path, MAX_TOML_BYTES)
    folder = Path(path).absolute().parent
    with errors_in_file(path):
        document = parse_toml(text)
        for key in document:
            if key not in _ENTRIES:
                raise InputError(unknown_name("entry", key, _ENTRIES))
        contenders: list[Contender] = []
        for entry in _listed(document, "algorithms"):
            entry["name"] = _name_or_path(entry["name"], folder, trust)
            if len(contenders) <= MAX_SETTINGS:  # past that, `Study` refuses them anyway
                contenders += _contenders(entry)
        return Study(
            [_problem(each, folder, trust) for each in _listed(document, "problems")],
            contenders,
            name=str(document.get("name", Path(path).stem)),
            **{key: document[key] for key in _OPTIONS if key in document},
        )


def _listed(document: Document, key: str) -> list[Document]:
    """Each entry is a name, or a table with a name and options."""
    entries = document.get(key, [])
    if not isinstance(entries, list):
        entries = [entries]
    tables = [{"name": each} if isinstance(each, str) else each for each in entries]
    named = all(isinstance(each, dict) and isinstance(each.get("name"), str) for each in tables)
    if not (tables and named):
        raise InputError(f'{key} must list names, or tables that each have a name = "…".')
    return tables


def _problem(entry: Document, folder: Path, trust: Trust | None) -> Problem:
    for key in entry:
        if key not in ("name", "n_var", "n_obj"):
            raise InputError(unknown_name("problem option", key, ("n_var", "n_obj")))
    name = _name_or_path(entry["name"], folder, trust)
    return get_problem(name, entry.get("n_var"), entry.get("n_obj"))


def _name_or_path(name: str, folder: Path, trust: Trust | None) -> str:
    """A built-in name stays as it is. A file is looked for in the study's folder."""
    if name.lower().endswith(".py") or Path(name).suffix.lower() == ".py":
        if not (trust and trust(read_text(folder / name, MAX_PYTHON_BYTES))):
            raise InputError(f"{name} is Python code, which runs only with your consent (--trust).")
    elif Path(name).suffix.lower() != ".toml":
        return name
    return str(folder / name)


def _contenders(entry: Document) -> list[Contender]:
    """A parameter that is given a list is swept."""
    values = dict(entry)
    name = values.pop("name")
    label = str(values.pop("label", ""))
    preset = str(values.pop("preset")) if "preset" in values else None
    evaluations = values.pop("evaluations", None)
    batch = values.pop("batch", None)
    swept = {key: value for key, value in values.items() if isinstance(value, list)}
    fixed = {key: value for key, value in values.items() if key not in swept}
    if not all(swept.values()):
        raise InputError(f"A list of values for {name} is empty.")
    contender = Contender(name, fixed, label, preset, evaluations, batch=batch)
    return contender.swept(**swept)

"""A study from a TOML file."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from hivefront.errors import InputError, unknown_name
from hivefront.limits import MAX_PYTHON_BYTES, MAX_TOML_BYTES
from hivefront.problems import get_problem
from hivefront.problems.problem import Problem
from hivefront.studies.study import MAX_SETTINGS, Contender, Study
from hivefront.text import naming, parse_toml, read_text

_OPTIONS = ("seeds", "evaluations", "points")


def read_study(path: str | os.PathLike[str], trust: Callable[[str], bool] | None = None) -> Study:
    """Read a study. A .py file that it names runs only if `trust(code)` returns True."""
    text, folder = read_text(path, MAX_TOML_BYTES), Path(path).absolute().parent
    with naming(path):
        document = parse_toml(text)
        for key in document:
            if key not in (known := ("name", "problems", "algorithms", *_OPTIONS)):
                raise InputError(unknown_name("entry", key, known))
        contenders: list[Contender] = []
        for entry in _listed(document, "algorithms"):
            entry["name"] = _located(entry["name"], folder, trust)
            contenders += _contenders(entry) if len(contenders) <= MAX_SETTINGS else []
        return Study(
            [_problem(each, folder, trust) for each in _listed(document, "problems")],
            contenders,
            name=str(document.get("name", Path(path).stem)),
            **{key: document[key] for key in _OPTIONS if key in document},
        )


def _listed(document: dict[str, Any], key: str) -> list[dict[str, Any]]:
    """Each entry is a name, or a table with a name and options."""
    entries = document.get(key, [])
    entries = entries if isinstance(entries, list) else [entries]
    tables = [{"name": each} if isinstance(each, str) else each for each in entries]
    if not tables or not all(
        isinstance(t, dict) and isinstance(t.get("name"), str) for t in tables
    ):
        raise InputError(f'{key} must list names, or tables that each have a name = "…".')
    return tables


def _problem(entry: dict[str, Any], folder: Path, trust: Callable[[str], bool] | None) -> Problem:
    for key in entry.keys() - {"name", "n_var", "n_obj"}:
        raise InputError(unknown_name("problem option", key, ("n_var", "n_obj")))
    return get_problem(
        _located(entry["name"], folder, trust), entry.get("n_var"), entry.get("n_obj")
    )


def _located(name: str, folder: Path, trust: Callable[[str], bool] | None) -> str:
    if name.lower().endswith(".py") or Path(name).suffix.lower() == ".py":
        if not (trust and trust(read_text(folder / name, MAX_PYTHON_BYTES))):
            raise InputError(f"{name} is Python code, which runs only with your consent (--trust).")
    elif Path(name).suffix.lower() != ".toml":
        return name
    return str(folder / name)


def _contenders(entry: dict[str, Any]) -> list[Contender]:
    """A parameter that is given a list is swept."""
    values = dict(entry)
    name, label, preset = values.pop("name"), values.pop("label", ""), values.pop("preset", None)
    evaluations, batch = values.pop("evaluations", None), values.pop("batch", None)
    swept = {key: values.pop(key) for key in list(values) if isinstance(values[key], list)}
    if not all(swept.values()):
        raise InputError(f"A list of values for {name} is empty.")
    preset = None if preset is None else str(preset)
    return Contender(name, values, str(label), preset, evaluations, {}, batch).swept(**swept)

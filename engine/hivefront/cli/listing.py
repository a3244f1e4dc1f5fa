"""`hivefront list`: the problems, and the algorithms with their parameters."""

import argparse

from hivefront.algorithms import algorithm_names, get_algorithm
from hivefront.cli.options import AddCommand
from hivefront.problems import get_problem, problem_names


def register(add_command: AddCommand) -> None:
    parser = add_command("list", help="show the problems, algorithms and parameters")
    parser.set_defaults(handle=_list)


def _list(arguments: argparse.Namespace) -> None:
    print("Problems (variables, objectives)")
    for problem in map(get_problem, problem_names()):
        print(f"  {problem.name:<22}{problem.n_var:>3}{problem.n_obj:>3}  {problem.description}")
    print("\nAlgorithms (* marks a default that depends on the problem; shown for UF1)")
    for algorithm in map(get_algorithm, algorithm_names()):
        print(f"\n  {algorithm.name}: {algorithm.summary} {algorithm.origin}.")
        print(f"    Presets: {'; '.join(preset.name for preset in algorithm.presets)}")
        defaults = algorithm.resolve(get_problem("UF1"), {})
        for parameter in algorithm.parameters:
            value = parameter.format(defaults[parameter.name])
            if callable(parameter.default):
                value += "*"
            choices = f" One of: {', '.join(parameter.choices)}." if parameter.choices else ""
            assignment = f"{parameter.name}={value}"
            print(f"    {assignment:<24}{parameter.help}{choices}")

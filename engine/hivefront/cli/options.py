"""Options that several subcommands share."""

import argparse
from collections.abc import Callable, Iterable

from hivefront.errors import InputError

AddCommand = Callable[..., argparse.ArgumentParser]


def add_problem_size(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--n-var", type=int, metavar="N", help="variables of a built-in problem")
    parser.add_argument("--n-obj", type=int, metavar="M", help="objectives of a DTLZ problem")


def assignments(texts: Iterable[str]) -> dict[str, str]:
    values = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"Expected NAME=VALUE, not {text!r}.")
        values[name.strip()] = value
    return values

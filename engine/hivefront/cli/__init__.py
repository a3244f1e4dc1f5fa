"""The `hivefront` command. Each subcommand is a module with a `register` function."""

import argparse
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from hivefront import __version__
from hivefront.cli import listing, run, score, study
from hivefront.errors import HivefrontError

_COMMANDS = (run, score, study, listing)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


def main(argv: Sequence[str] | None = None) -> int:
    parser = _Parser(prog="hivefront", description="Multi-objective bee colony algorithms.")
    parser.add_argument("--version", action="version", version=f"hivefront {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in _COMMANDS:
        command.register(commands.add_parser)
    arguments = parser.parse_args(argv)
    try:
        status = int(arguments.handle(arguments) or 0)
        sys.stdout.flush()
    except HivefrontError as error:
        print(f"hivefront: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("hivefront: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:  # as after `| head`; Python would complain again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status
